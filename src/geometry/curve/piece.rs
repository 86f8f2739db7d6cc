//! A frame as polynomials of degree 7 in the station: the origin, and the rotation as a quaternion.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use glam::{DQuat, DVec3, DVec4};

use super::{Frame, Motion};
use crate::base::diagnostic::{Fault, Outcome, Rule};
use crate::base::limits::Meter;

pub(crate) const TERMS: usize = 8;
/// The most that a fitted origin is off, in metres.
pub(crate) const FIT_ERROR: f64 = 1e-6;
/// The most that a fitted rotation is off, in radians.
pub(crate) const FIT_TURN_ERROR: f64 = 2e-8;
/// Bisection stops at this length in metres: what does not fit by then is a cusp, and is treated as a kink.
const SHORTEST: f64 = 1e-5;
/// Work charged for one attempt, in proportion to its time and to the memory of a piece.
const STEPS_A_FIT: usize = 400;

trait Vector: Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {}
impl Vector for DVec3 {}
impl Vector for DVec4 {}

/// Polynomials in u, which runs from -1 at `start` to 1 at `end`. The constant term comes first.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub start: f64,
    pub end: f64,
    pub origin: [DVec3; TERMS],
    pub rotation: [DVec4; TERMS],
    /// The frame moves in a line without turning.
    pub is_straight: bool,
    /// The motion is far from linear in the station, so its extremes may lie anywhere.
    pub is_wavy: bool,
}

struct Chebyshev {
    nodes: [f64; TERMS],
    /// `weights[k][i]`: what the value at node i adds to the coefficient of T_k.
    weights: [[f64; TERMS]; TERMS],
    /// `powers[k][j]`: the coefficient of u^j in T_k.
    powers: [[f64; TERMS]; TERMS],
}

static CHEBYSHEV: LazyLock<Chebyshev> = LazyLock::new(|| {
    let angle = |i: usize| PI * (i as f64 + 0.5) / TERMS as f64;
    let mut powers = [[0.0; TERMS]; TERMS];
    (powers[0][0], powers[1][1]) = (1.0, 1.0);
    for k in 2..TERMS {
        powers[k] = std::array::from_fn(|j| if j > 0 { 2.0 * powers[k - 1][j - 1] } else { 0.0 } - powers[k - 2][j]);
    }
    let weight = |k: usize, i: usize| (k as f64 * angle(i)).cos() * if k == 0 { 1.0 } else { 2.0 } / TERMS as f64;
    Chebyshev {
        nodes: std::array::from_fn(|i| angle(i).cos()),
        weights: std::array::from_fn(|k| std::array::from_fn(|i| weight(k, i))),
        powers,
    }
});

/// Interpolates values at the nodes. Terms from `keep` on that are mere rounding noise are dropped.
fn interpolate<T: Vector>(values: [T; TERMS], keep: usize, is_noise: impl Fn(T) -> bool) -> [T; TERMS] {
    let mut terms = [T::default(); TERMS];
    for (k, (weights, powers)) in CHEBYSHEV.weights.iter().zip(&CHEBYSHEV.powers).enumerate() {
        let coefficient = values.iter().zip(weights).fold(T::default(), |sum, (&v, &w)| sum + (v - values[0]) * w);
        if k < keep || !is_noise(coefficient) {
            terms.iter_mut().zip(powers).for_each(|(term, &power)| *term = *term + coefficient * power);
        }
    }
    terms[0] = terms[0] + values[0];
    terms
}

fn value<T: Vector>(terms: &[T; TERMS], u: f64) -> T {
    terms.iter().rev().fold(T::default(), |sum, &term| sum * u + term)
}

/// The value and the first two derivatives.
fn derivatives<T: Vector>(terms: &[T; TERMS], u: f64) -> [T; 3] {
    terms.iter().rev().fold([T::default(); 3], |[p, d, dd], &term| [p * u + term, d * u + p, dd * u + d * 2.0])
}

/// The same polynomial in v, where `u = middle + scale·v`.
fn substituted<T: Vector>(mut terms: [T; TERMS], middle: f64, scale: f64) -> [T; TERMS] {
    for low in 0..TERMS - 1 {
        for j in (low..TERMS - 1).rev() {
            terms[j] = terms[j] + terms[j + 1] * middle;
        }
    }
    let mut factor = 1.0;
    terms.map(|term| {
        let scaled = term * factor;
        factor *= scale;
        scaled
    })
}

impl Piece {
    /// A frame that is `at_start` at station `start`, and moves by `velocity` a metre.
    pub fn straight(start: f64, end: f64, at_start: Frame, velocity: DVec3) -> Self {
        let (mut origin, mut rotation) = ([DVec3::ZERO; TERMS], [DVec4::ZERO; TERMS]);
        origin[1] = velocity * (end - start) / 2.0;
        origin[0] = at_start.origin + origin[1];
        rotation[0] = at_start.rotation.into();
        Self { start, end, origin, rotation, is_straight: true, is_wavy: false }
    }

