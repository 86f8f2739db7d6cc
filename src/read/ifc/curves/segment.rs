//! IfcCurveSegment: a stretch of a parent curve, moved onto a placement.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3};

use super::analytic::{self, from_origin, polynomial_by_length};
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curve, Form, Measured, NEGLIGIBLE, Segment};
use crate::read::ifc::axes::{axes, placement_with_dimension};
use crate::read::ifc::position::{Distance, position};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::ifc::values::LARGEST_LENGTH;
use crate::read::step::{Record, Value};

/// Metres. A reading that arrives this near the next segment needs no second look.
const ARRIVES: f64 = 1e-3;
/// The second reading wins if it misses the next segment by less than this share of the first one's miss.
const CLEARLY_NEARER: f64 = 0.1;
/// Metres by which the second reading may miss where the first has no shape at all.
const ROUGHLY_ARRIVES: f64 = 1.0;
/// No program is known to write a clothoid's true parameter, which stays below this on any road.
const LARGEST_CLOTHOID_PARAMETER: f64 = 2.0;
/// Radians: a whole turn, with room for a rounded π.
const LARGEST_CONIC_PARAMETER: f64 = 2.0 * PI + 1e-6;
/// Metres. A transition between two nearly equal radii starts far along its spiral.
const FARTHEST_START: f64 = 1e19;
/// Steps for the table of arc lengths of one segment.
const STEPS_TO_MEASURE: usize = 200;

/// The attributes, which the second draft has in other places.
pub(crate) struct SegmentValues<'r> {
    pub placement: Value<'r>,
    pub start: Option<Value<'r>>,
    pub length: Value<'r>,
    pub parent: Value<'r>,
}

impl<'r> SegmentValues<'r> {
    pub fn of(record: &'r Record<'_>) -> Self {
        if record.len() == 4 {
            let [_transition, placement, length, parent] = record.attributes();
            return Self { placement, start: None, length, parent };
        }
        let [_transition, placement, start, length, parent] = record.attributes();
        Self { placement, start: start.given(), length, parent }
    }
}

