//! Where a plane meets a mesh.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use crate::output::picture::paper::rect::Rect;

/// Metres within which two ends are one point. Chunks have origins of their own, and so round a shared point apart.
const SAME_POINT: f64 = 1e-6;
/// Metres. No part of a road, a railway or a bridge is thicker.
const THICKEST_WORK: f64 = 30.0;

/// Seen from one side of the plane, all the segments of a solid have its matter on the same hand.
pub(crate) type Segment = [DVec2; 2];

/// Where a triangle crosses the plane x = 0, as y and z.
pub(crate) fn crossing([a, b, c]: [DVec3; 3]) -> Option<Segment> {
    let mut ends = [None; 2];
    for (from, to) in [(a, b), (b, c), (c, a)] {
        let is_returning = from.x > 0.0;
        if is_returning != (to.x > 0.0) {
            // Always from the same side, so that both triangles at an edge get the same point.
            let (behind, ahead) = if is_returning { (to, from) } else { (from, to) };
            let point = behind.lerp(ahead, behind.x / (behind.x - ahead.x));
            // An edge that goes out through the plane in one triangle returns in the next, so the segments follow on.
            ends[usize::from(is_returning)] = Some(DVec2::new(point.y, point.z));
        }
    }
    Some([ends[0]?, ends[1]?])
}

/// What a plane cuts of one occurrence, in metres.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    /// A line that is closed ends with its first point.
    pub lines: Vec<Vec<DVec2>>,
    pub bounds: Rect,
}

impl Outline {
    /// The outline of each occurrence that has segments.
    pub fn by_occurrence(found: impl IntoIterator<Item = (usize, Segment)>) -> BTreeMap<usize, Self> {
        let mut segments = BTreeMap::<usize, Vec<Segment>>::new();
        for (occurrence, segment) in found {
            segments.entry(occurrence).or_default().push(segment);
        }
        let outlines = segments.into_iter().map(|(occurrence, segments)| (occurrence, Self::chained(&segments)));
        outlines.filter(|(_, outline)| !outline.lines.is_empty()).collect()
    }

    /// Joins segments end to start.
    fn chained(segments: &[Segment]) -> Self {
        let points = segments.as_flattened();
        let names = welded(points);
        let mut leaving = vec![Vec::new(); points.len()];
        let mut arrivals = vec![0; points.len()];
        for &[start, end] in names.as_chunks::<2>().0.iter().filter(|[start, end]| start != end) {
            leaving[start].push(end);
            arrivals[end] += 1;
        }
        // Open lines first, from their loose ends. What is left has as many ways out of each point as into it, so a
        // walk can only end where it began.
        let loose: Vec<usize> = (0..points.len()).filter(|&point| leaving[point].len() > arrivals[point]).collect();
        let mut lines = Vec::new();
        for first in loose.into_iter().chain(0..points.len()) {
            while !leaving[first].is_empty() {
                let walk = std::iter::successors(Some(first), |&point| leaving[point].pop());
                lines.push(walk.map(|point| points[point]).collect());
            }
        }
        Self { lines, bounds: Rect::around(points.iter().copied()) }
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        self.lines.iter().flat_map(|line| line.windows(2)).map(|ends| [ends[0], ends[1]])
    }

    pub fn length(&self) -> f64 {
        self.segments().map(|[start, end]| start.distance(end)).sum()
    }

    /// That of a long solid, in metres: twice its area over the length of its outline.
    pub fn thickness(&self) -> f64 {
        2.0 * self.area() / self.length()
    }

    /// Whether a solid is the surroundings of the works, such as the rock around a tunnel, whatever its type says.
    pub fn is_massive(&self) -> bool {
        self.thickness() > THICKEST_WORK
    }

    /// By the shoelace formula. A void runs the other way round, and so counts against its solid.
    pub fn area(&self) -> f64 {
        let twice = |line: &Vec<DVec2>| {
            line.windows(2).map(|ends| (ends[0] - line[0]).perp_dot(ends[1] - line[0])).sum::<f64>()
        };
        self.lines.iter().map(twice).sum::<f64>().abs() / 2.0
    }
}

/// For each point, the index of the one that stands for all those at its place.
fn welded(points: &[DVec2]) -> Vec<usize> {
    // In the order of a slanting direction, along which neither level nor upright edges pile their points up.
    let key = |index: usize| points[index].dot(DVec2::new(0.8, 0.6));
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    let mut names: Vec<usize> = (0..points.len()).collect();
    for (rank, &index) in order.iter().enumerate() {
        let mut near = order[..rank].iter().rev().take_while(|&&other| key(index) - key(other) <= SAME_POINT);
        if let Some(&same) = near.find(|&&other| points[other].distance(points[index]) <= SAME_POINT) {
            names[index] = names[same];
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_has_two_loops_and_the_area_between_them() {
        let polygon = |sides: i32, radius: f64, sense: i32| {
            let corner =
                move |i: i32| DVec2::from_angle(std::f64::consts::TAU * f64::from(sense * i) / f64::from(sides));
            (0..sides).map(move |i| [corner(i) * radius, corner(i + 1) * radius])
        };
        let mut segments: Vec<Segment> = polygon(12, 2.0, 1).chain(polygon(4, 1.0, -1)).collect();
        segments.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
        let outline = Outline::chained(&segments);
        assert!(outline.lines.len() == 2 && outline.lines.iter().all(|line| line.first() == line.last()));
        // A regular dodecagon has three times the square of its radius, and a square twice.
        assert!((outline.area() - (3.0 * 4.0 - 2.0)).abs() < 1e-9, "{}", outline.area());
    }
}