    /// Appends pieces that follow a smooth function from `start` to `end`, each checked between its nodes.
    pub fn fit(start: f64, end: f64, f: &dyn Fn(f64) -> Frame, meter: &Meter, pieces: &mut Vec<Piece>) -> Outcome<()> {
        meter.spend(STEPS_A_FIT)?;
        let station = |u: f64| start + (end - start) * (u + 1.0) / 2.0;
        let frames = CHEBYSHEV.nodes.map(|u| f(station(u)));
        if !frames.iter().all(|frame| frame.origin.abs().max_element() < 1e10 && frame.origin.is_finite())
            || !frames.iter().all(|frame| frame.rotation.is_finite())
        {
            return Err(Fault::of_file(Rule::Degenerate, "the curve has no finite shape").at_station(start));
        }
        // q and -q are one rotation; a polynomial needs the sign kept.
        let mut last = DVec4::from(frames[0].rotation);
        let rotations = frames.map(|frame| {
            last = DVec4::from(frame.rotation) * last.dot(frame.rotation.into()).signum();
            last
        });
        let noise = 1e-10 + 4.0 * f64::EPSILON * frames[0].origin.abs().max_element();
        let origin = interpolate(frames.map(|frame| frame.origin), 2, |term| term.length() < noise);
        let rotation = interpolate(rotations, 1, |term| term.length() < 1e-11);
        let is_straight = origin[2..].iter().all(|&term| term == DVec3::ZERO) && rotation[1..] == [DVec4::ZERO; 7];
        let mut piece = Self { start, end, origin, rotation, is_straight, is_wavy: false };

        // The error of Chebyshev interpolation peaks at these points.
        let fits = [-1.0, -0.707, -0.383, 0.0, 0.383, 0.707, 1.0].into_iter().all(|u| {
            let (exact, fitted) = (f(station(u)), piece.frame(station(u)));
            let turn = 2.0 * (exact.rotation.conjugate() * fitted.rotation).xyz().length();
            exact.origin.distance(fitted.origin) <= FIT_ERROR.max(4.0 * noise) && turn <= FIT_TURN_ERROR
        });
        if fits {
            piece.is_wavy = !is_straight && piece.moves_unevenly();
            pieces.push(piece);
        } else if end - start <= SHORTEST.max(1e-11 * end.abs()) {
            let (first, last) = (f(start), f(end));
            pieces.push(Self::straight(start, end, first, (last.origin - first.origin) / (end - start)));
        } else {
            Self::fit(start, station(0.0), f, meter, pieces)?;
            Self::fit(station(0.0), end, f, meter, pieces)?;
        }
        Ok(())
    }

    /// Whether some part of the motion is more than 2% of its size away from a straight ramp.
    fn moves_unevenly(&self) -> bool {
        let motions = [0.0, 0.2, 0.5, 0.8, 1.0].map(|share| self.motion(self.start + (self.end - self.start) * share));
        let uneven = |part: fn(&Motion) -> DVec3, floor: f64| {
            let [first, early, middle, late, last] = motions.each_ref().map(part);
            let allowed = 0.02 * first.length().max(last.length()) + floor;
            [(early, 0.2), (middle, 0.5), (late, 0.8)].iter().any(|&(v, t)| v.distance(first.lerp(last, t)) > allowed)
        };
        // Each floor is a motion that shifts a point 10 m out by under a micrometre over the piece.
        let length = self.end - self.start;
        uneven(|m| m.acceleration, 1e-6 / (length * length))
            || uneven(|m| m.spin, 1e-7 / length)
            || uneven(|m| m.spin_rate, 1e-7 / (length * length) + 0.002 * motions[2].acceleration.length() / 10.0)
    }

    /// The polynomials' argument at a station.
    #[inline]
    pub fn argument(&self, station: f64) -> f64 {
        (2.0 * station - self.start - self.end) / (self.end - self.start)
    }

    pub fn frame(&self, station: f64) -> Frame {
        let u = self.argument(station);
        Frame { origin: value(&self.origin, u), rotation: DQuat::from_vec4(value(&self.rotation, u)).normalize() }
    }

    pub fn point(&self, station: f64) -> DVec3 {
        value(&self.origin, self.argument(station))
    }

    /// The origin's derivative by station, in world axes.
    pub fn velocity(&self, station: f64) -> DVec3 {
        derivatives(&self.origin, self.argument(station))[1] * (2.0 / (self.end - self.start))
    }

    pub fn motion(&self, station: f64) -> Motion {
        let (u, rate) = (self.argument(station), 2.0 / (self.end - self.start));
        let [_, velocity, acceleration] = derivatives(&self.origin, u);
        let [rotation, first, second] = derivatives(&self.rotation, u).map(DQuat::from_vec4);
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
        let slope: f64 = self.rotation.iter().enumerate().map(|(power, term)| power as f64 * term.length()).sum();
        4.0 * slope / (self.end - self.start)
    }

    /// The same motion, with u running from -1 to 1 over other stations.
    pub fn restricted(&self, start: f64, end: f64) -> Self {
        let (middle, scale) = (self.argument((start + end) / 2.0), (end - start) / (self.end - self.start));
        let (origin, rotation) = (substituted(self.origin, middle, scale), substituted(self.rotation, middle, scale));
        Self { start, end, origin, rotation, ..*self }
    }

    /// The whole motion carried by a rigid placement.
    pub fn placed(mut self, by: Frame) -> Self {
        self.origin = self.origin.map(|term| by.rotation * term);
        self.origin[0] += by.origin;
        self.rotation = self.rotation.map(|term| (by.rotation * DQuat::from_vec4(term)).into());
        self
    }
}
