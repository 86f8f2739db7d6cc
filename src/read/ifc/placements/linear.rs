//! IfcLinearPlacement, in the forms of every schema version.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::Link;
use crate::base::diagnostic::{Outcome, Rule, fault, refuse};
use crate::geometry::curve::{Directrix, Frame, Track};
use crate::read::ifc::alignments::{directrix, note_use_of, reading_of_directions, stations, turn};
use crate::read::ifc::axes::{axes, is_missing, placement};
use crate::read::ifc::position::position;
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

/// Metres by which a distance that is meant for a kink may pass it: it may be rounded to the millimetre.
const ROUNDED_DISTANCE: f64 = 0.0006;
/// Radians. A joint that turns less is smooth but for rounding.
const KINK: f64 = 1e-5;
/// Metres by which CartesianPosition may be off, its coordinates and the distance each being rounded to the millimetre.
const SAME_PLACE: f64 = 0.002;
/// Of 10°. CartesianPosition often stands plumb where the curve has a gradient and cant.
const ALIKE_COSINE: f64 = 0.984_808;

/// The attributes, of which each version has some.
struct Attributes<'r> {
    parent: Option<Value<'r>>,
    curve: Option<Value<'r>>,
    position: Value<'r>,
    /// An IfcOrientationExpression, or in later drafts a fuller position.
    orientation: Option<Value<'r>>,
    cartesian: Value<'r>,
}

impl<'r> Attributes<'r> {
    fn of(record: &'r Record<'_>) -> Self {
        match record.len() {
            // IFC 4.3.
            ..=3 => {
                let [parent, position, cartesian] = record.attributes();
                Self { parent: Some(parent), curve: None, position, orientation: None, cartesian }
            }
            // IFC 4.1.
            4 => {
                let [curve, position, orientation, cartesian] = record.attributes();
                Self { parent: None, curve: Some(curve), position, orientation: orientation.given(), cartesian }
            }
            // IFC 4.2 and the first drafts.
            _ => {
                let [parent, curve, position, orientation, cartesian] = record.attributes();
                Self { parent: Some(parent), curve: Some(curve), position, orientation: orientation.given(), cartesian }
            }
        }
    }
}

pub(super) fn link<'r>(reader: &mut Reader<'_>, record: &'r Record<'_>) -> Outcome<Link<'r>> {
    let attributes = Attributes::of(record);
    let link = |own: DAffine3, stated: Option<DAffine3>, along| Link { parent: attributes.parent, own, stated, along };
    let cartesian = attributes.cartesian.given();
    if attributes.orientation.is_none() && is_missing(reader, attributes.position) {
        return Ok(link(placement(reader, attributes.cartesian)?, None, None));
    }
    let mut along = None;
    match (placed_along(reader, &attributes, &mut along), cartesian) {
        (Err(cause), Some(cartesian)) if cause.rule != Rule::LimitExceeded => {
            let cause = &cause.message;
            reader.note(fault!(AssumedReading, record.id, "CartesianPosition is used, as the curve fails: {cause}"));
            Ok(link(placement(reader, cartesian)?, None, None))
        }
        // Beside a sound curve, a CartesianPosition that cannot be read costs nothing.
        (evaluated, _) => Ok(link(evaluated?, cartesian.and_then(|value| placement(reader, value).ok()), along)),
    }
}

/// Warns if a placement's CartesianPosition is not where its curve puts it. Programs state it within the parent or
/// within the project, so `evaluated` has both.
pub(super) fn compare(reader: &mut Reader<'_>, id: u64, stated: DAffine3, evaluated: [DAffine3; 2]) {
    let apart = |placement: &DAffine3| placement.translation.distance(stated.translation);
    let [within_parent, within_project] = evaluated;
    let nearer = if apart(&within_project) < apart(&within_parent) { within_project } else { within_parent };
    let metres = apart(&nearer);
    let cosine = nearer.x_axis.dot(stated.x_axis).min(nearer.z_axis.dot(stated.z_axis));
    if metres > SAME_PLACE || cosine < ALIKE_COSINE {
        let degrees = cosine.clamp(-1.0, 1.0).acos().to_degrees();
        reader.note(fault!(
            PlacementsDisagree,
            id,
            "CartesianPosition is {metres:.3} m and {degrees:.1}° from the place along the curve, which is used"
        ));
    }
}

/// The frame at a station. On a kink, or past it by rounding, it is that of the segment before.
fn frame_before_kink(track: &Track, station: f64) -> Frame {
    let frame = track.frame(station);
    let before = track.piece_at(station - ROUNDED_DISTANCE);
    if before.end > station {
        return frame;
    }
    let arriving = before.frame(before.end);
    let leaving = track.frame(before.end);
    if arriving.ahead().distance(leaving.ahead()) > KINK { arriving } else { frame }
}

/// The placement within the curve's coordinates. `along` gets the curve and the station.
fn placed_along(
    reader: &mut Reader<'_>,
    attributes: &Attributes<'_>,
    along: &mut Option<(Arc<Directrix>, f64)>,
) -> Outcome<DAffine3> {
    let mut at = attributes.position;
    let mut orientation = None;
    if let Some(value) = attributes.orientation {
        match reader.follow(value)? {
            record if record.kind == "IFCORIENTATIONEXPRESSION" => orientation = Some(record),
            _ => at = value,
        }
    }
    let position = position(reader, at)?;
    let Some(basis) = position.basis.or(attributes.curve.and_then(Value::as_reference)) else {
        refuse!(WrongType, position.id, "the position names no curve");
    };
    let directrix = directrix(reader, position.id, basis)?;
    let station = stations(reader, &directrix, std::slice::from_ref(&position))[0];
    note_use_of(reader, &directrix, position.id, station, station);
    *along = Some((directrix.clone(), station));

    let frame = frame_before_kink(&directrix.track, station);
    let origin = frame.origin + position.offset.vector(frame);
    if let Some(orientation) = orientation {
        // IFC 4.1 stands plumb, and reads its two axes along the curve.
        let [lateral_axis, vertical_axis] = orientation.attributes();
        let level = frame.plumb().rotation;
        let left = level * reader.optional_direction(lateral_axis)?.unwrap_or(DVec3::Y);
        let up = level * reader.optional_direction(vertical_axis)?.unwrap_or(DVec3::Z);
        return axes(orientation.id, origin, up, Some(left.cross(up)));
    } else if position.is_ifc4x1 {
        return Ok(Frame { origin, ..frame.plumb() }.affine());
    }
    let reading = reading_of_directions(reader, position.id, &[(&position, frame)]);
    Ok(DAffine3 { translation: origin, ..frame.affine() * turn(&position, frame, reading)? })
}
