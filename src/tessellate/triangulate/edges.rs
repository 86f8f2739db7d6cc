//! The directed edges of triangles and loops.

use std::ops::Range;

use glam::DVec2;

pub(crate) type Triangle = [u32; 3];
/// From one point to another.
pub(crate) type Edge = (u32, u32);

pub(crate) fn edges(&[a, b, c]: &Triangle) -> [Edge; 3] {
    [(a, b), (b, c), (c, a)]
}

/// The edges of loops that are ranges of points.
pub(super) fn boundary(loops: &[Range<usize>]) -> impl Iterator<Item = Edge> + '_ {
    let next = |part: &Range<usize>, at: usize| if at + 1 == part.end { part.start } else { at + 1 };
    loops.iter().flat_map(move |part| part.clone().map(move |at| (at as u32, next(part, at) as u32)))
}

/// A hash of edges in any order, in which an edge and its reverse cancel. It is zero for a closed surface, and
/// changes its sign when all edges are reversed.
pub(crate) fn fingerprint(edges: impl IntoIterator<Item = Edge>) -> u64 {
    // The odd factors are those of SplitMix64. The last product keeps sums from being linear in the indices.
    let scramble = |from: u32, to: u32| {
        let mixed = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(27).wrapping_mul(mixed | 1)
    };
    edges
        .into_iter()
        .fold(0, |sum: u64, (from, to)| sum.wrapping_add(scramble(from, to)).wrapping_sub(scramble(to, from)))
}

/// Of the polygon through `corners`; positive if it runs anticlockwise.
pub(super) fn twice_area(points: &[DVec2], corners: &[u32]) -> f64 {
    let at = |corner: u32| points[corner as usize] - points[corners[0] as usize];
    corners.windows(2).map(|pair| at(pair[0]).perp_dot(at(pair[1]))).sum()
}
