//! How many rings a stretch of a leg needs.
//!
//! Between rings h apart, a point whose path has acceleration A strays from its chord by at most A·h²/8. A quad whose
//! edge changes by B a metre out of the surface strays from its two triangles by at most B·h/4. The spacing is the
//! largest h for which their sum, at the worst point and edge, stays within the budget.

use glam::DVec3;

use super::layout::Layout;
use crate::geometry::curve::{Motion, Piece};
use crate::tessellate::loft::Leg;

/// Allows for a peak that falls between two samples.
const MARGIN: f64 = 0.96;
/// Samples along a whole piece whose motion is wavy.
const WAVY_SAMPLES: f64 = 14.0;
/// A stretch is halved when that promises to save this share of its rings.
const WORTH_HALVING: f64 = 0.2;
const FEWEST_TO_HALVE: f64 = 16.0;
const DEEPEST: u32 = 16;

pub(super) struct Spacing<'a> {
    pub piece: &'a Piece,
    pub leg: &'a Leg,
    pub layout: &'a Layout,
    /// Metres.
    pub budget: f64,
}

impl Spacing<'_> {
    /// Calls `emit(from, to, intervals)` for evenly divided stretches that cover `from..to`.
    pub fn divide(&self, from: f64, to: f64, emit: &mut impl FnMut(f64, f64, f64)) {
        if self.piece.is_straight && self.leg.from == self.leg.to {
            emit(from, to, 1.0);
        } else {
            self.divide_within(from, to, DEEPEST, emit);
        }
    }

    fn divide_within(&self, from: f64, to: f64, halvings: u32, emit: &mut impl FnMut(f64, f64, f64)) {
        let share_of_piece = ((to - from) / (self.piece.end - self.piece.start)).min(1.0);
        let steps = if self.piece.is_wavy { (WAVY_SAMPLES * share_of_piece).ceil().max(2.0) } else { 2.0 };
        let (mut most, mut sum) = (0.0f64, 0.0);
        for step in 0..=steps as u32 {
            let density = self.density(from + (to - from) * f64::from(step) / steps);
            most = most.max(density);
            sum += if step == 0 || step == steps as u32 { density / 2.0 } else { density };
        }
        most = most.max(self.density_at_pinches(from, to));
        let intervals = (most * (to - from)).ceil().max(1.0);
        if halvings > 0 && intervals >= FEWEST_TO_HALVE && sum / steps < (1.0 - WORTH_HALVING) * most {
            self.divide_within(from, (from + to) / 2.0, halvings - 1, emit);
            self.divide_within((from + to) / 2.0, to, halvings - 1, emit);
        } else {
            emit(from, to, intervals);
        }
    }

    /// Rings a metre, as if the whole stretch moved as it does at this station.
    fn density(&self, station: f64) -> f64 {
        let (leg, motion) = (self.leg, self.piece.motion(station));
        let (share, rate) = (leg.share(station), 1.0 / (leg.end - leg.start));
        let accelerations =
            leg.points_at(station).map(|(point, drift)| motion.acceleration_of(point, drift).length_squared());
        let sag = accelerations.fold(0.0, f64::max).sqrt() / 8.0;
        let worse = |worst, edge| self.worse_twist(worst, edge, &motion, share, rate);
        let twist = self.layout.edges().fold(0.0, worse).sqrt() / 4.0;
        let budget = MARGIN * self.budget;
        (twist + (twist * twist + 4.0 * sag * budget).sqrt()) / (2.0 * budget)
    }

    /// The square of how fast an edge leaves the surface's tangent plane, at the worse of its two ends, if that
    /// is more than `worst`.
    #[inline]
    fn worse_twist(&self, worst: f64, [i, j]: [usize; 2], motion: &Motion, share: f64, rate: f64) -> f64 {
        let (start, change) = (self.leg.from[i], self.leg.to[i] - self.leg.from[i]);
        let (first, last) = (self.leg.from[j] - start, self.leg.to[j] - self.leg.to[i]);
        let edge = first + (last - first) * share;
        // An edge shorter than the budget is a point, as far as any triangle on it can tell.
        if edge.length_squared() < 0.01 * self.budget * self.budget {
            return worst;
        }
        let turning = motion.spin.cross(edge) + (last - first) * rate;
        if turning.length_squared() <= worst {
            return worst;
        }
        let normal = edge.cross(motion.velocity_of(start + change * share, change * rate));
        let leaving = turning.dot(normal).powi(2);
        let smaller = normal.length_squared().min((normal + edge.cross(turning)).length_squared());
        if leaving <= worst * smaller {
            return worst;
        }
        // On the axis of a revolution one end stands still, and has no tangent plane to leave.
        (leaving / smaller.max(1e-12 * edge.length_squared())).min(turning.length_squared()).max(worst)
    }

    /// An edge that turns as it changes is shortest between the ends, and twists hardest there.
    fn density_at_pinches(&self, from: f64, to: f64) -> f64 {
        let (leg, shares) = (self.leg, self.leg.share(from)..self.leg.share(to));
        let pinches = self.layout.edges().filter_map(|[i, j]| {
            let (first, last): (DVec3, DVec3) = (leg.from[j] - leg.from[i], leg.to[j] - leg.to[i]);
            let (change, turned) = (last - first, first.cross(last).length_squared());
            let share = -first.dot(change) / change.length_squared();
            let is_sharp = turned > 0.04 * first.length_squared() * last.length_squared() || first.dot(last) < 0.0;
            (is_sharp && shares.contains(&share))
                .then(|| (share, (first + change * share).length_squared() / change.length_squared()))
        });
        let tightest = pinches.min_by(|a, b| a.1.total_cmp(&b.1));
        tightest.map_or(0.0, |(share, _)| self.density(leg.start + (leg.end - leg.start) * share))
    }
}
