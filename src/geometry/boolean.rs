//! Solids that are made of other solids: differences, unions and intersections.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::profile::Profile;
use crate::base::diagnostic::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Difference,
    Union,
    Intersection,
}

/// A tree of operands, held as a list so that a chain of thousands is read, walked and dropped without recursion.
/// `Solid` is the type of its leaves, one kind of which is in turn a boolean.
#[derive(Clone, Debug)]
pub(crate) struct Boolean<Solid> {
    /// Each comes after its operands, and the last is the result. An operand may serve several.
    pub nodes: Vec<Node<Solid>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node<Solid> {
    /// The record that it was read from, for diagnostics.
    pub id: u64,
    pub operand: Operand<Solid>,
}

#[derive(Clone, Debug)]
pub(crate) enum Operand<Solid> {
    /// Any solid but a boolean, whose nodes would be in the list instead.
    Solid(Solid),
    HalfSpace(HalfSpace),
    /// An operator, with the places of its first and second operand in the list.
    Result(Operator, [usize; 2]),
    /// One that could not be read. The others still have a shape.
    Lost(Fault),
}

/// All that lies on one side of a plane.
#[derive(Clone, Debug)]
pub(crate) struct HalfSpace {
    /// A point of the plane.
    pub origin: DVec3,
    /// A unit vector that points away from the matter.
    pub normal: DVec3,
    /// Only the part within this profile counts. It lies in the xy plane of its placement, and reaches without end
    /// both ways along z.
    pub boundary: Option<(Arc<Profile>, DAffine3)>,
}

impl HalfSpace {
    /// Metres that a point lies outside the plane; negative on the side of the matter.
    pub fn height_of(&self, point: DVec3) -> f64 {
        self.normal.dot(point - self.origin)
    }

    /// All that lies on the other side of the plane, whatever the boundary.
    pub fn opposite(&self) -> Self {
        Self { origin: self.origin, normal: -self.normal, boundary: None }
    }

    pub fn transformed(&self, by: &DAffine3) -> Self {
        Self {
            origin: by.transform_point3(self.origin),
            normal: (by.matrix3.inverse().transpose() * self.normal).normalize(),
            boundary: self.boundary.as_ref().map(|(profile, placement)| (profile.clone(), *by * *placement)),
        }
    }
}
