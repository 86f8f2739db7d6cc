//! What B-spline curves and surfaces share: a knot vector, and de Boor's algorithm on it.

use glam::DVec4;

/// Higher degrees are numerically useless, and cost their square.
const MOST_DEGREE: usize = 25;
/// Weights outside this range would lose the digits of the points.
pub(crate) const WEIGHTS: std::ops::Range<f64> = 1e-9..1e9;

/// Room for the weighted points that bear on one knot span, with the weight in w.
pub(crate) type SpanPoints = [DVec4; MOST_DEGREE + 1];
pub(crate) const NO_POINTS: SpanPoints = [DVec4::ZERO; MOST_DEGREE + 1];

#[derive(Debug)]
pub(crate) struct Knots {
    pub degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// For `count` control points, or what is wrong with the definition.
    pub fn new(degree: usize, count: usize, values: Vec<f64>) -> Result<Self, String> {
        if !(1..=MOST_DEGREE).contains(&degree) || count <= degree {
            return Err(format!("degree {degree} must be from 1 to {MOST_DEGREE} and below the {count} points"));
        }
        if values.len() != count + degree + 1 || !values.is_sorted() || values[degree] == values[count] {
            return Err(format!("{} knots are given, and {} rising ones are needed", values.len(), count + degree + 1));
        }
        Ok(Self { degree, values })
    }

    /// The number of control points.
    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The first and the last parameter.
    pub fn range(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.count()]]
    }

    /// Each knot span that is not empty, with its first and last parameter.
    pub fn spans(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let all = (self.degree..self.count()).map(|span| (span, self.values[span], self.values[span + 1]));
        all.filter(|(_, from, to)| from < to)
    }

    /// The span that holds a parameter, or is nearest to it. It is never an empty one.
    pub fn span_at(&self, t: f64) -> usize {
        let [first, last] = self.range();
        let t = t.max(first);
        self.values.partition_point(|&knot| knot <= t && knot < last) - 1
    }

    /// The weighted point and its derivative at `t`, from the control points `span - degree..=span`, which are used up.
    pub fn blend(&self, span: usize, points: &mut SpanPoints, t: f64) -> (DVec4, DVec4) {
        let degree = self.degree;
        let mut slope = DVec4::ZERO;
        // Each round blends neighbours, and leaves one point fewer. The last blend runs along the tangent.
        for round in 1..=degree {
            for j in (round..=degree).rev() {
                let low = self.values[span + j - degree];
                let high = self.values[span + j + 1 - round];
                slope = (points[j] - points[j - 1]) / (high - low);
                points[j] = points[j - 1] + slope * (t - low);
            }
        }
        (points[degree], slope * degree as f64)
    }
}
