//! The other swept solids: extrusions, revolutions, disks and fixed-reference sweeps.

use super::oracle::*;

#[test]
fn an_oblique_extrusion_in_either_direction() {
    for z in [0.8, -0.8] {
        let ifc = Ifc::new("IFC2X3", Units::Millimetres);
        let (place, direction) =
            (ifc.place([10.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]), ifc.direction([0.6, 0.0, z]));
        let profile = ifc.voided(&WEDGE, &[&rectangle([1.0, 0.25], 1.0, 0.5)]);
        let mesh = meshed(&ifc, add!(ifc, "ExtrudedAreaSolid", profile, place, direction, 5000.0));
        assert_solid(&mesh, 4.5 * 4.0, 1e-4);
        assert_vertices_at(
            &mesh,
            WEDGE.into_iter().flat_map(|[x, y]| [dvec3(10.0 + x, 0.0, -y), dvec3(13.0 + x, 5.0 * z, -y)]),
        );
        assert_eq!((mesh.corners(), mesh.genus()), (16, 1));
    }
}

#[test]
fn a_profile_may_be_drawn_at_map_coordinates() {
    let ifc = Ifc::default();
    let mesh = meshed(&ifc, ifc.extrusion(ifc.area(&WEDGE.map(|[x, y]| [x + 7e5, y + 9e6])), 2.0));
    assert_solid(&mesh, 10.0, 1e-4);
    assert_vertices_at(&mesh, WEDGE.map(|[x, y]| dvec3(x + 7e5, y + 9e6, 2.0)));
}

#[test]
fn a_tapered_extrusion_is_a_frustum() {
    let ifc = Ifc::default();
    let cone = add!(
        ifc,
        "ExtrudedAreaSolidTapered",
        ifc.circle(2.0),
        "$",
        ifc.direction([0.0, 0.0, 1.0]),
        3.0,
        ifc.circle(1.0)
    );
    assert_solid(&meshed(&ifc, cone), PI * (4.0 + 2.0 + 1.0), TOLERANCE);
}

fn about_y(ifc: &Ifc, x: f64) -> Id {
    add!(ifc, "Axis1Placement", ifc.point([x, 0.0, 0.0]), ifc.direction([0.0, 1.0, 0.0]))
}

#[test]
fn revolutions_follow_pappus() {
    for (angle, pivot) in [(0.5, -6.0), (4.0, 8.0), (TAU, -6.0), (TAU, 8.0)] {
        let ifc = Ifc::new("IFC4", Units::Feet);
        let outline = rectangle([1.0, 3.0], 2.0, 1.0);
        let mesh = meshed(
            &ifc,
            add!(ifc, "RevolvedAreaSolid", ifc.area(&outline), "$", about_y(&ifc, pivot), ifc.angle(angle)),
        );
        let section = vec![outline.iter().map(|&[x, y]| dvec3(x - pivot, y, 0.0)).collect()];
        Exact::constant(|at| along_x(pivot) * DAffine3::from_rotation_y(at), [0.0, angle], section)
            .assert_near(&mesh, TOLERANCE);
        assert_solid(&mesh, 2.0 * 7.0 * angle, TOLERANCE);
        assert_eq!(mesh.genus(), isize::from(angle == TAU));
    }
}

#[test]
fn a_profile_may_touch_the_axis_of_its_revolution() {
    for angle in [2.0, TAU] {
        let ifc = Ifc::default();
        let cone = add!(
            ifc,
            "RevolvedAreaSolid",
            ifc.area(&[[0.0; 2], [2.0, 0.0], [0.0, 3.0]]),
            "$",
            about_y(&ifc, 0.0),
            angle
        );
        let mesh = meshed_pinched(&ifc, cone);
        assert_solid(&mesh, 2.0 * angle, TOLERANCE);
        assert_eq!(mesh.genus(), 0);
    }
}

