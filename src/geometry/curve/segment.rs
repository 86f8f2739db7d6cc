//! Smooth bounded segments, and curves made of them.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::{Curvature, NEGLIGIBLE, Spline};

/// The label that ties a point of one section to a point of the next, or to a guide curve.
pub(crate) type Tag = Arc<str>;

/// An unbounded curve in its own coordinates and parameter.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// The unit circle by angle. Its placement makes any circle or ellipse of it.
    Circle,
    /// By arc length; at the origin and heading along x at the given arc length.
    Spiral(Curvature, f64),
    /// Coefficients, the constant first.
    Polynomial(Vec<DVec3>),
    /// One knot span.
    Spline(Arc<Spline>, usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Curved {
    form: Form,
    place: DAffine3,
    from: f64,
    to: f64,
}

/// A smooth piece of curve, evaluated by a fraction from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) enum Segment {
    Line(DVec3, DVec3),
    Curved(Arc<Curved>),
}

impl Segment {
    pub fn curved(form: Form, place: DAffine3, from: f64, to: f64) -> Self {
        Self::Curved(Arc::new(Curved { form, place, from, to }))
    }

    /// `centre + x·cos + y·sin` between two angles.
    pub fn conic(centre: DVec3, x: DVec3, y: DVec3, from: f64, to: f64) -> Self {
        Self::curved(Form::Circle, DAffine3::from_cols(x, y, DVec3::ZERO, centre), from, to)
    }

    /// A spiral that starts at the origin and heads along x. A negative `run` follows the law backwards.
    pub fn spiral(law: Curvature, from: f64, run: f64) -> Self {
        let sense = run.signum();
        let place = DAffine3::from_mat3(DMat3::from_diagonal(DVec3::new(sense, sense, 1.0)));
        Self::curved(Form::Spiral(law, from), place, from, from + run)
    }

    /// The arc through three points with its angle, or `None` if they lie in a line.
    pub fn arc_through(start: DVec3, middle: DVec3, end: DVec3) -> Option<(Self, f64)> {
        let (a, b) = (middle - start, end - start);
        let normal = a.cross(b);
        if normal.length() <= NEGLIGIBLE * a.length().max(b.length()) {
            return None;
        }
        let to_centre =
            (b * a.length_squared() - a * b.length_squared()).cross(normal) / (2.0 * normal.length_squared());
        let (x, y) = (-to_centre, normal.normalize().cross(-to_centre));
        let sweep = (b + x).dot(y).atan2((b + x).dot(x)).rem_euclid(TAU);
        Some((Self::conic(start + to_centre, x, y, 0.0, sweep), sweep))
    }

    /// The point, and the derivative by the fraction. Fractions a little outside 0 to 1 continue the shape.
    pub fn at(&self, fraction: f64) -> (DVec3, DVec3) {
        let curved = match self {
            Self::Line(start, end) => return (*start + (*end - *start) * fraction, *end - *start),
            Self::Curved(curved) => curved,
        };
        let range = curved.to - curved.from;
        let t = curved.from + range * fraction;
        let (point, slope) = match &curved.form {
            Form::Circle => {
                let (sin, cos) = t.sin_cos();
                (DVec3::new(cos, sin, 0.0), DVec3::new(-sin, cos, 0.0))
            }
            Form::Spiral(law, origin) => {
                let (point, tangent) = law.advance(*origin, t);
                (point.extend(0.0), tangent.extend(0.0))
            }
            Form::Polynomial(terms) => {
                terms.iter().rev().fold((DVec3::ZERO, DVec3::ZERO), |(p, d), &term| (p * t + term, d * t + p))
            }
            Form::Spline(spline, span) => spline.at(*span, t),
        };
        (curved.place.transform_point3(point), curved.place.transform_vector3(slope) * range)
    }

    #[inline]
    pub fn start(&self) -> DVec3 {
        if let Self::Line(start, _) = self { *start } else { self.at(0.0).0 }
    }

    #[inline]
    pub fn end(&self) -> DVec3 {
        if let Self::Line(_, end) = self { *end } else { self.at(1.0).0 }
    }

