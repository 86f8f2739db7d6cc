//! Axis placements and transformation operators.

use glam::{DAffine2, DAffine3, DVec3};

use super::reader::{Reader, wrong_entity};
use super::schema::kinds;
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::read::step::Value;

/// The sine of the angle below which two directions span no plane.
const PARALLEL: f64 = 1e-9;
/// The cosine below which Axis2 stands square to y but for rounding, and so does not say which way y points.
const SQUARE: f64 = 1e-6;
/// An operator that enlarges more turns a metre into more than any length that we accept.
const LARGEST_SCALE: f64 = 1e9;

/// The xy part of a placement.
pub(super) fn planar(placement: DAffine3) -> DAffine2 {
    DAffine2::from_cols(placement.x_axis.truncate(), placement.y_axis.truncate(), placement.translation.truncate())
}

/// Right-handed axes. `z` is exact, and `x` is made perpendicular to it.
pub(super) fn axes(id: u64, origin: DVec3, z: DVec3, x: Option<DVec3>) -> Outcome<DAffine3> {
    let x = x.unwrap_or(if z.cross(DVec3::X).length() < PARALLEL { DVec3::Y } else { DVec3::X });
    let y = z.cross(x);
    if y.length() < PARALLEL {
        refuse!(Degenerate, id, "its two directions are parallel, so they span no plane");
    }
    let y = y.normalize();
    Ok(DAffine3::from_cols(y.cross(z), y, z, origin))
}

/// Notes the error if a part of a placement that the schema requires is unset, and says whether it is.
pub(super) fn is_missing(reader: &mut Reader<'_>, value: Value<'_>) -> bool {
    let is_missing = value.given().is_none();
    if is_missing {
        reader.note(fault!(WrongType, value.owner(), "{} has no value; it is taken to move nothing", value.place()));
    }
    is_missing
}

/// A placement's point; the origin, with an error, where unset.
pub(super) fn location(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<DVec3> {
    if is_missing(reader, value) { Ok(DVec3::ZERO) } else { reader.point(value) }
}

/// An IfcAxis2Placement2D or 3D, and whether it is 3D; the identity, with an error, where unset.
pub(super) fn placement_with_dimension(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<(DAffine3, bool)> {
    if is_missing(reader, value) {
        return Ok((DAffine3::IDENTITY, false));
    }
    let record = reader.follow(value)?;
    match record.kind {
        "IFCAXIS2PLACEMENT2D" => {
            let [point, ref_direction] = record.attributes();
            let x = reader.optional_direction(ref_direction)?;
            Ok((axes(record.id, location(reader, point)?, DVec3::Z, x)?, false))
        }
        "IFCAXIS2PLACEMENT3D" => {
            let [point, axis, ref_direction] = record.attributes();
            let z = reader.optional_direction(axis)?.unwrap_or(DVec3::Z);
            let x = reader.optional_direction(ref_direction)?;
            Ok((axes(record.id, location(reader, point)?, z, x)?, true))
        }
        _ => Err(wrong_entity(value, &record, kinds::AXIS_PLACEMENTS.name)),
    }
}

/// An IfcAxis2Placement2D or 3D; the identity where unset.
pub(super) fn placement(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<DAffine3> {
    value.given().map_or(Ok(DAffine3::IDENTITY), |value| Ok(placement_with_dimension(reader, value)?.0))
}

/// Any IfcCartesianTransformationOperator, with the axes that the schema's IfcBaseAxis gives it.
pub(super) fn operator(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<DAffine3> {
    if is_missing(reader, value) {
        return Ok(DAffine3::IDENTITY);
    }
    let record = reader.follow_in(value, &kinds::OPERATORS)?;
    let is_3d = kinds::OPERATORS_3D.has(record.kind);
    let [axis1, axis2, origin, scale, axis3, scale2, scale3] = record.attributes();
    // A 2D operator has no Axis3, so its Scale2 stands in that place.
    let scale2 = if is_3d { scale2 } else { axis3 };

    let first = reader.optional_direction(axis1)?;
    let second = reader.optional_direction(axis2)?;
    let z = if is_3d { reader.optional_direction(axis3)?.unwrap_or(DVec3::Z) } else { DVec3::Z };
    let x = first.or(second.filter(|_| !is_3d).map(|y| y.cross(z)));
    let mut transform = axes(record.id, location(reader, origin)?, z, x)?;
    // The other two axes leave y only its sign. In 3D an unset Axis2 is (0,1,0), which can make a mirror too.
    let towards_y = second.or(is_3d.then_some(DVec3::Y));
    if towards_y.is_some_and(|y| y.dot(transform.y_axis) < -SQUARE) {
        transform.y_axis = -transform.y_axis;
        if second.is_none() {
            reader.note(fault!(
                AssumedReading,
                record.id,
                "Axis2 is unset, so the schema makes this operator a mirror"
            ));
        }
    }

    let scale = scale.optional(Value::number)?.unwrap_or(1.0);
    let or_uniform = |value: Value<'_>| value.given().map_or(Ok(scale), Value::number);
    let scales = DVec3::new(scale, or_uniform(scale2)?, if is_3d { or_uniform(scale3)? } else { 1.0 });
    let largest = scales.abs().max_element();
    if largest > LARGEST_SCALE {
        refuse!(Degenerate, record.id, "its scale is {largest:e}, allowed is at most {LARGEST_SCALE:e}");
    }
    Ok(transform * DAffine3::from_scale(scales))
}
