//! Boundary representations: faces on exact surfaces, bounded by exact edges.

use std::sync::Arc;

use glam::DVec3;

use super::curve::{Curve, Segment};
use super::surface::Surface;

/// The share of a segment by which it is entered to get its own side of a crease of the surface.
const JUST_INSIDE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub id: u64,
    /// Its two vertices. They win where the curve ends elsewhere.
    pub ends: [DVec3; 2],
    /// From the first vertex to the second. There is at least one.
    pub segments: Vec<Segment>,
    /// Set where the segments are drawn in the parameters of a surface, with u as x and v as y.
    pub surface: Option<Arc<Surface>>,
}

impl Edge {
    pub fn straight(id: u64, ends: [DVec3; 2]) -> Self {
        Self { id, ends, segments: vec![Segment::Line(ends[0], ends[1])], surface: None }
    }

    /// `curve` runs from the first vertex to the second.
    pub fn along(id: u64, ends: [DVec3; 2], curve: Curve) -> Self {
        if curve.segments.is_empty() {
            return Self::straight(id, ends);
        }
        Self { id, ends, segments: curve.segments.into_iter().map(|(segment, _)| segment).collect(), surface: None }
    }

    /// The point of one segment, and its derivative by the fraction.
    pub fn on_segment(&self, index: usize, fraction: f64) -> (DVec3, DVec3) {
        let Some(surface) = &self.surface else { return self.segments[index].at(fraction) };
        let (uv, slope) = self.segments[index].at(fraction.clamp(JUST_INSIDE, 1.0 - JUST_INSIDE));
        let at = surface.at(uv.truncate());
        (at.point, at.slopes[0] * slope.x + at.slopes[1] * slope.y)
    }

    /// The same at a place: a segment's index plus a fraction.
    pub fn at(&self, place: f64) -> (DVec3, DVec3) {
        let index = (place as usize).min(self.segments.len() - 1);
        self.on_segment(index, place - index as f64)
    }

    pub fn is_straight_at(&self, index: usize) -> bool {
        matches!(self.segments[index], Segment::Line(..)) && self.surface.as_ref().is_none_or(|on| on.is_plane())
    }

    pub fn is_polyline(&self) -> bool {
        (0..self.segments.len()).all(|index| self.is_straight_at(index))
    }

    /// The work of one call of [`at`](Self::at), in the meter's steps.
    pub fn steps_a_point(&self) -> usize {
        self.segments[0].steps_a_point() + self.surface.as_ref().map_or(0, |surface| surface.steps_a_point)
    }
}

/// An edge as a part of one loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EdgeUse {
    /// Index into [`Brep::edges`].
    pub edge: usize,
    pub is_forward: bool,
}

impl EdgeUse {
    pub fn reversed(self) -> Self {
        Self { is_forward: !self.is_forward, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Face {
    pub id: u64,
    /// `None` for a face that lies in the plane of its loops.
    pub surface: Option<Arc<Surface>>,
    /// Whether the face's normal is opposite to the surface's.
    pub is_reversed: bool,
    /// Seen against its normal, the face should lie to the left of each. That counts only where nothing else tells.
    pub loops: Vec<Vec<EdgeUse>>,
    /// Whether one of the loops is marked as the one that encloses the others.
    pub has_outer_loop: bool,
    /// Points of the face that stand for a loop, such as the apex of a cone.
    pub lone_vertices: Vec<DVec3>,
    /// Index into [`Brep::palette`].
    pub paint: Option<u32>,
}

/// The faces of all shells of an item. Which of them bound a void follows from where they lie.
#[derive(Clone, Debug, Default)]
pub(crate) struct Brep {
    pub id: u64,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    /// The colours that faces have of their own.
    pub palette: Vec<[f32; 4]>,
    /// Whether the file says that the faces enclose a volume.
    pub is_solid: bool,
    /// Whether a face could not be read.
    pub has_losses: bool,
}

impl Brep {
    /// Adds an edge, and returns its use in its own direction.
    pub fn add_edge(&mut self, edge: Edge) -> EdgeUse {
        self.edges.push(edge);
        EdgeUse { edge: self.edges.len() - 1, is_forward: true }
    }
}
