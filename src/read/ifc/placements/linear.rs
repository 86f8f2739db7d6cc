//! IfcLinearPlacement, in the forms of every schema version.

use glam::{DAffine3, DVec3};

use super::Link;
use crate::base::diagnostic::{Outcome, Rule, fault, refuse};
use crate::geometry::curve::Frame;
use crate::read::ifc::alignments::{directrix, note_use_of, reading_of_directions, stations, turn};
use crate::read::ifc::axes::{axes, placement};
use crate::read::ifc::position::position;
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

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
    let own = match (placed_along(reader, &attributes), attributes.cartesian.given()) {
        (Err(cause), Some(cartesian)) if cause.rule != Rule::LimitExceeded => {
            let cause = &cause.message;
            reader.note(fault!(AssumedReading, record.id, "CartesianPosition is used, as the curve fails: {cause}"));
            placement(reader, cartesian)?
        }
        (evaluated, _) => evaluated?,
    };
    Ok(Link { parent: attributes.parent, own })
}

fn placed_along(reader: &mut Reader<'_>, attributes: &Attributes<'_>) -> Outcome<DAffine3> {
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
    // The element's own placement, not that of a parent.
    if reader.path.len() == 1 {
        reader.station.get_or_insert(station);
    }

    let frame = directrix.track.frame(station);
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
