//! The moving frame: x ahead, y left, z up.

use glam::{DAffine3, DMat3, DQuat, DVec3};

/// A unit vector whose level part has a square below this is vertical.
const VERTICAL: f64 = 1e-18;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub origin: DVec3,
    pub rotation: DQuat,
}

impl Frame {
    /// From a unit `ahead`, and a `left` that is made perpendicular to it.
    pub fn new(origin: DVec3, ahead: DVec3, left: DVec3) -> Self {
        let left = (left - ahead * left.dot(ahead)).try_normalize().unwrap_or_else(|| any_perpendicular(ahead));
        Self { origin, rotation: DQuat::from_mat3(&DMat3::from_cols(ahead, left, ahead.cross(left))).normalize() }
    }

    /// The curve frame, whose left is horizontal. `if_vertical` stands in where that leaves a choice.
    pub fn upright(origin: DVec3, ahead: DVec3, if_vertical: DVec3) -> Self {
        let left = DVec3::Z.cross(ahead);
        Self::new(origin, ahead, if left.length_squared() > VERTICAL { left } else { if_vertical })
    }

    /// The same heading with z straight up.
    pub fn plumb(self) -> Self {
        let level = self.ahead().with_z(0.0);
        if level.length_squared() > VERTICAL { Self::upright(self.origin, level.normalize(), DVec3::Y) } else { self }
    }

    /// Turned about its own x; positive lifts the left side.
    pub fn rolled(self, radians: f64) -> Self {
        Self { rotation: self.rotation * DQuat::from_rotation_x(radians), ..self }
    }

    /// The roll that brings left closest to a direction.
    pub fn roll_towards(self, direction: DVec3) -> f64 {
        direction.dot(self.up()).atan2(direction.dot(self.left()))
    }

    /// The roll away from the upright frame: the angle of cant.
    pub fn roll(self) -> f64 {
        Self::upright(self.origin, self.ahead(), self.left()).roll_towards(self.left())
    }

    /// The radians of the rotation from this frame to another. Strictly 2·sin(angle/2), which is exact enough for small
    /// angles and keeps their digits.
    pub fn turn_to(self, other: Self) -> f64 {
        2.0 * (self.rotation.conjugate() * other.rotation).xyz().length()
    }

    pub fn ahead(self) -> DVec3 {
        self.rotation * DVec3::X
    }

    pub fn left(self) -> DVec3 {
        self.rotation * DVec3::Y
    }

    pub fn up(self) -> DVec3 {
        self.rotation * DVec3::Z
    }

    pub fn to_world(self, local: DVec3) -> DVec3 {
        self.origin + self.rotation * local
    }

    pub fn to_local(self, world: DVec3) -> DVec3 {
        self.rotation.conjugate() * (world - self.origin)
    }

    pub fn affine(self) -> DAffine3 {
        DAffine3::from_rotation_translation(self.rotation, self.origin)
    }
}

fn any_perpendicular(to: DVec3) -> DVec3 {
    // Cross with an axis that is well away from the vector.
    to.cross(if to.x.abs() < 0.9 { DVec3::X } else { DVec3::Y }).normalize_or(DVec3::Y)
}

/// How a frame moves, in its own axes, per metre of station.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Motion {
    pub velocity: DVec3,
    pub acceleration: DVec3,
    /// Angular velocity.
    pub spin: DVec3,
    pub spin_rate: DVec3,
}

impl Motion {
    /// The velocity of a point that itself drifts in the frame.
    #[inline]
    pub fn velocity_of(&self, point: DVec3, drift: DVec3) -> DVec3 {
        self.velocity + self.spin.cross(point) + drift
    }

    /// Its acceleration: that of the origin, plus the Euler, centripetal and Coriolis terms.
    #[inline]
    pub fn acceleration_of(&self, point: DVec3, drift: DVec3) -> DVec3 {
        self.acceleration + self.spin_rate.cross(point) + self.spin.cross(self.spin.cross(point) + 2.0 * drift)
    }
}
