use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};

use glam::{DVec3, dvec3};

use super::*;
use crate::base::limits::Meter;

#[test]
fn a_clothoid_gives_the_fresnel_integrals() {
    // With curvature π·s, the point at s is (C(s), S(s)); the values are those of the published tables.
    let law = Curvature::polynomial(&[0.0, PI]);
    for (s, expected) in
        [(1.0, [0.779_893_400_376_823, 0.438_259_147_390_355]), (2.0, [0.488_253_406_075_341, 0.343_415_678_363_698])]
    {
        assert!(law.advance(0.0, s).0.distance(expected.into()) < 1e-12);
    }
}

#[test]
fn an_arc_of_huge_radius_keeps_its_digits() {
    let (point, _) = Curvature::polynomial(&[1e-12]).advance(0.0, 100.0);
    assert!((point.x - 100.0).abs() < 1e-12 && (point.y / 5e-9 - 1.0).abs() < 1e-9);
}

#[test]
fn a_rational_spline_can_be_a_circle() {
    let points = [dvec3(2.0, 0.0, 0.0), dvec3(2.0, 2.0, 0.0), dvec3(0.0, 2.0, 0.0)];
    let curve = Spline::curve(2, &points, &[1.0, FRAC_1_SQRT_2, 1.0], vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]).unwrap();
    let measured = Measured::new(curve.segments[0].0.clone());
    assert!((measured.length - PI).abs() < 1e-12);
    let (point, tangent) = measured.at(1.0);
    assert!(point.distance(dvec3(0.5f64.cos(), 0.5f64.sin(), 0.0) * 2.0) < 1e-12);
    assert!(tangent.distance(dvec3(-(0.5f64.sin()), 0.5f64.cos(), 0.0)) < 1e-12);
}

#[test]
fn a_fit_stays_within_its_stated_error() {
    let centre = dvec3(9e6, -7e6, 100.0);
    for radius in [0.05, 3.0, 400.0, 20_000.0] {
        let arc = Measured::new(Segment::conic(centre, DVec3::X * radius, DVec3::Y * radius, 0.0, 5.0));
        let track = Track::upright(&[arc], &Meter::default()).unwrap();
        for angle in (0..=500).map(|i| f64::from(i) / 100.0) {
            let (frame, outward) = (track.frame(angle * radius), dvec3(angle.cos(), angle.sin(), 0.0));
            assert!(frame.origin.distance(centre + outward * radius) <= 1.1 * FIT_ERROR);
            assert!(frame.left().distance(-outward) <= 1.1 * FIT_TURN_ERROR);
        }
    }
}

#[test]
fn the_frame_does_not_flip_over_the_top_of_a_vertical_loop() {
    let arc = Measured::new(Segment::conic(DVec3::ZERO, DVec3::NEG_Z, DVec3::X, 0.0, 3.0 * FRAC_PI_2));
    let track = Track::upright(&[arc], &Meter::default()).unwrap();
    for station in [0.0, 1.0, FRAC_PI_2, 2.0, 4.0] {
        assert!(track.frame(station).left().distance(DVec3::Y) < 1e-7);
    }
}

#[test]
fn a_rotation_minimising_frame_lags_a_helix_by_its_torsion() {
    let (radius, rise) = (3.0f64, 1.0);
    let speed = radius.hypot(rise);
    let helix = |s: f64| {
        let (sin, cos) = (s / speed).sin_cos();
        (dvec3(radius * cos, radius * sin, rise * s / speed), dvec3(-radius * sin, radius * cos, rise) / speed)
    };
    let (start, length) = (Frame::new(helix(0.0).0, helix(0.0).1, DVec3::NEG_X), TAU * speed);
    let end = rotation_minimising(start, (0.0, length), &helix, &Meter::default(), &mut Vec::new()).unwrap();
    let torsion = rise / (speed * speed);
    assert!((end.roll_towards(DVec3::NEG_X) - torsion * length).abs() < 1e-7);
}

#[test]
fn collinear_lines_become_one_piece() {
    let at = |i: i32| dvec3(3.0, 4.0, 1.0) * f64::from(i);
    let lines: Vec<_> = (0..50).map(|i| Measured::new(Segment::Line(at(i), at(i + 1)))).collect();
    assert_eq!(Track::upright(&lines, &Meter::default()).unwrap().pieces().len(), 1);
}

#[test]
fn an_arc_in_closed_form_is_within_the_error_of_a_fit() {
    for radius in [0.01, 1.0, 30.0, 1e4] {
        for turn in [1e-3, 0.7, 1.6, TAU] {
            let first = Frame::new(dvec3(radius, 0.0, 0.0), DVec3::Y, dvec3(1.0, 0.0, 2.0));
            let mut pieces = Vec::new();
            Piece::arc([5.0, 5.0 + turn * radius], first, (DVec3::Z, radius), &mut pieces);
            for piece in &pieces {
                for station in (0..=20).map(|i| piece.start + (piece.end - piece.start) * f64::from(i) / 20.0) {
                    let turned = glam::DQuat::from_rotation_z((station - 5.0) / radius);
                    let exact = Frame { origin: turned * first.origin, rotation: turned * first.rotation };
                    assert!(piece.point(station).distance(exact.origin) <= FIT_ERROR, "{radius} m, {turn} rad");
                    assert!(piece.frame(station).turn_to(exact) <= FIT_TURN_ERROR, "{radius} m, {turn} rad");
                }
            }
        }
    }
}
