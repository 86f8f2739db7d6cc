use std::f64::consts::PI;

use glam::{DVec2, dvec2};

use super::*;

fn outline(loops: Vec<Loop>, error: f64) -> Outline {
    let profile = Profile::new(1, loops, "");
    Outline::new(&profile, Some(&profile.divisions(error)))
}

fn area(outline: &Outline) -> f64 {
    outline.edges().map(|[a, b]| a.perp_dot(b) / 2.0).sum()
}

#[test]
fn chords_stay_within_the_error_without_waste() {
    for error in [1e-2, 1e-3, 1e-4, 1e-5] {
        let circle = outline(vec![shapes::ellipse(Role::Outer, DVec2::splat(5.0))], error);
        let sag = circle.edges().map(|[a, b]| 5.0 - a.midpoint(b).length()).fold(0.0, f64::max);
        assert!(sag <= error && sag > 0.8 * error, "{sag} for {error}");
    }
}

#[test]
fn fillets_take_their_corners_off() {
    let shape = shapes::hollow_rectangle(dvec2(2.0, 1.0), 0.1, 0.05, 0.2).unwrap();
    let expected = 2.0 - (4.0 - PI) * 0.04 - (1.8 * 0.8 - (4.0 - PI) * 0.0025);
    assert!((area(&outline(shape, 1e-8)) - expected).abs() < 1e-7);
}

#[test]
fn radii_that_do_not_fit_shrink_to_their_side() {
    let stadium = shapes::rounded_rectangle(dvec2(2.0, 1.0), 0.6).unwrap();
    assert!(stadium[0].is_eased);
    assert!((area(&outline(stadium, 1e-8)) - (1.0 + PI / 4.0)).abs() < 1e-7);
}

#[test]
fn crossing_edges_are_found_and_touching_ones_are_not() {
    let polygon = |points: &[[f64; 2]]| {
        outline(vec![Loop::polygon(Role::Outer, points.iter().map(|&p| p.into()).collect())], 1.0)
    };
    assert_eq!(polygon(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]).crossing(), Some(DVec2::ONE));
    assert_eq!(polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [1.0, 0.0], [0.0, 2.0]]).crossing(), None);

    let mut ring: Vec<[f64; 2]> = (0..5000).map(|i| DVec2::from_angle(f64::from(i) * PI / 2500.0).into()).collect();
    assert_eq!(polygon(&ring).crossing(), None);
    ring[1234] = [0.0, -2.0];
    assert!(polygon(&ring).crossing().is_some());
}

#[test]
fn a_star_turns_one_way_but_is_not_convex() {
    let every = |step: u32| {
        let points = (0..5).map(|i| DVec2::from_angle(f64::from(i * step) * 0.4 * PI)).collect();
        outline(vec![Loop::polygon(Role::Outer, points)], 1.0)
    };
    assert!(every(1).is_convex() && every(4).is_convex());
    assert!(!every(2).is_convex() && every(2).crossing().is_some());
}
