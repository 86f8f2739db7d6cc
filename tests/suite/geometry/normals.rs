//! Normals: smooth along the sweep and round arcs, split at corners, mitres, steps and caps.

use super::oracle::*;

/// The different normals at a point.
fn normals_at(mesh: &Mesh, point: DVec3) -> Vec<DVec3> {
    let mut found: Vec<DVec3> = Vec::new();
    for &vertex in mesh.indices.iter().flatten().filter(|&&vertex| mesh.positions[vertex].distance(point) < 1e-3) {
        if found.iter().all(|known| known.distance(mesh.normals[vertex]) > 1e-3) {
            found.push(mesh.normals[vertex]);
        }
    }
    found
}

/// Each normal is one of those that the exact surface has at its vertex.
#[track_caller]
fn assert_normals<const N: usize>(mesh: &Mesh, exact: impl Fn(DVec3) -> [DVec3; N]) {
    for (point, normal) in mesh.indices.iter().flatten().map(|&vertex| (mesh.positions[vertex], mesh.normals[vertex])) {
        let expected = exact(point).map(DVec3::normalize);
        assert!(
            expected.iter().any(|exact| exact.distance(normal) < 0.01),
            "{normal} at {point}, expected one of {expected:?}"
        );
    }
}

#[track_caller]
fn assert_flat_shaded(mesh: &Mesh) {
    for (corners, triangle) in mesh.indices.iter().zip(mesh.triangles()) {
        let (facing, normals) = (area_vector(triangle).normalize(), corners.map(|corner| mesh.normals[corner]));
        assert!(
            normals.iter().all(|normal| normal.distance(facing) < 1e-3),
            "{triangle:?} faces {facing}, and has {normals:?}"
        );
    }
}

#[test]
fn flat_faces_are_flat_through_tapers_steps_and_skewed_caps() {
    let ifc = Ifc::default();
    let sizes = [(0.0, 4.0, 1.0), (5.0, 2.0, 3.0), (9.0, 2.0, 3.0), (9.0, 1.0, 1.0), (12.0, 0.0, 0.0)];
    let sections = sizes.map(|(at, width, height)| (at, ifc.area(&rectangle([0.0; 2], width, height))));
    assert_flat_shaded(&meshed(&ifc, ifc.sectioned(ifc.x_axis(12.0), &sections)));

    let ifc = Ifc::default();
    let line = ifc.x_axis(12.0);
    let positions = [(0.0, 0.5), (12.0, -0.5)].map(|(at, skew)| {
        add!(ifc, "Axis2PlacementLinear", ifc.along(line, at, None), "$", ifc.direction([1.0, skew, 0.0]))
    });
    assert_flat_shaded(&meshed(&ifc, add!(ifc, "SectionedSolidHorizontal", line, [ifc.area(&WEDGE); 2], positions)));
}

#[test]
fn a_mitre_splits_the_normals() {
    let ifc = Ifc::default();
    let bent = ifc.polyline(&[[0.0; 3], [20.0, 0.0, 0.0], [20.0, 20.0, 0.0], [20.0, 32.0, 9.0]]);
    assert_flat_shaded(&meshed(&ifc, ifc.sectioned(bent, &[0.0, 55.0].map(|at| (at, ifc.area(&WEDGE))))));
}

#[test]
fn a_cone_has_the_normals_of_its_taper() {
    let ifc = Ifc::default();
    let mesh = meshed(&ifc, ifc.sectioned(ifc.x_axis(4.0), &[(0.0, ifc.circle(3.0)), (4.0, ifc.circle(1.0))]));
    assert_normals(&mesh, |point| [point.with_x(0.0).normalize().with_x(0.5), DVec3::X * (point.x - 2.0)]);
    assert_eq!(normals_at(&mesh, dvec3(0.0, 3.0, 0.0)).len(), 2, "the side and the cap");
}

#[test]
fn a_torus_is_smooth_everywhere() {
    let ifc = Ifc::default();
    let axis = add!(ifc, "Axis1Placement", ifc.point([-4.0, 0.0, 0.0]), ifc.direction([0.0, 1.0, 0.0]));
    let mesh = meshed(&ifc, add!(ifc, "RevolvedAreaSolid", ifc.circle(1.0), "$", axis, TAU));
    let from_axis = |point: DVec3| point + DVec3::X * 4.0;
    assert_normals(&mesh, |point| [from_axis(point) - from_axis(point).with_y(0.0).normalize() * 4.0]);
}

#[test]
fn an_ellipse_and_a_fillet_have_their_true_normals() {
    let ifc = Ifc::default();
    let mesh = meshed(&ifc, ifc.extrusion(add!(ifc, "EllipseProfileDef", ".AREA.,$,$", 3.0, 1.0), 2.0));
    assert_normals(&mesh, |point| [point * dvec3(1.0 / 9.0, 1.0, 0.0), DVec3::Z * (point.z - 1.0)]);

    let ifc = Ifc::default();
    let mesh = meshed(&ifc, ifc.extrusion(add!(ifc, "RoundedRectangleProfileDef", ".AREA.,$,$", 4.0, 2.0, 0.5), 2.0));
    let core = dvec3(1.5, 0.5, 9.0);
    assert_normals(&mesh, |point| [point - point.clamp(-core, core), DVec3::Z * (point.z - 1.0)]);
}

#[test]
fn a_ramp_is_smooth_along_its_helicoid_and_through_a_plain_section() {
    let (ifc, route) = (
        Ifc::default(),
        Route::new(dvec3(0.0, -10.0, 0.0), 0.0, vec![Bend::arc(30.0, 10.0)], vec![Grade::line(30.0, 0.2)]),
    );
    let (curve, lane, up) =
        (route.curve(&ifc), ifc.open_cross(&[[5.0, 0.0], [-5.0, 0.0]], &[], true), ifc.direction([0.0, 0.0, 1.0]));
    let positions = [0.0, 13.0, 30.0].map(|at| add!(ifc, "Axis2PlacementLinear", ifc.along(curve, at, None), up, "$"));
    let mesh = meshed(&ifc, add!(ifc, "SectionedSurface", curve, positions, [lane; 3]));
    // z = 2θ about the origin.
    assert_normals(&mesh, |point| [(point.truncate().perp() * -2.0 / point.truncate().length_squared()).extend(1.0)]);
}
