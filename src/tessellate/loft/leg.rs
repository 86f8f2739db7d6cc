//! A leg: two rings of corresponding points, and the stations over which the one blends into the other.

use std::rc::Rc;

use glam::DVec3;

use crate::geometry::curve::{PieceOf, Track};
use crate::geometry::profile::OutlineLoop;

/// How the points of a leg's two rings form loops.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Topology {
    pub loops: Vec<OutlineLoop>,
    /// Empty, or for each point whether a curve runs smoothly through it, at the start and at the end.
    pub is_smooth: Vec<[bool; 2]>,
}

/// The end of a leg where the frame jumps, in the frame that follows.
#[derive(Clone, Debug)]
pub(crate) struct Seam {
    pub ring: Vec<DVec3>,
    /// Each point less its velocity on arrival, for the normals.
    pub behind: Vec<DVec3>,
}

#[derive(Clone, Debug)]
pub(crate) struct Leg {
    pub start: f64,
    /// Equal to `start` for a step: a flat face between two rings.
    pub end: f64,
    /// The ring at `start`, in the moving frame.
    pub from: Vec<DVec3>,
    /// The ring at `end`.
    pub to: Vec<DVec3>,
    pub topology: Rc<Topology>,
    pub seam: Option<Seam>,
    pub is_mitred: bool,
}

impl Leg {
    /// With no seam and no mitre yet.
    pub(super) fn new([start, end]: [f64; 2], [from, to]: [Vec<DVec3>; 2], topology: Rc<Topology>) -> Self {
        Self { start, end, from, to, topology, seam: None, is_mitred: false }
    }

    pub fn is_step(&self) -> bool {
        self.start == self.end
    }

    /// Whether it has the same points as another leg, joined in the same way.
    pub fn has_rings_of(&self, other: &Self) -> bool {
        self.from == other.from && self.to == other.to && self.topology == other.topology
    }

    /// From 0 at the start to 1 at the end.
    pub fn share(&self, station: f64) -> f64 {
        (station - self.start) / (self.end - self.start)
    }

    pub(super) fn ring_at(&self, station: f64) -> Vec<DVec3> {
        let share = self.share(station);
        self.from.iter().zip(&self.to).map(|(&a, &b)| a + (b - a) * share).collect()
    }

    /// Each point at a station, with its drift a metre.
    pub fn points_at(&self, station: f64) -> impl Iterator<Item = (DVec3, DVec3)> + '_ {
        let share = self.share(station);
        let rate = 1.0 / (self.end - self.start);
        self.from.iter().zip(&self.to).map(move |(&a, &b)| (a + (b - a) * share, (b - a) * rate))
    }

    /// Cuts off and returns the part before `station`, where it has the given ring.
    pub(super) fn split_off_start(&mut self, station: f64, ring: Vec<DVec3>) -> Leg {
        let from = std::mem::replace(&mut self.from, ring.clone());
        let start = std::mem::replace(&mut self.start, station);
        Leg::new([start, station], [from, ring], self.topology.clone())
    }

    /// The pieces that carry the leg, each with its stations. A boundary within `snap` metres of an end is moved
    /// onto that end, so that rounded distances leave no slivers.
    pub fn stretches<'t>(
        &self,
        track: &'t Track,
        snap: f64,
    ) -> impl Iterator<Item = (PieceOf<'t>, f64, f64)> + use<'t> {
        let Self { start, end, .. } = *self;
        // Half of even the shortest leg is left to find a piece with.
        let snap = snap.min((end - start) / 4.0);
        track.between(start + snap, end - snap).map(move |piece| {
            let from = if piece.start <= start + snap { start } else { piece.start };
            let to = if piece.end >= end - snap { end } else { piece.end };
            (piece, from, to)
        })
    }
}
