//! Fills the outline of a cut solid.

use glam::DVec2;

use super::cut::Segment;

/// Level trapezoids, each anticlockwise, that cover the inside of closed outlines by the even-odd rule. The segments
/// need not be chained into loops, nor voids be matched with their solids.
pub(crate) fn fill(outline: &[Segment]) -> Vec<[DVec2; 4]> {
    let mut waiting: Vec<Segment> = outline.iter().map(|&[a, b]| if a.y <= b.y { [a, b] } else { [b, a] }).collect();
    waiting.sort_unstable_by(|a, b| b[0].y.total_cmp(&a[0].y));
    let mut levels: Vec<f64> = outline.iter().flatten().map(|point| point.y).collect();
    levels.sort_unstable_by(f64::total_cmp);
    // Chunks round a shared point differently.
    levels.dedup_by(|next, last| *next - *last < 1e-6);
    let at = |[a, b]: Segment, y: f64| DVec2::new(a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y)).clamp(0.0, 1.0), y);
    let (mut active, mut trapezoids) = (Vec::<Segment>::new(), Vec::new());
    for band in levels.windows(2) {
        let (low, middle, high) = (band[0], (band[0] + band[1]) / 2.0, band[1]);
        active.extend(std::iter::from_fn(|| waiting.pop_if(|segment| segment[0].y <= middle)));
        active.retain(|segment| segment[1].y > middle);
        active.sort_by(|&a, &b| at(a, middle).x.total_cmp(&at(b, middle).x));
        let sides = active.as_chunks::<2>().0.iter();
        trapezoids.extend(sides.map(|&[left, right]| [at(left, low), at(right, low), at(right, high), at(left, high)]));
    }
    trapezoids
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filled_ring_has_the_area_between_its_polygons() {
        let polygon = |sides: u32, radius: f64| {
            let corner =
                move |i: u32| DVec2::from_angle(std::f64::consts::TAU * f64::from(i % sides) / f64::from(sides));
            (0..sides).map(move |i| [corner(i) * radius, corner(i + 1) * radius])
        };
        let outline: Vec<_> = polygon(12, 2.0).chain(polygon(4, 1.0)).collect();
        let area: f64 = fill(&outline).iter().map(|&[a, b, c, d]| (c - a).perp_dot(d - b) / 2.0).sum();
        // A regular dodecagon has three times the square of its radius, and a square twice.
        assert!((area - (3.0 * 4.0 - 2.0)).abs() < 1e-9, "{area}");
    }
}
