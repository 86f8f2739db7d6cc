//! What a triangle of a result remembers of the operand that it is a piece of.

use glam::{DVec3, Vec3};

use crate::model::Colour;

/// A flat piece of an operand's mesh: a flat face, or one chord of a curved face.
#[derive(Clone, Debug)]
pub(super) struct Facet {
    /// Three points that span it.
    pub corners: [DVec3; 3],
    /// The normal of the exact surface at each of them.
    pub normals: [Vec3; 3],
    /// Metres that the exact surface may be from it.
    pub slack: f64,
    /// Its operand's place in the recipe.
    pub operand: usize,
    /// `None` for the colour of the item.
    pub colour: Option<Colour>,
}

impl Facet {
    /// The most that its normals differ, in radians or a little less. It is zero on a flat face.
    pub fn turn(&self) -> f64 {
        let [a, b, c] = self.normals;
        f64::from(a.distance(b).max(b.distance(c)).max(c.distance(a)))
    }

    /// The normal of the exact surface over a point of the facet.
    pub fn normal_at(&self, point: DVec3) -> DVec3 {
        let [at_a, at_b, at_c] = self.normals.map(|normal| normal.as_dvec3());
        if at_a == at_b && at_a == at_c {
            return at_a;
        }
        let [a, b, c] = self.corners;
        let area = (b - a).cross(c - a);
        let share = |part: DVec3| (part.dot(area) / area.length_squared()).clamp(0.0, 1.0);
        // The shares are clamped since a point can lie a little outside, which on a sliver is many times its width.
        let towards_b = share((point - a).cross(c - a));
        let towards_c = share((b - a).cross(point - a));
        (at_a + (at_b - at_a) * towards_b + (at_c - at_a) * towards_c).normalize_or(at_a)
    }
}

/// One side of a facet: the index of the facet, and in the lowest bit whether it is seen from inside its operand, as
/// the wall of a hole is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Side(pub u32);

impl Side {
    pub fn front_of(facet: usize) -> Self {
        Self(2 * facet as u32)
    }

    pub fn facet(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_back(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn turned(self) -> Self {
        Self(self.0 ^ 1)
    }
}
