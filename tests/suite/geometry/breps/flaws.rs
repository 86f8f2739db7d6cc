//! B-reps that are written carelessly, wrongly, or beyond the limits.

use std::f64::consts::PI;

use directrix::{Plan, Source, Status};
use glam::{DVec3, dvec3};

use super::draw::Draw;
use super::elementary::pile;
use super::exact::{Exact, TOLERANCE, below, outside, rod};
use crate::support::ifc::{Id, add};
use crate::support::run::{options, plan};

const O: DVec3 = DVec3::ZERO;
const X: DVec3 = DVec3::X;
const Y: DVec3 = DVec3::Y;
const Z: DVec3 = DVec3::Z;

#[test]
fn senses_and_the_order_of_edges_need_not_be_right() {
    for flags in 0..8 {
        let flag = |bit: u32| flags >> bit & 1 == 1;
        Exact { may_turn: true, ..pile(0.2, 1.0) }.is_drawn_by(|draw| {
            let seam = draw.line(X * 0.2, dvec3(0.2, 0.0, 1.0));
            draw.drum(0.2, 1.0, |low, high| {
                let bound = draw.bound(&[(low, flag(0)), (high, flag(1)), (seam, true), (seam, true)]);
                vec![draw.face_of(draw.cylinder(Z, 0.2), flag(2), &[bound])]
            })
        });
    }
}

#[test]
fn faces_that_each_have_their_own_edges_are_sewn() {
    pile(0.5, 1.0).is_drawn_by(|draw| {
        // The same circles again, about the opposite axis, and in the other order.
        let [low, high] = [O, Z].map(|centre| draw.ring(centre, -Z, centre + X * 0.5));
        draw.drum(0.5, 1.0, |_, _| vec![draw.face(draw.cylinder(Z, 0.5), &[&[(high, true)], &[(low, false)]])])
    });
}

#[test]
fn the_vertices_win_over_the_trims_of_an_edges_curve() {
    for last_trim in [PI, 1.0] {
        let walls = [rod(Z, 0.5), below(-Y, 0.0), below(-Z, 0.0), below(Z, 1.0)];
        Exact::new(PI * 0.125, walls).is_drawn_by(|draw| {
            let ifc = &draw.ifc;
            let arcs = [O, Z].map(|centre| {
                let circle = add!(ifc, "Circle", draw.place(centre, Z, X), ifc.length(0.5));
                let trims = [0.0, last_trim].map(|angle| format!("(IFCPARAMETERVALUE({:?}))", ifc.angle(angle)));
                let arc = add!(ifc, "TrimmedCurve", circle, trims[0], trims[1], true, ".PARAMETER.");
                let on_surface = add!(ifc, "SurfaceCurve", arc, "(),.CURVE3D.");
                draw.edge(centre - X * 0.5, centre + X * 0.5, on_surface, false)
            });
            let across = |centre: DVec3| (draw.line(centre + X * 0.5, centre - X * 0.5), true);
            let up = |x: f64| draw.line(X * x, X * x + Z);
            draw.solid(&[
                draw.face(
                    draw.cylinder(Z, 0.5),
                    &[&[(arcs[0], false), (up(-0.5), true), (arcs[1], true), (up(0.5), false)]],
                ),
                draw.face(draw.plane(O, -Z), &[&[(arcs[0], true), across(O)]]),
                draw.face(draw.plane(Z, Z), &[&[(arcs[1], false), (across(Z).0, false)]]),
                draw.polygon(&[X * -0.5, X * 0.5, X * 0.5 + Z, X * -0.5 + Z]),
            ])
        });
    }
}

#[test]
fn a_bore_that_touches_the_side_leaves_no_gap() {
    let draw = Draw::new(2);
    let bore = |centre: DVec3| draw.ring(centre + X * 0.3, Z, centre + X * 0.1);
    let [inner_low, inner_high] = [O, Z].map(bore);
    let [low, high] = [O, Z].map(|centre| draw.ring(centre, Z, centre + Y * 0.5));
    let inner = add!(draw.ifc, "CylindricalSurface", draw.about(X * 0.3, Z), draw.ifc.length(0.2));
    let solid = draw.solid(&[
        draw.face(draw.cylinder(Z, 0.5), &[&[(low, true)], &[(high, false)]]),
        draw.face_of(inner, false, &[draw.bound(&[(inner_low, false)]), draw.bound(&[(inner_high, true)])]),
        draw.face(draw.plane(O, -Z), &[&[(low, false)], &[(inner_low, true)]]),
        draw.face(draw.plane(Z, Z), &[&[(high, true)], &[(inner_high, false)]]),
    ]);
    let mesh = crate::support::run::mesh(&draw.file(solid), TOLERANCE).mesh();
    assert_eq!(mesh.open_edges(), 0);
    assert!((mesh.volume() - PI * 0.21).abs() < TOLERANCE * mesh.area(), "{}", mesh.volume());
}

