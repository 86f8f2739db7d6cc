//! Rotation-minimising frames, which also serve where a curve is vertical.

use glam::{DQuat, DVec3};

use super::{Frame, NEGLIGIBLE, Piece};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;

/// Radians that the tangent may turn in one hop of parallel transport.
const HOP_TURN: f64 = 0.4;
/// Steps within a hop that is not planar.
const STEPS: u32 = 16;

/// Turns a frame by the least rotation that points it along `ahead`.
fn transported(frame: Frame, (origin, ahead): (DVec3, DVec3)) -> Frame {
    let from = frame.ahead();
    let turn =
        from.cross(ahead).extend(1.0 + from.dot(ahead)).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4);
    Frame::new(origin, ahead, turn * frame.left())
}

/// Carries `frame` along one smooth stretch, given by its point and unit tangent, and returns it at the end.
pub(crate) fn rotation_minimising(
    frame: Frame,
    (start, end): (f64, f64),
    curve: &dyn Fn(f64) -> (DVec3, DVec3),
    meter: &Meter,
    pieces: &mut Vec<Piece>,
) -> Outcome<Frame> {
    if end - start <= NEGLIGIBLE {
        return Ok(frame);
    }
    meter.spend(100)?;
    let frame = transported(frame, curve(start));
    // Uneven shares, so that no whole number of turns looks straight.
    let tangents = [0.13, 0.41, 0.7, 1.0].map(|share| curve(start + (end - start) * share).1);
    if end - start > 1e-5 && tangents.iter().any(|tangent| tangent.dot(frame.ahead()) < HOP_TURN.cos()) {
        let middle = (start + end) / 2.0;
        let frame = rotation_minimising(frame, (start, middle), curve, meter, pieces)?;
        return rotation_minimising(frame, (middle, end), curve, meter, pieces);
    }
    let normal = frame.ahead().cross(tangents[1]).normalize_or_zero();
    let is_planar = tangents.iter().all(|tangent| tangent.dot(normal).abs() < 1e-9);
    meter.spend(if is_planar { 0 } else { 600 * STEPS as usize })?;
    let carried = |station: f64, steps: u32| {
        let step = (station - start) / f64::from(steps);
        (1..=steps).fold(frame, |frame, i| transported(frame, curve(start + step * f64::from(i))))
    };
    let at = |station: f64| {
        if is_planar {
            return carried(station, 1);
        }
        // The roll's error falls with the square of the steps, so Richardson extrapolation removes most of it.
        let (fine, coarse) = (carried(station, STEPS), carried(station, STEPS / 2));
        Frame::new(fine.origin, fine.ahead(), fine.left() + (fine.left() - coarse.left()) / 3.0)
    };
    Piece::fit(start, end, &at, meter, pieces)?;
    Ok(at(end))
}
