//! A chunk: one indexed primitive, small enough for f32 coordinates and, nearly always, for 16-bit indices.

use glam::{DAffine3, DMat3, DVec3};

use super::records::{Program, VERTEX_WORDS};
use crate::geometry::bounds::Bounds;
use crate::model::Colour;

/// From IFC's axes to glTF's: x, y, z becomes x, z, -y.
pub(crate) const TO_Y_UP: DAffine3 =
    DAffine3 { matrix3: DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y), translation: DVec3::ZERO };
pub(crate) const TO_Z_UP: DAffine3 =
    DAffine3 { matrix3: DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y), translation: DVec3::ZERO };

/// Index 65,535 would restart a primitive.
pub(crate) const MOST_NARROW_VERTICES: usize = 65_535;

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// The kernels write it.
    Swept(Program),
    /// Its words, ready made.
    Copied(Vec<u32>),
}

/// Its output is its vertices and then its indices, padded to a whole word.
#[derive(Clone, Debug)]
pub(crate) struct Chunk {
    /// Index into [`MeshPlan::shapes`](super::MeshPlan).
    pub shape: usize,
    /// Add to a vertex to get the shape's coordinates, Y up.
    pub origin: DVec3,
    /// Holds every vertex, with room to spare, in the shape's coordinates, Y up.
    pub bounds: Bounds,
    pub vertex_count: usize,
    pub index_count: usize,
    /// Indices take 32 bits instead of 16.
    pub is_wide: bool,
    /// Set where its faces have a colour of their own: see [`Occurrence::colour_of`](super::Occurrence::colour_of).
    pub colour: Option<Colour>,
    pub content: Content,
}

impl Chunk {
    pub fn vertex_words(&self) -> usize {
        self.vertex_count * VERTEX_WORDS
    }

    pub fn words(&self) -> usize {
        self.vertex_words() + if self.is_wide { self.index_count } else { self.index_count.div_ceil(2) }
    }
}

/// Appends indices as words.
pub(crate) fn pack_indices(indices: &[u32], is_wide: bool, words: &mut Vec<u32>) {
    if is_wide {
        return words.extend_from_slice(indices);
    }
    let (pairs, odd) = indices.as_chunks();
    words.extend(pairs.iter().map(|[low, high]| low | high << 16));
    words.extend(odd);
}
