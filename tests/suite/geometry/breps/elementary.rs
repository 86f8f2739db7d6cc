//! Cylinders, spheres and tori, in the forms that programs write them.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};

use super::draw::Draw;
use super::exact::{Exact, ball, below, chords, outside, rod, tube};
use crate::support::ifc::add;

const O: DVec3 = DVec3::ZERO;
const X: DVec3 = DVec3::X;
const Y: DVec3 = DVec3::Y;
const Z: DVec3 = DVec3::Z;

pub fn pile(radius: f64, height: f64) -> Exact {
    Exact::new(PI * radius * radius * height, [rod(Z, radius), below(-Z, 0.0), below(Z, height)])
}

#[test]
fn a_pile_is_strips_of_its_whole_length_with_a_seam_or_without() {
    let with_seam = pile(0.5, 40.0).is_drawn_by(|draw| {
        let seam = draw.line(X * 0.5, dvec3(0.5, 0.0, 40.0));
        let side = |low, high| [(low, true), (seam, true), (high, false), (seam, false)];
        draw.drum(0.5, 40.0, |low, high| vec![draw.face(draw.cylinder(Z, 0.5), &[&side(low, high)])])
    });
    let without = pile(0.5, 40.0).is_drawn_by(|draw| {
        draw.drum(0.5, 40.0, |low, high| vec![draw.face(draw.cylinder(Z, 0.5), &[&[(low, true)], &[(high, false)]])])
    });
    // Two triangles on the side and one in each cap, for each chord.
    assert!((with_seam.max(without) as f64) < 1.15 * 4.0 * chords(0.5), "{with_seam}, {without}");
}

#[test]
fn a_pin_thinner_than_the_tolerance_is_still_round() {
    let triangles = pile(0.002, 0.1).is_drawn_by(|draw| {
        let side = |low, high| vec![draw.face(draw.cylinder(Z, 0.002), &[&[(low, true)], &[(high, false)]])];
        draw.drum(0.002, 0.1, side)
    });
    assert!((44..60).contains(&triangles), "{triangles}");
}

#[test]
fn an_oblique_end_needs_no_points_inside_the_side() {
    let exact = Exact::new(PI * 0.25 * 2.0, [rod(Z, 0.5), below(-Z, 0.0), below(Z - X, 2f64.sqrt())]);
    let triangles = exact.is_drawn_by(|draw| {
        let start = dvec3(0.0, 0.5, 2.0);
        let low = draw.ring(O, Z, dvec3(0.3, 0.4, 0.0));
        let high = draw.edge(start, start, draw.ellipse(Z * 2.0, (X + Z) * 0.5, Y * 0.5), true);
        draw.solid(&[
            draw.face(draw.cylinder(Z, 0.5), &[&[(low, true)], &[(high, false)]]),
            draw.face(draw.plane(O, -Z), &[&[(low, false)]]),
            draw.face(draw.plane(Z * 2.0, Z - X), &[&[(high, true)]]),
        ])
    });
    assert!((triangles as f64) < 1.3 * 4.0 * chords(0.5), "{triangles}");
}

#[test]
fn a_wall_thinner_than_the_sag_of_a_chord_stays_a_wall() {
    let walls = [rod(Z, 0.5), outside(rod(Z, 0.499)), below(-Z, 0.0), below(Z, 1.0)];
    Exact { euler: 0, ..Exact::new(PI * (0.25 - 0.499 * 0.499), walls) }.is_drawn_by(|draw| {
        let [low, high] = [O, Z].map(|centre| draw.ring(centre, Z, centre + X * 0.5));
        let [inner_low, inner_high] = [O, Z].map(|centre| draw.ring(centre, Z, centre + dvec3(0.6, 0.8, 0.0) * 0.499));
        let bore = [draw.bound(&[(inner_low, false)]), draw.bound(&[(inner_high, true)])];
        draw.solid(&[
            draw.face(draw.cylinder(Z, 0.5), &[&[(low, true)], &[(high, false)]]),
            draw.face_of(draw.cylinder(Z, 0.499), false, &bore),
            draw.face(draw.plane(O, -Z), &[&[(inner_low, true)], &[(low, false)]]),
            draw.face(draw.plane(Z, Z), &[&[(high, true)], &[(inner_high, false)]]),
        ])
    });
}

#[test]
fn two_crossing_rods_share_sixteen_thirds_of_the_cube_of_their_radius() {
    Exact::new(16.0 / 3.0 * 0.125, [rod(X, 0.5), rod(Y, 0.5)]).is_drawn_by(|draw| {
        // Four half ellipses from the bottom to the top, and a face between each two.
        let diagonals = [X + Y, Y - X, -X - Y, X - Y];
        let edges = diagonals.map(|out| draw.edge(Z * -0.5, Z * 0.5, draw.ellipse(O, out * 0.5, Z * 0.5), true));
        let face = |i: usize| {
            draw.face(draw.cylinder([X, Y][i % 2], 0.5), &[&[(edges[(i + 1) % 4], true), (edges[i], false)]])
        };
        draw.solid(&[0, 1, 2, 3].map(face))
    });
}

