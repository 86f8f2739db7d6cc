//! Surfaces of revolution and extrusion, and B-spline surfaces.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};

use super::draw::quarters;
use super::elementary::pile;
use super::exact::{Exact, Wall, ball, below, chords, rod};
use crate::support::ifc::add;

const O: DVec3 = DVec3::ZERO;
const X: DVec3 = DVec3::X;
const Y: DVec3 = DVec3::Y;
const Z: DVec3 = DVec3::Z;

/// A cone about z with a radius of 0.5 at z = 0, and its apex at `height`.
fn cone(height: f64) -> Wall {
    Box::new(move |point| {
        ((point.truncate().length() - 0.5) * height.abs() + point.z * 0.5 * height.signum()) / height.hypot(0.5)
    })
}

#[test]
fn a_cone_is_a_fan_with_a_seam_a_vertex_loop_or_neither() {
    for form in 0..3 {
        let triangles = Exact::new(PI * 0.25 / 3.0, [cone(1.0), below(-Z, 0.0)]).is_drawn_by(|draw| {
            let rim = draw.ring(O, Z, Y * 0.5);
            let seam = draw.line(Y * 0.5, Z);
            let bounds = match form {
                0 => vec![draw.bound(&[(rim, true), (seam, true), (seam, false)])],
                1 => vec![draw.bound(&[(rim, true)]), draw.vertex_bound(Z)],
                _ => vec![draw.bound(&[(rim, true)])],
            };
            let side = draw.face_of(draw.revolved(draw.polyline(&[X * 0.5, Z])), true, &bounds);
            draw.solid(&[side, draw.face(draw.plane(O, -Z), &[&[(rim, false)]])])
        });
        assert!((triangles as f64) < 1.2 * 2.0 * chords(0.5), "{triangles}");
    }
}

#[test]
fn an_axis_may_be_given_in_the_surfaces_coordinates_or_the_items() {
    for is_in_own in [true, false] {
        Exact::new(PI * 0.25 / 3.0, [cone(1.0), below(-Z, 0.0)]).is_drawn_by(|draw| {
            let ifc = &draw.ifc;
            // The curve's y is z, and its origin is the apex.
            let profile = draw.open_profile(ifc.polyline(&[[0.5, -1.0], [0.0, 0.0]]));
            let axis = match is_in_own {
                true => add!(ifc, "Axis1Placement", ifc.point([0.0; 3]), ifc.direction([0.0, 1.0, 0.0])),
                false => add!(ifc, "Axis1Placement", draw.point(O), draw.direction(Z)),
            };
            let surface = add!(ifc, "SurfaceOfRevolution", profile, draw.place(Z, -Y, X), axis);
            let rim = draw.ring(O, Z, Y * 0.5);
            draw.solid(&[draw.face(surface, &[&[(rim, true)]]), draw.face(draw.plane(O, -Z), &[&[(rim, false)]])])
        });
    }
}

#[test]
fn a_kink_of_a_revolved_curve_is_a_sharp_edge_within_the_face() {
    Exact::new(PI * 0.25 * 1.4 / 3.0, [cone(1.0), cone(-0.4)]).is_drawn_by(|draw| {
        let surface = draw.revolved(draw.polyline(&[Z * -0.4, X * 0.5, Z]));
        draw.solid(&[draw.face_of(surface, true, &[draw.vertex_bound(Z)])])
    });
}

#[test]
fn a_skew_line_revolves_to_a_hyperboloid() {
    let waist: Wall = Box::new(|point| {
        let radius = (0.09 + 0.64 * (point.z - 0.5).powi(2)).sqrt();
        (point.truncate().length() - radius) / (0.64 * (point.z - 0.5) / radius).hypot(1.0)
    });
    Exact::new(PI * (0.09 + 0.64 / 12.0), [waist, below(-Z, 0.0), below(Z, 1.0)]).is_drawn_by(|draw| {
        let surface = draw.revolved(draw.polyline(&[dvec3(0.3, -0.4, 0.0), dvec3(0.3, 0.4, 1.0)]));
        draw.drum(0.5, 1.0, |low, high| vec![draw.face(surface, &[&[(low, true)], &[(high, false)]])])
    });
}

#[test]
fn one_extruded_face_may_go_round_corners() {
    let walls = [below(X, 0.5), below(-X, 0.5), below(Y, 0.3), below(-Y, 0.3), below(-Z, 0.0), below(Z, 2.0)];
    let triangles = Exact::new(1.2, walls).is_drawn_by(|draw| {
        let outline = |z: f64| {
            let corners = [[0.5, 0.3], [-0.5, 0.3], [-0.5, -0.3], [0.5, -0.3], [0.5, 0.3]];
            draw.polyline(&corners.map(|[x, y]| dvec3(x, y, z)))
        };
        let low = draw.edge(dvec3(0.5, 0.3, 0.0), dvec3(0.5, 0.3, 0.0), outline(0.0), true);
        let high = draw.edge(dvec3(0.1, -0.3, 2.0), dvec3(0.1, -0.3, 2.0), outline(2.0), true);
        draw.solid(&[
            draw.face(draw.extruded(outline(1.0), Z), &[&[(low, true)], &[(high, false)]]),
            draw.face(draw.plane(O, -Z), &[&[(low, false)]]),
            draw.face(draw.plane(Z * 2.0, Z), &[&[(high, true)]]),
        ])
    });
    // Fourteen, and two more wherever a rounded corner of an edge misses its crease.
    assert!((14..=22).contains(&triangles), "{triangles}");
}

