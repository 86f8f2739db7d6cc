//! IfcAlignmentHorizontalSegment.

use super::{Layout, predefined_type};
use crate::base::diagnostic::Outcome;
use crate::geometry::curve::{CantSegment, Curvature, NEGLIGIBLE};
use crate::read::ifc::curves::{Part, Transition, counted, placed, spiral};
use crate::read::ifc::reader::Reader;
use crate::read::step::Value;

/// Metres by which a cant's segment may miss the end of the bend that it belongs to, as both are rounded.
const SAME_END: f64 = 0.01;

pub(super) fn length(reader: &Reader<'_>, layout: &Layout<'_>) -> Outcome<f64> {
    let mut total = 0.0;
    for segment in &layout.segments {
        let [_start_tag, _end_tag, _point, _direction, _start_radius, _end_radius, length] = segment.attributes();
        total += reader.size(length)?;
    }
    Ok(total)
}

pub(super) fn parts(reader: &mut Reader<'_>, layout: &Layout<'_>, cants: &[CantSegment]) -> Outcome<Vec<Part>> {
    let mut parts = Vec::new();
    let mut distance = 0.0;
    for segment in &layout.segments {
        let [_start_tag, _end_tag, point, direction, start_radius, end_radius, length, gravity_height] =
            segment.attributes();
        let id = segment.id;
        let length = reader.size(length)?;
        // A layout ends with a segment of no length.
        if length < NEGLIGIBLE {
            continue;
        }
        let first = curvature(reader, start_radius)?;
        let change = curvature(reader, end_radius)? - first;
        let curve_type = predefined_type(segment);
        let local = match curve_type.as_str() {
            "LINE" => counted([spiral(id, Curvature::default(), 0.0, length)?]),
            "CIRCULARARC" => counted([spiral(id, Curvature::polynomial(&[first]), 0.0, length)?]),
            "VIENNESEBEND" => {
                let mut law = Transition::new(id, first, change, curve_type).laws(length)?.remove(0).law;
                let lean = reader.length_or_zero(gravity_height)? * roll_between(cants, distance, distance + length);
                swing_out(&mut law, &Transition::new(id, 0.0, lean, "VIENNESEBEND".to_owned()).laws(length)?[0].law);
                counted([spiral(id, law, 0.0, length)?])
            }
            _ => Transition::new(id, first, change, curve_type).curve(length)?,
        };
        let start = placed(reader.point(point)?.with_z(0.0), reader.angle(direction)?);
        parts.push(Part { id, curve: local.transformed(&start) });
        distance += length;
    }
    Ok(parts)
}

/// From a radius that is positive to the left, and zero for a straight.
fn curvature(reader: &Reader<'_>, radius: Value<'_>) -> Outcome<f64> {
    let radius = reader.signed_radius(radius)?;
    Ok(if radius == 0.0 { 0.0 } else { radius.recip() })
}

/// Radians by which the cant rolls the track between two distances.
fn roll_between(cants: &[CantSegment], from: f64, to: f64) -> f64 {
    let first = cants.partition_point(|cant| cant.start < from - SAME_END);
    let within = cants[first..].iter().take_while(|cant| cant.end <= to + SAME_END);
    within.map(|cant| cant.rolls[1] - cant.rolls[0]).sum()
}

/// In a Viennese bend it is the vehicle's centre of gravity that follows the smooth curve. Cant moves that centre
/// sideways by `lean`, so the track's own curvature gains the second derivative of that.
fn swing_out(law: &mut Curvature, lean: &Curvature) {
    for (power, term) in lean.terms.iter().enumerate().skip(2) {
        law.terms[power - 2] += term * (power * (power - 1)) as f64;
    }
}