    /// The unit tangent, also where doubled control points bring the parameter to rest.
    pub fn tangent(&self, fraction: f64) -> DVec3 {
        let slope = self.at(fraction).1;
        if slope.length_squared() > 1e-20 {
            return slope.normalize();
        }
        self.at(fraction + if fraction < 0.5 { 1e-6 } else { -1e-6 }).1.normalize_or(DVec3::X)
    }

    /// The part between two fractions. `between(1.0, 0.0)` is the reverse.
    pub fn between(&self, from: f64, to: f64) -> Self {
        match self {
            Self::Line(start, end) if (from, to) == (1.0, 0.0) => Self::Line(*end, *start),
            Self::Line(..) => Self::Line(self.at(from).0, self.at(to).0),
            Self::Curved(c) => {
                let parameter = |fraction: f64| c.from + (c.to - c.from) * fraction;
                Self::curved(c.form.clone(), c.place, parameter(from), parameter(to))
            }
        }
    }

    pub fn transformed(&self, by: &DAffine3) -> Self {
        match self {
            Self::Line(start, end) => Self::Line(by.transform_point3(*start), by.transform_point3(*end)),
            Self::Curved(c) => Self::curved(c.form.clone(), *by * c.place, c.from, c.to),
        }
    }

    /// The work of one call of [`at`](Self::at), in the meter's steps.
    pub fn steps_a_point(&self) -> usize {
        let Self::Curved(curved) = self else { return 1 };
        1 + match &curved.form {
            Form::Circle => 0,
            Form::Spiral(..) => 8,
            Form::Polynomial(terms) => terms.len() / 16,
            Form::Spline(spline, _) => spline.degree * spline.degree / 16,
        }
    }

    /// Whether equal fractions are equal lengths.
    pub fn has_constant_speed(&self) -> bool {
        let Self::Curved(curved) = self else { return true };
        let (x, y) = (curved.place.matrix3.x_axis, curved.place.matrix3.y_axis);
        let slack = 1e-12 * x.length_squared();
        matches!(curved.form, Form::Circle | Form::Spiral(..))
            && (x.length_squared() - y.length_squared()).abs() <= slack
            && x.dot(y).abs() <= slack
    }

    /// The largest second derivative by the fraction, in metres, and the angle turned, in radians.
    pub fn bending(&self) -> (f64, f64) {
        const SAMPLES: u32 = 32;
        let Self::Curved(curved) = self else { return (0.0, 0.0) };
        if let Form::Circle = curved.form {
            let (x, y) = (curved.place.matrix3.x_axis, curved.place.matrix3.y_axis);
            let (xx, yy) = (x.length_squared(), y.length_squared());
            let major = ((xx + yy) / 2.0 + ((xx - yy) / 2.0).hypot(x.dot(y))).sqrt();
            let sweep = (curved.to - curved.from).abs();
            return (major * sweep * sweep, sweep);
        }
        let (mut most, mut turn, mut last) = (0.0f64, 0.0, self.at(0.0).1);
        for i in 1..=SAMPLES {
            let slope = self.at(f64::from(i) / f64::from(SAMPLES)).1;
            most = most.max((slope - last).length() * f64::from(SAMPLES));
            turn += last.cross(slope).length().atan2(last.dot(slope));
            last = slope;
        }
        // Differences average over a sample's width, and so fall a little short of a peak.
        (most * 1.1, turn)
    }

    /// The fraction of the point nearest to `target`.
    pub fn nearest(&self, target: DVec3) -> f64 {
        let samples: u32 = if let Self::Line(..) = self { 1 } else { 32 };
        let distance = |fraction: &f64| self.at(*fraction).0.distance_squared(target);
        let starts = (0..=samples).map(|i| f64::from(i) / f64::from(samples));
        let best = starts.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0.0);
        let reach = 1.0 / f64::from(samples);
        let (mut low, mut high) = ((best - reach).max(0.0), (best + reach).min(1.0));
        for _ in 0..52 {
            let middle = (low + high) / 2.0;
            let (point, slope) = self.at(middle);
            *(if (point - target).dot(slope) < 0.0 { &mut low } else { &mut high }) = middle;
        }
        (low + high) / 2.0
    }
}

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
            let (low, high) = ((from - index as f64).max(0.0), (to - index as f64).min(1.0));
            if high - low > 1e-12 {
                part.push(segment.between(low, high), length * (high - low));
            }
        }
        part
    }
}
