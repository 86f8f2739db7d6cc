//! A curve with a thickness, as a closed loop with mitred corners.

use glam::DVec3;

use super::loops::{JOINED, Loop, Role};
use crate::geometry::curve::{Curve, NEGLIGIBLE, Segment};

/// The most, in metres, that arcs may stray from the offset of a curve that is not circular.
const OFFSET_ERROR: f64 = 2e-6;
/// The least share of a segment that one arc stands for. Near a cusp of the offset no arc would ever fit.
const LEAST_SHARE: f64 = 1.0 / 200.0;
/// Newton steps to find where two segments meet.
const MOST_STEPS: usize = 20;
/// Metres within which they have met.
const MET: f64 = 1e-10;
/// Segments within this sine of parallel meet too far away for a mitre.
const PARALLEL: f64 = 1e-3;

/// One loop, or for a closed curve an outer loop and a void.
pub(crate) fn thickened(centre: &Curve, thickness: f64) -> Vec<Loop> {
    let [mut right, mut left] = [-0.5, 0.5].map(|share| side(centre, share * thickness));
    if right.segments.is_empty() {
        return Vec::new();
    } else if centre.segments[0].0.start().distance(centre.segments[centre.segments.len() - 1].0.end()) > JOINED {
        // An open curve: out along one side and back along the other. The gaps between them become the two ends.
        right.append(left.reversed());
        return vec![Loop::along(&right, Role::Outer)];
    }
    for side in [&mut right, &mut left] {
        mitre(side, side.segments.len() - 1, 0);
    }
    // An anticlockwise curve has its outside on the right.
    let (outer, inner) =
        if Loop::along(centre, Role::Outer).signed_area() > 0.0 { (right, left) } else { (left, right) };
    vec![Loop::along(&outer, Role::Outer), Loop::along(&inner, Role::Void)]
}

/// Lengthens or shortens two segments until they meet.
fn mitre(side: &mut Curve, before: usize, after: usize) {
    if let Some((end, start)) = crossing(&side.segments[before].0, &side.segments[after].0) {
        side.segments[before].0 = side.segments[before].0.between(0.0, end);
        side.segments[after].0 = side.segments[after].0.between(start, 1.0);
    }
}

/// The curve that runs `distance` to the left.
fn side(centre: &Curve, distance: f64) -> Curve {
    let mut side = Curve::default();
    for (segment, _) in centre.segments.iter().filter(|(segment, _)| segment.at(0.5).1.length() > NEGLIGIBLE) {
        let joint = side.segments.len();
        offset(segment, distance, (0.0, 1.0), &mut side);
        if joint > 0 {
            mitre(&mut side, joint - 1, joint);
        }
    }
    side
}

/// Appends the offset of a part of a segment, as lines and arcs. That is exact for lines and circles.
fn offset(segment: &Segment, distance: f64, (from, to): (f64, f64), side: &mut Curve) {
    let at = |share: f64| {
        let fraction = from + (to - from) * share;
        (segment.at(fraction).0 + DVec3::Z.cross(segment.tangent(fraction)) * distance).with_z(0.0)
    };
    let line = Segment::Line(at(0.0), at(1.0));
    let fitted = Segment::arc_through(at(0.0), at(0.5), at(1.0)).map_or(line, |(arc, _)| arc);
    let fits =
        [at(0.2), at(0.8)].iter().all(|&point| fitted.at(fitted.nearest(point)).0.distance(point) < OFFSET_ERROR);
    if fits || to - from < LEAST_SHARE {
        side.push(fitted, 1.0);
    } else {
        offset(segment, distance, (from, (from + to) / 2.0), side);
        offset(segment, distance, ((from + to) / 2.0, to), side);
    }
}

/// The fractions at which two segments, continued if need be, meet near their joint.
fn crossing(first: &Segment, second: &Segment) -> Option<(f64, f64)> {
    let mut end = 1.0;
    let mut start = 0.0;
    for _ in 0..MOST_STEPS {
        let (a, along_first) = first.at(end);
        let (b, along_second) = second.at(start);
        if a.distance(b) < MET {
            return (end > 0.0 && start < 1.0).then_some((end, start));
        }
        let determinant = along_first.cross(along_second).z;
        if determinant.abs() < PARALLEL * along_first.length() * along_second.length() {
            return None;
        }
        // Go to where the two tangents cross.
        end += (b - a).cross(along_second).z / determinant;
        start += (b - a).cross(along_first).z / determinant;
    }
    None
}
