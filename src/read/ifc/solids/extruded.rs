//! Extruded solids and surfaces.

use glam::{DAffine3, DVec3};

use super::two_sections::{end_profiles, sweep};
use crate::base::diagnostic::{Outcome, refuse};
use crate::base::figure::Figure;
use crate::geometry::curve::{Frame, NEGLIGIBLE, Piece, Track};
use crate::geometry::solid::{SectionPlane, Sweep};
use crate::read::ifc::axes::placement;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::Record;

/// The sine of the angle below which a direction lies in the profile's plane.
const IN_PLANE: f64 = 1e-9;

pub(super) fn extruded(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let [_swept_area, position, direction, depth] = record.attributes();
    let profiles = end_profiles(reader, record)?;
    let direction = reader.direction(direction)?;
    let depth = reader.length(depth)?;
    let is_solid = !kinds::SWEPT_SURFACES.has(record.kind);
    if depth.abs() < NEGLIGIBLE || is_solid && direction.z.abs() < IN_PLANE {
        refuse!(
            Degenerate,
            record.id,
            "the extrusion rises {} m from its profile's plane",
            Figure(depth * direction.z)
        );
    }
    // Through the profile's middle, since the profile itself may be drawn at map coordinates.
    let frame = Frame::new(profiles[0].middle().extend(0.0), direction * depth.signum(), DVec3::X);
    let track = Track::new(vec![Piece::straight(0.0, depth.abs(), frame, frame.ahead())])?;
    let plane = SectionPlane::of(&DAffine3::IDENTITY, frame);
    Ok(Sweep { is_solid, ..sweep(record.id, track, profiles, plane, placement(reader, position)?) })
}
