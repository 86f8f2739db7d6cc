//! Every kind of alignment segment, in each schema version.

use super::oracle::*;

const ALL_UNITS: [Units; 3] = [Units::Metres, Units::Millimetres, Units::Feet];

/// Into a bend, through a reversal, and out again.
fn transitions(law: Law) -> Route {
    let bends =
        [(40.0, [0.0, 0.02]), (15.0, [0.02; 2]), (50.0, [0.02, -0.01]), (10.0, [-0.01; 2]), (35.0, [-0.01, 0.0])];
    let plan = bends.map(|(length, ends)| Bend(length, ends, law)).into_iter().chain([Bend::line(10.0)]).collect();
    let profile = vec![
        Grade::line(12.0, 0.1),
        Grade::Circle(35.0, [0.1, -0.08]),
        Grade::Parabola(41.0, [-0.08, 0.06]),
        Grade::Parabola(30.0, [0.06, -0.12]),
        Grade::Circle(42.0, [-0.12, 0.02]),
    ];
    Route::new(dvec3(1000.0, 2000.0, 30.0), -1.0, plan, profile)
}

fn wedge_along(ifc: &Ifc, curve: Id, [from, to]: [f64; 2]) -> Id {
    let profile = ifc.area(&WEDGE);
    ifc.sectioned(curve, &[(from, profile), (to, profile)])
}

#[track_caller]
fn assert_wedge(mesh: &Mesh, frame: impl Fn(f64) -> DAffine3, range: [f64; 2]) {
    Exact::constant(frame, range, ring(&[&WEDGE])).assert_matches(mesh, TOLERANCE);
}

#[test]
fn every_spiral_in_every_unit() {
    for (law, units) in Law::ALL.into_iter().flat_map(|law| ALL_UNITS.map(|units| (law, units))) {
        let (ifc, route) = (Ifc::new("IFC4X3_ADD2", units), transitions(law));
        let mesh = meshed(&ifc, wedge_along(&ifc, route.curve(&ifc), [0.0, 160.0]));
        assert_wedge(&mesh, |at| route.frame(at), [0.0, 160.0]);
    }
}

#[test]
fn every_cant_transition_in_every_unit() {
    for (law, units) in Law::ALL.into_iter().flat_map(|law| ALL_UNITS.map(|units| (law, units))) {
        let cant = [(33.0, [0.0, -0.1]), (20.0, [-0.1; 2]), (60.0, [-0.1, 0.07]), (47.0, [0.07, 0.0])];
        let route = Route { cant: cant.map(|(length, rolls)| Cant(length, rolls, law)).to_vec(), ..transitions(law) };
        let ifc = Ifc::new("IFC4X3_ADD2", units);
        let mesh = meshed(&ifc, wedge_along(&ifc, route.curve(&ifc), [3.0, 160.0]));
        assert_wedge(&mesh, |at| route.frame(at), [3.0, 160.0]);
    }
}

fn wedge_4x1(ifc: &Ifc, curve: Id, positions: [Id; 2], is_plumb: bool) -> Mesh {
    meshed(ifc, add!(ifc, "SectionedSolidHorizontal", curve, [ifc.area(&WEDGE); 2], positions, is_plumb))
}

#[test]
fn every_segment_of_ifc_4_1() {
    for (index, &law) in Law::ALL[..5].iter().enumerate() {
        for (schema, is_plumb) in [("IFC4X1", true), ("IFC4X2", false), ("IFC4X3_RC1", true)] {
            let (ifc, route) = (Ifc::new(schema, ALL_UNITS[index % 3]), transitions(law));
            let positions = [0.0, 160.0].map(|at| ifc.distance_expression(at, [0.0; 2], true));
            let mesh = wedge_4x1(&ifc, route.alignment_curve(&ifc), positions, is_plumb);
            assert_wedge(&mesh, |at| if is_plumb { route.plumb(at) } else { route.frame(at) }, [0.0, 160.0]);
        }
    }
}

/// Where on y = x³/(6RL), with R = 100 m and L = 60 m, the arc length is `length`.
fn cubic_parabola(length: f64) -> DAffine3 {
    let slope = |x: f64| x * x / 12_000.0;
    let x = (0..20).fold(length, |x, _| x + length - integral(0.0, x, |x| slope(x).hypot(1.0)));
    upright(dvec3(x, x * slope(x) / 3.0, 0.0), dvec3(1.0, slope(x), 0.0))
}

#[test]
fn a_cubic_parabola_in_both_versions() {
    let ifc = Ifc::new("IFC4X1", Units::Metres);
    let geometry = add!(ifc, "TransitionCurveSegment2D", ifc.point([0.0; 2]), "0.,60.,$,100.,.T.,.T.,.CUBICPARABOLA.");
    let plan = add!(ifc, "Alignment2DHorizontal", "$", [add!(ifc, "Alignment2DHorizontalSegment", "$,$,$", geometry)]);
    let positions = [0.0, 60.0].map(|at| ifc.distance_expression(at, [0.0; 2], true));
    assert_wedge(
        &wedge_4x1(&ifc, add!(ifc, "AlignmentCurve", plan, "$,$"), positions, true),
        cubic_parabola,
        [0.0, 60.0],
    );

    let ifc = Ifc::default();
    let origin = ifc.place_2d([0.0; 2], 0.0);
    let cubic = add!(ifc, "PolynomialCurve", origin, [0.0, 1.0], [0.0, 0.0, 0.0, 1.0 / 36_000.0], "$");
    let plan = add!(ifc, "CompositeCurve", [ifc.segment(origin, (cubic, 0.0, 60.0))], ".F.");
    let curve = add!(ifc, "GradientCurve", [ifc.segment(origin, (ifc.line(), 0.0, 60.0))], ".F.", plan, "$");
    assert_wedge(&meshed(&ifc, wedge_along(&ifc, curve, [0.0, 60.0])), cubic_parabola, [0.0, 60.0]);
}

