//! IfcGradientCurve and IfcSegmentedReferenceCurve, each a layer over its base curve.

use glam::{DAffine3, DVec3};

use super::draft::Draft;
use super::ifc4x1::alignment_curve;
use crate::base::diagnostic::Outcome;
use crate::geometry::curve::{CantSegment, NEGLIGIBLE};
use crate::read::ifc::curves::{self, Part, SegmentValues, segment_placement};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// The cosine that is taken for a cant segment that points straight up or back, so that its slope is finite.
const LEAST_ADVANCE: f64 = 1e-6;
/// A smaller slope is level but for rounding.
const LEVEL: f64 = 1e-12;
/// Metres. Heights of cant that are this near are equal.
const SAME_HEIGHT: f64 = 1e-6;

/// Reads a curve and the curves beneath it into `draft`.
pub(super) fn layouts(reader: &mut Reader<'_>, record: &Record<'_>, draft: &mut Draft) -> Outcome<()> {
    match record.kind {
        "IFCGRADIENTCURVE" | "IFCSEGMENTEDREFERENCECURVE" => layer(reader, record, draft),
        "IFCALIGNMENTCURVE" => alignment_curve(reader, record, draft),
        _ => plan_parts(reader, record).map(|parts| draft.set_plan(parts)),
    }
}

/// The segments of a composite curve, or any other curve as its own only part.
pub(super) fn plan_parts(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Vec<Part>> {
    if record.kind != "IFCCOMPOSITECURVE" {
        return Ok(vec![Part { id: record.id, curve: curves::curve_of(reader, record)? }]);
    }
    let [segments] = record.attributes();
    reader.nested(record.id, |reader| curves::parts(reader, segments, None))
}

/// Segments, base curve and end point, which the second draft has in another order.
fn layer_values<'r>(record: &'r Record<'_>) -> [Value<'r>; 3] {
    let [segments, _self_intersect, base, end] = record.attributes();
    if segments.is_list() {
        return [segments, base, end];
    }
    let [base, segments, end] = record.attributes();
    [segments, base, end]
}

fn layer(reader: &mut Reader<'_>, record: &Record<'_>, draft: &mut Draft) -> Outcome<()> {
    let [segments, base, end] = layer_values(record);
    let base = reader.follow(base)?;
    reader.nested(record.id, |reader| layouts(reader, &base, draft))?;
    let has_end = kinds::AXIS_PLACEMENTS.has(reader.kind_of(end));
    let end = if has_end { Some(segment_placement(reader, end)?.0) } else { None };
    if record.kind == "IFCGRADIENTCURVE" {
        draft.set_profile(record.id, curves::parts(reader, segments, end.map(|end| end.translation))?);
        return Ok(());
    }
    cant(reader, record.id, segments, end, draft)
}

/// Station, height and roll.
fn cant_of(placement: DAffine3) -> DVec3 {
    DVec3::new(placement.translation.x, placement.translation.y, (-placement.z_axis.y).atan2(placement.z_axis.z))
}

/// Cant passes from each segment's placement to the next one's, in the shape of the parent's curvature function.
fn cant(reader: &mut Reader<'_>, id: u64, list: Value<'_>, end: Option<DAffine3>, draft: &mut Draft) -> Outcome<()> {
    let mut placed = Vec::new();
    for value in list.list()? {
        let record = reader.follow_to(value, "IFCCURVESEGMENT")?;
        let (placement, _) = segment_placement(reader, SegmentValues::of(&record).placement)?;
        placed.push((record, placement));
    }
    let mut cant: Vec<CantSegment> = Vec::new();
    for (index, (record, placement)) in placed.iter().enumerate() {
        let values = SegmentValues::of(record);
        let first = cant_of(*placement);
        let run = reader.length(values.length)?;
        // With nothing after it, a segment ends where its own slope takes it.
        let slope = placement.x_axis.y / placement.x_axis.x.max(LEAST_ADVANCE);
        let own_end = first + DVec3::new(1.0, slope, 0.0) * run.abs();
        let next = placed.get(index + 1).map(|(_, next)| *next).or(end);
        let mut last = next.map_or(own_end, cant_of);
        let is_out_of_order = cant.last().is_some_and(|before| first.x < before.start);
        if run == 0.0 || last.x - first.x < NEGLIGIBLE || is_out_of_order {
            continue;
        }
        let parent = reader.follow(values.parent)?;
        if parent.kind == "IFCLINE" && slope.abs() < LEVEL && (last.y - first.y).abs() > SAME_HEIGHT {
            // Constant cant, which the next segment does not start from.
            draft.note_gap(record.id, last.x, (last.y - first.y).abs());
            last = first.with_x(last.x);
        }
        let from = values.start.map_or(Ok(0.0), |start| reader.signed_radius(start))?;
        let shape = curves::curvature(reader, &parent, run.abs())?.map(|law| (law, from, from + run));
        let heights = [first.y, last.y];
        let rolls = [first.z, last.z];
        cant.push(CantSegment { start: first.x, end: last.x, heights, rolls, shape });
    }
    if let Some((first, last)) = cant.first().zip(cant.last()) {
        draft.note_extent(id, "cant", first.start, last.end);
    }
    draft.layouts.cant = cant;
    draft.is_3d = true;
    Ok(())
}
