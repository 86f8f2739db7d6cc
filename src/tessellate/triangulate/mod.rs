//! Triangulates a polygon with holes so that every boundary edge is used exactly once, whatever the polygon.
//!
//! Ear clipping drops collinear and repeated points and gives up on crossing edges, which would leave a mesh open.
//! So what it leaves unanswered is found and mended.

mod edges;
mod mend;
#[cfg(test)]
mod tests;

use std::ops::Range;

use glam::DVec2;

pub(super) use edges::{Triangle, edges, fingerprint};
use edges::{boundary, twice_area};

/// A point within this many metres of the line through its neighbours would only make a sliver.
const COLLINEAR: f64 = 1e-7;

/// `loops` are ranges of `points`: the outer one, then its holes. The triangles wind as the outer loop does.
pub(crate) fn triangulate(points: &[DVec2], loops: &[Range<usize>]) -> Vec<Triangle> {
    let mut triangles = clip_ears(points, loops);
    // Inner edges cancel in pairs, so the triangles close the polygon if what is left is its boundary.
    if fingerprint(triangles.iter().flat_map(edges)) != fingerprint(boundary(loops)) {
        mend::mend(points, loops, &mut triangles);
    }
    triangles
}

/// The triangles between the true corners of the loops.
fn clip_ears(points: &[DVec2], loops: &[Range<usize>]) -> Vec<Triangle> {
    let mut kept = Vec::<u32>::new();
    let mut hole_starts = Vec::<u32>::new();
    for (index, part) in loops.iter().enumerate() {
        let corners = true_corners(points, part.clone());
        let is_hole = index > 0;
        if corners.len() >= 3 {
            hole_starts.extend(is_hole.then_some(kept.len() as u32));
            kept.extend(corners);
        } else if !is_hole {
            // An outline without area has no inside for holes to be in.
            return Vec::new();
        }
    }

    // Measured from one of its corners, a polygon far from the origin keeps its digits.
    let origin = kept.first().map_or(DVec2::ZERO, |&first| points[first as usize]);
    let relative = kept.iter().map(|&corner| (points[corner as usize] - origin).to_array());
    let mut clipped = Vec::<u32>::new();
    earcut::Earcut::new().earcut(relative, &hole_starts, &mut clipped);
    let mut triangles: Vec<Triangle> =
        clipped.as_chunks().0.iter().map(|corners: &Triangle| corners.map(|at| kept[at as usize])).collect();

    // Ear clipping has one winding, whichever way the outline runs.
    let outline = &kept[..hole_starts.first().map_or(kept.len(), |&first| first as usize)];
    let clipped_area: f64 = triangles.iter().map(|triangle| twice_area(points, triangle)).sum();
    if clipped_area * twice_area(points, outline) < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    triangles
}

/// The points of a loop at which it turns.
fn true_corners(points: &[DVec2], part: Range<usize>) -> Vec<u32> {
    // The cross product is the triangle's height times a side. The longer of two sides also catches a spike.
    let is_straight = |a: u32, b: u32, c: u32| {
        let [a, b, c] = [a, b, c].map(|corner| points[corner as usize]);
        (b - a).perp_dot(c - a).powi(2) <= COLLINEAR * COLLINEAR * a.distance_squared(c).max(a.distance_squared(b))
    };
    let mut corners: Vec<u32> = Vec::with_capacity(part.len());
    for next in part.start as u32..part.end as u32 {
        while matches!(corners[..], [.., a, b] if is_straight(a, b, next)) {
            corners.pop();
        }
        corners.push(next);
    }
    // The loop may also run straight on where its end meets its start.
    let mut first = 0;
    loop {
        match corners[first..] {
            [start, .., before, last] if is_straight(before, last, start) => drop(corners.pop()),
            [start, second, .., last] if is_straight(last, start, second) => first += 1,
            _ => return corners.split_off(first),
        }
    }
}
