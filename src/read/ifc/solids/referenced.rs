//! Sweeps whose profile's x follows a fixed reference. The directrix-derived kind adds the cant.

use super::stretch::stretch;
use super::two_sections::sweep;
use crate::base::diagnostic::{Outcome, fault};
use crate::geometry::curve::Frame;
use crate::geometry::solid::{SectionPlane, Sweep};
use crate::read::ifc::axes::placement;
use crate::read::ifc::profiles::swept_profile;
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

/// The sine of the angle below which the reference lies along the directrix, and so gives no direction across it.
const PARALLEL: f64 = 1e-6;

pub(super) fn referenced(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let [swept_area, position, curve, start_param, end_param, fixed_reference] = record.attributes();
    let profile = swept_profile(reader, swept_area)?;
    let reference = reader.direction(fixed_reference)?;
    let (directrix, [from, to]) = stretch(reader, record.id, [curve, start_param, end_param], profile.thickness())?;
    for piece in directrix.track.between(from, to) {
        let ends = [piece.start.max(from), piece.end.min(to)];
        if let Some(at) = ends.into_iter().find(|&at| piece.frame(at).ahead().cross(reference).length() < PARALLEL) {
            return Err(fault!(Degenerate, record.id, "FixedReference is parallel to the directrix").at_station(at));
        }
    }
    let has_cant = record.kind == "IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID" && directrix.is_alignment;
    let track = directrix.track.refitted(from, to, reader.meter, |piece, station| {
        let frame = piece.frame(station);
        Frame::new(frame.origin, frame.ahead(), reference).rolled(if has_cant { frame.roll() } else { 0.0 })
    })?;
    let made = sweep(record.id, track, [profile.clone(), profile], SectionPlane::SQUARE, placement(reader, position)?);
    Ok(Sweep { directrix: Some(directrix), ..made })
}
