//! Faces that enclose nothing: bounded surfaces, and faces in surface models.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, dvec3};

use super::draw::Draw;
use super::exact::{TOLERANCE, Wall, assert_on_walls, ball, below, meshed, outside, poses, rod, tube};
use crate::support::ifc::{Id, add};
use crate::support::mesh::Mesh;

const O: DVec3 = DVec3::ZERO;
const X: DVec3 = DVec3::X;
const Y: DVec3 = DVec3::Y;
const Z: DVec3 = DVec3::Z;

/// The sheet lies on `wall` with its normal, has this area and Euler characteristic, and passes through `probe`.
#[track_caller]
fn assert_sheet(wall: Wall, area: f64, euler: isize, probe: DVec3, build: impl Fn(&Draw) -> Id) {
    let walls = [wall];
    for pose in poses() {
        let mesh: Mesh = meshed(pose, &build);
        assert_on_walls(&mesh, &walls, pose);
        assert!((mesh.area() / area - 1.0).abs() < 0.012, "pose {pose}: {}, not {area}", mesh.area());
        assert_eq!(mesh.euler_characteristic(), euler, "pose {pose}");
        assert!(mesh.distance(probe) <= TOLERANCE, "pose {pose}");
    }
}

#[test]
fn a_curve_bounded_plane_has_its_holes_and_the_normal_of_its_plane() {
    for is_in_plane in [true, false] {
        assert_sheet(below(Y, 2.0), 6.0 - PI * 0.25, 0, dvec3(0.1, 2.0, -1.9), |draw| {
            let ifc = &draw.ifc;
            let plane = add!(ifc, "Plane", draw.place(Y * 2.0, Y, X));
            // Clockwise, and not closed.
            let corners = [[0.0, 0.0], [0.0, 2.0], [3.0, 2.0], [3.0, 0.0]];
            let outer = match is_in_plane {
                true => ifc.polyline(&corners),
                false => draw.polyline(&corners.map(|[x, y]| dvec3(x, 2.0, -y))),
            };
            let hole = add!(ifc, "Circle", ifc.place_2d([1.0, 1.0], 0.4), ifc.length(0.5));
            add!(ifc, "CurveBoundedPlane", plane, outer, [hole])
        });
    }
}

fn trimmed(draw: &Draw, basis: Id, [u1, v1, u2, v2]: [f64; 4], senses: [bool; 2]) -> Id {
    add!(draw.ifc, "RectangularTrimmedSurface", basis, u1, v1, u2, v2, senses[0], senses[1])
}

#[test]
fn trims_are_lengths_and_angles_and_their_sense_picks_the_way_round() {
    let cylinder = |draw: &Draw, [from, to]: [f64; 2], sense: bool| {
        let ifc = &draw.ifc;
        let basis = add!(ifc, "CylindricalSurface", draw.place(O, Z, X), ifc.length(0.5));
        trimmed(draw, basis, [ifc.angle(from), ifc.length(1.0), ifc.angle(to), ifc.length(3.0)], [sense, true])
    };
    let middle = Z * 2.0;
    assert_sheet(rod(Z, 0.5), PI / 2.0, 1, middle + X * 0.5, |draw| cylinder(draw, [1.75 * PI, 0.25 * PI], true));
    assert_sheet(outside(rod(Z, 0.5)), 1.5 * PI, 1, middle - X * 0.5, |draw| {
        cylinder(draw, [1.75 * PI, 0.25 * PI], false)
    });
    assert_sheet(rod(Z, 0.5), TAU, 0, middle + X * 0.5, |draw| cylinder(draw, [0.0, TAU + 1e-6], true));

    assert_sheet(below(Z, 0.0), 6.0, 1, dvec3(-0.9, 2.9, 0.0), |draw| {
        let plane = add!(draw.ifc, "Plane", draw.place(O, Z, X));
        trimmed(draw, plane, [-1.0, 1.0, 2.0, 3.0].map(|metres| draw.ifc.length(metres)), [true; 2])
    });
}

