//! Revolved solids and surfaces.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::two_sections::{end_profiles, sweep};
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::base::figure::Figure;
use crate::base::limits::Meter;
use crate::geometry::curve::{Frame, Piece, Track};
use crate::geometry::profile::Profile;
use crate::geometry::solid::{SectionPlane, Sweep};
use crate::read::ifc::axes::{location, placement};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// Radians: a whole turn, with room for a coarsely rounded π.
const LARGEST_ANGLE: f64 = TAU + 0.01;
/// The same in degrees.
const LARGEST_DEGREES: f64 = 360.01;
/// Radians. A smaller angle is none.
const SMALLEST_ANGLE: f64 = 1e-9;
/// Radians. A whole turn that was written with a rounded π must still close.
const WHOLE_TURN: f64 = TAU - 1e-5;
/// An axis whose z is larger stands perpendicular to the profile.
const PERPENDICULAR: f64 = 1.0 - 1e-9;
/// Metres. The track needs a length even where the profile's middle lies on the axis.
const SMALLEST_TRACK_RADIUS: f64 = 0.01;

pub(super) fn revolved(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let [_swept_area, position, axis, angle] = record.attributes();
    let profiles = end_profiles(reader, record)?;
    let is_solid = !kinds::SWEPT_SURFACES.has(record.kind);
    let axis = reader.follow_to(axis, "IFCAXIS1PLACEMENT")?;
    let [point, direction] = axis.attributes();
    let pivot = location(reader, point)?;
    let axis = reader.optional_direction(direction)?.unwrap_or(DVec3::Z);
    let angle = if is_solid { signed_angle(reader, angle)? } else { TAU };
    if axis.z.abs() > PERPENDICULAR {
        refuse!(Degenerate, record.id, "the axis is perpendicular to the profile, so the sweep has no thickness");
    }
    let axis = axis * angle.signum();
    let angle = if angle.abs() > WHOLE_TURN { TAU } else { angle.abs() };
    let turned = revolution(record.id, profiles, pivot, axis, angle, reader.meter)?;
    Ok(Sweep { is_solid, position: placement(reader, position)?, ..turned })
}

/// Profiles in the xy plane, turned by a positive angle about a unit axis through `pivot`.
pub(super) fn revolution(
    id: u64,
    profiles: [Arc<Profile>; 2],
    pivot: DVec3,
    axis: DVec3,
    angle: f64,
    meter: &Meter,
) -> Outcome<Sweep> {
    // The track is the circle that the profile's middle describes, so that the section stays near it.
    let middle = profiles[0].middle().extend(0.0);
    let centre = pivot + axis * (middle - pivot).dot(axis);
    let outward = (middle - centre).try_normalize().unwrap_or(axis.cross(DVec3::Z).normalize());
    let radius = middle.distance(centre).max(SMALLEST_TRACK_RADIUS);
    let frame = |station: f64| {
        let turn = DVec2::from_angle(station / radius);
        let outward = outward * turn.x + axis.cross(outward) * turn.y;
        Frame::new(centre + outward * radius, axis.cross(outward), axis)
    };
    let mut pieces = Vec::new();
    Piece::fit(0.0, angle * radius, &frame, meter, &mut pieces)?;
    let plane = SectionPlane::of(&DAffine3::IDENTITY, frame(0.0));
    Ok(sweep(id, Track::new(pieces)?, profiles, plane, DAffine3::IDENTITY))
}

/// In radians, up to a turn either way.
fn signed_angle(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<f64> {
    let id = value.owner();
    let mut angle = reader.angle(value)?;
    if angle.abs() > LARGEST_ANGLE && angle.abs() <= LARGEST_DEGREES && reader.units.radians == 1.0 {
        reader.note(fault!(
            AssumedReading,
            id,
            "an angle of {angle} rad is more than a turn, and is read as degrees",
            angle = Figure(angle)
        ));
        angle = angle.to_radians();
    }
    if angle.abs() < SMALLEST_ANGLE || angle.abs() > LARGEST_ANGLE {
        refuse!(
            Degenerate,
            id,
            "the angle is {angle} rad, allowed is above zero and up to one turn",
            angle = Figure(angle)
        );
    }
    Ok(angle)
}
