//! A curve as a chain of segments.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::segment::{Form, Segment};
use super::spline::Spline;

/// A part of a segment that is less than this share of it is left by rounding, and is dropped.
const SLIVER: f64 = 1e-12;

/// The label that ties a point of one section to a point of the next, or to a guide curve.
pub(crate) type Tag = Arc<str>;

/// Segments end to end. Gaps and kinks between them are allowed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Curve {
    /// Each with the stretch of the curve's own parameter that it takes.
    pub segments: Vec<(Segment, f64)>,
    pub first_parameter: f64,
    /// Empty, or one for each segment's start and one for the curve's end.
    pub tags: Vec<Option<Tag>>,
    pub is_3d: bool,
}

impl Curve {
    pub fn push(&mut self, segment: Segment, parameter_length: f64) {
        self.segments.push((segment, parameter_length));
    }

    pub fn append(&mut self, other: Curve) {
        if !other.tags.is_empty() {
            // The tag of this curve's end gives way to that of the other's start.
            self.tags.resize(self.segments.len(), None);
            self.tags.extend(other.tags);
        }
        self.segments.extend(other.segments);
        if !self.tags.is_empty() {
            self.tags.resize(self.segments.len() + 1, None);
        }
        self.is_3d |= other.is_3d;
    }

    pub fn reversed(mut self) -> Self {
        self.segments.reverse();
        self.tags.reverse();
        self.segments.iter_mut().for_each(|(segment, _)| *segment = segment.between(1.0, 0.0));
        self
    }

    pub fn transformed(mut self, by: &DAffine3) -> Self {
        self.segments.iter_mut().for_each(|(segment, _)| *segment = segment.transformed(by));
        self
    }

    /// A place on the curve (the segment's index plus a fraction) by the curve's own parameter.
    pub fn place_of_parameter(&self, parameter: f64) -> f64 {
        let mut rest = parameter - self.first_parameter;
        for (index, (_, length)) in self.segments.iter().enumerate() {
            if rest <= *length && *length > 0.0 {
                return index as f64 + (rest / length).max(0.0);
            }
            rest -= length;
        }
        self.segments.len() as f64
    }

    /// The place on the curve that is nearest to a point.
    pub fn place_of_point(&self, point: DVec3) -> f64 {
        let places = self.segments.iter().enumerate().map(|(index, (segment, _))| {
            let fraction = segment.nearest(point);
            (index as f64 + fraction, segment.at(fraction).0.distance_squared(point))
        });
        places.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(place, _)| place)
    }

    /// The part between two places, running from the first to the second.
    pub fn between(&self, from: f64, to: f64) -> Self {
        if from > to {
            return self.between(to, from).reversed();
        }
        let mut part = Self { is_3d: self.is_3d, ..Self::default() };
        for (index, (segment, length)) in self.segments.iter().enumerate() {
            let low = (from - index as f64).max(0.0);
            let high = (to - index as f64).min(1.0);
            if high - low > SLIVER {
                part.push(segment.between(low, high), length * (high - low));
            }
        }
        part
    }
}

impl Spline {
    /// One segment for each knot span, or what is wrong with the definition.
    pub fn curve(degree: usize, points: &[DVec3], weights: &[f64], knots: Vec<f64>) -> Result<Curve, String> {
        let spline = Arc::new(Self::new(degree, points, weights, knots)?);
        let place = DAffine3::from_translation(points[0]);
        let mut curve = Curve { first_parameter: spline.knots.range()[0], ..Curve::default() };
        for (span, from, to) in spline.knots.spans() {
            curve.push(Segment::curved(Form::Spline(spline.clone(), span), place, from, to), to - from);
        }
        Ok(curve)
    }
}
