//! A frame as polynomials of degree 7 in the station: the origin, and the rotation as a quaternion.

use glam::{DQuat, DVec3, DVec4};

use super::frame::{Frame, Motion};
use super::polynomial::{ERROR_PEAKS, TERMS, circular, derivatives, interpolate, nodes, substituted, value};
use crate::base::diagnostic::{Fault, Outcome, Rule};
use crate::base::limits::Meter;

/// The most that a fitted origin is off, in metres.
pub(crate) const FIT_ERROR: f64 = 1e-6;
/// The most that a fitted rotation is off, in radians.
pub(crate) const FIT_TURN_ERROR: f64 = 2e-8;
/// Radians of a circle in one piece: a quarter turn and a little. The rotation is then within 1e-9 rad.
const WIDEST_ARC: f64 = 1.6;
/// Bisection stops at this length in metres: what does not fit by then is a cusp, and is treated as a kink.
const SHORTEST: f64 = 1e-5;
/// Work charged for one attempt, in proportion to its time and to the memory of a piece.
const STEPS_A_FIT: usize = 400;
/// The same as a share of the station, far along a curve where f64 cannot tell shorter pieces apart.
const SHORTEST_SHARE: f64 = 1e-11;
/// Metres. A curve that goes farther from the origin has run away.
const FARTHEST: f64 = 1e10;
/// Metres. A term of the origin below this, plus the rounding of its coordinates, is noise.
const ORIGIN_NOISE: f64 = 1e-10;
/// The same for a term of the quaternion.
const ROTATION_NOISE: f64 = 1e-11;
/// Motion that leaves a straight ramp by more than this share of its size is wavy.
const UNEVEN: f64 = 0.02;
/// Metres from the directrix of a typical point of a section, for judging what a turn does to it.
const LEVER: f64 = 10.0;
/// Metres by which motion must shift a point over a piece to count as wavy…
const LEAST_SHIFT: f64 = 1e-6;
/// …and the radians that do so at that lever.
const LEAST_TURN: f64 = 1e-7;
/// A wavy spin rate does not count if it adds less than this share to a point's acceleration.
const MINOR_ACCELERATION: f64 = 0.002;

/// Polynomials in u, which runs from -1 at `start` to 1 at `end`. The constant term comes first.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub start: f64,
    pub end: f64,
    pub origin: [DVec3; TERMS],
    pub rotation: [DVec4; TERMS],
    /// The frame moves in a line without turning: the origin has two terms, and the rotation one.
    pub is_straight: bool,
    /// The motion is far from linear in the station, so its extremes may lie anywhere.
    pub is_wavy: bool,
}

impl Piece {
    /// A frame that is `at_start` at station `start`, and moves by `velocity` a metre.
    pub fn straight(start: f64, end: f64, at_start: Frame, velocity: DVec3) -> Self {
        let mut origin = [DVec3::ZERO; TERMS];
        let mut rotation = [DVec4::ZERO; TERMS];
        origin[1] = velocity * (end - start) / 2.0;
        origin[0] = at_start.origin + origin[1];
        rotation[0] = at_start.rotation.into();
        Self { start, end, origin, rotation, is_straight: true, is_wavy: false }
    }

