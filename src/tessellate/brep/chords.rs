//! Divides one edge into as few chords as its curvature allows.

use std::ops::Range;

use glam::DVec3;

use super::allowance::Allowance;
use super::scale::Scale;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::brep::Edge;
use crate::geometry::profile::CHORD_TURN;

/// Segments that meet within this many radians are one smooth curve, and need no point between them.
const SMOOTH: f64 = 1e-3;
/// Intervals in which the curvature of a smooth stretch is sampled, and the fewest for one of its segments.
const SAMPLES: usize = 24;
const SAMPLES_A_SEGMENT: usize = 4;
/// Chords that an interval takes even if it is straight, which keeps the scale rising.
const LEAST_CHORDS: f64 = 1e-6;
/// Shares of a chord, in marks, at which it is tested. They crowd where the curve bends.
const TESTS: [f64; 5] = [0.5, 0.25, 0.75, 0.1, 0.9];
/// Times that a chord which fails is halved. What is left after that is a cusp or a gap.
const MOST_HALVINGS: u32 = 12;
/// Work charged for each point of an edge, in proportion to its memory.
pub(super) const STEPS_A_POINT: usize = 8;

/// The point of the chord from `a` to `b` that is nearest to `point`.
pub(super) fn foot_on_chord(point: DVec3, [a, b]: [DVec3; 2]) -> DVec3 {
    a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
}

/// The places at which chords meet, with the edge's first and last.
pub(super) fn divide(edge: &Edge, allowance: Allowance, meter: &Meter) -> Outcome<Vec<f64>> {
    let count = edge.segments.len();
    meter.spend(STEPS_A_POINT * count)?;
    let mut places = vec![0.0];
    let mut start = 0;
    for end in 1..=count {
        if end < count && continues(edge, end) {
            continue;
        }
        if edge.is_straight_at(start) {
            places.push(end as f64);
        } else {
            Stretch::new(edge, start..end, allowance, meter)?.divide(end as f64, &mut places)?;
        }
        start = end;
    }
    Ok(places)
}

/// Whether a segment and the one before it are one smooth curve.
fn continues(edge: &Edge, index: usize) -> bool {
    if edge.is_straight_at(index - 1) || edge.is_straight_at(index) {
        return false;
    }
    let arriving = edge.on_segment(index - 1, 1.0).1.normalize_or_zero();
    let leaving = edge.on_segment(index, 0.0).1.normalize_or_zero();
    arriving.distance(leaving) < SMOOTH
}

/// A smooth part of an edge.
struct Stretch<'a> {
    edge: &'a Edge,
    /// From places to chords.
    scale: Scale,
    allowance: Allowance,
    meter: &'a Meter,
}

impl<'a> Stretch<'a> {
    fn new(edge: &'a Edge, segments: Range<usize>, allowance: Allowance, meter: &'a Meter) -> Outcome<Self> {
        let samples = SAMPLES.div_ceil(segments.len()).max(SAMPLES_A_SEGMENT);
        meter.spend(segments.len() * samples * edge.steps_a_point())?;
        let mut scale = Scale::starting_at(segments.start as f64);
        for index in segments {
            let mut last = edge.on_segment(index, 0.0).1;
            for sample in 1..=samples {
                let fraction = sample as f64 / samples as f64;
                let slope = edge.on_segment(index, fraction).1;
                let length = (last.length() + slope.length()) / (2 * samples) as f64;
                // An edge that stays in a point, as along a pole, turns at random.
                let turn = if length > allowance.join / SAMPLES as f64 { angle(last, slope) } else { 0.0 };
                // An arc strays from its chord by length·turn/8, and n chords leave 1/n² of that.
                let chords = (length * turn / (8.0 * allowance.aim)).sqrt();
                scale.extend(index as f64 + fraction, chords.max(turn / CHORD_TURN).max(LEAST_CHORDS));
                last = slope;
            }
        }
        Ok(Self { edge, scale, allowance, meter })
    }

    /// Appends places at equal marks, and `end`.
    fn divide(&self, end: f64, places: &mut Vec<f64>) -> Outcome<()> {
        let total = self.scale.total();
        // The cast saturates, and the charge comes before the memory is taken.
        let count = (total.ceil() as u32).max(1);
        self.meter.spend(count as usize * STEPS_A_POINT)?;
        let mark = |index: u32| total * f64::from(index) / f64::from(count);
        for index in 0..count {
            self.add_chord([mark(index), mark(index + 1)], MOST_HALVINGS, places)?;
        }
        places.pop();
        places.push(end);
        Ok(())
    }

    /// Where the curvature changes quickly the estimate falls short, so each chord is tested.
    fn add_chord(&self, [from, to]: [f64; 2], halvings: u32, places: &mut Vec<f64>) -> Outcome<()> {
        self.meter.spend(TESTS.len() * self.edge.steps_a_point())?;
        let at = |share: f64| self.edge.at(self.scale.value(from + (to - from) * share)).0;
        let chord = [at(0.0), at(1.0)];
        let is_near = |point: DVec3| point.distance(foot_on_chord(point, chord)) <= self.allowance.stray;
        if halvings == 0 || TESTS.into_iter().map(at).all(is_near) {
            places.push(self.scale.value(to));
            return Ok(());
        }
        let middle = (from + to) / 2.0;
        self.add_chord([from, middle], halvings - 1, places)?;
        self.add_chord([middle, to], halvings - 1, places)
    }
}

/// Radians between two vectors; zero if either is.
pub(super) fn angle(a: DVec3, b: DVec3) -> f64 {
    if a == DVec3::ZERO || b == DVec3::ZERO { 0.0 } else { a.cross(b).length().atan2(a.dot(b)) }
}
