//! B-spline surfaces, rational or not.

use glam::{DVec2, DVec3, DVec4};

use crate::geometry::curve::{Knots, NO_POINTS, WEIGHTS};

#[derive(Debug)]
pub(crate) struct Patch {
    pub(super) knots: [Knots; 2],
    /// Weighted points, with the weight in w: a row for each index in u.
    points: Vec<DVec4>,
}

impl Patch {
    /// From points and weights that are listed row by row, or what is wrong with them.
    pub fn new(knots: [Knots; 2], points: &[DVec3], weights: &[f64]) -> Result<Self, String> {
        let count = knots[0].count() * knots[1].count();
        if points.len() != count || weights.len() != count || weights.iter().any(|weight| !WEIGHTS.contains(weight)) {
            return Err(format!("it needs {count} points in rows of one length, each with a positive weight"));
        }
        let points = points.iter().zip(weights).map(|(&point, &weight)| (point * weight).extend(weight)).collect();
        Ok(Self { knots, points })
    }

    /// The point, and its derivatives by u and by v.
    pub(super) fn at(&self, uv: DVec2) -> (DVec3, [DVec3; 2]) {
        let [u_knots, v_knots] = &self.knots;
        let u_span = u_knots.span_at(uv.x);
        let v_span = v_knots.span_at(uv.y);

        // Each row that bears on the span is a curve in v. Their points at v are the control points of a curve in u,
        // and their derivatives are those of that curve's derivative by v.
        let mut row = NO_POINTS;
        let mut column = NO_POINTS;
        let mut column_by_v = NO_POINTS;
        for index in 0..=u_knots.degree {
            let last = (u_span - u_knots.degree + index) * v_knots.count() + v_span;
            row[..=v_knots.degree].copy_from_slice(&self.points[last - v_knots.degree..=last]);
            (column[index], column_by_v[index]) = v_knots.blend(v_span, &mut row, uv.y);
        }
        let (weighted, by_u) = u_knots.blend(u_span, &mut column, uv.x);
        let (by_v, _) = u_knots.blend(u_span, &mut column_by_v, uv.x);

        // Divide by the weight, with the quotient rule for the derivatives.
        let point = weighted.truncate() / weighted.w;
        (point, [by_u, by_v].map(|slope| (slope.truncate() - point * slope.w) / weighted.w))
    }
}
