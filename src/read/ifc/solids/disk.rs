//! IfcSweptDiskSolid: bars, pipes and cables.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::parameters::CLOSED;
use super::stretch::{short_stretch, stretch};
use super::two_sections::sweep;
use super::untwisted::{untwisted, untwisted_segments};
use crate::base::diagnostic::{Outcome, refuse};
use crate::base::figure::Figure;
use crate::base::limits::Meter;
use crate::geometry::curve::{Directrix, Measured, NEGLIGIBLE, Segment, Track};
use crate::geometry::profile::{Profile, Role, shapes};
use crate::geometry::solid::{SectionPlane, Sweep};
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

/// Radians. A smaller roll moves no point of any disk measurably.
const NO_ROLL: f64 = 1e-7;
/// Radians. The ends of a closed curve that differ by more in direction make a corner, and stay ends.
const SMOOTH_JOINT: f64 = 1e-3;

pub(super) fn disk(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let id = record.id;
    let [curve, radius, inner_radius, start_param, end_param, fillet_radius] = record.attributes();
    let radius = reader.radius(radius)?;
    let inner = reader.size_or_zero(inner_radius)?;
    if inner >= radius {
        refuse!(
            Degenerate,
            id,
            "the inner radius, {inner} m, must be below {radius} m",
            inner = Figure(inner),
            radius = Figure(radius)
        );
    }
    let profile = disk_profile(id, radius, inner);
    let fillet = reader.size_or_zero(fillet_radius)?;
    let meter = reader.meter;
    let along = [curve, start_param, end_param];
    let (track, alignment) = match short_stretch(reader, id, along, 2.0 * radius)? {
        Some(segments) if fillet > 0.0 => {
            let starts = segments.iter().map(|measured| measured.segment.start());
            let corners: Vec<DVec3> = starts.chain(segments.last().map(|last| last.segment.end())).collect();
            let is_polygonal = segments.iter().all(|measured| matches!(measured.segment, Segment::Line(..)));
            (untwisted_segments(&if is_polygonal { filleted(&corners, fillet) } else { segments }, meter)?, None)
        }
        Some(segments) => (untwisted_segments(&segments, meter)?, None),
        None => {
            let (directrix, range) = stretch(reader, id, along, 2.0 * radius)?;
            (track_along(&directrix, range, fillet, meter)?, directrix.is_alignment.then_some(directrix))
        }
    };
    let track = closed_without_twist(track, meter)?;
    let made = sweep(id, track, [profile.clone(), profile], SectionPlane::SQUARE, DAffine3::IDENTITY);
    Ok(Sweep { directrix: alignment, ..made })
}

fn disk_profile(id: u64, radius: f64, inner: f64) -> Arc<Profile> {
    let mut loops = vec![shapes::ellipse(Role::Outer, DVec2::splat(radius))];
    if inner > 0.0 {
        let mut bore = shapes::ellipse(Role::Void, DVec2::splat(inner));
        bore.reverse();
        loops.push(bore);
    }
    // The windings are known, so no area is measured to find them.
    Arc::new(Profile { id, loops, family: "ellipse" })
}

/// The stretch of a directrix, with its corners rounded if it is a polyline and `fillet` is a radius.
fn track_along(directrix: &Directrix, [from, to]: [f64; 2], fillet: f64, meter: &Meter) -> Outcome<Track> {
    let track = &directrix.track;
    if fillet == 0.0 || !track.between(from, to).all(|piece| piece.is_straight) {
        return untwisted(directrix, [from, to], None, meter);
    }
    let mut corners = vec![track.frame(from).origin];
    corners.extend(track.between(from, to).map(|piece| piece.point(piece.end.min(to))));
    untwisted_segments(&filleted(&corners, fillet), meter)
}

/// Round a closed curve that leaves its plane, a frame that does not twist comes back rolled. The roll is spread over
/// the length, so that the last ring is the first and the bar has no ends. A disk looks the same at any roll.
fn closed_without_twist(track: Track, meter: &Meter) -> Outcome<Track> {
    let [start, end] = [track.start(), track.end()];
    if track.piece_at(start).point(start).distance(track.piece_at(end).point(end)) > CLOSED {
        return Ok(track);
    }
    let first = track.frame(start);
    let last = track.frame(end);
    let roll = last.roll_towards(first.left());
    if roll.abs() < NO_ROLL || first.ahead().distance(last.ahead()) > SMOOTH_JOINT {
        return Ok(track);
    }
    track.refitted(start, end, meter, |piece, at| piece.frame(at).rolled(roll * (at - start) / (end - start)))
}

/// A polyline with its corners rounded. A radius shrinks where its legs are too short for it.
fn filleted(corners: &[DVec3], radius: f64) -> Vec<Measured> {
    let mut segments = Vec::new();
    let Some(mut reached) = corners.first().copied() else { return Vec::new() };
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
        segments.push(Segment::Line(reached, start));
        segments.push(Segment::arc_through(start, middle, end).map_or(Segment::Line(start, end), |(arc, _)| arc));
        reached = end;
    }
    segments.push(Segment::Line(reached, corners[corners.len() - 1]));
    segments.into_iter().map(Measured::new).filter(|measured| measured.length > NEGLIGIBLE).collect()
}
