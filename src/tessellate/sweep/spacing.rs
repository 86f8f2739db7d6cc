//! How many rings a stretch of a leg needs.
//!
//! Two errors grow with the distance h between rings:
//!
//! ```text
//!        . - ' - .                  d ------- c     The middle of the exact, twisted quad is (a + b + c + d)/4,
//!     .'     | sag '.               |     .'  |     and that of its diagonal is (a + c)/2. They differ by
//!    o ------------- o              |  .'     |     ((b − a) − (c − d))/4: a quarter of how much the edge
//!    <------ h ------>              a ------- b     has changed from one ring to the next.
//! ```
//!
//! - **Sag.** A path with acceleration A is a parabola at worst, whose middle is A·(h/2)²/2 = A·h²/8 from its chord.
//! - **Twist.** An edge that changes by B a metre puts its quad B·h/4 from the two triangles. Only the part of that
//!   change which leaves the tangent plane counts; the rest slides within the surface.
//!
//! With sag = A/8 and twist = B/4 at the worst point and edge, sag·h² + twist·h ≤ budget. For the density n = 1/h that
//! is budget·n² − twist·n − sag ≥ 0, so n = (twist + √(twist² + 4·sag·budget)) / (2·budget).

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
/// Intervals. With fewer, rounding up twice would eat the saving.
const FEWEST_TO_HALVE: f64 = 16.0;
/// The most times that a stretch is halved.
const DEEPEST: u32 = 16;
/// An edge shorter than a tenth of the budget is a point, as far as any triangle on it can tell. This is the square.
const POINT_LIKE: f64 = 0.01;
/// The square of the speed, in metres a metre, below which a point stands still.
const STANDSTILL: f64 = 1e-12;
/// The square of the sine (about 12°) by which an edge must turn along a leg for its pinch to be looked at.
const PINCH_TURN: f64 = 0.04;
/// Motion that changes by less than this share along a stretch is steady. It is well within [`MARGIN`].
const STEADY: f64 = 0.002;

/// Whether two motions accelerate and turn every point alike.
fn is_steady(first: &Motion, last: &Motion) -> bool {
    let is_alike = |a: DVec3, b: DVec3, size: f64| a.distance_squared(b) <= STEADY * STEADY * size;
    let spin = first.spin.length_squared();
    is_alike(first.acceleration, last.acceleration, first.acceleration.length_squared())
        && is_alike(first.velocity, last.velocity, first.velocity.length_squared())
        && is_alike(first.spin, last.spin, spin)
        // The spin's rate acts on a point as the square of the spin does.
        && is_alike(first.spin_rate, last.spin_rate, spin * spin)
}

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
        if self.leg.from != self.leg.to {
            return self.divide_within(from, to, DEEPEST, emit);
        } else if self.piece.is_straight {
            // A prism is exact with its two ends.
            return emit(from, to, 1.0);
        }
        // A section that stays as it is moves with the frame alone. On an arc that is the same throughout.
        let first = self.piece.motion(from);
        if self.piece.is_wavy || !is_steady(&first, &self.piece.motion(to)) {
            return self.divide_within(from, to, DEEPEST, emit);
        }
        emit(from, to, (self.density_in(&first, from) * (to - from)).ceil().max(1.0));
    }

    fn divide_within(&self, from: f64, to: f64, halvings: u32, emit: &mut impl FnMut(f64, f64, f64)) {
        // Motion that is near linear has its extremes at the ends, so those and the middle are enough.
        let share_of_piece = ((to - from) / (self.piece.end - self.piece.start)).min(1.0);
        let steps = if self.piece.is_wavy { (WAVY_SAMPLES * share_of_piece).ceil().max(2.0) } else { 2.0 };
        let mut most = 0.0f64;
        let mut sum = 0.0;
        for step in 0..=steps as u32 {
            let density = self.density(from + (to - from) * f64::from(step) / steps);
            most = most.max(density);
            // The trapezium rule, for the mean density.
            sum += if step == 0 || step == steps as u32 { density / 2.0 } else { density };
        }
        most = most.max(self.density_at_pinches(from, to));
        // Even spacing must suit the worst place. Where the mean is well below that, two halves do better.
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
        self.density_in(&self.piece.motion(station), station)
    }

    /// The same, given the frame's motion there.
    fn density_in(&self, motion: &Motion, station: f64) -> f64 {
        let leg = self.leg;
        let share = leg.share(station);
        let rate = 1.0 / (leg.end - leg.start);
        let accelerations =
            leg.points_at(station).map(|(point, drift)| motion.acceleration_of(point, drift).length_squared());
        let sag = accelerations.fold(0.0, f64::max).sqrt() / 8.0;
        let worse = |worst, edge| self.worse_twist(worst, edge, motion, share, rate);
        let twist = self.layout.edges().fold(0.0, worse).sqrt() / 4.0;
        let budget = MARGIN * self.budget;
        (twist + (twist * twist + 4.0 * sag * budget).sqrt()) / (2.0 * budget)
    }

    /// The square of how fast an edge leaves the surface's tangent plane, at the worse of its two ends, if that
    /// is more than `worst`.
    #[inline]
    fn worse_twist(&self, worst: f64, [i, j]: [usize; 2], motion: &Motion, share: f64, rate: f64) -> f64 {
        let start = self.leg.from[i];
        let change = self.leg.to[i] - self.leg.from[i];
        let first = self.leg.from[j] - start;
        let last = self.leg.to[j] - self.leg.to[i];
        let edge = first + (last - first) * share;
        if edge.length_squared() < POINT_LIKE * self.budget * self.budget {
            return worst;
        }
        // The edge changes as the frame turns it and as the section blends. All of that bounds the part that leaves.
        let turning = motion.spin.cross(edge) + (last - first) * rate;
        if turning.length_squared() <= worst {
            return worst;
        }
        // The normal at the edge's other end is this plus edge × turning, which is square to `turning`. So both ends
        // have the same product with it, and the end with the shorter normal is the worse.
        let normal = edge.cross(motion.velocity_of(start + change * share, change * rate));
        let leaving = turning.dot(normal).powi(2);
        let smaller = normal.length_squared().min((normal + edge.cross(turning)).length_squared());
        if leaving <= worst * smaller {
            return worst;
        }
        // On the axis of a revolution one end stands still, and has no tangent plane to leave.
        (leaving / smaller.max(STANDSTILL * edge.length_squared())).min(turning.length_squared()).max(worst)
    }

    /// An edge that turns as it changes is shortest between the ends, and twists hardest there.
    fn density_at_pinches(&self, from: f64, to: f64) -> f64 {
        let leg = self.leg;
        if leg.from == leg.to {
            return 0.0;
        }
        let shares = self.leg.share(from)..self.leg.share(to);
        let pinches = self.layout.edges().filter_map(|[i, j]| {
            let first = leg.from[j] - leg.from[i];
            let last = leg.to[j] - leg.to[i];
            let change = last - first;
            let turned = first.cross(last).length_squared();
            // Where first + change·share is shortest. The pinch is as wide, in shares, as that length over the change.
            let share = -first.dot(change) / change.length_squared();
            let is_sharp =
                turned > PINCH_TURN * first.length_squared() * last.length_squared() || first.dot(last) < 0.0;
            (is_sharp && shares.contains(&share))
                .then(|| (share, (first + change * share).length_squared() / change.length_squared()))
        });
        let tightest = pinches.min_by(|a, b| a.1.total_cmp(&b.1));
        tightest.map_or(0.0, |(share, _)| self.density(leg.start + (leg.end - leg.start) * share))
    }
}
