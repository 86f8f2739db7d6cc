//! B-spline curves, rational or not.

use std::sync::Arc;

use glam::{DAffine3, DVec3, DVec4};

use super::{Curve, Form, Segment};

/// Higher degrees are numerically useless, and cost their square.
const MOST_DEGREE: usize = 25;

#[derive(Debug)]
pub(crate) struct Spline {
    pub(super) degree: usize,
    knots: Vec<f64>,
    /// Weighted points, with the weight in w.
    points: Vec<DVec4>,
}

impl Spline {
    /// One segment for each knot span, or what is wrong with the definition.
    pub fn curve(degree: usize, points: &[DVec3], weights: &[f64], knots: Vec<f64>) -> Result<Curve, String> {
        let count = points.len();
        if !(1..=MOST_DEGREE).contains(&degree) || count <= degree {
            return Err(format!("degree {degree} must be from 1 to {MOST_DEGREE} and below the {count} points"));
        }
        if knots.len() != count + degree + 1 || !knots.is_sorted() || knots[degree] == knots[count] {
            return Err(format!("{} knots are given, and {} rising ones are needed", knots.len(), count + degree + 1));
        }
        if weights.len() != count || weights.iter().any(|weight| !(1e-9..1e9).contains(weight)) {
            return Err(format!("it needs {count} positive weights"));
        }
        // Relative to the first point, so that derivatives keep their digits at map coordinates.
        let place = DAffine3::from_translation(points[0]);
        let points = points.iter().zip(weights).map(|(&p, &w)| ((p - points[0]) * w).extend(w)).collect();
        let spline = Arc::new(Self { degree, knots, points });
        let mut curve = Curve { first_parameter: spline.knots[degree], ..Curve::default() };
        for span in (degree..count).filter(|&span| spline.knots[span] < spline.knots[span + 1]) {
            let (from, to) = (spline.knots[span], spline.knots[span + 1]);
            curve.push(Segment::curved(Form::Spline(spline.clone(), span), place, from, to), to - from);
        }
        Ok(curve)
    }

    /// Point and derivative at `t`, by de Boor's algorithm on one knot span.
    pub(super) fn at(&self, span: usize, t: f64) -> (DVec3, DVec3) {
        let degree = self.degree;
        let mut points = [DVec4::ZERO; MOST_DEGREE + 1];
        points[..=degree].copy_from_slice(&self.points[span - degree..=span]);
        let mut slope = DVec4::ZERO;
        for round in 1..=degree {
            for j in (round..=degree).rev() {
                let (low, high) = (self.knots[span + j - degree], self.knots[span + j + 1 - round]);
                slope = (points[j] - points[j - 1]) / (high - low);
                points[j] = points[j - 1] + slope * (t - low);
            }
        }
        let (point, slope) = (points[degree], slope * degree as f64);
        let position = point.truncate() / point.w;
        (position, (slope.truncate() - position * slope.w) / point.w)
    }
}