#[test]
fn a_half_disc_revolves_into_a_sphere() {
    let ifc = Ifc::default();
    let points = ifc.point_list(&[[0.0, -1.0], [1.0, 0.0], [0.0, 1.0]], &[]);
    let outline = add!(ifc, "IndexedPolyCurve", points, "(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,1))),.F.");
    let half = add!(ifc, "ArbitraryClosedProfileDef", ".AREA.,$", outline);
    let mesh = meshed_pinched(&ifc, add!(ifc, "RevolvedAreaSolid", half, "$", about_y(&ifc, 0.0), TAU));
    assert_solid(&mesh, 4.0 * PI / 3.0, TOLERANCE);
    let mut faces = mesh.triangles().filter(|&triangle| area_vector(triangle) != DVec3::ZERO);
    assert!(faces.all(|triangle| (triangle.iter().sum::<DVec3>().length() / 3.0 - 1.0).abs() <= TOLERANCE));
}

#[test]
fn a_tapered_revolution() {
    let ifc = Ifc::default();
    let horn = add!(
        ifc,
        "RevolvedAreaSolidTapered",
        ifc.rectangle(2.0, 1.0),
        "$",
        about_y(&ifc, -5.0),
        2.0,
        ifc.rectangle(2.0, 3.0)
    );
    assert_solid(&meshed(&ifc, horn), 4.0 * 10.0, TOLERANCE);
}

#[test]
fn a_disk_passes_through_the_vertical_and_round_corners() {
    let corners = [[0.0; 3], [0.0, 0.0, 5.0], [4.0, 0.0, 5.0], [4.0, 3.0, 5.0], [4.0, 3.0, 0.0]];
    for fillet in [None, Some(1.0)] {
        let ifc = Ifc::default();
        let pipe = add!(ifc, "SweptDiskSolidPolygonal", ifc.polyline(&corners), 0.3, 0.2, "$,$", fillet);
        let mesh = meshed_with(&ifc, pipe, 0.001, &[]);
        assert_solid(&mesh, PI * 0.05 * (17.0 - 3.0 * fillet.unwrap_or(0.0) * (2.0 - FRAC_PI_2)), 0.0002);
        assert_eq!(mesh.genus(), 1);
    }
}

#[test]
fn a_disk_between_two_parameters() {
    let ifc = Ifc::new("IFC4", Units::Millimetres);
    let line = ifc.polyline(&[[0.0; 3], [4.0, 0.0, 0.0], [10.0, 0.0, 0.0]]);
    assert_bounds(
        &meshed(&ifc, add!(ifc, "SweptDiskSolid", line, 500.0, "$", 0.5, 1.5)),
        [[2.0, -0.5, -0.5], [7.0, 0.5, 0.5]],
        TOLERANCE,
    );
}

#[test]
fn a_disk_on_a_whole_circle_is_a_torus() {
    let ifc = Ifc::default();
    let circle = add!(ifc, "Circle", ifc.place([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]), 3.0);
    let mesh = meshed(&ifc, add!(ifc, "SweptDiskSolid", circle, 0.5, "$,$,$"));
    assert_solid(&mesh, PI * 0.25 * TAU * 3.0, TOLERANCE);
    assert_eq!(mesh.genus(), 1);
}

#[test]
fn a_fixed_reference_ignores_cant_and_a_derived_one_adds_it() {
    let route = Route::canted();
    for entity in ["FixedReferenceSweptAreaSolid", "DirectrixDerivedReferenceSweptAreaSolid"] {
        let ifc = Ifc::new("IFC4X3_ADD2", Units::Feet);
        let (curve, up) = (route.curve(&ifc), ifc.direction([0.0, 0.0, 1.0]));
        let mesh =
            meshed(&ifc, add!(ifc, entity, ifc.area(&WEDGE), "$", curve, ifc.measure(5.0), ifc.measure(115.0), up));
        // The profile's x takes the reference, and its z the tangent.
        let frame = |at: f64| {
            let canted = route.frame(at);
            let frame = if entity.starts_with("Fixed") { upright(canted.translation, canted.x_axis) } else { canted };
            frame * DAffine3::from_rotation_x(FRAC_PI_2)
        };
        Exact::constant(frame, [5.0, 115.0], ring(&[&WEDGE])).assert_matches(&mesh, TOLERANCE);
    }
}
