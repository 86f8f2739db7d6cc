//! A curve with a thickness, as a closed loop with mitred corners.

use glam::DVec3;

use super::{Loop, Role};
use crate::curve::{Curve, NEGLIGIBLE, Segment};

/// The most, in metres, that arcs may stray from the offset of a curve that is not circular.
const OFFSET_ERROR: f64 = 2e-6;

pub(crate) fn thickened(centre: &Curve, thickness: f64) -> Loop {
    let mut outline = side(centre, -thickness / 2.0);
    outline.append(side(centre, thickness / 2.0).reversed());
    Loop::along(&outline, Role::Outer)
}

/// The curve that runs `distance` to the left.
fn side(centre: &Curve, distance: f64) -> Curve {
    let mut side = Curve::default();
    for (segment, _) in centre.segments.iter().filter(|(segment, _)| segment.at(0.5).1.length() > NEGLIGIBLE) {
        let joint = side.segments.len();
        offset(segment, distance, (0.0, 1.0), &mut side);
        if joint > 0
            && let Some((end, start)) = crossing(&side.segments[joint - 1].0, &side.segments[joint].0)
        {
            side.segments[joint - 1].0 = side.segments[joint - 1].0.between(0.0, end);
            side.segments[joint].0 = side.segments[joint].0.between(start, 1.0);
        }
    }
    side
}

fn offset(segment: &Segment, distance: f64, (from, to): (f64, f64), side: &mut Curve) {
    let at = |share: f64| {
        let fraction = from + (to - from) * share;
        (segment.at(fraction).0 + DVec3::Z.cross(segment.tangent(fraction)) * distance).with_z(0.0)
    };
    let line = Segment::Line(at(0.0), at(1.0));
    let fitted = Segment::arc_through(at(0.0), at(0.5), at(1.0)).map_or(line, |(arc, _)| arc);
    let fits =
        [at(0.2), at(0.8)].iter().all(|&point| fitted.at(fitted.nearest(point)).0.distance(point) < OFFSET_ERROR);
    if fits || to - from < 1.0 / 200.0 {
        side.push(fitted, 1.0);
    } else {
        offset(segment, distance, (from, (from + to) / 2.0), side);
        offset(segment, distance, ((from + to) / 2.0, to), side);
    }
}

/// The fractions at which two segments, continued if need be, meet near their joint.
fn crossing(first: &Segment, second: &Segment) -> Option<(f64, f64)> {
    let (mut end, mut start) = (1.0, 0.0);
    for _ in 0..20 {
        let ((a, along_first), (b, along_second)) = (first.at(end), second.at(start));
        if a.distance(b) < 1e-10 {
            return (end > 0.0 && start < 1.0).then_some((end, start));
        }
        let determinant = along_first.cross(along_second).z;
        if determinant.abs() < 1e-3 * along_first.length() * along_second.length() {
            return None;
        }
        end += (b - a).cross(along_second).z / determinant;
        start += (b - a).cross(along_first).z / determinant;
    }
    None
}
