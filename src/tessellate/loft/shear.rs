//! The geometry of a mitre: the shear that carries a ring onto the half-angle plane.
//!
//! ```text
//!                 half-angle plane
//!                /
//!   ---------p->+        p: a point of the ring that ends this leg, square to it
//!              / \       +: where p arrives, carried along the direction of travel
//!   - - - - - o   \      o: the kink
//!            / \   \
//!   --------+   \   \
//!            \   \   \   the next leg
//! ```
//!
//! The plane's normal n is the sum of the two headings, and it passes through m, midway between the two origins
//! (which differ only at a gap). A point p that moves d along the direction of travel t reaches it where
//! n·(p + d·t − m) = 0, so
//!
//! ```text
//! d = −n·(p − m) / (n·t)
//! ```
//!
//! That is affine in p, so straight edges stay straight. And p moves along its own path, so the leg keeps its section.
//! The other leg is this one's mirror image in the plane, so its points arrive at the same places.

use glam::DVec3;

use super::joint::{SLIGHT, Side};

/// Radians. A sharper turn is not mitred, as its mitre grows without bound.
pub(crate) const SHARPEST_MITRE: f64 = 150.0 * std::f64::consts::PI / 180.0;
/// The least n·t. Below it the leg runs along the plane, and would never reach it.
const LEAST_APPROACH: f64 = 1e-3;

/// Carries points onto the half-angle plane, and fades to nothing `zone` metres from the kink. The default does nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Shear {
    station: f64,
    pub zone: f64,
    travel: DVec3,
    /// The distance to carry a point is `slope · point + constant`.
    slope: DVec3,
    constant: f64,
}

impl Shear {
    /// For the leg on side `own` of a joint, in that side's frame. Its zone is still to be set.
    pub fn new(station: f64, own: &Side, other: &Side) -> Self {
        let normal = own.frame.rotation.conjugate() * (own.frame.ahead() + other.frame.ahead());
        let travel = own.travel();
        let midway = own.frame.to_local(other.frame.origin) / 2.0;
        let turn = own.turn_to(other);
        if turn > SHARPEST_MITRE || travel.dot(normal) < LEAST_APPROACH {
            return Self { station, ..Self::default() };
        }
        let slope = -normal / travel.dot(normal);
        let constant = -slope.dot(midway);
        // The slope's x would flatten a skewed section onto the plane, which only a real corner calls for.
        let slope = if turn < SLIGHT { slope.with_x(0.0) } else { slope };
        Self { station, zone: 0.0, travel, slope, constant }
    }

    /// Metres that a point is carried at the kink itself.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.slope.dot(point) + self.constant
    }

    /// From 1 at the kink to 0 at the end of the zone.
    fn weight(&self, station: f64) -> f64 {
        if self.zone > 0.0 { (1.0 - (station - self.station).abs() / self.zone).max(0.0) } else { 0.0 }
    }

    /// Whether it visibly tilts a ring at either station.
    pub fn tilts(&self, start: f64, end: f64) -> bool {
        self.slope.with_x(0.0).length() > SLIGHT && self.weight(start) + self.weight(end) > 0.0
    }
}

/// A ring under the shears of the kinks before it and after it.
pub(super) fn sheared(ring: &[DVec3], station: f64, shears: &[Shear; 2]) -> Vec<DVec3> {
    let [first, second] = shears.map(|shear| shear.travel * shear.weight(station));
    ring.iter().map(|&point| point + first * shears[0].distance(point) + second * shears[1].distance(point)).collect()
}
