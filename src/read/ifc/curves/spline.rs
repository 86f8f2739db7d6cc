//! B-splines and Bezier curves.

use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curve, Spline};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// A degree is cut down to this before it sizes anything. [`Spline::curve`] refuses far lower ones.
const DEGREE_CAP: usize = 1000;
/// The same for the degree that bounds how often a knot may repeat.
const REPEATS_CAP: usize = 32;

pub(super) fn spline(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let [order, control_points, _form, _closed, _self_intersect, multiplicities, knots] = record.attributes();
    let degree = degree(order)?;
    let mut points = Vec::new();
    let mut is_3d = false;
    for value in control_points.list()? {
        let (point, has_z) = reader.point_with_dimension(value)?;
        points.push(point);
        is_3d |= has_z;
    }
    let knots = match kinds::SPLINES_WITH_KNOTS.has(record.kind) {
        true => repeated_knots(degree, multiplicities, knots)?,
        false => bezier_knots(degree, points.len()),
    };
    // Both rational entities end with their weights.
    let weights = match kinds::RATIONAL_SPLINES.has(record.kind) {
        true => numbers(record.get(record.len() - 1))?,
        false => vec![1.0; points.len()],
    };
    match Spline::curve(degree, &points, &weights, knots) {
        Ok(curve) => Ok(Curve { is_3d, ..curve }),
        Err(cause) => refuse!(Degenerate, record.id, "the B-spline has no shape: {cause}"),
    }
}

pub(crate) fn degree(value: Value<'_>) -> Outcome<usize> {
    Ok((value.number()? as usize).min(DEGREE_CAP))
}

pub(crate) fn numbers(list: Value<'_>) -> Outcome<Vec<f64>> {
    list.list()?.map(Value::number).collect()
}

/// Each knot as often as its multiplicity says, which is at most once more than the degree.
pub(crate) fn repeated_knots(degree: usize, multiplicities: Value<'_>, knots: Value<'_>) -> Outcome<Vec<f64>> {
    let mut repeated = Vec::new();
    for (multiplicity, knot) in multiplicities.list()?.zip(numbers(knots)?) {
        let count = multiplicity.index(degree.min(REPEATS_CAP) + 1)? + 1;
        repeated.extend(std::iter::repeat_n(knot, count));
    }
    Ok(repeated)
}

/// The knots of Bezier pieces that share their ends.
fn bezier_knots(degree: usize, points: usize) -> Vec<f64> {
    let pieces = points.saturating_sub(1) / degree.max(1);
    let repeats = |knot: usize| degree + usize::from(knot == 0 || knot == pieces);
    (0..=pieces).flat_map(|knot| std::iter::repeat_n(knot as f64, repeats(knot))).collect()
}
