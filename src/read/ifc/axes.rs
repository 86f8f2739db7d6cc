//! Axis placements and transformation operators.

use glam::{DAffine2, DAffine3, DVec3};

use super::reader::{Reader, wrong_entity};
use super::schema::kinds;
use crate::base::diagnostic::{Outcome, refuse};
use crate::read::step::Value;

/// The sine of the angle below which two directions span no plane.
const PARALLEL: f64 = 1e-9;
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

/// An IfcAxis2Placement2D or 3D, and whether it is 3D.
pub(super) fn placement_with_dimension(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<(DAffine3, bool)> {
    let record = reader.follow(value)?;
    match record.kind {
        "IFCAXIS2PLACEMENT2D" => {
            let [location, ref_direction] = record.attributes();
            let x = reader.optional_direction(ref_direction)?;
            Ok((axes(record.id, reader.point(location)?, DVec3::Z, x)?, false))
        }
        "IFCAXIS2PLACEMENT3D" => {
            let [location, axis, ref_direction] = record.attributes();
            let z = reader.optional_direction(axis)?.unwrap_or(DVec3::Z);
            let x = reader.optional_direction(ref_direction)?;
            Ok((axes(record.id, reader.point(location)?, z, x)?, true))
        }
        _ => Err(wrong_entity(value, &record, kinds::AXIS_PLACEMENTS.name)),
    }
}

/// An IfcAxis2Placement2D or 3D; the identity where unset.
pub(super) fn placement(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<DAffine3> {
    value.given().map_or(Ok(DAffine3::IDENTITY), |value| Ok(placement_with_dimension(reader, value)?.0))
}

/// Any IfcCartesianTransformationOperator. Axis2 only decides whether it mirrors.
pub(super) fn operator(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<DAffine3> {
    let record = reader.follow_in(value, &kinds::OPERATORS)?;
    let is_3d = kinds::OPERATORS_3D.has(record.kind);
    let [axis1, axis2, origin, scale, axis3, scale2, scale3] = record.attributes();
    // A 2D operator has no Axis3, so its Scale2 stands in that place.
    let scale2 = if is_3d { scale2 } else { axis3 };

    let first = reader.optional_direction(axis1)?;
    let second = reader.optional_direction(axis2)?;
    let z = if is_3d { reader.optional_direction(axis3)?.unwrap_or(DVec3::Z) } else { DVec3::Z };
    let x = first.or(second.filter(|_| !is_3d).map(|y| y.cross(z)));
    let mut transform = axes(record.id, reader.point(origin)?, z, x)?;
    if second.is_some_and(|y| y.dot(transform.y_axis) < 0.0) {
        transform.y_axis = -transform.y_axis;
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
