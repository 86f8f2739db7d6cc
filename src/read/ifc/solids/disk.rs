//! IfcSweptDiskSolid: bars, pipes and cables.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::stretch::stretch;
use super::two_sections::sweep;
use super::untwisted::untwisted;
use crate::base::diagnostic::{Outcome, refuse};
use crate::base::limits::Meter;
use crate::geometry::curve::{Curve, Directrix, Measured, Segment, Track};
use crate::geometry::profile::{Profile, Role, shapes};
use crate::geometry::solid::{SectionPlane, Sweep};
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

pub(super) fn disk(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let id = record.id;
    let [curve, radius, inner_radius, start_param, end_param, fillet_radius] = record.attributes();
    let radius = reader.radius(radius)?;
    let inner = reader.size_or_zero(inner_radius)?;
    if inner >= radius {
        refuse!(Degenerate, id, "the inner radius, {inner} m, must be below {radius} m");
    }
    let mut loops = vec![shapes::ellipse(Role::Outer, DVec2::splat(radius))];
    if inner > 0.0 {
        loops.push(shapes::ellipse(Role::Void, DVec2::splat(inner)));
    }
    let profile = Arc::new(Profile::new(id, loops, "ellipse"));

    let (directrix, range) = stretch(reader, id, [curve, start_param, end_param])?;
    let fillet = reader.size_or_zero(fillet_radius)?;
    let track = match fillet > 0.0 {
        true => rounded_track(id, &directrix.track, range, fillet, reader.meter)?,
        false => untwisted(&directrix, range, None, reader.meter)?,
    };
    let made = sweep(id, track, [profile.clone(), profile], SectionPlane::SQUARE, DAffine3::IDENTITY);
    Ok(Sweep { directrix: directrix.is_alignment.then_some(directrix), ..made })
}

/// The stretch of a polyline's track, with its corners rounded.
fn rounded_track(id: u64, track: &Track, [from, to]: [f64; 2], radius: f64, meter: &Meter) -> Outcome<Track> {
    let mut corners = vec![track.frame(from).origin];
    corners.extend(track.between(from, to).map(|piece| piece.point(piece.end.min(to))));
    let segments = filleted(&corners, radius).segments.into_iter();
    let segments: Vec<Measured> = segments.map(|(segment, _)| Measured::new(segment)).collect();
    let mut rounded = Directrix::new(id, Track::upright(&segments, meter)?, true, false);
    rounded.segments = segments.into_iter().map(|measured| (measured, 0.0, 1.0)).collect();
    untwisted(&rounded, [0.0, rounded.track.end()], None, meter)
}

/// A polyline with its corners rounded. A radius shrinks where its legs are too short for it.
fn filleted(corners: &[DVec3], radius: f64) -> Curve {
    let mut curve = Curve::default();
    let mut reached = corners[0];
    for (index, three) in corners.windows(3).enumerate() {
        let corner = three[1];
        let arriving = (corner - three[0]).normalize_or_zero();
        let leaving = (three[2] - corner).normalize_or_zero();
        let half_turn = arriving.cross(leaving).length().atan2(arriving.dot(leaving)) / 2.0;
        // The arc touches both legs r·tan(turn/2) from the corner. It leaves half the next leg to the next corner.
        let share_of_next = if index + 3 == corners.len() { 1.0 } else { 0.5 };
        let room = reached.distance(corner).min(corner.distance(three[2]) * share_of_next);
        let setback = (radius * half_turn.tan()).min(room);
        let start = corner - arriving * setback;
        let end = corner + leaving * setback;
        let middle = corner + (leaving - arriving).normalize_or_zero() * setback * (half_turn / 2.0).tan();
        curve.push(Segment::Line(reached, start), 1.0);
        curve.push(Segment::arc_through(start, middle, end).map_or(Segment::Line(start, end), |(arc, _)| arc), 1.0);
        reached = end;
    }
    curve.push(Segment::Line(reached, corners[corners.len() - 1]), 1.0);
    curve
}