/// A segment's placement, and whether it is 3D. A linear one, as drafts use, gives station and height.
pub(crate) fn segment_placement(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<(DAffine3, bool)> {
    if reader.kind_of(value) != "IFCAXIS2PLACEMENTLINEAR" {
        return placement_with_dimension(reader, value);
    }
    let position = position(reader, value)?;
    let (Distance::Station(station) | Distance::Length3d(station)) = position.distance else {
        refuse!(UnsupportedGeometry, position.id, "a segment cannot be placed by a parameter");
    };
    let origin = DVec3::new(station, position.offset.local.z + position.offset.rise, 0.0);
    Ok((axes(position.id, origin, position.axis.unwrap_or(DVec3::Z), position.normal)?, true))
}

/// Where a segment starts, if it is an IfcCurveSegment.
pub(super) fn segment_start(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Option<DVec3>> {
    if reader.kind_of(value) != "IFCCURVESEGMENT" {
        return Ok(None);
    }
    let record = reader.follow(value)?;
    let (placement, _) = segment_placement(reader, SegmentValues::of(&record).placement)?;
    Ok(Some(placement.translation))
}

/// Exporters type lengths as parameters and the reverse, so the reading that arrives at `next` wins. The last
/// segment has no `next`, and follows the habit of those before it, which `parameters_are_lengths` carries along.
pub(super) fn curve_segment(
    reader: &mut Reader<'_>,
    record: &Record<'_>,
    next: Option<DVec3>,
    parameters_are_lengths: &mut bool,
) -> Outcome<Curve> {
    let values = SegmentValues::of(record);
    let (placement, is_3d) = segment_placement(reader, values.placement)?;
    let size = values.length.number()?.abs();
    if size == 0.0 {
        return Ok(Curve { is_3d, ..Curve::default() });
    }
    let parent = reader.follow(values.parent)?;
    let is_typed_parameter = values.length.is_typed("IFCPARAMETERVALUE");
    let is_conic = kinds::CONICS.has(parent.kind);
    let is_plausible = match parent.kind {
        "IFCCLOTHOID" => size < LARGEST_CLOTHOID_PARAMETER && next.is_some(),
        _ => !is_conic || size * reader.units.radians <= LARGEST_CONIC_PARAMETER,
    };
    let mut read = |as_parameter: bool| -> Outcome<Curve> {
        let stretch = |reader: &mut Reader<'_>| parent_stretch(reader, record.id, &values, &parent, as_parameter);
        Ok(Curve { is_3d, ..reader.nested(record.id, stretch)?.transformed(&placement) })
    };
    let miss = |reading: &Outcome<Curve>| match (reading, next) {
        (Err(_), _) => f64::INFINITY,
        (Ok(curve), Some(next)) => {
            curve.segments.last().map_or(placement.translation, |(last, _)| last.end()).distance(next)
        }
        (Ok(_), None) => 0.0,
    };

    // First as the value is typed, and the other way only if that does not arrive.
    let mut as_parameter = is_typed_parameter && is_plausible && !*parameters_are_lengths;
    let mut reading = read(as_parameter);
    if miss(&reading) > ARRIVES && next.is_some() {
        let other = read(!as_parameter);
        if miss(&other) < CLEARLY_NEARER * miss(&reading) && (reading.is_ok() || miss(&other) < ROUGHLY_ARRIVES) {
            reading = other;
            as_parameter = !as_parameter;
        }
    }
    // Only a conic tells the habit: on a line the two readings are mostly the same.
    if is_typed_parameter && is_conic {
        *parameters_are_lengths = !as_parameter;
    }
    reading
}

/// The stretch of the parent, leaving the origin along x.
fn parent_stretch(
    reader: &mut Reader<'_>,
    id: u64,
    values: &SegmentValues<'_>,
    parent: &Record<'_>,
    as_parameter: bool,
) -> Outcome<Curve> {
    let units = reader.units;
    let start = values.start.map_or(Ok(0.0), Value::number)?;
    let run = values.length.number()?;
    let metres_a_unit = match parent.kind {
        "IFCLINE" if as_parameter => analytic::line(reader, parent)?.step.length(),
        "IFCCIRCLE" if as_parameter => analytic::circle_radius(reader, parent)? * units.radians,
        "IFCCLOTHOID" if as_parameter => analytic::clothoid_unit(reader, parent)?,
        _ => units.metres,
    };
    let from = start * metres_a_unit;
    let metres = run * metres_a_unit;
    let length = metres.abs();
    if length > LARGEST_LENGTH || from.abs() > FARTHEST_START {
        refuse!(Degenerate, id, "the segment is {length:e} m long from {from:e} m, allowed is at most 1e9 m");
    } else if length < NEGLIGIBLE {
        return Ok(Curve::default());
    }
    let single = |segment: Segment| Curve { segments: vec![(segment, length / units.metres)], ..Curve::default() };
    if let Some(law) = analytic::curvature(reader, parent, length)? {
        // On a line or a circle every start gives the same shape.
        let from = if law.is_constant() { 0.0 } else { from };
        return Ok(single(analytic::spiral(id, law, from, metres)?));
    }
    let stretch = if parent.kind == "IFCPOLYNOMIALCURVE" {
        let mut terms = analytic::polynomial(reader, parent)?;
        // The placement replaces the constant term, whose size would only cost digits.
        terms[0] = DVec3::ZERO;
        single(match as_parameter {
            true => Segment::curved(Form::Polynomial(terms), DAffine3::IDENTITY, start, start + run),
            false => polynomial_by_length(terms, from, from + metres),
        })
    } else {
        bounded_stretch(reader, values.parent, [start, start + run], as_parameter)?
    };
    from_origin(id, stretch)
}

/// The part of a bounded curve between two parameters or lengths, in the file's own numbers.
fn bounded_stretch(reader: &mut Reader<'_>, parent: Value<'_>, ends: [f64; 2], as_parameter: bool) -> Outcome<Curve> {
    let mut whole = super::curve(reader, parent)?;
    let is_tripled = reader.kind_of(parent) == "IFCELLIPSE";
    if is_tripled {
        // Once round either way from the first turn, since a stretch may pass the seam.
        whole.segments = [&whole.segments[..]; 3].concat();
        whole.first_parameter = -2.0 * PI / reader.units.radians;
    }
    if !as_parameter {
        reader.spend(STEPS_TO_MEASURE * whole.segments.len())?;
    }
    let [from, to] = ends.map(|value| match as_parameter {
        true => whole.place_of_parameter(value),
        false => place_of_length(&whole, value * reader.units.metres, is_tripled),
    });
    Ok(whole.between(from, to))
}

/// `is_tripled`: lengths count from a third of the way along.
fn place_of_length(curve: &Curve, length: f64, is_tripled: bool) -> f64 {
    let measured: Vec<Measured> = curve.segments.iter().map(|(segment, _)| Measured::new(segment.clone())).collect();
    let before = if is_tripled { measured.iter().map(|segment| segment.length).sum::<f64>() / 3.0 } else { 0.0 };
    let mut rest = length + before;
    for (index, segment) in measured.iter().enumerate() {
        if rest <= segment.length && segment.length > 0.0 {
            return index as f64 + segment.fraction_at(rest.max(0.0));
        }
        rest -= segment.length;
    }
    measured.len() as f64
}
