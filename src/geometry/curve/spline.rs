//! B-spline curves, rational or not.

use glam::{DVec3, DVec4};

use super::knots::{Knots, NO_POINTS, WEIGHTS};

#[derive(Debug)]
pub(crate) struct Spline {
    pub(super) knots: Knots,
    /// Weighted points, with the weight in w.
    points: Vec<DVec4>,
}

impl Spline {
    /// The curve less its first point, so that derivatives keep their digits at map coordinates, or what is wrong
    /// with the definition.
    pub(super) fn new(degree: usize, points: &[DVec3], weights: &[f64], knots: Vec<f64>) -> Result<Self, String> {
        let count = points.len();
        let knots = Knots::new(degree, count, knots)?;
        if weights.len() != count || weights.iter().any(|weight| !WEIGHTS.contains(weight)) {
            return Err(format!("it needs {count} positive weights"));
        }
        let points = points.iter().zip(weights).map(|(&p, &w)| ((p - points[0]) * w).extend(w)).collect();
        Ok(Self { knots, points })
    }

    /// Point and derivative at `t`, on one knot span.
    pub(super) fn at(&self, span: usize, t: f64) -> (DVec3, DVec3) {
        let degree = self.knots.degree;
        let mut points = NO_POINTS;
        points[..=degree].copy_from_slice(&self.points[span - degree..=span]);
        let (point, slope) = self.knots.blend(span, &mut points, t);
        // Divide by the weight, with the quotient rule for the derivative.
        let position = point.truncate() / point.w;
        (position, (slope.truncate() - position * slope.w) / point.w)
    }
}
