//! Which of many points lie inside a closed set of triangles, however that is wound.

use glam::DVec3;

use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::tessellate::faces::soup::Soup;

/// Points that are compared with a triangle's box in one step of work.
const TESTS_A_STEP: usize = 4;

/// Whether a ray from a point along +y passes through a triangle.
///
/// In the xz plane, a point is in the triangle if an odd number of its sides pass above it. Each side is judged from
/// its lower x, so two triangles agree about their common side, and a ray through that side hits just one of them.
fn is_crossed([a, b, c]: [DVec3; 3], point: DVec3) -> bool {
    let passes_above = |from: DVec3, to: DVec3| {
        let (left, right) = if from.x <= to.x { (from, to) } else { (to, from) };
        (left.x..right.x).contains(&point.x)
            && (right.z - left.z) * (point.x - left.x) > (point.z - left.z) * (right.x - left.x)
    };
    let normal = (b - a).cross(c - a);
    passes_above(a, b) ^ passes_above(b, c) ^ passes_above(c, a) && (a - point).dot(normal) * normal.y > 0.0
}

/// For each point, whether its ray crosses an odd number of the triangles.
pub(super) fn are_inside(soup: &Soup, triangles: &[u32], points: &[DVec3], meter: &Meter) -> Outcome<Vec<bool>> {
    // The points are sorted into strips by x, and within each strip by z, so that a triangle finds those under it.
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_unstable_by(|&a, &b| points[a].x.total_cmp(&points[b].x));
    let mut strips = Vec::new();
    for strip in order.chunks_mut(points.len().isqrt().max(1)) {
        let xs = [points[strip[0]].x, points[strip[strip.len() - 1]].x];
        strip.sort_unstable_by(|&a, &b| points[a].z.total_cmp(&points[b].z));
        strips.push((xs, &*strip));
    }

    let mut inside = vec![false; points.len()];
    for triangle in triangles.iter().map(|&triangle| &soup.triangles[triangle as usize]) {
        let bounds = soup.bounds_of(triangle);
        let first = strips.partition_point(|([_, last_x], _)| *last_x < bounds.low.x);
        let mut tests = 0;
        for (_, strip) in strips[first..].iter().take_while(|([first_x, _], _)| *first_x <= bounds.high.x) {
            let from = strip.partition_point(|&point| points[point].z < bounds.low.z);
            for &point in strip[from..].iter().take_while(|&&point| points[point].z <= bounds.high.z) {
                inside[point] ^= is_crossed(soup.corners_of(triangle), points[point]);
                tests += 1;
            }
        }
        if tests >= TESTS_A_STEP {
            meter.spend(tests / TESTS_A_STEP)?;
        }
    }
    meter.spend(triangles.len() / TESTS_A_STEP)?;
    Ok(inside)
}