#[test]
fn trims_may_reach_a_pole_or_close_both_ways() {
    let angles = |draw: &Draw, angles: [f64; 4]| angles.map(|radians| draw.ifc.angle(radians));
    assert_sheet(ball(0.3), TAU * 0.09, 1, Z * 0.3, |draw| {
        trimmed(draw, draw.sphere(Z, 0.3), angles(draw, [0.0, 0.0, TAU, PI / 2.0]), [true; 2])
    });
    assert_sheet(ball(0.3), 2.0 * TAU * 0.09, 2, Z * 0.3, |draw| {
        trimmed(draw, draw.sphere(Z, 0.3), angles(draw, [0.0, -PI / 2.0, TAU, PI / 2.0]), [true; 2])
    });
    assert_sheet(tube(0.4, 0.1), TAU * TAU * 0.04, 0, X * 0.3, |draw| {
        trimmed(draw, draw.torus(0.4, 0.1), angles(draw, [0.0, 0.0, TAU, TAU]), [true; 2])
    });
}

#[test]
fn an_extrusion_is_trimmed_by_its_curves_parameter_and_by_shares_of_its_depth() {
    assert_sheet(below(-Y, 0.0), 2.5, 1, dvec3(0.55, 0.0, 1.2), |draw| {
        let surface = draw.extruded(draw.polyline(&[O, X, X * 5.0]), Z);
        trimmed(draw, surface, [0.5, 1.0, 1.5, 5.0], [true; 2])
    });
}

#[test]
fn windows_that_overlap_all_round_a_pipe_leave_no_straight_seam() {
    let windows = [(0.0, 0.2), (2.0, 0.5), (4.0, 0.8)];
    assert_sheet(rod(Z, 0.5), PI * 1.2 - 3.0 * 1.25 * 0.2, -3, dvec3(0.5, 0.0, 0.1), |draw| {
        let at = |angle: f64, z: f64| dvec3(0.5 * angle.cos(), 0.5 * angle.sin(), z);
        let window = |(from, low): (f64, f64)| {
            let [to, high] = [from + 2.5, low + 0.2];
            let arcs = [low, high].map(|z| draw.arc(Z * z, Z, at(from, z), at(to, z)));
            let sides = [from, to].map(|angle| draw.line(at(angle, low), at(angle, high)));
            draw.bound(&[(sides[0], true), (arcs[1], true), (sides[1], false), (arcs[0], false)])
        };
        let mut bounds = windows.map(window).to_vec();
        bounds.extend(
            [(0.0, true), (1.2, false)].map(|(z, sense)| draw.bound(&[(draw.ring(Z * z, Z, at(z, z)), sense)])),
        );
        let face = add!(draw.ifc, "FaceSurface", bounds, draw.cylinder(Z, 0.5), true);
        add!(draw.ifc, "ShellBasedSurfaceModel", [add!(draw.ifc, "OpenShell", [face])])
    });
}

#[test]
fn a_face_with_plain_edges_is_an_item_by_itself_or_in_a_face_set() {
    for is_in_set in [false, true] {
        assert_sheet(below(Z, 0.0), 0.5, 1, dvec3(0.2, 0.2, 0.0), |draw| {
            let edge = |from, to| (add!(draw.ifc, "Edge", draw.vertex(from), draw.vertex(to)), true);
            let bounds = [draw.bound(&[edge(O, X), edge(X, Y), edge(Y, O)])];
            match is_in_set {
                false => add!(draw.ifc, "FaceSurface", bounds, draw.plane(O, Z), true),
                true => {
                    let faces = add!(draw.ifc, "ConnectedFaceSet", [add!(draw.ifc, "Face", bounds)]);
                    add!(draw.ifc, "FaceBasedSurfaceModel", [faces])
                }
            }
        });
    }
}
