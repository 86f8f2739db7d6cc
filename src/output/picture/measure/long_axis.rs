//! The direction in which a model is long, so that a picture can lay it across its width.

use glam::{DVec2, DVec3};

/// Metres by which a corner may seem nearer than the one before through rounding alone, on an edge that is parallel.
const PARALLEL: f64 = 1e-9;
/// Metres added to each width, so that direction still decides among strips of no width.
const LEAST_WIDTH: f64 = 1e-6;
/// The share by which a strip may be wider than the narrowest, and win by pointing forward.
const FORWARD_BONUS: f64 = 0.02;
/// Radians by which forward is turned, to break the tie between the diagonals of a square that stands on a corner.
const SLANT: f64 = 0.01;

/// The direction, in plan, of the narrowest strip that holds the points; among equals, the nearest to `forward`.
pub(crate) fn long_axis(points: &[DVec3], forward: DVec2) -> DVec2 {
    // One side of the narrowest strip lies along an edge of the hull, so only those directions are tried.
    let corners = hull(points);
    let corner = |index: usize| corners[index % corners.len()];
    let mut best = forward;
    let mut least_cost = f64::INFINITY;
    let mut opposite = 1;
    for index in 0..corners.len() {
        let Some(along) = (corner(index + 1) - corner(index)).try_normalize() else { continue };
        // Rotating calipers: as the edge goes round the hull, the corner farthest from it only ever goes on too.
        let height = |other: usize| along.perp_dot(corner(other) - corner(index));
        opposite = opposite.max(index + 1);
        while opposite < index + corners.len() && height(opposite + 1) >= height(opposite) - PARALLEL {
            opposite += 1;
        }
        let agreement = along.dot(forward + SLANT * forward.perp());
        let cost = (height(opposite) + LEAST_WIDTH) * (1.0 - FORWARD_BONUS * agreement.abs());
        if cost < least_cost {
            best = along * agreement.signum();
            least_cost = cost;
        }
    }
    best
}

/// The corners of the convex hull in plan, anticlockwise and from the first point, by Andrew's monotone chain.
fn hull(points: &[DVec3]) -> Vec<DVec2> {
    let mut flat: Vec<DVec2> = points.iter().map(|point| (*point - points[0]).truncate()).collect();
    flat.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    flat.dedup();
    let mut corners = Vec::new();
    // The lower half from left to right, and then the upper half from right to left.
    for _ in 0..2 {
        let mut chain: Vec<DVec2> = Vec::new();
        for &point in &flat {
            // A corner at which the chain would not turn left lies inside the hull.
            while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - a) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        // The other half starts with this point.
        chain.pop();
        corners.append(&mut chain);
        flat.reverse();
    }
    corners
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;

    #[test]
    fn the_long_axis_of_a_rectangle_is_found_at_any_heading() {
        for degrees in (0..360).step_by(7) {
            let axis = DVec2::from_angle(f64::from(degrees).to_radians());
            let local = [(0.0, 0.0), (90.0, 0.0), (45.0, 0.0), (90.0, 8.0), (0.0, 8.0), (3.0, 4.0), (0.0, 0.0)];
            let points = local.map(|(x, y)| (axis.rotate(dvec2(x, y)) + 6e6).extend(x));
            let found = long_axis(&points, axis.rotate(dvec2(1.0, 0.8).normalize()));
            assert!(found.distance(axis) < 1e-6, "{degrees}: {found}");
        }
        assert_eq!(long_axis(&[DVec3::ZERO, DVec3::Z], DVec2::Y), DVec2::Y);
        assert_eq!(long_axis(&[DVec3::ZERO, DVec3::X], -DVec2::ONE), -DVec2::X);
    }
}
