//! Edges: the part of a curve that lies between two vertices.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use crate::base::diagnostic::Outcome;
use crate::geometry::brep::Edge;
use crate::geometry::curve::Curve;
use crate::read::ifc::curves;
use crate::read::ifc::reader::{Reader, wrong_entity};
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// Metres. Vertices that are this near are one, so an edge between them goes all the way round.
const SAME_VERTEX: f64 = 1e-5;
/// Metres. A vertex this near to a curve lies on it, and a curve whose ends are this near is closed.
const ON_CURVE: f64 = 1e-4;
/// Points that are evaluated to find the nearest on one segment.
const POINTS_A_SEARCH: usize = 120;

pub(super) fn vertex(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<DVec3> {
    let record = reader.follow_to(value, "IFCVERTEXPOINT")?;
    let [geometry] = record.attributes();
    reader.point(geometry)
}

/// An edge of any kind but an oriented one.
pub(super) fn edge(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Edge> {
    let record = reader.follow(value)?;
    if !matches!(record.kind, "IFCEDGECURVE" | "IFCEDGE" | "IFCSUBEDGE") {
        return Err(wrong_entity(value, &record, "an edge"));
    }
    let [start, end] = record.attributes();
    let ends = [vertex(reader, start)?, vertex(reader, end)?];
    Ok(Edge::along(record.id, ends, course(reader, &record, ends)?))
}

/// The curve of an edge from one point to another. It is empty where the edge is straight.
fn course(reader: &mut Reader<'_>, edge: &Record<'_>, ends: [DVec3; 2]) -> Outcome<Curve> {
    let [_start, _end, geometry, same_sense] = edge.attributes();
    match edge.kind {
        "IFCEDGECURVE" => between(reader, geometry, ends, same_sense.boolean() != Some(false)),
        "IFCSUBEDGE" => {
            let parent = reader.follow(geometry)?;
            reader.nested(edge.id, |reader| course(reader, &parent, ends))
        }
        _ => Ok(Curve::default()),
    }
}

/// `is_forward`: whether the edge runs in the curve's own direction, which matters only if that is closed.
fn between(reader: &mut Reader<'_>, value: Value<'_>, ends: [DVec3; 2], is_forward: bool) -> Outcome<Curve> {
    let kind = reader.kind_of(value);
    if kind == "IFCLINE" {
        return Ok(Curve::default());
    } else if kinds::SURFACE_CURVES.has(kind) {
        let record = reader.follow(value)?;
        let [curve_3d] = record.attributes();
        return reader.nested(record.id, |reader| between(reader, curve_3d, ends, is_forward));
    }
    let whole = curves::curve(reader, value)?;
    if kinds::CONICS.has(kind) {
        return Ok(arc(&whole, ends, is_forward));
    }
    let part = part_of(reader, if is_forward { whole } else { whole.reversed() }, ends)?;
    if kind != "IFCTRIMMEDCURVE" || reaches(&part, ends) {
        return Ok(part);
    }
    // The trims say something else than the vertices, which win.
    let record = reader.follow(value)?;
    let [basis, _trim1, _trim2, sense_agreement] = record.attributes();
    let agrees = sense_agreement.boolean() != Some(false);
    reader.nested(record.id, |reader| between(reader, basis, ends, is_forward == agrees))
}

fn ends_of(curve: &Curve) -> Option<[DVec3; 2]> {
    Some([curve.segments.first()?.0.start(), curve.segments.last()?.0.end()])
}

fn reaches(curve: &Curve, [start, end]: [DVec3; 2]) -> bool {
    ends_of(curve).is_some_and(|[first, last]| first.distance(start) <= ON_CURVE && last.distance(end) <= ON_CURVE)
}

/// A part of a whole circle or ellipse, which comes in quarters, as one segment.
fn arc(whole: &Curve, ends: [DVec3; 2], is_forward: bool) -> Curve {
    let quarter = &whole.segments[0].0;
    let centre = quarter.start().midpoint(quarter.at(2.0).0);
    let x = quarter.start() - centre;
    let y = quarter.end() - centre;
    let quarters_to = |point: DVec3| {
        let sine = (point - centre).dot(y) / y.length_squared();
        let cosine = (point - centre).dot(x) / x.length_squared();
        sine.atan2(cosine) / FRAC_PI_2
    };
    let [from, to] = ends.map(quarters_to);
    let sense = if is_forward { 1.0 } else { -1.0 };
    let quarters = if ends[0].distance(ends[1]) <= SAME_VERTEX { 4.0 } else { ((to - from) * sense).rem_euclid(4.0) };
    curves::counted([quarter.between(from, from + quarters * sense)])
}

/// The part of a bounded curve between two points. On a closed curve it runs forward, over the seam if need be.
fn part_of(reader: &mut Reader<'_>, whole: Curve, ends: [DVec3; 2]) -> Outcome<Curve> {
    let Some([first, last]) = ends_of(&whole) else { return Ok(whole) };
    let is_closed = first.distance(last) <= ON_CURVE;
    let is_loop = ends[0].distance(ends[1]) <= SAME_VERTEX;
    if is_closed == is_loop && reaches(&whole, ends) {
        return Ok(whole);
    }
    let steps: usize = whole.segments.iter().map(|(segment, _)| segment.steps_a_point()).sum();
    reader.spend(2 * POINTS_A_SEARCH * steps)?;
    let [from, to] = ends.map(|end| whole.place_of_point(end));
    if !is_closed || from < to && !is_loop {
        return Ok(whole.between(from, to));
    }
    let mut part = whole.between(from, whole.segments.len() as f64);
    part.append(whole.between(0.0, if is_loop { from } else { to }));
    Ok(part)
}
