//! A piece of track as the kernels get it: in the output's axes, and relative to a nearby point on the grid.

use glam::DVec3;

use crate::geometry::bounds::Bounds;
use crate::geometry::curve::Piece;
use crate::tessellate::loft::Grid;
use crate::tessellate::plan::records::PieceRecord;

pub(super) struct Anchored {
    pub placed: Piece,
    pub anchor: DVec3,
    /// Its numbers are small, since the anchor is taken off, so f32 keeps their digits.
    pub record: PieceRecord,
    /// Metres: a bound on the origin's second derivative by u.
    bend: f64,
}

impl Anchored {
    #[inline]
    pub fn new(placed: Piece, grid: Grid) -> Self {
        // The constant term is the middle of the piece, and the only one that a shift changes.
        let anchor = grid.origin_near(placed.origin[0]);
        let mut origin = placed.origin;
        origin[0] -= anchor;
        let record = PieceRecord {
            origin: origin.map(|term| term.as_vec3().to_array()),
            rotation: placed.rotation.map(|term| term.as_vec4().to_array()),
        };
        // For |u| ≤ 1 the second derivative of c·uᵏ is at most k·(k − 1)·|c|.
        let bends = origin.iter().enumerate().skip(2).map(|(k, term)| (k * (k - 1)) as f64 * term.length());
        let bend = if placed.is_straight { 0.0 } else { bends.sum() };
        Self { placed, anchor, record, bend }
    }

    /// A box around the origins between two stations.
    pub fn bounds(&self, from: f64, to: f64) -> Bounds {
        // A curve strays from its chord by at most an eighth of its bend, times the square of the chord's width in u.
        let width = self.placed.argument(to) - self.placed.argument(from);
        Bounds::around([from, to].map(|station| self.placed.point(station))).grown(self.bend * width * width / 8.0)
    }
}
