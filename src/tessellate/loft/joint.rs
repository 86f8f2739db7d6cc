//! The two sides of a station at which one piece of the track ends and the next starts.

use glam::DVec3;

use crate::geometry::curve::{Frame, Motion, Piece};

/// Below this many radians a joint is a flaw of rounding rather than a corner, and a skewed section keeps its skew.
pub(super) const SLIGHT: f64 = 0.01;

#[derive(Clone, Copy)]
pub(super) struct Side {
    pub frame: Frame,
    pub motion: Motion,
    /// Radians a metre, anywhere on this side's piece.
    pub spin_bound: f64,
}

/// The side before a station, and the side after it.
pub(super) type Joint = [Side; 2];

impl Side {
    pub fn of(piece: &Piece, station: f64) -> Self {
        Self { frame: piece.frame(station), motion: piece.motion(station), spin_bound: piece.spin_bound() }
    }

    /// The direction in which the frame moves, in its own axes. It is not x for a plumb frame on a grade.
    pub fn travel(&self) -> DVec3 {
        self.motion.velocity.normalize_or(DVec3::X)
    }

    /// Radians between the headings of two sides.
    pub fn turn_to(&self, other: &Self) -> f64 {
        self.frame.ahead().angle_between(other.frame.ahead())
    }

    /// Whether passing to `other` moves a point up to `radius` metres out by more than `weld`, or makes a crease.
    pub fn jumps_to(&self, other: &Self, radius: f64, weld: f64) -> bool {
        let turn = self.frame.turn_to(other.frame);
        let moved = self.frame.origin.distance(other.frame.origin) + turn * radius;
        moved > weld || turn > SLIGHT || self.travel().distance(other.travel()) > SLIGHT
    }
}