#[test]
fn a_circle_extrudes_and_a_rational_spline_closes_to_a_pile() {
    for is_spline in [false, true] {
        let triangles = pile(0.5, 6.0).is_drawn_by(|draw| {
            let row = |(point, weight): (DVec3, f64)| vec![(point, weight), (point + Z * 6.0, weight)];
            let rows: Vec<_> = quarters(Y * 0.5, X * -0.5, 4).into_iter().map(row).collect();
            let surface = if is_spline { draw.spline([2, 1], &rows) } else { draw.extruded(draw.circle(O, Z, 0.5), Z) };
            draw.drum(0.5, 6.0, |low, high| vec![draw.face(surface, &[&[(low, true)], &[(high, false)]])])
        });
        assert!((triangles as f64) < 1.2 * 4.0 * chords(0.5), "{triangles}");
    }
}

#[test]
fn a_rational_sphere_is_cut_across_its_seam_and_round_its_pole() {
    for normal in [Z, X, dvec3(0.6, 0.0, 0.8)] {
        Exact::new(PI * 0.04 * (0.3 - 0.2 / 3.0), [ball(0.3), below(-normal, -0.1)]).is_drawn_by(|draw| {
            let meridian = |(out, weight): (DVec3, f64)| {
                quarters(Z * -0.3, out * 0.3, 2).into_iter().map(|(point, own)| (point, own * weight)).collect()
            };
            let sphere = draw.spline([2, 2], &quarters(X, Y, 4).into_iter().map(meridian).collect::<Vec<_>>());
            // The rim is a closed spline too, whose vertex is not at its seam.
            let x = Y * 0.08f64.sqrt();
            let moved = |(point, weight): (DVec3, f64)| (point + normal * 0.1, weight);
            let circle: Vec<_> = quarters(x, normal.cross(x), 4).into_iter().map(moved).collect();
            let vertex = normal * 0.1 + x * 0.6 + normal.cross(x) * 0.8;
            let rim = draw.edge(vertex, vertex, draw.spline_curve(2, &circle), true);
            let base = draw.face(draw.plane(normal * 0.1, -normal), &[&[(rim, false)]]);
            draw.solid(&[draw.face(sphere, &[&[(rim, true)]]), base])
        });
    }
}

#[test]
fn a_saddle_between_straight_edges_gets_points_on_them() {
    let saddle: Wall = Box::new(|p| (p.z - 1.0 - 0.4 * p.x * p.y) / dvec3(0.4 * p.y, 0.4 * p.x, 1.0).length());
    let walls = [saddle, below(X, 1.0), below(-X, 0.0), below(Y, 1.0), below(-Y, 0.0), below(-Z, 0.0)];
    let triangles = Exact::new(1.1, walls).is_drawn_by(|draw| {
        let low = [O, X, X + Y, Y];
        let high = low.map(|corner| corner.with_z(1.0 + 0.4 * corner.x * corner.y));
        let side = |i: usize| draw.polygon(&[low[i], low[(i + 1) % 4], high[(i + 1) % 4], high[i]]);
        let rows = [[0, 3], [1, 2]].map(|row| row.map(|i| (high[i], 1.0)).to_vec());
        let edges = [0, 1, 2, 3].map(|i| (draw.line(high[i], high[(i + 1) % 4]), true));
        let top = draw.face(draw.spline([1, 1], &rows), &[&edges]);
        draw.solid(&[top, side(0), side(1), side(2), side(3), draw.polygon(&[O, Y, X + Y, X])])
    });
    // A cell of h by k strays by 0.4·h·k/4, so the top takes 50 cells.
    assert!(triangles < 200, "{triangles}");
}

#[test]
fn a_flat_spline_with_curved_parameter_lines_does_not_fold() {
    let mut walls = vec![rod(Z, 0.5), below(-Z, 0.0), below(Z, 0.2)];
    walls.push(below(-Y, -0.2));
    let volume = 0.2 * (0.25 * 0.4f64.acos() - 0.2 * 0.21f64.sqrt());
    Exact::new(volume, walls).is_drawn_by(|draw| {
        let [right, left] = [1.0, -1.0].map(|side| dvec3(side * 0.21f64.sqrt(), 0.2, 0.0));
        let up = Z * 0.2;
        let arcs = [O, up].map(|lift| draw.arc(lift, Z, right + lift, left + lift));
        let chords = [O, up].map(|lift| draw.line(left + lift, right + lift));
        let [rising, falling] = [draw.line(left, left + up), draw.line(right + up, right)];
        let spoke = |(out, weight): (DVec3, f64)| vec![(out * 0.6 + up, weight), (out * 0.1 + up, weight)];
        let annulus = draw.spline([2, 1], &quarters(X, Y, 2).into_iter().map(spoke).collect::<Vec<_>>());
        draw.solid(&[
            draw.face(annulus, &[&[(arcs[1], true), (chords[1], true)]]),
            draw.face(draw.plane(O, -Z), &[&[(arcs[0], false), (chords[0], false)]]),
            draw.face(draw.cylinder(Z, 0.5), &[&[(arcs[0], true), (rising, true), (arcs[1], false), (falling, true)]]),
            draw.polygon(&[left, right, right + up, left + up]),
        ])
    });
}
