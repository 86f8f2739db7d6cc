use std::collections::HashMap;
use std::ops::Range;

use glam::DVec2;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Triangle, triangulate};

/// Whether every edge of the boundary, and no other, is left unanswered once equal points are merged.
fn closes(points: &[DVec2], loops: &[Range<usize>], triangles: &[Triangle]) -> bool {
    let mut balance = HashMap::<_, i32>::new();
    let mut add = |a: usize, b: usize| {
        let [a, b] = [a, b].map(|i| points[i].to_array().map(f64::to_bits));
        *balance.entry((a, b)).or_default() += 1;
        *balance.entry((b, a)).or_default() -= 1;
    };
    for [a, b, c] in triangles.iter().map(|triangle| triangle.map(|i| i as usize)) {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|(from, to)| add(from, to));
    }
    for part in loops {
        part.clone().for_each(|i| add(if i + 1 == part.end { part.start } else { i + 1 }, i));
    }
    balance.values().all(|&count| count == 0)
}

#[test]
fn collinear_and_repeated_points_give_no_flat_triangle() {
    let outer = [[0, 0], [1, 0], [2, 0], [6, 0], [6, 0], [6, 3], [6, 6], [3, 6], [0, 6], [0, 1]];
    let hole = [[2, 2], [2, 3], [2, 4], [4, 4], [4, 2], [4, 2]];
    for angle in (0..40).map(|i| f64::from(i) * 0.17) {
        let turned = |&[x, y]: &[i32; 2]| DVec2::from_angle(angle).rotate(DVec2::new(x.into(), y.into()));
        let (points, loops): (Vec<DVec2>, _) = (outer.iter().chain(&hole).map(turned).collect(), [0..10, 10..16]);
        let triangles = triangulate(&points, &loops);
        let areas =
            triangles.iter().map(|t| t.map(|i| points[i as usize])).map(|[a, b, c]| (b - a).perp_dot(c - a) / 2.0);
        assert!(closes(&points, &loops, &triangles));
        assert!(areas.clone().all(|area| area > 1e-6), "at {angle}");
        assert!((areas.sum::<f64>() - 32.0).abs() < 1e-9);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// On a small grid, points repeat, line up and cross all the time.
    #[test]
    fn any_loops_are_closed(loops in prop::collection::vec(prop::collection::vec((0..5, 0..5), 1..12), 1..4)) {
        let points: Vec<DVec2> = loops.iter().flatten().map(|&(x, y): &(i32, i32)| DVec2::new(x.into(), y.into())).collect();
        let ends = loops.iter().scan(0, |end, part| Some(std::mem::replace(end, *end + part.len())..*end));
        let loops: Vec<Range<usize>> = ends.collect();
        prop_assert!(closes(&points, &loops, &triangulate(&points, &loops)));
    }
}
