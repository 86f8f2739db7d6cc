//! Profiles that are drawn with curves.

use glam::{DAffine3, DVec3};

use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::Curve;
use crate::geometry::profile::{Loop, Role, thickened};
use crate::read::ifc::curves;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::values::optional_list;
use crate::read::step::{Record, Value};

/// Steps for offsetting one segment of a centre line to both sides.
const STEPS_TO_THICKEN: usize = 2000;
/// Metres by which a curve may stray from a coordinate plane and still lie in it.
const IN_PLANE: f64 = 1e-6;

pub(super) fn closed(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Vec<Loop>> {
    let [_profile_type, _name, outer_curve, inner_curves] = record.attributes();
    let mut loops = vec![Loop::along(&flat_curve(reader, outer_curve)?, Role::Outer)];
    for void in optional_list(inner_curves)? {
        loops.push(Loop::along(&flat_curve(reader, void)?, Role::Void));
    }
    Ok(loops)
}

pub(super) fn open(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Vec<Loop>> {
    let [_profile_type, _name, curve] = record.attributes();
    Ok(vec![Loop::along(&flat_curve(reader, curve)?, Role::Open)])
}

pub(super) fn centre_line(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Vec<Loop>> {
    let [_profile_type, _name, curve, thickness] = record.attributes();
    let centre = flat_curve(reader, curve)?;
    reader.spend(STEPS_TO_THICKEN * centre.segments.len())?;
    Ok(thickened(&centre, reader.radius(thickness)?))
}

/// A curve in the xy plane. Some programs write 3D points in the yz or the xz plane instead.
fn flat_curve(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Curve> {
    let curve = curves::curve(reader, value)?;
    let keeps_to = |normal: usize| {
        let level = curve.segments[0].0.start()[normal];
        let mut samples = curve.segments.iter().flat_map(|(segment, _)| [segment.at(0.5).0, segment.at(1.0).0]);
        samples.all(|point| (point[normal] - level).abs() < IN_PLANE)
    };
    if !curve.is_3d || keeps_to(2) {
        return Ok(curve);
    }
    let id = value.reference()?;
    // In both, z becomes y, and the plane's normal becomes z.
    let (to_flat, plane) = if keeps_to(0) {
        (DAffine3::from_cols(DVec3::Z, DVec3::X, DVec3::Y, DVec3::ZERO), "y and z")
    } else if keeps_to(1) {
        (DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::Y, DVec3::ZERO), "x and z")
    } else {
        refuse!(Degenerate, id, "the profile's curve is 3D, and lies in no coordinate plane")
    };
    reader.note(fault!(AssumedReading, id, "the profile's curve is 3D; its {plane} are read as x and y"));
    Ok(curve.transformed(&to_flat))
}
