//! The output of the kernels, as its consumers see it.

use std::ops::Range;

use glam::{DAffine3, DVec3, Vec3};

use crate::Error;
use crate::plan::records::VERTEX_WORDS;
use crate::plan::{Chunk, Plan};

/// Takes each batch once, in the plan's order.
pub(crate) type Sink<'a> = &'a mut (dyn FnMut(Batch<'_>) -> Result<(), Error> + Send);

/// The words of consecutive chunks, with nothing between them.
pub(crate) struct Batch<'a> {
    pub plan: &'a Plan,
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
        bounds(self.vertices)
    }
}

/// Eight vertices at a time, normals and all, since that is what vectorises.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn bounds(vertices: &[[f32; VERTEX_WORDS]]) -> [[f32; 3]; 2] {
    const WORDS: usize = 8 * VERTEX_WORDS;
    let (mut low, mut high) = ([f32::INFINITY; WORDS], [f32::NEG_INFINITY; WORDS]);
    let (groups, rest) = vertices.as_flattened().as_chunks::<WORDS>();
    let mut include = |words: &[f32]| {
        for ((low, high), &word) in low.iter_mut().zip(&mut high).zip(words) {
            *low = if word < *low { word } else { *low };
            *high = if word > *high { word } else { *high };
        }
    };
    for group in groups {
        include(group);
    }
    include(rest);
    let of_axis = |words: [f32; WORDS], axis: usize| words.into_iter().skip(axis).step_by(VERTEX_WORDS);
    [
        [0, 1, 2].map(|axis| of_axis(low, axis).fold(f32::INFINITY, f32::min)),
        [0, 1, 2].map(|axis| of_axis(high, axis).fold(f32::NEG_INFINITY, f32::max)),
    ]
}
