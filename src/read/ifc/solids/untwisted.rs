//! A track along a directrix that does not turn about its tangent.

use glam::DVec3;

use super::sections::SAME_STATION;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::curve::{Directrix, Frame, Track, rotation_minimising};

/// Segments that can be passed over for one step of work.
const SEGMENTS_A_STEP: usize = 16;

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
    let is_exact = !directrix.segments.is_empty() && from >= 0.0 && to <= directrix.track.end() + SAME_STATION;
    if is_exact {
        meter.spend(directrix.segments.len() / SEGMENTS_A_STEP)?;
        let mut start = 0.0;
        for (measured, ..) in &directrix.segments {
            let stretch = (from.max(start), to.min(start + measured.length));
            let curve = |station: f64| measured.metered_at(station - start, meter);
            frame = rotation_minimising(frame, stretch, &curve, meter, &mut pieces)?;
            start += measured.length;
        }
    } else {
        for piece in directrix.track.between(from, to) {
            let curve = |station: f64| (piece.point(station), piece.frame(station).ahead());
            frame = rotation_minimising(frame, (from.max(piece.start), to.min(piece.end)), &curve, meter, &mut pieces)?;
        }
    }
    Track::new(pieces)
}
