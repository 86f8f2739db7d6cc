//! Rotation-minimising frames, which also serve where a curve is vertical.

use glam::{DQuat, DVec3};

use super::frame::Frame;
use super::measure::Measured;
use super::numeric::NEGLIGIBLE;
use super::piece::Piece;
use super::segment::Segment;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;

/// Radians that the tangent may turn in one hop of parallel transport.
const HOP_TURN: f64 = 0.4;
/// Steps within a hop that is not planar.
const STEPS: u32 = 16;
/// Shares of a hop at which its tangent is sampled. They are uneven, so that no whole number of turns looks straight.
const SAMPLES: [f64; 4] = [0.13, 0.41, 0.7, 1.0];
/// Metres. A hop this short that still turns too far holds a cusp, and is not halved again.
const SHORTEST_HOP: f64 = 1e-5;
/// Tangents within this sine of one plane lie in it.
const IN_PLANE: f64 = 1e-9;
/// Work charged for sampling a hop.
const WORK_A_HOP: usize = 100;
/// Work charged for each step of a hop that is not planar, which every frame of its fit repeats.
const WORK_A_STEP: usize = 600;
/// Work charged for a line or an arc, in proportion to the memory of its piece.
const WORK_A_CLOSED_FORM: usize = 100;

/// Turns a frame by the least rotation that points it along `ahead`.
fn transported(frame: Frame, (origin, ahead): (DVec3, DVec3)) -> Frame {
    let from = frame.ahead();
    // (a × b, 1 + a·b) is the quaternion of the turn from a to b, but for its length.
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
    meter.spend(WORK_A_HOP)?;
    let frame = transported(frame, curve(start));
    let tangents = SAMPLES.map(|share| curve(start + (end - start) * share).1);
    if end - start > SHORTEST_HOP && tangents.iter().any(|tangent| tangent.dot(frame.ahead()) < HOP_TURN.cos()) {
        let middle = (start + end) / 2.0;
        let frame = rotation_minimising(frame, (start, middle), curve, meter, pieces)?;
        return rotation_minimising(frame, (middle, end), curve, meter, pieces);
    }
    // In a plane all turns share one axis, so a single one is exact. Elsewhere they are taken in small steps.
    let normal = frame.ahead().cross(tangents[1]).normalize_or_zero();
    let is_planar = tangents.iter().all(|tangent| tangent.dot(normal).abs() < IN_PLANE);
    meter.spend(if is_planar { 0 } else { WORK_A_STEP * STEPS as usize })?;
    let carried = |station: f64, steps: u32| {
        let step = (station - start) / f64::from(steps);
        (1..=steps).fold(frame, |frame, i| transported(frame, curve(start + step * f64::from(i))))
    };
    let at = |station: f64| {
        if is_planar {
            return carried(station, 1);
        }
        // The roll's error falls with the square of the steps, so Richardson extrapolation removes most of it.
        let fine = carried(station, STEPS);
        let coarse = carried(station, STEPS / 2);
        Frame::new(fine.origin, fine.ahead(), fine.left() + (fine.left() - coarse.left()) / 3.0)
    };
    Piece::fit(start, end, &at, meter, pieces)?;
    Ok(at(end))
}

/// The same along the part of a segment that lies between the stations `from` and `to`. The segment starts at station
/// `first`. Lines and circular arcs have closed forms.
pub(crate) fn minimising_along(
    frame: Frame,
    measured: &Measured,
    first: f64,
    [from, to]: [f64; 2],
    meter: &Meter,
    pieces: &mut Vec<Piece>,
) -> Outcome<Frame> {
    let start = from.max(first);
    let end = to.min(first + measured.length);
    let curve = |station: f64| measured.metered_at(station - first, meter);
    let circle = measured.segment.circle();
    if end - start <= NEGLIGIBLE || circle.is_none() && matches!(measured.segment, Segment::Curved(_)) {
        return rotation_minimising(frame, (start, end), &curve, meter, pieces);
    }
    meter.spend(WORK_A_CLOSED_FORM)?;
    let (origin, ahead) = curve(start);
    let frame = transported(frame, (origin, ahead));
    let Some(circle) = circle else {
        pieces.push(Piece::straight(start, end, frame, ahead));
        return Ok(Frame { origin: origin + ahead * (end - start), ..frame });
    };
    Ok(Piece::arc([start, end], frame, circle, pieces))
}
