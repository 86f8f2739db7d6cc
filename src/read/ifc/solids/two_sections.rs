//! What extrusions, revolutions, disks and fixed-reference sweeps share: each is two sections on a track.

use std::sync::Arc;

use glam::DAffine3;

use crate::base::diagnostic::Outcome;
use crate::geometry::curve::Track;
use crate::geometry::profile::Profile;
use crate::geometry::solid::{Section, SectionPlane, Sweep, SweepKind};
use crate::read::ifc::profiles::{open_notches, profile};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::Record;

/// A solid with one profile at each end of the track.
pub(super) fn sweep(
    id: u64,
    track: Track,
    profiles: [Arc<Profile>; 2],
    plane: SectionPlane,
    position: DAffine3,
) -> Sweep {
    let ends = [track.start(), track.end()].into_iter().zip(profiles);
    Sweep {
        id,
        kind: SweepKind::Plain,
        sections: ends.map(|(station, profile)| Section { station, profile, plane }).collect(),
        track: Arc::new(track),
        directrix: None,
        guides: Vec::new(),
        is_solid: true,
        position,
    }
}

/// The start and end profile of an extrusion or revolution.
pub(super) fn end_profiles(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<[Arc<Profile>; 2]> {
    let [swept_area, _position, _direction, _extent, end_swept_area] = record.attributes();
    let start = profile(reader, swept_area)?;
    let end = if kinds::TAPERED_SOLIDS.has(record.kind) { profile(reader, end_swept_area)? } else { start.clone() };
    let mut profiles = [start, end];
    open_notches(reader, &mut profiles)?;
    Ok(profiles)
}
