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
}

/// Whether passing from one piece to the next moves a point up to `radius` metres out by more than `weld`, or makes a
/// crease. Most joints do neither, so this looks at no more of them than it must.
pub(super) fn jumps(pieces: [&Piece; 2], station: f64, radius: f64, weld: f64) -> bool {
    let [before, after] = pieces.map(|piece| piece.frame(station));
    let turn = before.turn_to(after);
    let moved = before.origin.distance(after.origin) + turn * radius;
    let travel =
        |frame: Frame, piece: &Piece| (frame.rotation.conjugate() * piece.velocity(station)).normalize_or(DVec3::X);
    moved > weld || turn > SLIGHT || travel(before, pieces[0]).distance(travel(after, pieces[1])) > SLIGHT
}
