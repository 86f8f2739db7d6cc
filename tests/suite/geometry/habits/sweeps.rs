//! StartParam and EndParam, and closed directrices.

use super::*;

const RADIUS: f64 = 0.05;
/// The length of [`hook`].
const HOOK: f64 = 2.0 + 0.25 * PI + 1.5;

fn bar(ifc: &Ifc, curve: Id, start: impl Step, end: impl Step) {
    ifc.element(add!(ifc, "SweptDiskSolid", curve, ifc.length(RADIUS), "$", start, end));
}

#[track_caller]
fn assert_bar(mesh: &Mesh, length: f64) {
    assert_solid(mesh, PI * RADIUS * RADIUS * length, FINE);
}

/// 2 m along x, a quarter turn of 0.5 m radius, and 1.5 m along y.
fn hook(ifc: &Ifc) -> Id {
    let circle = add!(ifc, "Circle", ifc.at([2.0, 0.5, 0.0]), ifc.length(0.5));
    let first = ifc.polyline(&[[0.0; 3], [2.0, 0.0, 0.0]]);
    let last = ifc.polyline(&[[2.5, 0.5, 0.0], [2.5, 2.0, 0.0]]);
    ifc.composite(&[(first, true), (ifc.trimmed(circle, [1.5 * PI, TAU], true), true), (last, true)])
}

#[test]
fn each_way_to_say_the_whole_curve_gives_it() {
    for (units, end, expected) in [
        (Units::Metres, 2.0 + FRAC_PI_2, CLEAN),
        (Units::Metres, 3.571, CLEAN),
        (Units::Metres, 3.57, CLEAN),
        (Units::Metres, 3.6, CLEAN),
        (Units::Millimetres, 92.0, CLEAN),
        (Units::Metres, HOOK, ASSUMED),
        (Units::Metres, 4.285, ASSUMED),
        (Units::Millimetres, 1000.0 * HOOK, ASSUMED),
        (Units::Feet, HOOK / 0.3048, ASSUMED),
        (Units::Metres, 92.0, ASSUMED),
        (Units::Millimetres, 3.5708, ASSUMED),
    ] {
        let ifc = Ifc::new("IFC4", units);
        bar(&ifc, hook(&ifc), 0.0, end);
        let mesh = read(&ifc, expected);
        assert_bar(&mesh, HOOK);
        assert_close(mesh.bounds()[1].y, 2.0, FINE);
    }
}

#[test]
fn parameters_on_the_curve_are_read_as_the_schema_counts() {
    let ifc = Ifc::new("IFC4", Units::Millimetres);
    bar(&ifc, hook(&ifc), 0.5, 91.5);
    assert_bounds(&read(&ifc, CLEAN), [[1.0, -RADIUS, -RADIUS], [2.5 + RADIUS, 1.25, RADIUS]], 2.0 * FINE);

    // The first edge of three is a bar of its own right.
    let ifc = Ifc::default();
    bar(&ifc, hook(&ifc), 0.0, 1.0);
    assert_bar(&read(&ifc, CLEAN), 2.0);
}

#[test]
fn parameters_beyond_the_curve_are_lengths() {
    let ifc = Ifc::new("IFC4", Units::Millimetres);
    bar(&ifc, hook(&ifc), 500.0, 1800.0);
    assert_bounds(&read(&ifc, ASSUMED), [[0.5, -RADIUS, -RADIUS], [1.8, RADIUS, RADIUS]], 2.0 * FINE);
}

fn line(ifc: &Ifc, magnitude: f64) -> Id {
    add!(ifc, "Line", ifc.point([1.0, 0.0, 0.0]), add!(ifc, "Vector", ifc.direction([1.0, 0.0, 0.0]), magnitude))
}

#[test]
fn a_trimmed_line_is_whole_from_zero_to_one_and_between_its_own_trims() {
    for [start, end] in [[0.0, 1.0], [500.0, 3500.0]] {
        let ifc = Ifc::new("IFC4", Units::Millimetres);
        let trims = "(IFCPARAMETERVALUE(500.)),(IFCPARAMETERVALUE(3500.)),.T.,.PARAMETER.";
        bar(&ifc, add!(ifc, "TrimmedCurve", line(&ifc, 1.0), trims), start, end);
        assert_bounds(&read(&ifc, ASSUMED), [[1.5, -RADIUS, -RADIUS], [4.5, RADIUS, RADIUS]], 2.0 * FINE);
    }
}

#[test]
fn a_line_is_the_directrix_of_any_sweep() {
    let ifc = Ifc::default();
    bar(&ifc, line(&ifc, 2.0), -1.0, 1.5);
    assert_bounds(&read(&ifc, CLEAN), [[-1.0, -RADIUS, -RADIUS], [4.0, RADIUS, RADIUS]], 2.0 * FINE);

    let ifc = Ifc::default();
    let up = ifc.direction([0.0, 0.0, 1.0]);
    ifc.element(add!(
        ifc,
        "FixedReferenceSweptAreaSolid",
        ifc.rectangle(1.0, 2.0),
        "$",
        line(&ifc, 2.0),
        -1.0,
        1.5,
        up
    ));
    assert_bounds(&read(&ifc, CLEAN), [[-1.0, -1.0, -0.5], [4.0, 1.0, 0.5]], FINE);

    let ifc = Ifc::default();
    let profile = ifc.rectangle(1.0, 2.0);
    ifc.element(ifc.sectioned(line(&ifc, 2.0), &[(3.0, profile), (40.0, profile)]));
    assert_bounds(&read(&ifc, CLEAN), [[4.0, -0.5, -1.0], [41.0, 0.5, 1.0]], FINE);
}

