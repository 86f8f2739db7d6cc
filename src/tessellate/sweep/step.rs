//! The face between two rings at one station. Indices count through the first ring's points, then the second's.

use glam::DVec3;

use super::layout::Layout;
use crate::tessellate::loft::Leg;
use crate::tessellate::triangulate::Triangle;

/// Triangles whose normals are within this sine of one line make a flat face.
const FLAT: f64 = 0.02;
/// The normal of a triangle with less than this doubled area, in m², is rounding noise.
const NO_AREA: f64 = 1e-9;

fn doubled_area([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// Two triangles for each edge, less those that have two corners in one place.
pub(super) fn triangles(leg: &Leg, layout: &Layout) -> Vec<Triangle> {
    let count = leg.from.len();
    let corners = |triangle: &[usize; 3]| triangle.map(|i| if i < count { leg.from[i] } else { leg.to[i - count] });
    let area =
        |split: &[[usize; 3]; 2]| split.iter().map(|triangle| doubled_area(corners(triangle)).length()).sum::<f64>();
    let splits = layout.edges().map(|[a, b]| {
        let usual = [[a, b, b + count], [a, b + count, a + count]];
        let other = [[a, b, a + count], [b, b + count, a + count]];
        // In a concave quad one diagonal lies outside, and its triangles overlap.
        if area(&other) < area(&usual) - NO_AREA { other } else { usual }
    });
    let is_whole = |triangle: &[usize; 3]| matches!(corners(triangle), [a, b, c] if a != b && b != c && c != a);
    splits.flatten().filter(is_whole).map(|triangle| triangle.map(|i| i as u32)).collect()
}

/// If the triangles lie in one plane: its normal, and those that face along it and against it. A step faces back
/// where the section grows, and forward where it shrinks.
pub(super) fn flat_sides(ring: &[DVec3], triangles: &[Triangle]) -> Option<(DVec3, [Vec<Triangle>; 2])> {
    let area = |triangle: &Triangle| doubled_area(triangle.map(|i| ring[i as usize]));
    // The largest triangle has the normal that rounding disturbs least.
    let largest = triangles.iter().map(area).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    let normal = largest.normalize_or(DVec3::X);
    let is_flat = triangles.iter().map(area).all(|area| area.cross(normal).length() <= FLAT * area.length() + NO_AREA);
    let (along, against) = triangles.iter().partition(|triangle| area(triangle).dot(normal) >= 0.0);
    is_flat.then_some((normal, [along, against]))
}
