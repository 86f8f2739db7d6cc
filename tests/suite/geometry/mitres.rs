//! Kinks in a directrix.

use super::oracle::*;
use super::properties::{Dice, for_seeds};

fn length_of(corners: &[[f64; 3]]) -> f64 {
    corners.windows(2).map(|pair| DVec3::from(pair[0]).distance(pair[1].into())).sum()
}

/// Each leg as a prism between the half-angle planes at its ends.
fn mitred(corners: &[[f64; 3]], section: &Ring) -> Exact {
    let (corners, mut exact) =
        (corners.iter().map(|&corner| DVec3::from(corner)).collect::<Vec<_>>(), Exact::default());
    let ahead: Vec<DVec3> = corners.windows(2).map(|pair| (pair[1] - pair[0]).normalize()).collect();
    for (leg, &along) in ahead.iter().enumerate() {
        let [from, to] = [(leg, leg.max(1) - 1), (leg + 1, (leg + 1).min(ahead.len() - 1))].map(|(corner, other)| {
            let normal = along + ahead[other];
            let mut ring = moved(section, upright(corners[corner], along));
            for point in ring.iter_mut().flatten() {
                *point -= along * (*point - corners[corner]).dot(normal) / along.dot(normal);
            }
            ring
        });
        exact.add(|share| blend(&from, &to, share));
    }
    exact
}

#[track_caller]
fn assert_mitred(corners: &[[f64; 3]]) -> Mesh {
    let ifc = Ifc::default();
    let profile = ifc.area(&WEDGE);
    let mesh = meshed(&ifc, ifc.sectioned(ifc.polyline(corners), &[(0.0, profile), (length_of(corners), profile)]));
    mitred(corners, &ring(&[&WEDGE])).assert_matches(&mesh, TOLERANCE);
    mesh
}

#[test]
fn kinks_in_plan_take_one_ring_each() {
    for degrees in [0.001, 0.1, 0.5, 2.0, 30.0, -45.0, 90.0, -120.0, 149.0_f64] {
        let turned = DVec2::from_angle(degrees.to_radians()) * 30.0;
        let mesh = assert_mitred(&[[-30.0, 0.0, 5.0], [0.0, 0.0, 5.0], [turned.x, turned.y, 5.0]]);
        assert!(mesh.corners() <= 12, "{} corners at {degrees} degrees", mesh.corners());
    }
}

#[test]
fn kinks_in_elevation_take_one_ring_each() {
    let mesh = assert_mitred(&[[0.0; 3], [6.0, 8.0, 0.0], [12.0, 16.0, 9.0], [18.0, 24.0, -3.0], [24.0, 32.0, -3.1]]);
    assert_eq!(mesh.corners(), 20);
}

#[test]
fn kinks_in_both_at_once() {
    assert_mitred(&[[0.0; 3], [20.0, 0.0, 2.0], [30.0, 15.0, 3.0], [50.0, 10.0, -6.0], [50.0, -10.0, -6.0]]);
}

#[test]
fn a_section_on_the_kink_is_mitred_too() {
    for nudge in [0.0, 1e-7, -1e-7, 1e-5, -1e-5, 1e-3, -0.01, 0.5, -2.0] {
        let (ifc, corners) = (Ifc::default(), [[0.0; 3], [20.0, 0.0, 0.0], [20.0, 20.0, 0.0]]);
        let profile = ifc.area(&WEDGE);
        let mesh =
            meshed(&ifc, ifc.sectioned(ifc.polyline(&corners), &[0.0, 20.0 + nudge, 40.0].map(|at| (at, profile))));
        let exact = mitred(&corners, &ring(&[&WEDGE]));
        exact.assert_matches(&mesh, TOLERANCE);
        assert_vertices_at(&mesh, WEDGE.map(|[x, y]| dvec3(20.0 - x, x, y)));
    }
}

#[test]
fn a_solid_that_ends_on_a_kink_ends_square() {
    for (range, bounds) in
        [([0.0, 20.0], [[0.0, -1.0, -1.0], [20.0, 1.0, 1.0]]), ([20.0, 40.0], [[19.0, 0.0, -1.0], [21.0, 20.0, 1.0]])]
    {
        let ifc = Ifc::default();
        let (bent, profile) = (ifc.polyline(&[[0.0; 3], [20.0, 0.0, 0.0], [20.0, 20.0, 0.0]]), ifc.rectangle(2.0, 2.0));
        assert_bounds(&meshed(&ifc, ifc.sectioned(bent, &range.map(|at| (at, profile)))), bounds, 1e-4);
    }
}

