//! Axis placements, transformation operators and the chains that place an element.

use glam::{DAffine2, DAffine3, DVec3};

use super::Reader;
use super::position::Axes;
use super::reader::wrong_entity;
use crate::base::diagnostic::{Outcome, Rule, fault, refuse};
use crate::geometry::curve::Frame;
use crate::read::step::{Record, Value};

/// The xy part of a placement.
pub(super) fn planar(placement: DAffine3) -> DAffine2 {
    DAffine2::from_cols(placement.x_axis.truncate(), placement.y_axis.truncate(), placement.translation.truncate())
}

/// `z` is exact, and `x` is made perpendicular to it.
pub(super) fn axes(id: u64, origin: DVec3, z: DVec3, x: Option<DVec3>) -> Outcome<DAffine3> {
    let x = x.unwrap_or(if z.cross(DVec3::X).length() < 1e-9 { DVec3::Y } else { DVec3::X });
    let y = z.cross(x);
    if y.length() < 1e-9 {
        refuse!(Degenerate, id, "its two directions are parallel, so they span no plane");
    }
    let y = y.normalize();
    Ok(DAffine3::from_cols(y.cross(z), y, z, origin))
}

impl Reader<'_> {
    /// An IfcAxis2Placement2D or 3D, and whether it is 3D.
    pub(super) fn placement_with_dimension(&mut self, value: Value<'_>) -> Outcome<(DAffine3, bool)> {
        let record = self.follow(value)?;
        let (z, x) = match record.kind {
            "IFCAXIS2PLACEMENT2D" => (None, self.optional_direction(record.get(1))?),
            "IFCAXIS2PLACEMENT3D" => (self.optional_direction(record.get(1))?, self.optional_direction(record.get(2))?),
            _ => return Err(wrong_entity(value, &record, "an axis placement")),
        };
        let placement = axes(record.id, self.point(record.get(0))?, z.unwrap_or(DVec3::Z), x)?;
        Ok((placement, record.kind.ends_with("3D")))
    }

    /// The identity where unset.
    pub(super) fn placement(&mut self, value: Value<'_>) -> Outcome<DAffine3> {
        value.given().map_or(Ok(DAffine3::IDENTITY), |value| Ok(self.placement_with_dimension(value)?.0))
    }

    /// Any IfcCartesianTransformationOperator. Axis2 only decides whether it mirrors.
    pub(super) fn operator(&mut self, value: Value<'_>) -> Outcome<DAffine3> {
        let record = self.follow_to(value, "IFCCARTESIANTRANSFORMATIONOPERATOR")?;
        let is_3d = record.kind.contains("3D");
        let (first, second) = (self.optional_direction(record.get(0))?, self.optional_direction(record.get(1))?);
        let z = if is_3d { self.optional_direction(record.get(4))? } else { None }.unwrap_or(DVec3::Z);
        let x = first.or(second.filter(|_| !is_3d).map(|y| y.cross(z)));
        let mut transform = axes(record.id, self.point(record.get(2))?, z, x)?;
        if second.is_some_and(|y| y.dot(transform.y_axis) < 0.0) {
            transform.y_axis = -transform.y_axis;
        }
        let scale = record.get(3).optional(Value::number)?.unwrap_or(1.0);
        let other = |index: usize| record.get(index).given().map_or(Ok(scale), Value::number);
        let scales = if is_3d { DVec3::new(scale, other(5)?, other(6)?) } else { DVec3::new(scale, other(4)?, 1.0) };
        if scales.abs().max_element() > 1e9 {
            refuse!(Degenerate, record.id, "its scale is {:e}, allowed is at most 1e9", scales.abs().max_element());
        }
        Ok(transform * DAffine3::from_scale(scales))
    }

    /// From an element's coordinates to the project's.
    pub(super) fn object_placement(&mut self, value: Value<'_>) -> Outcome<DAffine3> {
        Ok(self.chain(value, false)?.0)
    }

    /// The placement and the length of its chain. Parents are kept, as most are shared.
    fn chain(&mut self, value: Value<'_>, is_parent: bool) -> Outcome<(DAffine3, usize)> {
        let Some(id) = value.optional(Value::reference)? else { return Ok((DAffine3::IDENTITY, 0)) };
        if let Some(&(placement, depth)) = self.placements.get(&id) {
            self.require_depth(id, self.path.len() + depth - 1)?;
            return Ok((placement, depth));
        }
        let (record, notes) = (self.follow(value)?, self.notes.len());
        let placed = self.nested(id, |reader| {
            let (parent, own) = match record.kind {
                "IFCLOCALPLACEMENT" => (Some(record.get(0)), reader.placement_with_dimension(record.get(1))?.0),
                "IFCLINEARPLACEMENT" | "IFCLINEARSPANPLACEMENT" => reader.linear_placement(&record)?,
                "IFCGRIDPLACEMENT" => refuse!(UnsupportedGeometry, id, "IFCGRIDPLACEMENT is not supported"),
                _ => return Err(wrong_entity(value, &record, "an object placement")),
            };
            let (above, depth) = parent.map_or(Ok((DAffine3::IDENTITY, 0)), |parent| reader.chain(parent, true))?;
            Ok((above * own, depth + 1))
        })?;
        if is_parent && self.notes.len() == notes {
            self.placements.insert(id, placed);
        }
        Ok(placed)
    }

    /// The parent placement, and the placement within it.
    fn linear_placement<'r>(&mut self, record: &'r Record<'_>) -> Outcome<(Option<Value<'r>>, DAffine3)> {
        let is_final_form = record.len() <= 3;
        // IFC 4.1 starts with the curve; IFC 4.2 and the first drafts put the parent before it.
        let curve = usize::from(record.len() > 4);
        let parent = (is_final_form || curve == 1).then(|| record.get(0));
        let evaluated = match is_final_form {
            true => self.placed_along(None, record.get(1), None),
            false => self.placed_along(Some(record.get(curve)), record.get(curve + 1), record.get(curve + 2).given()),
        };
        match (evaluated, record.get(if is_final_form { 2 } else { curve + 3 }).given()) {
            (Ok(placement), _) => Ok((parent, placement)),
            (Err(cause), Some(cartesian)) if cause.rule != Rule::LimitExceeded => {
                let message = &cause.message;
                self.note(fault!(
                    AssumedReading,
                    record.id,
                    "CartesianPosition is used, as the curve fails: {message}"
                ));
                Ok((parent, self.placement(cartesian)?))
            }
            (Err(cause), _) => Err(cause),
        }
    }

    fn placed_along(&mut self, curve: Option<Value<'_>>, at: Value<'_>, turn: Option<Value<'_>>) -> Outcome<DAffine3> {
        let turn = turn.map(|value| Outcome::Ok((value, self.follow(value)?))).transpose()?;
        let (at, orientation) = match turn {
            Some((value, record)) if record.kind != "IFCORIENTATIONEXPRESSION" => (value, None),
            other => (at, other.map(|(_, record)| record)),
        };
        let position = self.position(at)?;
        let Some(basis) = position.basis.or(curve.and_then(Value::as_reference)) else {
            refuse!(WrongType, position.id, "the position names no curve");
        };
        let directrix = self.directrix(position.id, basis)?;
        let station = self.stations(&directrix, std::slice::from_ref(&position))[0];
        self.note_use_of(&directrix, position.id, station, station);
        // The element's own placement, not that of a parent.
        self.station = self.station.or((self.path.len() == 1).then_some(station));
        let frame = directrix.track.frame(station);
        let origin = frame.origin + position.offset.vector(frame);
        if let Some(orientation) = orientation {
            let level = frame.plumb().rotation;
            let left = level * self.optional_direction(orientation.get(0))?.unwrap_or(DVec3::Y);
            let up = level * self.optional_direction(orientation.get(1))?.unwrap_or(DVec3::Z);
            return axes(orientation.id, origin, up, Some(left.cross(up)));
        }
        if position.is_ifc4x1 {
            return Ok(Frame { origin, ..frame.plumb() }.affine());
        }
        let reading: Axes = self.reading_of_directions(position.id, &[(&position, frame)]);
        Ok(DAffine3 { translation: origin, ..frame.affine() * position.turn(frame, reading)? })
    }
}
