//! Shapes with a formula, over five decades of tolerance.

use super::oracle::*;

const TOLERANCES: [f64; 6] = [10.0, 1.0, 0.1, 0.01, 0.001, 0.0001];

#[test]
fn a_prism_has_two_rings() {
    for (tolerance, length) in TOLERANCES.into_iter().zip([0.01, 7.0, 30.0, 500.0, 400.0, 25.0]) {
        let ifc = Ifc::default();
        let (line, profile) = (ifc.polyline(&[[1.0, 2.0, 3.0], [201.0, 302.0, 603.0]]), ifc.rectangle(2.0, 0.5));
        let mesh = meshed_with(&ifc, ifc.sectioned(line, &[(1.0, profile), (1.0 + length, profile)]), tolerance, &[]);
        assert_eq!((mesh.indices.len(), mesh.corners(), mesh.genus()), (12, 8, 0), "{length} m at {tolerance}");
        assert_solid(&mesh, length, 1e-4);
    }
}

#[test]
fn a_prismoid_has_the_volume_of_simpsons_rule() {
    for tolerance in TOLERANCES {
        let ifc = Ifc::default();
        let solid = ifc.sectioned(ifc.x_axis(20.0), &[(0.0, ifc.rectangle(4.0, 1.0)), (20.0, ifc.rectangle(2.0, 3.0))]);
        let mesh = meshed_with(&ifc, solid, tolerance, &[]);
        assert_solid(&mesh, 20.0 / 6.0 * (4.0 + 4.0 * 6.0 + 6.0), 1e-5);
        // At the finest tolerance f32 does not reach over 20 m, and a ring starts a second chunk.
        assert!(mesh.indices.len() == 12 || tolerance < 0.001, "its faces are flat, and need no ring between");
    }
}

#[test]
fn a_bend_has_the_volume_and_area_of_pappus() {
    for tolerance in TOLERANCES {
        let (ifc, route) = (Ifc::default(), Route::level(vec![Bend::arc(60.0, 30.0)]));
        let outline = rectangle([-5.0, 1.0], 4.0, 2.0);
        let profile = ifc.area(&outline);
        let solid = ifc.sectioned(route.curve(&ifc), &[(0.0, profile), (60.0, profile)]);
        let mesh = meshed_with(&ifc, solid, tolerance, &[]);
        Exact::constant(|at| route.frame(at), [0.0, 60.0], ring(&[&outline])).assert_near(&mesh, tolerance);
        assert_solid(&mesh, 8.0 * 2.0 * 35.0, tolerance);
        assert_close(mesh.area(), 12.0 * 2.0 * 35.0 + 16.0, 50.0 * tolerance);
        // Chords at the outer radius that use the whole tolerance.
        let fewest = 2.0 / (2.0 * (1.0 - tolerance / 37.0).acos());
        assert!((mesh.corners() / 4) as f64 <= 1.3 * fewest + 3.0, "{} corners at {tolerance}", mesh.corners());
    }
}

#[test]
fn a_bent_pipe_is_part_of_a_torus() {
    for tolerance in [1.0, 0.1, 0.01, 0.001, 0.0002] {
        let (ifc, route) = (Ifc::default(), Route::level(vec![Bend::arc(12.0, -6.0)]));
        let pipe = add!(ifc, "CircleHollowProfileDef", ".AREA.,$,$", 0.8, 0.1);
        let mesh = meshed_with(&ifc, ifc.sectioned(route.curve(&ifc), &[(0.0, pipe), (12.0, pipe)]), tolerance, &[]);
        let walls = ring(&[&arc([0.0; 2], 0.8, [0.0, TAU], 101), &arc([0.0; 2], 0.7, [TAU, 0.0], 101)]);
        Exact::constant(|at| route.frame(at), [0.0, 12.0], walls).assert_near(&mesh, tolerance);
        assert_solid(&mesh, 12.0 * PI * (0.64 - 0.49), tolerance);
        assert_eq!(mesh.genus(), 1);
    }
}

/// The point at arc length `s` of a clothoid, from the power series of the Fresnel integrals.
fn fresnel(constant: f64, s: f64) -> DVec2 {
    let (turn, mut term, mut sum) = (s * s / (2.0 * constant * constant), DVec2::X, DVec2::ZERO);
    for power in (0..60).map(f64::from) {
        sum += term / (2.0 * power + 1.0);
        term = term.perp() * turn / (power + 1.0);
    }
    sum * s
}

#[test]
fn a_clothoid_follows_the_fresnel_integrals() {
    for tolerance in TOLERANCES {
        let (ifc, route) = (Ifc::default(), Route::level(vec![Bend(150.0, [0.0, 150.0 / 3600.0], Law::Linear)]));
        let profile = ifc.area(&WEDGE);
        let solid = ifc.sectioned(route.curve(&ifc), &[(0.0, profile), (150.0, profile)]);
        let frame = |s: f64| upright(fresnel(60.0, s).extend(0.0), DVec2::from_angle(s * s / 7200.0).extend(0.0));
        Exact::constant(frame, [0.0, 150.0], ring(&[&WEDGE]))
            .assert_matches(&meshed_with(&ifc, solid, tolerance, &[]), tolerance);
    }
}

#[test]
fn a_twisted_bar_stays_on_its_hyperbolic_paraboloids() {
    for tolerance in [1.0, 0.1, 0.01, 0.001, 0.0002] {
        let (ifc, start) = (Ifc::default(), rectangle([0.0; 2], 3.0, 1.0));
        let end: Vec<[f64; 2]> = start.iter().map(|&[x, y]| [-y, x]).collect();
        let bar = ifc.rectangle(3.0, 1.0);
        let turn =
            add!(ifc, "CartesianTransformationOperator2D", ifc.direction([0.0, 1.0]), "$", ifc.point([0.0; 2]), "$");
        let [first, last] = [add!(ifc, "CartesianTransformationOperator2D", "$,$", ifc.point([0.0; 2]), "$"), turn]
            .map(|operator| add!(ifc, "DerivedProfileDef", ".AREA.,$", bar, operator, "$"));
        let mesh = meshed_with(&ifc, ifc.sectioned(ifc.x_axis(5.0), &[(0.0, first), (5.0, last)]), tolerance, &[]);
        Exact::solid(along_x, &[(0.0, ring(&[&start])), (5.0, ring(&[&end]))]).assert_near(&mesh, tolerance);
        // Halfway the section has half its area.
        assert_solid(&mesh, 5.0 / 6.0 * (3.0 + 4.0 * 1.5 + 3.0), tolerance);
    }
}