#[test]
fn ifc_4_1_offsets_rise_along_z_and_distances_may_be_in_space() {
    let route = Route::new(DVec3::ZERO, 0.5, vec![Bend::arc(80.0, 50.0)], vec![Grade::line(80.0, 0.75)]);
    let ifc = Ifc::new("IFC4X1", Units::Feet);
    let positions = [10.0, 90.0].map(|at| ifc.distance_expression(at, [2.0, 3.0], false));
    let mesh = wedge_4x1(&ifc, route.alignment_curve(&ifc), positions, false);
    let [left, up] = [DVec3::Y * 2.0, DVec3::Z * 3.0].map(DAffine3::from_translation);
    assert_wedge(&mesh, |at| up * route.frame(at) * left, [8.0, 72.0]);
}

#[test]
fn the_drafts_of_ifc_4_3() {
    let route = Route::winding();
    for (schema, is_plumb) in
        ["IFC4X3_RC2", "IFC4X3_RC3", "IFC4X3_RC4"].into_iter().flat_map(|s| [(s, true), (s, false)])
    {
        let ifc = Ifc::new(schema, Units::Millimetres);
        let curve = route.curve(&ifc);
        let positions = [5.0, 115.0].map(|at| match schema {
            "IFC4X3_RC2" => ifc.along(curve, at, None).step(),
            "IFC4X3_RC3" => format!("IFCNONNEGATIVELENGTHMEASURE({})", ifc.length(at).step()),
            _ => ifc.station(curve, at).step(),
        });
        let mesh =
            meshed(&ifc, add!(ifc, "SectionedSolidHorizontal", curve, [ifc.area(&WEDGE); 2], positions, is_plumb));
        assert_wedge(&mesh, |at| if is_plumb { route.plumb(at) } else { route.frame(at) }, [5.0, 115.0]);
    }
}

#[test]
fn positions_beyond_the_ends_continue_along_the_tangents() {
    let (ifc, route) =
        (Ifc::default(), Route::new(DVec3::ZERO, 1.0, vec![Bend::arc(40.0, 30.0)], vec![Grade::line(40.0, 0.0)]));
    let mesh =
        meshed_with(&ifc, wedge_along(&ifc, route.curve(&ifc), [-10.0, 55.0]), TOLERANCE, &["PositionOnDirectrix"]);
    assert_wedge(&mesh, |at| route.frame(at.clamp(0.0, 40.0)) * along_x(at - at.clamp(0.0, 40.0)), [-10.0, 55.0]);
}

#[test]
fn a_vertical_layout_that_ends_early_keeps_its_last_grade() {
    let (ifc, crest) = (Ifc::default(), Grade::Parabola(30.0, [0.1, -0.1]));
    let route = |profile| Route::new(DVec3::ZERO, 0.0, vec![Bend::arc(80.0, -90.0)], profile);
    let mesh = meshed_with(
        &ifc,
        wedge_along(&ifc, route(vec![crest]).curve(&ifc), [0.0, 80.0]),
        TOLERANCE,
        &["LayoutEndsEarly"],
    );
    let whole = route(vec![crest, Grade::line(50.0, -0.1)]);
    assert_wedge(&mesh, |at| whole.frame(at), [0.0, 80.0]);
}

#[test]
fn a_gap_between_segments_never_opens_the_mesh() {
    for size in [1e-7, 2e-5, 1e-4, 1e-3, 0.05] {
        for direction in [DVec2::X, DVec2::Y, -DVec2::X, dvec2(0.6, -0.8)] {
            let (ifc, mut route) = (Ifc::default(), Route::level(vec![Bend::line(30.0), Bend::arc(30.0, 60.0)]));
            route.poses[1].1.0 += direction * size;
            let expected: &[&str] = if size > TOLERANCE { &["DirectrixGap"] } else { &[] };
            let mesh = meshed_with(&ifc, wedge_along(&ifc, route.curve(&ifc), [0.0, 60.0]), TOLERANCE, expected);
            Exact::constant(|at| route.frame(at), [0.0, 60.0], ring(&[&WEDGE])).assert_matches(&mesh, TOLERANCE + size);
        }
    }
}

#[test]
fn a_ramp_may_loop_over_itself() {
    let (ifc, route) =
        (Ifc::default(), Route::new(DVec3::ZERO, 0.0, vec![Bend::arc(250.0, 15.0)], vec![Grade::line(250.0, 0.06)]));
    let mesh = meshed(&ifc, wedge_along(&ifc, route.curve(&ifc), [0.0, 250.0]));
    Exact::constant(|at| route.frame(at), [0.0, 250.0], ring(&[&WEDGE])).assert_matches(&mesh, TOLERANCE);
}