    /// Appends pieces on which the frame `at_start` goes round a circle about `axis`, and returns it at `end`.
    /// Their error is known beforehand, so none is checked.
    pub fn arc(
        [start, end]: [f64; 2],
        at_start: Frame,
        (axis, radius): (DVec3, f64),
        pieces: &mut Vec<Piece>,
    ) -> Frame {
        let ahead = at_start.ahead();
        let inward = axis.cross(ahead);
        let frame = |station: f64| {
            // In half angles, which the quaternion needs, and which keep the digits of a slight turn on a long radius.
            let (sin, cos) = ((station - start) / radius / 2.0).sin_cos();
            let origin = at_start.origin + (ahead * cos + inward * sin) * (2.0 * radius * sin);
            Frame { origin, rotation: DQuat::from_vec4((axis * sin).extend(cos)) * at_start.rotation }
        };
        // Over a turn of t radians the origin is off by under radius·4·(t/4)⁸/8!.
        let widest = (4.0 * (FIT_ERROR * 10_080.0 / radius).sqrt().sqrt().sqrt()).min(WIDEST_ARC);
        let count = ((end - start) / radius / widest).ceil().max(1.0);
        let cut =
            |index: u32| if f64::from(index) == count { end } else { start + (end - start) * f64::from(index) / count };
        for index in 0..count as u32 {
            let from = cut(index);
            let to = cut(index + 1);
            // About the middle, the origin moves by sin ahead and 1 - cos inward, and the frame turns by half angles.
            let middle = frame((from + to) / 2.0);
            let ahead = middle.ahead() * radius;
            let inward = axis.cross(ahead);
            let turned = DVec4::from(DQuat::from_vec4(axis.extend(0.0)) * middle.rotation);
            let half_turn = (to - from) / radius / 2.0;
            let moving = circular(half_turn);
            let turning = circular(half_turn / 2.0);
            let mut origin: [DVec3; TERMS] =
                std::array::from_fn(|k| moving[k] * if k % 2 == 1 { ahead } else { -inward });
            let mut rotation: [DVec4; TERMS] =
                std::array::from_fn(|k| turning[k] * if k % 2 == 1 { turned } else { middle.rotation.into() });
            origin[0] += middle.origin;
            rotation[0] += DVec4::from(middle.rotation);
            pieces.push(Self { start: from, end: to, origin, rotation, is_straight: false, is_wavy: false });
        }
        frame(end)
    }

    /// Appends pieces that follow a smooth function from `start` to `end`, each checked between its nodes.
    pub fn fit(start: f64, end: f64, f: &dyn Fn(f64) -> Frame, meter: &Meter, pieces: &mut Vec<Piece>) -> Outcome<()> {
        meter.spend(STEPS_A_FIT)?;
        let station = |u: f64| start + (end - start) * (u + 1.0) / 2.0;
        let frames = nodes().map(|u| f(station(u)));
        let is_sound = |frame: &Frame| {
            frame.origin.abs().max_element() < FARTHEST && frame.origin.is_finite() && frame.rotation.is_finite()
        };
        let shapeless = || Fault::of_file(Rule::Degenerate, "the curve has no finite shape").at_station(start);
        if !frames.iter().all(is_sound) {
            return Err(shapeless());
        }
        let noise = ORIGIN_NOISE + 4.0 * f64::EPSILON * frames[0].origin.abs().max_element();
        let mut piece = Self::through(start, end, frames, noise);

        // No fit can be closer than the rounding of the coordinates, so far out that is allowed instead.
        let fits = ERROR_PEAKS.into_iter().all(|u| {
            let exact = f(station(u));
            let fitted = piece.frame(station(u));
            exact.origin.distance(fitted.origin) <= FIT_ERROR.max(4.0 * noise)
                && exact.turn_to(fitted) <= FIT_TURN_ERROR
        });
        if fits {
            piece.is_wavy = !piece.is_straight && piece.moves_unevenly();
            pieces.push(piece);
        } else if end - start <= SHORTEST.max(SHORTEST_SHARE * end.abs()) {
            let first = f(start);
            let last = f(end);
            // The ends are no nodes, and a curve may have no direction just there.
            if !is_sound(&first) || !last.origin.is_finite() {
                return Err(shapeless());
            }
            pieces.push(Self::straight(start, end, first, (last.origin - first.origin) / (end - start)));
        } else {
            // The error goes with the eighth power of the length, so each halving gains a factor of 256.
            Self::fit(start, station(0.0), f, meter, pieces)?;
            Self::fit(station(0.0), end, f, meter, pieces)?;
        }
        Ok(())
    }

    /// The piece through the frames at the nodes. Terms of the origin below `noise` metres are dropped.
    fn through(start: f64, end: f64, frames: [Frame; TERMS], noise: f64) -> Self {
        // q and -q are one rotation; a polynomial needs the sign kept.
        let mut last = DVec4::from(frames[0].rotation);
        let rotations = frames.map(|frame| {
            last = DVec4::from(frame.rotation) * last.dot(frame.rotation.into()).signum();
            last
        });
        // With noise dropped, a straight piece is exactly a line and one rotation, and can be told by its zeros.
        let origin = interpolate(frames.map(|frame| frame.origin), 2, |term| term.length() < noise);
        let rotation = interpolate(rotations, 1, |term| term.length() < ROTATION_NOISE);
        let is_straight = origin[2..] == [DVec3::ZERO; TERMS - 2] && rotation[1..] == [DVec4::ZERO; TERMS - 1];
        Self { start, end, origin, rotation, is_straight, is_wavy: false }
    }

