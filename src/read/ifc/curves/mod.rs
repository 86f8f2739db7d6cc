//! Bounded curves. The kinds that hold other curves come back here for them.

mod analytic;
mod backwards;
mod composite;
mod polyline;
mod segment;
mod segment_2d;
mod spline;
mod trimmed;

pub(super) use analytic::{Line, curvature, line, spiral};
pub(super) use composite::{Part, parts};
pub(super) use polyline::tags;
pub(super) use segment::{SegmentValues, segment_placement};
pub(super) use segment_2d::{CurvatureLaw, Transition, placed, segment_2d};
pub(super) use spline::{degree, numbers, repeated_knots};

use super::reader::Reader;
use super::schema::kinds;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curve, Segment};
use crate::read::step::{Record, Value};

/// Steps for keeping one segment, in proportion to its memory.
const STEPS_A_SEGMENT: usize = 4;

pub(super) fn curve(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Curve> {
    let record = reader.follow_in(value, &kinds::CURVES)?;
    curve_of(reader, &record)
}

/// The curve has at least one segment.
pub(super) fn curve_of(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let curve = match record.kind {
        "IFCPOLYLINE" => polyline::polyline(reader, record)?,
        "IFCINDEXEDPOLYCURVE" => polyline::poly_curve(reader, record)?,
        "IFCCIRCLE" | "IFCELLIPSE" => analytic::whole_conic(reader, record)?,
        "IFCTRIMMEDCURVE" => reader.nested(record.id, |reader| trimmed::trimmed(reader, record))?,
        "IFCCOMPOSITECURVE" | "IFC2DCOMPOSITECURVE" => composite::joined(reader, record)?,
        "IFCLINESEGMENT2D" | "IFCCIRCULARARCSEGMENT2D" | "IFCTRANSITIONCURVESEGMENT2D" => segment_2d(reader, record)?,
        kind if kinds::SPLINES.has(kind) => spline::spline(reader, record)?,
        kind if kinds::SURFACE_CURVES.has(kind) => {
            let [curve_3d] = record.attributes();
            reader.nested(record.id, |reader| curve(reader, curve_3d))?
        }
        "IFCLINE" => refuse!(WrongType, record.id, "an IFCLINE has no ends, and a bounded curve belongs here"),
        other => refuse!(UnsupportedGeometry, record.id, "{other} is not supported as a curve here"),
    };
    if curve.segments.is_empty() {
        refuse!(Degenerate, record.id, "the curve has no length");
    }
    reader.spend(STEPS_A_SEGMENT * curve.segments.len())?;
    Ok(curve)
}

/// A curve whose parameter counts its segments.
pub(super) fn counted(segments: impl IntoIterator<Item = Segment>) -> Curve {
    Curve { segments: segments.into_iter().map(|segment| (segment, 1.0)).collect(), ..Curve::default() }
}