#[test]
fn a_groove_is_the_inside_of_its_cylinder() {
    let walls = [outside(rod(Z, 0.5)), below(X, 0.5), below(Y, 0.5), below(-Z, 0.0), below(Z, 1.0)];
    Exact { may_turn: true, ..Exact::new(0.25 - PI / 16.0, walls) }.is_drawn_by(|draw| {
        // Its edges meet at a tangent.
        let [a, b, c] = [X * 0.5, (X + Y) * 0.5, Y * 0.5];
        let arcs = [O, Z].map(|lift| draw.arc(lift, Z, a + lift, c + lift));
        let end = |lift: DVec3, arc: Id| {
            let edges = [(draw.line(a + lift, b + lift), true), (draw.line(b + lift, c + lift), true), (arc, false)];
            draw.face(draw.plane(lift, Z), &[&edges])
        };
        let groove = [(arcs[0], false), (draw.line(a, a + Z), true), (arcs[1], true), (draw.line(c + Z, c), true)];
        draw.solid(&[
            draw.face_of(draw.cylinder(Z, 0.5), false, &[draw.bound(&groove)]),
            end(O, arcs[0]),
            end(Z, arcs[1]),
            draw.polygon(&[a, b, b + Z, a + Z]),
            draw.polygon(&[b, c, c + Z, b + Z]),
        ])
    });
}

/// The status of a pile whose side is what `side` makes, and what is said about it.
fn verdict(side: impl Fn(&Draw, Id, Id) -> Id) -> (Status, String) {
    let draw = Draw::new(0);
    let plan = plan(&draw.file(draw.drum(0.5, 1.0, |low, high| vec![side(&draw, low, high)])), &options(TOLERANCE));
    let said: Vec<String> =
        plan.diagnostics().iter().map(|found| format!("{}: {}", found.rule, found.message)).collect();
    (plan.elements()[0].status, said.join("\n"))
}

#[test]
fn a_bad_face_costs_that_face_and_is_named() {
    let on = |surface: fn(&Draw) -> Id| {
        verdict(|draw, low, high| draw.face(surface(draw), &[&[(low, true)], &[(high, false)]]))
    };
    let cases = [
        (verdict(|draw, low, _| draw.face(draw.cylinder(Z, 0.5), &[&[(low, true)]])), "enclose no part"),
        (on(|draw| draw.cylinder(Z, 0.9)), "an edge is 0.4000 m from the surface"),
        (on(|draw| draw.cylinder(Z, 0.0)), "must be above zero"),
        (on(|draw| draw.point(O)), "where a surface belongs"),
        (on(|draw| draw.spline([1, 1], &[vec![(O, 1.0), (X, 1.0)], vec![(Y, 1.0), (Z, 0.0)]])), "positive weight"),
    ];
    for ((status, said), expected) in cases {
        assert!(status == Status::Partial && said.contains(expected), "{status:?}: {said}");
    }
}

#[test]
fn an_edge_beside_its_surface_is_meshed_with_a_warning() {
    let (status, said) =
        verdict(|draw, low, high| draw.face(draw.cylinder(Z, 0.51), &[&[(low, true)], &[(high, false)]]));
    assert_eq!(status, Status::Meshed);
    assert!(said.starts_with("AssumedReading: an edge is 0.01 m from the surface"), "{said}");
}

#[test]
fn an_apex_that_is_rounded_off_its_axis_still_closes_the_cone() {
    let draw = Draw::new(0);
    let rim = draw.ring(O, Z, Y * 0.5);
    let side = draw.face(draw.revolved(draw.polyline(&[X * 0.5, dvec3(0.0, 1e-4, 1.0)])), &[&[(rim, true)]]);
    let solid = draw.solid(&[side, draw.face(draw.plane(O, -Z), &[&[(rim, false)]])]);
    let mesh = crate::support::run::mesh(&draw.file(solid), TOLERANCE).mesh();
    assert_eq!((mesh.open_edges(), mesh.genus()), (0, 0));
    assert!((mesh.volume() - PI * 0.25 / 3.0).abs() < TOLERANCE * mesh.area(), "{}", mesh.volume());
}

#[test]
fn a_sliver_on_a_sphere_is_nothing_and_not_the_rest_of_the_sphere() {
    pile(0.5, 1.0).is_drawn_by(|draw| {
        let sliver = [0, 1].map(|i| (draw.arc(O, Z, X * 0.5, Y * 0.5), i == 0));
        let side = |low, high| draw.face(draw.cylinder(Z, 0.5), &[&[(low, true)], &[(high, false)]]);
        draw.drum(0.5, 1.0, |low, high| vec![side(low, high), draw.face(draw.sphere(Z, 0.5), &[&sliver])])
    });
}

#[test]
fn a_face_keeps_a_colour_of_its_own() {
    let draw = Draw::new(0);
    let solid = draw.drum(0.5, 1.0, |low, high| {
        let side = draw.face(draw.cylinder(Z, 0.5), &[&[(low, true)], &[(high, false)]]);
        add!(draw.ifc, "StyledItem", side, [draw.ifc.style([1.0, 0.0, 0.0], 0.0)], "$");
        vec![side]
    });
    let glb = crate::support::run::mesh(&draw.file(solid), TOLERANCE);
    let is_red = |material: &&serde_json::Value| material["pbrMetallicRoughness"]["baseColorFactor"][1] == 0.0;
    let materials = &glb.elements[0].materials;
    assert_eq!((materials.len(), materials.iter().filter(is_red).count(), glb.mesh().open_edges()), (2, 1, 0));
}

#[test]
fn a_huge_ball_is_refused_before_its_nodes_are_made() {
    let draw = Draw::new(0);
    let text = draw.file(draw.solid(&[draw.face_of(draw.sphere(Z, 1e5), true, &[draw.vertex_bound(Z * 1e5)])]));
    let options = options(TOLERANCE);
    let said = match Plan::new(Source::from_bytes(text.into(), &options.limits).unwrap(), &options) {
        Ok(plan) => format!("{:?}", plan.diagnostics()),
        Err(error) => error.to_string(),
    };
    assert!(said.contains("`Limits::work`"), "{said}");
}
