//! Smooth bounded segments.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::numeric::NEGLIGIBLE;
use super::spiral::Curvature;
use super::spline::Spline;

/// A derivative whose square is below this, in m², gives no direction.
pub(super) const AT_REST: f64 = 1e-20;
/// The fraction by which to step away from such a place to find the direction.
const NUDGE: f64 = 1e-6;
/// Axes that are equal and square to within this share of their squared length make a circle, not an ellipse.
const ROUND: f64 = 1e-12;
/// Intervals in which a curve is sampled for its bending, or for the start of a search.
const SAMPLES: u32 = 32;
/// Differences average over a sample's width, and so fall short of a peak by up to this factor.
const PEAK_MARGIN: f64 = 1.1;
/// Halvings that use up the digits of a fraction in f64.
const HALVINGS: usize = 52;
/// Work charged for a point of a spiral, which takes a quadrature.
const STEPS_A_SPIRAL_POINT: usize = 8;
/// Multiplications of vectors that make one step of work.
const PRODUCTS_A_STEP: usize = 16;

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
        let a = middle - start;
        let b = end - start;
        let normal = a.cross(b);
        if normal.length() <= NEGLIGIBLE * a.length().max(b.length()) {
            return None;
        }
        // The circumcentre, from `start`. The axes then put `start` at angle 0 and `middle` before `end`.
        let to_centre =
            (b * a.length_squared() - a * b.length_squared()).cross(normal) / (2.0 * normal.length_squared());
        let x = -to_centre;
        let y = normal.normalize().cross(-to_centre);
        let sweep = (b + x).dot(y).atan2((b + x).dot(x)).rem_euclid(TAU);
        Some((Self::conic(start + to_centre, x, y, 0.0, sweep), sweep))
    }

    /// Whether two segments are one, or are the same conic to the bit.
    pub fn is_same(&self, other: &Self) -> bool {
        let (Self::Curved(ours), Self::Curved(theirs)) = (self, other) else { return false };
        let bits = |curved: &Curved| {
            (curved.place.to_cols_array().map(f64::to_bits), [curved.from, curved.to].map(f64::to_bits))
        };
        Arc::ptr_eq(ours, theirs)
            || matches!((&ours.form, &theirs.form), (Form::Circle, Form::Circle)) && bits(ours) == bits(theirs)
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
                // Most arcs start at zero, and are asked for their start again and again.
                let (sin, cos) = if t == 0.0 { (t, 1.0) } else { t.sin_cos() };
                (DVec3::new(cos, sin, 0.0), DVec3::new(-sin, cos, 0.0))
            }
            Form::Spiral(law, origin) => {
                let (point, tangent) = law.advance(*origin, t);
                (point.extend(0.0), tangent.extend(0.0))
            }
            Form::Polynomial(terms) => {
                // Horner's rule, for the value and its derivative at once.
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
        if slope.length_squared() > AT_REST {
            return slope.normalize();
        }
        self.at(fraction + if fraction < 0.5 { NUDGE } else { -NUDGE }).1.normalize_or(DVec3::X)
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
            Form::Spiral(..) => STEPS_A_SPIRAL_POINT,
            Form::Polynomial(terms) => terms.len() / PRODUCTS_A_STEP,
            Form::Spline(spline, _) => spline.knots.degree.pow(2) / PRODUCTS_A_STEP,
        }
    }

    /// Whether it is part of a circle or an ellipse.
    pub fn is_conic(&self) -> bool {
        matches!(self, Self::Curved(curved) if matches!(curved.form, Form::Circle))
    }

    /// For a circular arc: the unit axis that it turns about, anticlockwise, and its radius.
    pub fn circle(&self) -> Option<(DVec3, f64)> {
        let Self::Curved(curved) = self else { return None };
        let x = curved.place.matrix3.x_axis;
        let axis = x.cross(curved.place.matrix3.y_axis).try_normalize()? * (curved.to - curved.from).signum();
        (self.is_conic() && self.has_constant_speed()).then(|| (axis, x.length()))
    }

    /// Whether equal fractions are equal lengths.
    pub fn has_constant_speed(&self) -> bool {
        let Self::Curved(curved) = self else { return true };
        let x = curved.place.matrix3.x_axis;
        let y = curved.place.matrix3.y_axis;
        let slack = ROUND * x.length_squared();
        matches!(curved.form, Form::Circle | Form::Spiral(..))
            && (x.length_squared() - y.length_squared()).abs() <= slack
            && x.dot(y).abs() <= slack
    }

    /// The largest second derivative by the fraction, in metres, and the angle turned, in radians.
    pub fn bending(&self) -> (f64, f64) {
        let Self::Curved(curved) = self else { return (0.0, 0.0) };
        if let Form::Circle = curved.form {
            let x = curved.place.matrix3.x_axis;
            let y = curved.place.matrix3.y_axis;
            let xx = x.length_squared();
            let yy = y.length_squared();
            // The second derivative by the angle is the radius vector, at most the major semi-axis: the root of
            // the larger eigenvalue of the axes' Gram matrix.
            let major = ((xx + yy) / 2.0 + ((xx - yy) / 2.0).hypot(x.dot(y))).sqrt();
            let sweep = (curved.to - curved.from).abs();
            return (major * sweep * sweep, sweep);
        }
        let mut most = 0.0f64;
        let mut turn = 0.0;
        let mut last = self.at(0.0).1;
        for i in 1..=SAMPLES {
            let slope = self.at(f64::from(i) / f64::from(SAMPLES)).1;
            most = most.max((slope - last).length() * f64::from(SAMPLES));
            turn += last.cross(slope).length().atan2(last.dot(slope));
            last = slope;
        }
        (most * PEAK_MARGIN, turn)
    }

    /// The fraction of the point nearest to `target`.
    pub fn nearest(&self, target: DVec3) -> f64 {
        let samples: u32 = if let Self::Line(..) = self { 1 } else { SAMPLES };
        let distance = |fraction: &f64| self.at(*fraction).0.distance_squared(target);
        let starts = (0..=samples).map(|i| f64::from(i) / f64::from(samples));
        let best = starts.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0.0);
        // Around the nearest sample, bisect on whether the distance still falls.
        let reach = 1.0 / f64::from(samples);
        let mut low = (best - reach).max(0.0);
        let mut high = (best + reach).min(1.0);
        for _ in 0..HALVINGS {
            let middle = (low + high) / 2.0;
            let (point, slope) = self.at(middle);
            if (point - target).dot(slope) < 0.0 {
                low = middle;
            } else {
                high = middle;
            }
        }
        (low + high) / 2.0
    }
}