#[test]
fn a_ball_is_whole_with_a_vertex_loop_or_a_seam() {
    let exact = Exact::new(4.0 / 3.0 * PI * 0.027, [ball(0.3)]);
    let triangles =
        exact.is_drawn_by(|draw| draw.solid(&[draw.face_of(draw.sphere(Z, 0.3), true, &[draw.vertex_bound(Z * 0.3)])]));
    exact.is_drawn_by(|draw| {
        let seam = draw.arc(O, Y, Z * 0.3, Z * -0.3);
        draw.solid(&[draw.face(draw.sphere(Z, 0.3), &[&[(seam, true), (seam, false)]])])
    });
    // Equilateral triangles that stray by the whole tolerance would number 0.49 times the square of the chords.
    assert!((triangles as f64) < 3.0 * chords(0.3).powi(2), "{triangles}");
}

#[test]
fn the_sense_of_its_loop_tells_a_cap_from_the_rest_wherever_the_poles_are() {
    // With the last axes the rim runs through a pole, just misses one, or runs through both.
    let through = dvec3(0.0, 0.8, 0.6);
    let cases = [(0.18, Z), (-0.18, Z), (0.18, X), (-0.18, X), (0.18, through), (-0.18, through + Z * 1e-3), (0.0, Y)];
    for (level, axis) in cases {
        let height: f64 = 0.3 - level;
        Exact::new(PI * height * height * (0.3 - height / 3.0), [ball(0.3), below(-Z, -level)]).is_drawn_by(|draw| {
            let rim = draw.ring(Z * level, Z, dvec3((0.09 - level * level).sqrt(), 0.0, level));
            let axis = axis * dvec3(1.0, 1.0, level.signum());
            let cap = draw.face(draw.sphere(axis, 0.3), &[&[(rim, true)]]);
            draw.solid(&[cap, draw.face(draw.plane(Z * level, -Z), &[&[(rim, false)]])])
        });
    }
}

#[test]
fn an_octant_may_have_a_pole_at_a_corner_on_an_edge_or_inside() {
    for axis in [Z, -X, X + Y, X + Y + Z, X - Y] {
        Exact::new(PI / 6.0 * 0.125, [ball(0.5), below(-X, 0.0), below(-Y, 0.0), below(-Z, 0.0)]).is_drawn_by(|draw| {
            let corners = [X, Y, Z, X].map(|axis| axis * 0.5);
            let normal = |i: usize| corners[i].cross(corners[i + 1]);
            let arcs = [0, 1, 2].map(|i| draw.arc(O, normal(i), corners[i], corners[i + 1]));
            let side = |i: usize| {
                let edges = [(arcs[i], false), (draw.line(corners[i], O), true), (draw.line(O, corners[i + 1]), true)];
                draw.face(draw.plane(O, -normal(i)), &[&edges])
            };
            draw.solid(&[draw.face(draw.sphere(axis, 0.5), &[&arcs.map(|arc| (arc, true))]), side(0), side(1), side(2)])
        });
    }
}

#[test]
fn a_ring_is_whole_with_two_seams() {
    Exact { euler: 0, ..Exact::new(2.0 * PI * PI * 0.4 * 0.01, [tube(0.4, 0.1)]) }.is_drawn_by(|draw| {
        let long = draw.ring(O, Z, X * 0.5);
        let short = draw.ring(X * 0.4, -Y, X * 0.5);
        draw.solid(&[draw.face(draw.torus(0.4, 0.1), &[&[(long, true), (short, true), (long, false), (short, false)]])])
    });
}

#[test]
fn a_bend_without_a_seam_lies_to_the_left_of_its_rings() {
    Exact::new(PI * PI * 0.4 * 0.01 / 2.0, [tube(0.4, 0.1), below(-X, 0.0), below(-Y, 0.0)]).is_drawn_by(|draw| {
        let first = draw.ring(X * 0.4, Y, dvec3(0.4, 0.0, 0.1));
        let last = draw.ring(Y * 0.4, X, Y * 0.3);
        draw.solid(&[
            draw.face(draw.torus(0.4, 0.1), &[&[(first, true)], &[(last, true)]]),
            draw.face(draw.plane(O, -Y), &[&[(first, false)]]),
            draw.face(draw.plane(O, -X), &[&[(last, false)]]),
        ])
    });
}

#[test]
fn a_tube_that_passes_its_axis_gives_the_part_that_the_edges_lie_on() {
    // The upper half of a spindle: an arc of radius 0.5 about (-0.3, 0), revolved from its equator to its tip.
    let volume = PI * (0.34 * 0.4 - 0.064 / 3.0 - 0.3 * (0.4 * 0.3 + 0.25 * 0.8f64.asin()));
    Exact::new(volume, [tube(-0.3, 0.5), below(-Z, 0.0)]).is_drawn_by(|draw| {
        let rim = draw.ring(O, Z, X * 0.2);
        draw.solid(&[
            draw.face(draw.torus(0.3, 0.5), &[&[(rim, true)]]),
            draw.face(draw.plane(O, -Z), &[&[(rim, false)]]),
        ])
    });
}

#[test]
fn a_void_faces_inward_however_it_is_written() {
    for same_sense in [false, true] {
        let exact = Exact::new(4.0 / 3.0 * PI * (0.008 - 0.001), [ball(0.2), outside(ball(0.1))]);
        Exact { euler: 4, may_turn: same_sense, ..exact }.is_drawn_by(|draw: &Draw| {
            let shell = |radius: f64, sense: bool| {
                draw.shell(&[draw.face_of(draw.sphere(Z, radius), sense, &[draw.vertex_bound(X * radius)])])
            };
            add!(draw.ifc, "AdvancedBrepWithVoids", shell(0.2, true), [shell(0.1, same_sense)])
        });
    }
}
