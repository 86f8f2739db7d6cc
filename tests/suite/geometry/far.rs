//! Long elements, far from the origin.

use super::oracle::*;

/// 100 km of reverse curves that climb and fall.
fn long_route() -> Route {
    let (mut plan, mut profile) = (Vec::new(), Vec::new());
    for sense in [1.0, -1.0].into_iter().cycle().take(20) {
        let (bend, grade) = (sense / 6000.0, sense * 0.02);
        plan.extend([
            Bend::line(2600.0),
            Bend(200.0, [0.0, bend], Law::Linear),
            Bend::arc(2000.0, bend.recip()),
            Bend(200.0, [bend, 0.0], Law::Bloss),
        ]);
        profile.extend([Grade::line(4300.0, grade), Grade::Parabola(700.0, [grade, -grade])]);
    }
    Route::new(dvec3(9_900_000.0, -9_950_000.0, 3000.0), 0.7, plan, profile)
}

#[test]
fn one_element_of_100_km_at_10_000_km() {
    let (route, last) = (long_route(), WEDGE.map(|[x, y]| [2.0 * x, y]));
    let (from, to) = (ring(&[&WEDGE]), ring(&[&last]));
    let rings: Vec<_> =
        (0..=40).map(|at| f64::from(at) / 40.0).map(|share| (share * 1e5, blend(&from, &to, share))).collect();
    let exact = Exact::solid(|at| route.frame(at), &rings);
    for tolerance in [0.05, 0.001, 0.0001] {
        let ifc = Ifc::default();
        let solid = ifc.sectioned(route.curve(&ifc), &[(0.0, ifc.area(&WEDGE)), (1e5, ifc.area(&last))]);
        let mesh = meshed_with(&ifc, solid, tolerance, &[]);
        exact.assert_near(&mesh, tolerance);
        assert_solid(&mesh, exact.volume, tolerance);
    }
}

#[test]
fn a_straight_of_100_km_takes_rings_only_for_precision() {
    let (ifc, start, ahead) = (Ifc::default(), dvec3(-1e7, 1e7, 0.0), dvec3(0.6, -0.79, 0.01).normalize());
    let line = ifc.polyline(&[start.to_array(), (start + ahead * 1e5).to_array()]);
    let mesh = meshed_with(&ifc, ifc.sectioned(line, &[0.0, 1e5].map(|at| (at, ifc.area(&WEDGE)))), 0.001, &[]);
    Exact::constant(|at| upright(start + ahead * at, ahead), [0.0, 1e5], ring(&[&WEDGE])).assert_matches(&mesh, 0.001);
    assert!(mesh.corners() <= 4 * 400, "{} corners", mesh.corners());
}

#[test]
fn a_section_far_from_its_directrix() {
    let route = Route::canted();
    for (offset, tolerance) in [(60.0, 0.0002), (400.0, 0.001), (3000.0, 0.01)] {
        let (ifc, outline) = (Ifc::default(), WEDGE.map(|[x, y]| [x - offset, y]));
        let solid = ifc.sectioned(route.curve(&ifc), &[0.0, 120.0].map(|at| (at, ifc.area(&outline))));
        ifc.element(solid);
        let mesh =
            run_except(&ifc, &options(tolerance), &[], Exceptions { reach: offset, ..Exceptions::default() }).mesh();
        Exact::constant(|at| route.frame(at), [0.0, 120.0], ring(&[&outline])).assert_near(&mesh, tolerance);
        assert_closed(&mesh);
    }
}

#[test]
fn a_part_thinner_than_the_tolerance_keeps_its_volume() {
    for (thickness, tolerance) in [(0.003, 0.01), (0.0005, 0.001), (0.001, 1.0)] {
        let (ifc, route) = (
            Ifc::default(),
            Route::new(dvec3(7e5, 9e6, 0.0), 1.0, vec![Bend::arc(50.0, 300.0)], vec![Grade::line(50.0, 0.03)]),
        );
        let paint = ifc.rectangle(0.15, thickness);
        let mesh = meshed_with(&ifc, ifc.sectioned(route.curve(&ifc), &[(0.0, paint), (50.0, paint)]), tolerance, &[]);
        assert_solid(&mesh, 7.5 * thickness, thickness / 10.0);
    }
}