#[test]
fn a_circle_runs_forward_over_its_seam() {
    for (units, [start, end], expected) in [
        (Units::Metres, [1.5 * PI, 0.5 * PI], CLEAN),
        (Units::Metres, [1.5 * PI, 2.5 * PI], CLEAN),
        (Units::Metres, [-0.5 * PI, 0.5 * PI], CLEAN),
        (Units::Feet, [270.0, 90.0], CLEAN),
        (Units::Metres, [270.0, 450.0], ASSUMED),
    ] {
        for is_disk in [true, false] {
            let ifc = Ifc::new("IFC4", units);
            let circle = add!(ifc, "Circle", ifc.at([0.0; 3]), ifc.length(1.0));
            let up = ifc.direction([0.0, 0.0, 1.0]);
            if is_disk {
                bar(&ifc, circle, start, end);
            } else {
                ifc.element(add!(ifc, "FixedReferenceSweptAreaSolid", ifc.circle(RADIUS), "$", circle, start, end, up));
            }
            let outside = 1.0 + RADIUS;
            assert_bounds(&read(&ifc, expected), [[0.0, -outside, -RADIUS], [outside, outside, RADIUS]], 2.0 * FINE);
        }
    }
}

#[test]
fn a_circle_is_swept_at_most_once() {
    for (end, expected) in [(1.0 + TAU, CLEAN), (7.283, CLEAN), (10.0, ASSUMED)] {
        let ifc = Ifc::default();
        bar(&ifc, add!(ifc, "Circle", ifc.at([0.0; 3]), 1.0), 1.0, end);
        let mesh = read(&ifc, expected);
        assert_bar(&mesh, TAU);
        assert_eq!(mesh.genus(), 1);
    }
}

const FRAME: [[f64; 3]; 5] = [[0.0; 3], [2.0, 0.0, 0.0], [2.0, 3.0, 0.0], [0.0, 3.0, 0.0], [0.0; 3]];

#[test]
fn the_closing_corner_is_mitred_like_the_others() {
    let ifc = Ifc::default();
    let up = ifc.direction([0.0, 0.0, 1.0]);
    ifc.element(add!(
        ifc,
        "FixedReferenceSweptAreaSolid",
        ifc.rectangle(0.4, 0.2),
        "$",
        ifc.polyline(&FRAME),
        "$,$",
        up
    ));
    let mesh = read(&ifc, CLEAN);
    assert_vertices_at(&mesh, [dvec3(-0.1, -0.1, 0.2), dvec3(0.1, 0.1, -0.2)]);
    assert_close(mesh.area(), 10.0 * 1.2, 0.002);
    assert_eq!(mesh.genus(), 1);
}

#[test]
fn sections_once_round_a_closed_directrix_make_a_ring() {
    let ifc = Ifc::default();
    let triangle = ifc.polyline(&[[0.0; 3], [4.0, 0.0, 0.0], [4.0, 3.0, 0.0], [0.0; 3]]);
    ifc.element(ifc.sectioned(triangle, &[0.0, 12.0].map(|at| (at, ifc.rectangle(0.2, 0.4)))));
    let mesh = read(&ifc, CLEAN);
    // The corner at the origin has a half angle whose tangent is a third.
    assert_vertices_at(&mesh, [dvec3(-0.3, -0.1, 0.2), dvec3(0.3, 0.1, -0.2)]);
    assert_solid(&mesh, 12.0 * 0.08, FINE);
    assert_eq!(mesh.genus(), 1);
}

#[test]
fn the_closing_corner_is_rounded_like_the_others() {
    let ifc = Ifc::default();
    ifc.element(add!(ifc, "SweptDiskSolidPolygonal", ifc.polyline(&FRAME), RADIUS, "$,$,$", 0.5));
    let mesh = read(&ifc, CLEAN);
    assert_bar(&mesh, 10.0 - 4.0 + PI);
    assert_close(mesh.distance(DVec3::ZERO), 0.5 * (2f64.sqrt() - 1.0) - RADIUS, 2.0 * FINE);
    assert_eq!(mesh.genus(), 1);
}

#[test]
fn a_closed_bar_that_leaves_its_plane_has_no_ends() {
    let ifc = Ifc::default();
    let corners = [[0.0; 3], [2.0, 0.0, 0.0], [2.0, 3.0, 0.0], [0.5, 2.0, 1.5], [0.0; 3]];
    ifc.element(add!(ifc, "SweptDiskSolidPolygonal", ifc.polyline(&corners), RADIUS, "$,$,$", 0.2));
    let mesh = read(&ifc, CLEAN);
    assert_eq!((mesh.open_edges(), mesh.genus()), (0, 1));
}