#[test]
fn a_change_of_grade_without_a_curve_is_mitred() {
    let route =
        Route::new(DVec3::ZERO, 0.0, vec![Bend::line(60.0)], vec![Grade::line(30.0, 0.2), Grade::line(30.0, -0.1)]);
    let ifc = Ifc::default();
    let mesh = meshed(&ifc, ifc.sectioned(route.curve(&ifc), &[0.0, 60.0].map(|at| (at, ifc.area(&WEDGE)))));
    mitred(&[[0.0; 3], [30.0, 0.0, 6.0], [60.0, 0.0, 3.0]], &ring(&[&WEDGE])).assert_matches(&mesh, TOLERANCE);
}

#[test]
fn a_kink_between_curves_leaves_the_rest_exact() {
    for turn in [0.003, -0.05, 0.6] {
        let (ifc, mut route) = (Ifc::default(), Route::canted());
        route.poses[2].1.1 += turn;
        let mesh = meshed(&ifc, ifc.sectioned(route.curve(&ifc), &[0.0, 120.0].map(|at| (at, ifc.area(&WEDGE)))));
        assert_closed(&mesh);
        for range in [[0.0, 57.0], [63.0, 120.0]] {
            Exact::constant(|at| route.frame(at), range, ring(&[&WEDGE])).assert_part_of(&mesh, TOLERANCE);
        }
    }
}

#[test]
fn a_tapering_solid_keeps_its_faces_up_to_the_mitre() {
    let ifc = Ifc::default();
    let bent = ifc.polyline(&[[0.0; 3], [20.0, 0.0, 0.0], [20.0, 20.0, 0.0]]);
    let mesh = meshed(&ifc, ifc.sectioned(bent, &[(0.0, ifc.rectangle(2.0, 1.0)), (40.0, ifc.rectangle(6.0, 1.0))]));
    assert_solid(&mesh, 160.0, TOLERANCE);
    assert_vertices_at(&mesh, [dvec3(18.0, 2.0, 0.5), dvec3(22.0, -2.0, -0.5)]);
}

#[test]
fn a_closed_directrix_stays_watertight() {
    let ifc = Ifc::default();
    let square = ifc.polyline(&[[0.0; 3], [20.0, 0.0, 0.0], [20.0, 20.0, 0.0], [0.0, 20.0, 0.0], [0.0; 3]]);
    let mesh = meshed(&ifc, ifc.sectioned(square, &[0.0, 80.0].map(|at| (at, ifc.rectangle(2.0, 1.0)))));
    assert_solid(&mesh, 160.0, 1e-5);
}

#[test]
fn any_polyline_carries_a_hollow_round_section() {
    for_seeds(30, |dice: &mut Dice| {
        let (mut corners, mut heading, climb) = (vec![[5e5, 6e6, 80.0]], dice.around(PI), dice.pick(&[0.0, 0.01, 0.5]));
        for leg in 0..4 {
            heading += dice.pick(&[0.0, 1e-4, 0.01, 1.8]) * dice.around(1.0);
            let step = DVec2::from_angle(heading).extend(dice.around(climb)) * dice.between(12.0, 30.0);
            corners.push((DVec3::from(corners[leg]) + step).into());
        }
        let (ifc, centre) =
            (Ifc::new("IFC4X3_ADD2", dice.pick(&[Units::Metres, Units::Feet])), [dice.around(1.0), dice.around(1.0)]);
        let pipe = add!(
            ifc,
            "CircleHollowProfileDef",
            ".AREA.,$",
            ifc.place_2d(centre, 0.0),
            ifc.length(0.7),
            ifc.length(0.2)
        );
        let mesh =
            meshed_pinched(&ifc, ifc.sectioned(ifc.polyline(&corners), &[(0.0, pipe), (length_of(&corners), pipe)]));
        let walls = ring(&[&arc(centre, 0.7, [0.0, TAU], 67), &arc(centre, 0.5, [TAU, 0.0], 67)]);
        mitred(&corners, &walls).assert_matches(&mesh, TOLERANCE);
    });
}
