//! B-spline surfaces.

use glam::{DAffine3, DVec3};

use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::Knots;
use crate::geometry::surface::{Form, Patch, Surface};
use crate::read::ifc::curves::{degree, numbers, repeated_knots};
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

pub(super) fn spline(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Surface> {
    let [u_degree, v_degree, control_points, _form, _u_closed, _v_closed, _self_intersect, rest @ ..] =
        record.attributes::<13>();
    let [u_multiplicities, v_multiplicities, u_knots, v_knots, _knot_spec, weight_rows] = rest;
    let no_shape = |cause: String| fault!(Degenerate, record.id, "the B-spline surface has no shape: {cause}");

    let rows = control_points.list()?;
    let row_count = rows.len();
    let row_length = rows.clone().next().map_or(Ok(0), |row| row.list().map(|points| points.len()))?;
    let mut points = Vec::new();
    for row in rows {
        if row.list()?.len() != row_length {
            refuse!(Degenerate, record.id, "the B-spline surface has no shape: its rows of points differ in length");
        }
        for point in row.list()? {
            points.push(reader.point(point)?);
        }
    }
    let weights = match weight_rows.given() {
        Some(rows) => rows.list()?.map(numbers).collect::<Outcome<Vec<_>>>()?.concat(),
        None => vec![1.0; points.len()],
    };
    let knots = |order: Value<'_>, count: usize, multiplicities: Value<'_>, values: Value<'_>| {
        let degree = degree(order)?;
        Knots::new(degree, count, repeated_knots(degree, multiplicities, values)?).map_err(no_shape)
    };
    let knots = [
        knots(u_degree, row_count, u_multiplicities, u_knots)?,
        knots(v_degree, row_length, v_multiplicities, v_knots)?,
    ];

    // Relative to the first point, so that derivatives keep their digits at map coordinates.
    let origin = points[0];
    let points: Vec<DVec3> = points.into_iter().map(|point| point - origin).collect();
    let patch = Patch::new(knots, &points, &weights).map_err(no_shape)?;
    Ok(Surface::new(Form::Spline(patch), DAffine3::from_translation(origin), reader.meter))
}
