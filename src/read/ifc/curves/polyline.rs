//! Curves through listed points: IfcPolyline and IfcIndexedPolyCurve.

use glam::DVec3;

use super::backwards::backwards;
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::{Curve, Segment, Tag};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::ifc::values::{LARGEST_LENGTH, optional_list, plain};
use crate::read::step::{Record, Value};

/// Steps for one point of a list: itself and its coordinates.
const STEPS_A_POINT: usize = 4;

pub(crate) struct PointList {
    pub points: Vec<DVec3>,
    /// Empty, or one for each point.
    pub tags: Vec<Option<Tag>>,
    pub is_3d: bool,
}

/// A list of labels that may be unset. An empty label is no tag.
pub(crate) fn tags(list: Value<'_>) -> Outcome<Vec<Option<Tag>>> {
    let tag = |label: Value<'_>| label.text().filter(|text| !text.is_empty()).map(|text| Tag::from(&*text));
    Ok(optional_list(list)?.map(tag).collect())
}

pub(crate) fn point_list(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<PointList> {
    if let Some((points, is_3d)) = plain::points(&reader.document.file, value, reader.units.metres, LARGEST_LENGTH) {
        reader.spend(STEPS_A_POINT * points.len())?;
        return Ok(PointList { points, tags: Vec::new(), is_3d });
    }
    let record = reader.follow_in(value, &kinds::POINT_LISTS)?;
    let [coord_list, tag_list] = record.attributes();
    let items = coord_list.list()?;
    let mut points = Vec::with_capacity(items.len());
    for item in items {
        points.push(reader.coordinates(item)?.0);
    }
    let mut tags = tags(tag_list)?;
    if !tags.is_empty() && tags.len() != points.len() {
        reader.note(fault!(AssumedReading, record.id, "{} tags for {} points are ignored", tags.len(), points.len()));
        tags.clear();
    }
    Ok(PointList { points, tags, is_3d: record.kind == "IFCCARTESIANPOINTLIST3D" })
}

pub(super) fn polyline(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let [points] = record.attributes();
    let points = points.list()?;
    let mut curve = Curve { segments: Vec::with_capacity(points.len()), ..Curve::default() };
    let mut last = None;
    for value in points {
        let (point, is_3d) = reader.point_with_dimension(value)?;
        curve.is_3d |= is_3d;
        if let Some(start) = last.replace(point) {
            curve.push(Segment::Line(start, point), 1.0);
        }
    }
    Ok(curve)
}

pub(super) fn poly_curve(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let [points, segments] = record.attributes();
    let PointList { points, tags, is_3d } = point_list(reader, points)?;
    let mut curve = Curve { is_3d, segments: Vec::with_capacity(points.len()), ..Curve::default() };
    // Adds the edge between two points: the arc with its angle if there is one, else a line.
    let mut add = |from: usize, to: usize, arc: Option<(Segment, f64)>| {
        let (segment, parameter) = arc.unwrap_or((Segment::Line(points[from], points[to]), 1.0));
        curve.push(segment, parameter);
        if !tags.is_empty() {
            // The edge before may have ended on another index of the same point, which may be the tagged one.
            let arrived = curve.tags.pop().flatten();
            curve.tags.extend([tags[from].clone().or(arrived), tags[to].clone()]);
        }
    };
    let Some(segments) = segments.given() else {
        (1..points.len()).for_each(|to| add(to - 1, to, None));
        return Ok(curve);
    };
    let mut indices = Vec::with_capacity(2 * points.len());
    let segments = segments.list()?;
    let mut runs = Vec::with_capacity(segments.len());
    for segment in segments {
        let first = indices.len();
        for index in segment.list()? {
            indices.push(index.index(points.len())?);
        }
        let is_arc = segment.is_typed("IFCARCINDEX");
        if is_arc && indices.len() - first != 3 {
            refuse!(WrongType, record.id, "an arc has {} points where 3 belong", indices.len() - first);
        }
        runs.extend((first < indices.len()).then_some((first..indices.len(), is_arc)));
    }
    if runs.windows(2).any(|pair| indices[pair[0].0.end - 1] != indices[pair[1].0.start]) {
        let chords = runs.iter().map(|(run, _)| [points[indices[run.start]], points[indices[run.end - 1]]]);
        for index in backwards(&chords.collect::<Vec<_>>()) {
            indices[runs[index].0.clone()].reverse();
            let number = index + 1;
            reader.note(fault!(
                AssumedReading,
                record.id,
                "segment {number} meets its neighbours only backwards, and is turned"
            ));
        }
    }
    for (run, is_arc) in runs {
        match indices[run] {
            [start, middle, end] if is_arc => {
                let arc = Segment::arc_through(points[start], points[middle], points[end]);
                add(start, end, arc.map(|(arc, angle)| (arc, angle / reader.units.radians)));
            }
            ref line => line.windows(2).for_each(|pair| add(pair[0], pair[1], None)),
        }
    }
    Ok(curve)
}
