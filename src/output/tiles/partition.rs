//! Divides parcels among tiles by where they are and by what they weigh.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::input::{Input, Parcel};
use crate::geometry::bounds::Bounds;

/// The most that a tile's file should take.
pub(super) const TILE_BYTES: usize = 1_900_000;
/// The most that a viewer should have to draw for one tile, each instance counted.
pub(super) const TILE_TRIANGLES: usize = 1_000_000;
/// Metres between the farthest parcels of a leaf. However light they are, one view seldom needs them all in detail.
const LEAF_SPREAD: f64 = 2000.0;

/// The share of the weight by which a cut may miss the half, for the sake of a wider gap.
const FAIR_IMBALANCE: f64 = 0.1;

/// What compressed content takes, as measured on roads and railways. A leaf that turns out larger is divided again.
const BYTES_A_VERTEX: usize = 7;
const BYTES_A_TRIANGLE: usize = 1;
/// An instance's transform, and its element's row in the property table.
const BYTES_A_USE: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Located {
    pub parcel: Parcel,
    /// In the tileset's coordinates.
    pub middle: DVec3,
}

/// Whether the parcels are likely to make a good leaf.
pub(super) fn may_be_a_leaf(parcels: &[Located], inputs: &[Input<'_>]) -> bool {
    let mut stored = FxHashSet::default();
    let mut bytes = 0;
    let mut triangles = 0;
    for Located { parcel, .. } in parcels {
        let chunk = &inputs[parcel.body.input].fine.chunks[parcel.chunk];
        triangles += chunk.index_count / 3;
        bytes += BYTES_A_USE;
        if stored.insert((parcel.body.input, parcel.chunk)) {
            bytes += BYTES_A_VERTEX * chunk.vertex_count + BYTES_A_TRIANGLE * chunk.index_count / 3;
        }
    }
    let spread = Bounds::around(parcels.iter().map(|located| located.middle)).size().length();
    parcels.len() == 1 || bytes <= TILE_BYTES && triangles <= TILE_TRIANGLES && spread <= LEAF_SPREAD
}

/// Cuts two or more parcels across their longest extent, which on a corridor is across the corridor.
pub(super) fn halves<'p>(parcels: &'p mut [Located], inputs: &[Input<'_>]) -> [&'p mut [Located]; 2] {
    let axis = Bounds::around(parcels.iter().map(|located| located.middle)).size().max_position();
    parcels.sort_by(|a, b| a.middle[axis].total_cmp(&b.middle[axis]));
    let weight = |Located { parcel, .. }: &Located| {
        BYTES_A_USE + inputs[parcel.body.input].fine.chunks[parcel.chunk].index_count / 3
    };
    let total = parcels.iter().map(weight).sum::<usize>() as f64;

    // Among the fair cuts, the one through the widest gap. The layers of one
    // stretch have nearly the same middle, and so stay together.
    let mut best = (f64::NEG_INFINITY, 1);
    let mut before = 0;
    for (cut, pair) in (1..).zip(parcels.windows(2)) {
        before += weight(&pair[0]);
        let imbalance = (before as f64 / total - 0.5).abs();
        let gap = pair[1].middle[axis] - pair[0].middle[axis];
        let merit = match imbalance {
            // Through a body that should stay whole, only if there is no other way.
            _ if gap == 0.0 && pair[0].parcel.body == pair[1].parcel.body => -1.0 - imbalance,
            ..=FAIR_IMBALANCE => gap,
            _ => -imbalance,
        };
        if merit > best.0 {
            best = (merit, cut);
        }
    }
    parcels.split_at_mut(best.1).into()
}
