//! Where a surface closes, shrinks to a point or folds. Files say little of this, and not reliably, so it is measured.

use glam::{DVec2, DVec3};

use super::form::Form;

/// Metres. Borders that are this near are one.
const COINCIDENT: f64 = 5e-5;
/// Metres. A border this small is a point. A cone's apex misses its axis by the rounding of both, up to 0.1 mm each.
const POINT_LIKE: f64 = 4e-4;
/// Either as a share of the distance across the surface, so that a small one does not count as closed or as a point.
const COINCIDENT_SHARE: f64 = 1e-3;
/// Shares of the other parameter at which a border or a joint is examined. They are uneven, to miss any symmetry.
const SAMPLES: [f64; 5] = [0.03, 0.29, 0.52, 0.77, 0.98];
/// Radians by which the surface must turn at a joint to have a crease there.
const CREASE_TURN: f64 = 1e-3;
/// The share of a span by which its formula is entered to get its own side of a joint.
const JUST_INSIDE: f64 = 1e-7;
/// Values within this share of a range are one.
const SAME_VALUE: f64 = 1e-9;

/// How a surface behaves along one of its parameters.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    /// The values between which the surface is one formula, with the first and the last. Empty where it has no end.
    pub joints: Vec<f64>,
    /// Set where the last value gives the same points as the first.
    pub period: Option<f64>,
    /// At the first and the last value: the point to which the surface shrinks there, if it does.
    pub poles: [Option<DVec3>; 2],
    /// The joints at which it is not smooth.
    pub creases: Vec<f64>,
}

impl Extent {
    pub(super) fn of(form: &Form, axis: usize) -> Self {
        let mut extent = Self { joints: form.joints(axis), period: None, poles: [None; 2], creases: Vec::new() };
        let [first, .., last] = extent.joints[..] else { return extent };
        let others = match form.joints(1 - axis)[..] {
            [from, .., to] => SAMPLES.map(|share| from + (to - from) * share),
            _ => SAMPLES,
        };
        // The surface along the line on which this parameter has one value.
        let line = |value: f64| others.map(|other| form.at(parameters(axis, value, other)));

        let borders = [first, last].map(|value| line(value).map(|at| at.point));
        let within = line(first + (last - first) * SAMPLES[2]).map(|at| at.point);
        let small = COINCIDENT_SHARE * farthest_apart(borders[0], within);
        extent.poles = borders
            .map(|border| (farthest_apart(border, [border[0]; 5]) <= POINT_LIKE.min(small)).then_some(border[0]));
        if extent.poles == [None; 2] && farthest_apart(borders[0], borders[1]) <= COINCIDENT.min(small) {
            extent.period = Some(last - first);
        }

        // Compare the end of each span with the start of the next. In a closed surface the first follows the last.
        let spans: Vec<&[f64]> = extent.joints.windows(2).collect();
        for index in usize::from(extent.period.is_none())..spans.len() {
            let before = spans[(index + spans.len() - 1) % spans.len()];
            let after = spans[index];
            let arriving = line(before[1] - (before[1] - before[0]) * JUST_INSIDE);
            let leaving = line(after[0] + (after[1] - after[0]) * JUST_INSIDE);
            let mut turns = arriving
                .iter()
                .zip(leaving)
                .map(|(a, b)| a.slopes[axis].normalize_or_zero().distance(b.slopes[axis].normalize_or_zero()));
            if turns.any(|turn| turn > CREASE_TURN) {
                extent.creases.push(after[0]);
            }
        }
        extent
    }

    /// The first and the last value, which may be infinite.
    pub fn range(&self) -> [f64; 2] {
        match self.joints[..] {
            [first, .., last] => [first, last],
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// The value in the range that gives the same point, or else the nearest.
    pub(super) fn confined(&self, value: f64) -> f64 {
        let [first, last] = self.range();
        match self.period {
            Some(period) if value < first || value > last => first + (value - first).rem_euclid(period),
            _ => value.clamp(first, last),
        }
    }

    /// The values strictly inside a range that equal one of `values`, give or take a period. In order.
    pub fn within(&self, values: &[f64], [low, high]: [f64; 2]) -> Vec<f64> {
        let shifted =
            values.iter().map(|&value| self.period.map_or(value, |period| low + (value - low).rem_euclid(period)));
        let margin = SAME_VALUE * (high - low);
        let mut inside: Vec<f64> = shifted.filter(|&value| value > low + margin && value < high - margin).collect();
        inside.sort_by(f64::total_cmp);
        inside.dedup_by(|next, last| *next - *last < margin);
        inside
    }

    /// The work of finding all this, in points evaluated.
    pub(super) fn points_evaluated(&self) -> usize {
        2 * SAMPLES.len() * (self.joints.len() + 1)
    }
}

/// u and v, of which the one on `axis` is `value`.
fn parameters(axis: usize, value: f64, other: f64) -> DVec2 {
    if axis == 0 { DVec2::new(value, other) } else { DVec2::new(other, value) }
}

fn farthest_apart(a: [DVec3; 5], b: [DVec3; 5]) -> f64 {
    a.into_iter().zip(b).map(|(a, b)| a.distance(b)).fold(0.0, f64::max)
}
