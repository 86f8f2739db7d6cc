//! A track that does not turn about its tangent.

use glam::DVec3;

use super::sections::SAME_STATION;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::curve::{Directrix, Frame, Measured, Track, minimising_along, rotation_minimising};

/// Segments that can be passed over for one step of work.
const SEGMENTS_A_STEP: usize = 16;

/// Whether the stations `from..to` of a directrix lie on exact segments.
fn is_exact(directrix: &Directrix, [from, to]: [f64; 2]) -> bool {
    let track = &directrix.track;
    !directrix.segments.is_empty() && from >= track.start() && to <= track.end() + SAME_STATION
}

/// Rotation-minimising pieces over `from..to`, whose left starts towards `left`.
pub(super) fn untwisted(
    directrix: &Directrix,
    [from, to]: [f64; 2],
    left: Option<DVec3>,
    meter: &Meter,
) -> Outcome<Track> {
    let first = directrix.track.piece_at(from + SAME_STATION / 2.0).frame(from);
    let mut frame = Frame::new(first.origin, first.ahead(), left.unwrap_or(first.left()));
    let mut pieces = Vec::new();
    // The exact segments where there are some: the curve frame whirls near the vertical, and takes many pieces.
    if is_exact(directrix, [from, to]) {
        meter.spend(directrix.segments.len() / SEGMENTS_A_STEP)?;
        let mut start = directrix.track.start();
        for exact in &directrix.segments {
            frame = minimising_along(frame, &exact.measured, start, [from, to], meter, &mut pieces)?;
            start += exact.measured.length;
        }
    } else {
        for piece in directrix.track.between(from, to) {
            let curve = |station: f64| (piece.point(station), piece.frame(station).ahead());
            frame = rotation_minimising(frame, (from.max(piece.start), to.min(piece.end)), &curve, meter, &mut pieces)?;
        }
    }
    Track::new(pieces)
}

/// Rotation-minimising pieces along all of some segments, from station zero. Their left starts level.
pub(super) fn untwisted_segments(segments: &[Measured], meter: &Meter) -> Outcome<Track> {
    let mut pieces = Vec::with_capacity(segments.len());
    let mut start = 0.0;
    if let Some(Measured { segment: first, .. }) = segments.first() {
        // A curve that starts plumb takes its left from the first direction in which it leaves the plumb line.
        let level_left = |measured: &Measured| DVec3::Z.cross(measured.segment.tangent(0.5)).try_normalize();
        let if_vertical = segments.iter().find_map(level_left).unwrap_or(DVec3::Y);
        let mut frame = Frame::upright(first.start(), first.tangent(0.0), if_vertical);
        for measured in segments {
            frame = minimising_along(frame, measured, start, [0.0, f64::INFINITY], meter, &mut pieces)?;
            start += measured.length;
        }
    }
    Track::new(pieces)
}
