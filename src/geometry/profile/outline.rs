//! A profile as points: its curves divided into chords.

use std::ops::Range;

use glam::{DVec2, DVec3};

use super::loops::{Loop, Profile, Role};
use crate::geometry::bounds::{Bounds, first_overlap};
use crate::geometry::curve::NEGLIGIBLE;

/// Radians that one chord may stand for, so that a circle is still round at a coarse tolerance.
pub(crate) const CHORD_TURN: f64 = 0.53;
/// Edges that meet within this many radians, one of them curved, are shaded as one surface.
const TANGENT: f64 = 0.03;
/// Edges that reach past each other by less than this, in metres, only touch.
const TOUCH: f64 = 1e-6;
/// Up to so many edges, testing all pairs is quicker than building a tree of boxes.
pub(crate) const FEW_EDGES: usize = 16;

/// For each loop, the number of chords in each edge.
pub(crate) type Divisions = Vec<Vec<u32>>;

impl Profile {
    /// The fewest chords that stay within `error` metres of each edge.
    pub fn divisions(&self, error: f64) -> Divisions {
        let chords = |part: &Loop, edge: usize| {
            let (bending, turn) = part.bend(edge).map_or((0.0, 0.0), |bend| bend.bending());
            let by_turn = if bending > NEGLIGIBLE { turn / CHORD_TURN } else { 0.0 };
            // Each of n chords strays by at most bending / (8·n²).
            ((bending / (8.0 * error)).sqrt().max(by_turn).ceil() as u32).max(1)
        };
        self.loops.iter().map(|part| (0..part.edge_count()).map(|edge| chords(part, edge)).collect()).collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OutlineLoop {
    pub role: Role,
    pub points: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub points: Vec<DVec2>,
    /// Empty, or for each point whether a curve runs smoothly through it.
    pub is_smooth: Vec<bool>,
    pub loops: Vec<OutlineLoop>,
    /// Empty where each edge is one chord; else for each loop the index of each corner among its points.
    corner_points: Vec<Vec<usize>>,
}

impl Outline {
    /// `None` divides no edge.
    pub fn new(profile: &Profile, divisions: Option<&Divisions>) -> Self {
        let mut outline = Self { points: Vec::with_capacity(profile.corner_count()), ..Self::default() };
        for (index, part) in profile.loops.iter().enumerate() {
            let first = outline.points.len();
            match divisions {
                Some(divisions) => outline.divide(part, &divisions[index]),
                None => outline.points.extend(&part.corners),
            }
            snap_repeats(&mut outline.points[first..], part.is_closed());
            outline.loops.push(OutlineLoop { role: part.role, points: first..outline.points.len() });
        }
        outline
    }

    fn divide(&mut self, part: &Loop, chords: &[u32]) {
        let first = self.points.len();
        let count = part.corners.len();
        let mut corner_points = Vec::with_capacity(count);
        for (edge, (&corner, is_smooth)) in part.corners.iter().zip(smooth_corners(part)).enumerate() {
            corner_points.push(self.points.len() - first);
            self.points.push(corner);
            self.is_smooth.push(is_smooth);
            for i in 1..chords.get(edge).copied().unwrap_or(1) {
                let fraction = f64::from(i) / f64::from(chords[edge]);
                let end = part.corners[(edge + 1) % count];
                let on_line = corner + (end - corner) * fraction;
                self.points.push(part.bend(edge).map_or(on_line, |bend| bend.at(fraction).0.truncate()));
                self.is_smooth.push(true);
            }
        }
        self.corner_points.push(corner_points);
    }

    /// The index of a corner among the points of its loop.
    pub fn point_of_corner(&self, part: usize, corner: usize) -> usize {
        self.corner_points.get(part).map_or(corner, |points| points[corner])
    }

    pub fn loop_points(&self, part: usize) -> &[DVec2] {
        &self.points[self.loops[part].points.clone()]
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.loops.iter().flat_map(|part| {
            let points = &self.points[part.points.clone()];
            let closing = (part.role != Role::Open).then(|| [points[points.len() - 1], points[0]]);
            points.windows(2).map(|pair| [pair[0], pair[1]]).chain(closing)
        })
    }

    /// Whether it is one closed loop that turns the same way at every point, and goes round once.
    pub fn is_convex(&self) -> bool {
        let points = &self.points;
        let [OutlineLoop { role: Role::Outer, .. }] = self.loops[..] else { return false };
        let [.., before_last, last] = points[..] else { return false };
        let mut arriving = last - before_last;
        let mut at = last;
        let sense = arriving.perp_dot(points[0] - last).signum();
        // A loop that always turns one way rises and falls once for each time that it goes round.
        let mut peaks = 0;
        for &point in points {
            let leaving = point - at;
            let turn = sense * arriving.perp_dot(leaving);
            if turn <= 0.0 || turn * turn <= TOUCH * TOUCH * (arriving + leaving).length_squared() {
                return false;
            }
            peaks += usize::from(arriving.y > 0.0 && leaving.y <= 0.0);
            arriving = leaving;
            at = point;
        }
        peaks == 1
    }

    /// A point where two edges cross. Edges that only touch do not count.
    pub fn crossing(&self) -> Option<DVec2> {
        self.crossing_by(TOUCH)
    }

    /// A point where two edges reach past each other by more than `depth` metres.
    pub fn crossing_by(&self, depth: f64) -> Option<DVec2> {
        if self.is_convex() {
            return None;
        }
        let mut edges = Vec::with_capacity(self.points.len());
        edges.extend(self.edges());
        let cross = |i: usize, j: usize| {
            let [a, b] = edges[i];
            let [c, d] = edges[j];
            // Two edges cross if each has its ends on opposite sides of the other's line.
            let straddles = |from: DVec2, to: DVec2, p: DVec2, q: DVec2| {
                let near = (to - from).perp_dot(p - from);
                let far = (to - from).perp_dot(q - from);
                near * far < 0.0 && near.abs().min(far.abs()) > depth * from.distance(to)
            };
            (straddles(a, b, c, d) && straddles(c, d, a, b))
                .then(|| a + (b - a) * (d - c).perp_dot(c - a) / (d - c).perp_dot(b - a))
        };
        if edges.len() <= FEW_EDGES {
            return (0..edges.len()).find_map(|i| (i + 1..edges.len()).find_map(|j| cross(i, j)));
        }
        let bounds = edges.iter().map(|edge| Bounds::around(edge.map(|point| DVec3::from((point, 0.0)))));
        first_overlap(bounds.collect(), cross)
    }

    /// Whether a point lies inside the closed loops.
    pub fn contains(&self, point: DVec2) -> bool {
        // A ray from an inner point towards +x passes an odd number of edges.
        let passes = |[a, b]: &[DVec2; 2]| {
            (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
        };
        self.edges().filter(passes).count() % 2 == 1
    }
}

/// Makes points that repeat up to rounding exactly equal, which is how later stages know them.
fn snap_repeats(points: &mut [DVec2], is_closed: bool) {
    let repeats = |a: DVec2, b: DVec2| a.distance_squared(b) < NEGLIGIBLE * NEGLIGIBLE;
    for i in 1..points.len() {
        if repeats(points[i], points[i - 1]) {
            points[i] = points[i - 1];
        }
    }
    let first = points[0];
    points.iter_mut().rev().take_while(|point| is_closed && repeats(**point, first)).for_each(|point| *point = first);
}

/// For each corner, whether the nearest edges of some length on either side are tangent and not both straight.
fn smooth_corners(part: &Loop) -> Vec<bool> {
    let count = part.corners.len();
    let chord = |edge: usize| part.corners[(edge + 1) % count] - part.corners[edge];
    let has_length = |&edge: &usize| {
        chord(edge).length() > NEGLIGIBLE
            || part.bend(edge).is_some_and(|b| b.at(0.5).1.truncate().length() > NEGLIGIBLE)
    };
    let tangent = |edge: usize, fraction: f64| part.bend(edge).map_or(chord(edge), |b| b.tangent(fraction).truncate());
    let edges: Vec<usize> = (0..part.edge_count()).filter(has_length).collect();
    let mut is_smooth = vec![false; count];
    for (index, &before) in edges.iter().enumerate().take(edges.len().saturating_sub(usize::from(!part.is_closed()))) {
        let after = edges[(index + 1) % edges.len()];
        let is_curved = part.bend(before).or(part.bend(after)).is_some();
        if is_curved && tangent(before, 1.0).normalize().dot(tangent(after, 0.0).normalize()) > TANGENT.cos() {
            // Every corner between the two edges, since those without length repeat one point.
            (0..=(after + count - before - 1) % count).for_each(|step| is_smooth[(before + 1 + step) % count] = true);
        }
    }
    is_smooth
}
