//! The output of the kernels, as its consumers see it.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};
use glam::{DAffine3, DVec3, Vec3};

use crate::base::error::Error;
use crate::tessellate::plan::records::VERTEX_WORDS;
use crate::tessellate::plan::{Chunk, MeshPlan};

/// Takes each batch once, in the plan's order.
pub(crate) type Sink<'a> = &'a mut (dyn FnMut(Batch<'_>) -> Result<(), Error> + Send);

/// The words of consecutive chunks, with nothing between them.
pub(crate) struct Batch<'a> {
    pub plan: &'a MeshPlan,
    pub chunks: Range<usize>,
    pub words: &'a [u32],
}

impl<'a> Batch<'a> {
    pub fn meshes(&self) -> impl Iterator<Item = ChunkMesh<'a>> + use<'a> {
        let mut rest = self.words;
        self.plan.chunks[self.chunks.clone()].iter().map(move |chunk| {
            let (own, later) = rest.split_at(chunk.words());
            let (vertices, indices) = own.split_at(chunk.vertex_words());
            rest = later;
            ChunkMesh { chunk, vertices: bytemuck::cast_slice(vertices), indices }
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ChunkMesh<'a> {
    pub chunk: &'a Chunk,
    /// Position from the chunk's origin, then normal; Y up.
    pub vertices: &'a [[f32; VERTEX_WORDS]],
    indices: &'a [u32],
}

impl ChunkMesh<'_> {
    /// Anticlockwise seen from outside.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> + '_ {
        let index = |at: usize| match self.chunk.is_wide {
            true => self.indices[at] as usize,
            false => usize::from(bytemuck::cast_slice::<u32, u16>(self.indices)[at]),
        };
        (0..self.chunk.index_count / 3).map(move |triangle| [0, 1, 2].map(|corner| index(3 * triangle + corner)))
    }

    pub fn positions(&self, transform: DAffine3) -> impl Iterator<Item = DVec3> + '_ {
        self.vertices.iter().map(move |vertex| transform.transform_point3(Vec3::from_slice(vertex).as_dvec3()))
    }

    /// The least and the greatest coordinates, from the chunk's origin.
    pub fn bounds(&self) -> [[f32; 3]; 2] {
        dispatch!(Level::new(), simd => bounds(simd, self.vertices))
    }
}

/// Each load takes a position and one word more, which is ignored. Two chains, so that neither waits for the other.
#[inline(always)]
fn bounds<S: Simd>(simd: S, vertices: &[[f32; VERTEX_WORDS]]) -> [[f32; 3]; 2] {
    let (mut low, mut high) = ([f32x4::splat(simd, f32::INFINITY); 2], [f32x4::splat(simd, f32::NEG_INFINITY); 2]);
    let (pairs, rest) = vertices.as_chunks::<2>();
    for pair in pairs.iter().chain(&rest.first().map(|&last| [last; 2])) {
        for chain in 0..2 {
            let position = f32x4::from_slice(simd, &pair[chain][..4]);
            low[chain] = low[chain].min(position);
            high[chain] = high[chain].max(position);
        }
    }
    [low[0].min(low[1]), high[0].max(high[1])].map(|corner| [corner[0], corner[1], corner[2]])
}
