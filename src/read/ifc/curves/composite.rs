//! IfcCompositeCurve, and the lists of segments that alignments have.

use glam::DVec3;

use super::backwards::backwards;
use super::segment::{curve_segment, segment_start};
use crate::base::diagnostic::{Outcome, fault};
use crate::geometry::curve::{Curve, Segment};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// One segment of a composite curve.
pub(crate) struct Part {
    pub id: u64,
    pub curve: Curve,
}

/// An IfcCompositeCurve as one curve.
pub(super) fn joined(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let [segments] = record.attributes();
    let mut whole = Curve::default();
    for part in reader.nested(record.id, |reader| parts(reader, segments, None))? {
        whole.append(part.curve);
    }
    Ok(whole)
}

/// A list of segments of either kind. `end` is where the last should arrive.
pub(crate) fn parts(reader: &mut Reader<'_>, list: Value<'_>, end: Option<DVec3>) -> Outcome<Vec<Part>> {
    let values: Vec<Value<'_>> = list.list()?.collect();
    let mut parts = Vec::with_capacity(values.len());
    let mut parameters_are_lengths = false;
    for (index, &value) in values.iter().enumerate() {
        let record = reader.follow_in(value, &kinds::CURVE_SEGMENTS)?;
        let curve = if record.kind == "IFCCURVESEGMENT" {
            let next = values.get(index + 1).map_or(Ok(end), |&next| segment_start(reader, next))?;
            curve_segment(reader, &record, next, &mut parameters_are_lengths)?
        } else {
            composite_segment(reader, &record, values.len() > 1)?
        };
        parts.push(Part { id: record.id, curve });
    }
    // An IfcCurveSegment starts at its placement, so only the other kind can be written from its far end.
    if values.first().is_some_and(|&first| reader.kind_of(first) != "IFCCURVESEGMENT") {
        turn_backward_parts(reader, &mut parts);
    }
    Ok(parts)
}

fn turn_backward_parts(reader: &mut Reader<'_>, parts: &mut [Part]) {
    let chord = |Part { curve, .. }: &Part| Some([curve.segments.first()?.0.start(), curve.segments.last()?.0.end()]);
    let Some(chords) = parts.iter().map(chord).collect::<Option<Vec<_>>>() else { return };
    for index in backwards(&chords) {
        let part = &mut parts[index];
        part.curve = std::mem::take(&mut part.curve).reversed();
        reader.note(fault!(AssumedReading, part.id, "the segment meets its neighbours only backwards, and is turned"));
    }
}

fn composite_segment(reader: &mut Reader<'_>, record: &Record<'_>, has_siblings: bool) -> Outcome<Curve> {
    let [_transition, same_sense, parent, param_length] = record.attributes();
    let mut part = super::curve(reader, parent)?;
    // Some programs close every polyline, and so write a line as there and back.
    if let [(Segment::Line(start, _), _), (Segment::Line(_, end), _)] = part.segments[..]
        && start == end
        && has_siblings
    {
        part = part.between(0.0, 1.0);
    }
    if let Some(length) = param_length.optional(Value::number)? {
        let whole: f64 = part.segments.iter().map(|(_, parameter)| parameter).sum();
        part.segments.iter_mut().for_each(|(_, parameter)| *parameter *= length / whole);
    }
    Ok(if same_sense.boolean() == Some(false) { part.reversed() } else { part })
}