    /// Whether some part of the motion is far from a straight ramp between its values at the ends.
    fn moves_unevenly(&self) -> bool {
        let length = self.end - self.start;
        let motions = [0.0, 0.2, 0.5, 0.8, 1.0].map(|share| self.motion(self.start + length * share));
        let uneven = |part: fn(&Motion) -> DVec3, floor: f64| {
            let [first, early, middle, late, last] = motions.each_ref().map(part);
            let allowed = UNEVEN * first.length().max(last.length()) + floor;
            [(early, 0.2), (middle, 0.5), (late, 0.8)].iter().any(|&(v, t)| v.distance(first.lerp(last, t)) > allowed)
        };
        let minor_spin_rate = MINOR_ACCELERATION * motions[2].acceleration.length() / LEVER;
        uneven(|motion| motion.acceleration, LEAST_SHIFT / (length * length))
            || uneven(|motion| motion.spin, LEAST_TURN / length)
            || uneven(|motion| motion.spin_rate, LEAST_TURN / (length * length) + minor_spin_rate)
    }

    /// The polynomials' argument at a station.
    #[inline]
    pub fn argument(&self, station: f64) -> f64 {
        (2.0 * station - self.start - self.end) / (self.end - self.start)
    }

    pub fn frame(&self, station: f64) -> Frame {
        let rotation = if self.is_straight { self.rotation[0] } else { value(&self.rotation, self.argument(station)) };
        Frame { origin: self.point(station), rotation: DQuat::from_vec4(rotation).normalize() }
    }

    pub fn point(&self, station: f64) -> DVec3 {
        let u = self.argument(station);
        if self.is_straight { self.origin[1] * u + self.origin[0] } else { value(&self.origin, u) }
    }

    /// The origin's derivative by station, in world axes.
    pub fn velocity(&self, station: f64) -> DVec3 {
        let slope =
            if self.is_straight { self.origin[1] } else { derivatives(&self.origin, self.argument(station))[1] };
        slope * (2.0 / (self.end - self.start))
    }

    pub fn motion(&self, station: f64) -> Motion {
        let u = self.argument(station);
        let rate = 2.0 / (self.end - self.start);
        let [_, velocity, acceleration] = derivatives(&self.origin, u);
        let [rotation, first, second] = derivatives(&self.rotation, u).map(DQuat::from_vec4);
        // For a unit quaternion q, the angular velocity in the frame's own axes is the vector part of 2·q⁻¹·q′.
        // Its derivative adds (q⁻¹)′·q′, which has no vector part.
        let inverse = rotation.conjugate().normalize();
        Motion {
            velocity: inverse * velocity * rate,
            acceleration: inverse * acceleration * (rate * rate),
            spin: (inverse * first).xyz() * (2.0 * rate),
            spin_rate: (inverse * second).xyz() * (2.0 * rate * rate),
        }
    }

    /// A bound on the angular velocity, in radians a metre.
    pub fn spin_bound(&self) -> f64 {
        if self.is_straight {
            return 0.0;
        }
        // For |u| ≤ 1 the slope of c·uᵏ is at most k·|c|. The spin is twice the quaternion's slope, and u spans 2.
        let slope: f64 = self.rotation.iter().enumerate().map(|(power, term)| power as f64 * term.length()).sum();
        4.0 * slope / (self.end - self.start)
    }

    /// The same motion, with u running from -1 to 1 over other stations.
    pub fn restricted(&self, start: f64, end: f64) -> Self {
        if (start, end) == (self.start, self.end) {
            return self.clone();
        }
        let middle = self.argument((start + end) / 2.0);
        let scale = (end - start) / (self.end - self.start);
        let origin = substituted(self.origin, middle, scale);
        let rotation = substituted(self.rotation, middle, scale);
        Self { start, end, origin, rotation, ..*self }
    }

    /// The whole motion carried by a rigid placement.
    pub fn placed(mut self, by: Frame) -> Self {
        // The further terms of a straight piece are zero.
        let terms = if self.is_straight { 2 } else { TERMS };
        for term in 0..terms {
            self.origin[term] = by.rotation * self.origin[term];
            self.rotation[term] = (by.rotation * DQuat::from_vec4(self.rotation[term])).into();
        }
        self.origin[0] += by.origin;
        self
    }
}
