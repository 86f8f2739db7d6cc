//! Directrices that are no plain alignment.

use super::oracle::*;

#[track_caller]
fn assert_follows(ifc: &Ifc, curve: Id, distances: [f64; 2], frame: impl Fn(f64) -> DAffine3, parameters: [f64; 2]) {
    let mesh = meshed(ifc, ifc.sectioned(curve, &distances.map(|at| (at, ifc.area(&WEDGE)))));
    Exact::constant(frame, parameters, ring(&[&WEDGE])).assert_matches(&mesh, TOLERANCE);
}

fn arc_length(curve: impl Fn(f64) -> DVec3, from: f64, to: f64) -> f64 {
    integral(from, to, |at| curve(at + 1e-5).distance(curve(at - 1e-5)) / 2e-5).abs()
}

fn tilted() -> DAffine3 {
    DAffine3::from_rotation_translation(DQuat::from_scaled_axis(dvec3(0.3, -0.2, 1.0)), dvec3(100.0, 50.0, 7.0))
}

#[test]
fn a_poly_curve_with_an_arc_in_a_tilted_plane() {
    let curve = |at: f64| {
        tilted().transform_point3(dvec3(20.0 * at.max(0.0).cos(), 20.0 * if at < 0.0 { at } else { at.sin() }, 0.0))
    };
    let ifc = Ifc::new("IFC4X3_ADD2", Units::Feet);
    let points = ifc.point_list(&[-1.0, 0.0, 1.0, 4.0].map(|at| curve(at).to_array()), &[]);
    let directrix = add!(ifc, "IndexedPolyCurve", points, "(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),.F.");
    assert_follows(&ifc, directrix, [4.0, 96.0], |at| frame_of(curve, at), [-0.8, 3.8]);
}

#[test]
fn a_trimmed_ellipse_in_either_sense() {
    for [from, to] in [[-0.5, 2.5], [1.0, -2.0]] {
        let curve = |share: f64| {
            let turn = DVec2::from_angle(from + (to - from) * share);
            tilted().transform_point3((turn * dvec2(40.0, 20.0)).extend(0.0))
        };
        let ifc = Ifc::new("IFC4X3_ADD2", Units::Millimetres);
        let ellipse = add!(ifc, "Ellipse", ifc.rigid(tilted()), ifc.length(40.0), ifc.length(20.0));
        let directrix = ifc.trimmed(ellipse, [from, to].map(|angle: f64| angle.rem_euclid(TAU)), to > from);
        assert_follows(
            &ifc,
            directrix,
            [0.1, 0.9].map(|to| arc_length(curve, 0.0, to)),
            |at| frame_of(curve, at),
            [0.1, 0.9],
        );
    }
}

#[test]
fn a_b_spline_by_arc_length() {
    let points = [[0.0, 0.0, 0.0], [20.0, 0.0, 6.0], [40.0, 30.0, 0.0], [70.0, 20.0, 9.0], [90.0, 50.0, 2.0]];
    // The uniform cubic basis.
    let curve = |at: f64| {
        let (span, t) = if at < 1.0 { (0, at) } else { (1, at - 1.0) };
        let inner = |t: f64| 3.0 * t.powi(3) - 6.0 * t * t + 4.0;
        let weights = [(1.0 - t).powi(3), inner(t), inner(1.0 - t), t.powi(3)];
        weights.iter().zip(&points[span..]).map(|(weight, &point)| DVec3::from(point) * *weight / 6.0).sum::<DVec3>()
    };
    let ifc = Ifc::default();
    let knots = ".UNSPECIFIED.,.F.,.F.,(1,1,1,1,1,1,1,1,1),(0.,1.,2.,3.,4.,5.,6.,7.,8.),.UNIFORM_KNOTS.";
    let spline = add!(ifc, "BSplineCurveWithKnots", "3", points.map(|point| ifc.point(point)), knots);
    assert_follows(&ifc, spline, [0.2, 1.9].map(|to| arc_length(curve, 0.0, to)), |at| frame_of(curve, at), [0.2, 1.9]);
}

#[test]
fn a_composite_curve_with_a_reversed_segment() {
    let (ifc, route) = (Ifc::default(), Route::level(vec![Bend::line(10.0), Bend::arc(30.0, 20.0)]));
    let circle = add!(ifc, "Circle", ifc.place([10.0, 20.0, 0.0], [0.0, 0.0, -1.0], [0.0, -1.0, 0.0]), 20.0);
    let parts =
        [(ifc.polyline(&[[10.0, 0.0, 0.0], [0.0; 3]]), false), (ifc.trimmed(circle, [TAU - 1.5, 0.0], true), false)];
    assert_follows(&ifc, ifc.composite(&parts), [0.0, 40.0], |at| route.frame(at), [0.0, 40.0]);
}

#[test]
fn an_offset_curve_is_stationed_by_its_basis() {
    let route = Route::new(
        DVec3::ZERO,
        1.0,
        vec![Bend(100.0, [-0.01, 0.02], Law::Linear)],
        vec![Grade::Parabola(100.0, [0.06, -0.03])],
    );
    for [first, last] in [[[8.0, 1.0]; 2], [[-6.0, 0.0], [9.0, 3.0]]] {
        let curve = |at: f64| {
            let offset = DVec2::from(first).lerp(last.into(), at / 100.0);
            route.frame(at).transform_point3(dvec3(0.0, offset.x, offset.y))
        };
        let ifc = Ifc::default();
        let directrix = ifc.offset_curve(route.curve(&ifc), &[(0.0, first), (100.0, last)], "Edge");
        assert_follows(&ifc, directrix, [5.0, 95.0], |at| frame_of(curve, at), [5.0, 95.0]);
    }
}

#[test]
fn an_offset_curve_stays_closed_across_its_basis_joints() {
    let (ifc, route) = (Ifc::default(), Route::canted());
    let offsets = [(0.0, [5.0, 0.0]), (45.0, [5.0, 0.0]), (80.0, [9.0, 1.0]), (120.0, [9.0, 1.0])];
    let directrix = ifc.offset_curve(route.curve(&ifc), &offsets, "Edge");
    let corner = ifc.area(&rectangle([0.5, 0.5], 1.0, 1.0));
    let mesh = meshed(&ifc, ifc.sectioned(directrix, &[(0.0, corner), (120.0, corner)]));
    assert_closed(&mesh);
    let line = offsets.map(|(at, offset)| (at, ring(&[&[offset]])));
    Exact::sheet(|at| route.frame(at), &line).assert_part_of(&mesh, TOLERANCE);
}

#[test]
fn a_directrix_in_plan_is_taken_at_height_zero() {
    let (ifc, route) = (Ifc::default(), Route::level(vec![Bend(50.0, [0.0, -0.03], Law::Bloss)]));
    let solid = ifc.sectioned(route.plan_curve(&ifc), &[0.0, 50.0].map(|at| (at, ifc.area(&WEDGE))));
    let exact = Exact::constant(|at| route.frame(at), [0.0, 50.0], ring(&[&WEDGE]));
    exact.assert_matches(&meshed_with(&ifc, solid, TOLERANCE, &["DirectrixIs3D"]), TOLERANCE);
}
