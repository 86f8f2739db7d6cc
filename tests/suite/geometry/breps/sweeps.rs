//! Sweeps that are turned by a reference surface, or rolled by a layout of cant.

use std::f64::consts::PI;

use glam::{DQuat, DVec3, dvec3};

use super::draw::Draw;
use super::exact::{Exact, TOLERANCE, ball, below, meshed, outside, poses, rod};
use crate::support::ifc::{Id, Ifc, Units, add};
use crate::support::run::{mesh, options, plan};

const O: DVec3 = DVec3::ZERO;
const X: DVec3 = DVec3::X;
const Y: DVec3 = DVec3::Y;
const Z: DVec3 = DVec3::Z;

/// The profile reaches 0.2 along its x and 0.1 along its y, from the directrix.
fn on_surface(draw: &Draw, position: Option<Id>, directrix: Id, surface: Id) -> Id {
    let profile = draw.ifc.area(&[[0.0, 0.0], [0.2, 0.0], [0.2, 0.1], [0.0, 0.1]]);
    add!(draw.ifc, "SurfaceCurveSweptAreaSolid", profile, position, directrix, "$,$", surface)
}

/// A quarter turn about z, from x.
fn quarter(draw: &Draw, centre: DVec3, radius: f64) -> Id {
    let trims = [X, Y].map(|axis| [draw.point(centre + axis * radius)]);
    add!(draw.ifc, "TrimmedCurve", draw.circle(centre, Z, radius), trims[0], trims[1], true, ".CARTESIAN.")
}

#[test]
fn the_profiles_x_is_the_normal_of_a_plane_a_cylinder_or_an_extrusion() {
    let sector = |[inner, outer]: [f64; 2], height: f64| {
        let walls = [outside(rod(Z, inner)), rod(Z, outer), below(-X, 0.0), below(-Y, 0.0)];
        let [low, high] = [height.min(0.0), height.max(0.0)];
        let volume = PI / 4.0 * (outer * outer - inner * inner) * height.abs();
        Exact::new(volume, walls.into_iter().chain([below(-Z, -low), below(Z, high)]))
    };
    // With x up, y = tangent × x points outward. With x outward, y points down.
    sector([2.0, 2.1], 0.2).is_drawn_by(|draw| on_surface(draw, None, quarter(draw, O, 2.0), draw.plane(Z, Z)));
    sector([2.0, 2.2], -0.1).is_drawn_by(|draw| on_surface(draw, None, quarter(draw, O, 2.0), draw.cylinder(Z, 2.0)));
    sector([1.8, 2.0], 0.1).is_drawn_by(|draw| {
        let arc = quarter(draw, O, 2.0);
        on_surface(draw, None, arc, draw.extruded(arc, -Z))
    });
}

#[test]
fn on_a_sphere_the_profile_leans_with_the_latitude() {
    for pose in poses() {
        let mesh = meshed(pose, |draw| on_surface(draw, None, quarter(draw, Z * 3.0, 4.0), draw.sphere(X, 5.0)));
        for out in [X, Y, (X + Y).normalize()] {
            let normal = out * 0.8 + Z * 0.6;
            assert!(mesh.distance(normal * 5.2 + Z.cross(out).cross(normal) * 0.1) <= TOLERANCE, "pose {pose}");
        }
        assert!(mesh.positions.iter().all(|&point| ball(5.0)(point) > -TOLERANCE), "pose {pose}");
    }
}

#[test]
fn a_polyline_on_its_own_extrusion_is_mitred_wherever_the_surface_is_placed() {
    for (pose, is_placed_too) in poses().flat_map(|pose| [(pose, false), (pose, true)]) {
        let mesh = meshed(pose, |draw| {
            let ifc = &draw.ifc;
            let position = draw.place(Z * 5.0, X, Y);
            let path = ifc.polyline(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0]]);
            let up = ifc.direction([0.0, 0.0, 1.0]);
            let own = is_placed_too.then_some(position);
            let surface = add!(ifc, "SurfaceOfLinearExtrusion", draw.open_profile(path), own, up, 1.0);
            on_surface(draw, Some(position), path, surface)
        });
        // The normal points to the right, which is the outside of the corner.
        assert_eq!((mesh.open_edges(), mesh.corners()), (0, 12), "pose {pose}");
        assert!((mesh.volume() - 0.02 * 3.2).abs() < 1e-4, "pose {pose}: {}", mesh.volume());
        assert!(mesh.distance(dvec3(-0.1, 2.2, 4.8)) <= TOLERANCE, "pose {pose}");
    }
}

