//! B-spline curves, rational or not.

use glam::{DVec3, DVec4};

/// Higher degrees are numerically useless, and cost their square.
const MOST_DEGREE: usize = 25;
/// Weights outside this range would lose the digits of the points.
const WEIGHTS: std::ops::Range<f64> = 1e-9..1e9;

#[derive(Debug)]
pub(crate) struct Spline {
    pub(super) degree: usize,
    pub(super) knots: Vec<f64>,
    /// Weighted points, with the weight in w.
    points: Vec<DVec4>,
}

impl Spline {
    /// The curve less its first point, so that derivatives keep their digits at map coordinates, or what is wrong
    /// with the definition.
    pub(super) fn new(degree: usize, points: &[DVec3], weights: &[f64], knots: Vec<f64>) -> Result<Self, String> {
        let count = points.len();
        if !(1..=MOST_DEGREE).contains(&degree) || count <= degree {
            return Err(format!("degree {degree} must be from 1 to {MOST_DEGREE} and below the {count} points"));
        }
        if knots.len() != count + degree + 1 || !knots.is_sorted() || knots[degree] == knots[count] {
            return Err(format!("{} knots are given, and {} rising ones are needed", knots.len(), count + degree + 1));
        }
        if weights.len() != count || weights.iter().any(|weight| !WEIGHTS.contains(weight)) {
            return Err(format!("it needs {count} positive weights"));
        }
        let points = points.iter().zip(weights).map(|(&p, &w)| ((p - points[0]) * w).extend(w)).collect();
        Ok(Self { degree, knots, points })
    }

    /// Each knot span that is not empty, with its first and last parameter.
    pub(super) fn spans(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let all = (self.degree..self.points.len()).map(|span| (span, self.knots[span], self.knots[span + 1]));
        all.filter(|(_, from, to)| from < to)
    }

    /// Point and derivative at `t`, by de Boor's algorithm on one knot span.
    pub(super) fn at(&self, span: usize, t: f64) -> (DVec3, DVec3) {
        let degree = self.degree;
        let mut points = [DVec4::ZERO; MOST_DEGREE + 1];
        points[..=degree].copy_from_slice(&self.points[span - degree..=span]);
        let mut slope = DVec4::ZERO;
        // Each round blends neighbours, and leaves one point fewer. The last blend runs along the tangent.
        for round in 1..=degree {
            for j in (round..=degree).rev() {
                let low = self.knots[span + j - degree];
                let high = self.knots[span + j + 1 - round];
                slope = (points[j] - points[j - 1]) / (high - low);
                points[j] = points[j - 1] + slope * (t - low);
            }
        }
        let point = points[degree];
        let slope = slope * degree as f64;
        // Divide by the weight, with the quotient rule for the derivative.
        let position = point.truncate() / point.w;
        (position, (slope.truncate() - position * slope.w) / point.w)
    }
}