#[test]
fn parameters_of_0_and_1_mean_the_whole_curve_and_others_what_the_schema_says() {
    for (end, length, warnings) in [(1.0, 8.0, 1), (1.5, 5.0, 0)] {
        let ifc = Ifc::new("IFC2X3", Units::Metres);
        let path = ifc.polyline(&[[0.0, 0.0], [2.0, 0.0], [2.0, 6.0]]);
        let plane = add!(ifc, "Plane", ifc.at([0.0; 3]));
        ifc.element(add!(ifc, "SurfaceCurveSweptAreaSolid", ifc.rectangle(0.2, 0.1), "$", path, 0.0, end, plane));
        assert!((mesh(&ifc.text(), TOLERANCE).mesh().volume() - 0.02 * length).abs() < 1e-4);
        assert_eq!(plan(&ifc.text(), &options(TOLERANCE)).diagnostics().len(), warnings);
    }
}

#[test]
fn a_closed_directrix_from_0_to_1_is_mitred_at_every_corner() {
    let ifc = Ifc::new("IFC2X3", Units::Metres);
    let path = ifc.polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]);
    let profile = ifc.area(&[[0.0, 0.0], [0.2, 0.0], [0.2, 0.5], [0.0, 0.5]]);
    let plane = add!(ifc, "Plane", ifc.at([0.0; 3]));
    ifc.element(add!(ifc, "SurfaceCurveSweptAreaSolid", profile, "$", path, 0.0, 1.0, plane));
    // A square of 3 m less one of 2 m, 0.2 m high.
    let volume = mesh(&ifc.text(), TOLERANCE).mesh().volume();
    assert!((volume - 1.0).abs() < 1e-3, "{volume}");
}

#[test]
fn an_inclined_sweep_rolls_as_its_cant_passes() {
    let bloss = |t: f64| t * t * (3.0 - 2.0 * t);
    for (units, is_plumb) in [(Units::Metres, false), (Units::Millimetres, true)] {
        let ifc = Ifc::new("IFC4X3_RC1", units);
        let lengths = |metres: [f64; 6]| metres.map(|metres| format!("{:?}", ifc.length(metres))).join(",");
        let line = add!(ifc, "Alignment2DCantSegLine", "$,$,$", lengths([0.0, 20.0, 0.0, 0.15, 0.0, 0.0]));
        let shape = "$,$,.T.,.T.,.BLOSSCURVE.";
        let curve =
            add!(ifc, "Alignment2DCantSegTransition", "$,$,$", lengths([20.0, 40.0, 0.15, -0.1, 0.0, 0.2]), shape);
        let cant = add!(ifc, "Alignment2DCant", [line, curve], ifc.length(1.5));
        let directrix = ifc.polyline(&[[0.0; 3], [80.0, 0.0, 60.0]]);
        let [start, end] = [5.0, 55.0].map(|at| add!(ifc, "DistanceExpression", ifc.length(at), "$,$,$,$"));
        let profile = ifc.area(&[[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]]);
        ifc.element(add!(ifc, "InclinedReferenceSweptAreaSolid", profile, "$", directrix, start, end, is_plumb, cant));

        let mesh = mesh(&ifc.text(), TOLERANCE).mesh();
        let tangent = dvec3(0.8, 0.0, 0.6);
        let ahead = if is_plumb { X } else { tangent };
        for station in (1..=11).map(|i| 5.0 * f64::from(i)) {
            let cant =
                if station < 20.0 { 0.15 * station / 20.0 } else { 0.15 - 0.45 * bloss((station - 20.0) / 40.0) };
            let left = DQuat::from_axis_angle(ahead, (cant / 1.5).asin()) * Y;
            for corner in [left * 2.0, ahead.cross(left)] {
                assert!(mesh.distance(tangent * station + corner) <= TOLERANCE, "at {station} m");
            }
        }
        let volume = if is_plumb { 40.0 } else { 50.0 };
        assert!(
            mesh.open_edges() == 0 && (mesh.volume() - volume).abs() < TOLERANCE * mesh.area(),
            "{}",
            mesh.volume()
        );
    }
}
