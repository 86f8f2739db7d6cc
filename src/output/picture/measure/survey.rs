//! Measures the mesh on the processor, a chunk at a time, keeping none of it.

use glam::{DAffine3, DVec3, Vec3};
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::cpu;
use crate::kernels::mesh::{Batch, ChunkMesh};
use crate::model::Purpose;
use crate::tessellate::plan::records::VERTEX_WORDS;
use crate::tessellate::plan::{Chunk, Element, MeshPlan, TO_Z_UP};

/// A model of up to so many vertices is framed by all of them, and a larger one by the outermost of each block.
const FRAMING_VERTICES: usize = 300_000;
/// Vertices in a block, at least: in a smaller one too many are outermost for the search to pay.
const LEAST_BLOCK: usize = 256;
/// Lines through the middle of a cube: three to its faces, six to its edges and four to its corners.
const CUBE_AXES: usize = 13;
/// Vertices kept of each block: one for each end of each axis.
const OUTERMOST: usize = 2 * CUBE_AXES;

/// One chunk of one occurrence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ChunkUse {
    pub chunk: usize,
    pub occurrence: usize,
    /// From the chunk's vertices to the model.
    pub to_model: DAffine3,
}

/// A plan to measure, and the flag that stops the work.
#[derive(Clone, Copy)]
pub(crate) struct Survey<'a> {
    pub plan: &'a MeshPlan,
    pub cancel: &'a Cancel,
}

impl<'a> Survey<'a> {
    pub fn element_of(self, occurrence: usize) -> &'a Element {
        &self.plan.elements[self.plan.occurrences[occurrence].element]
    }

    /// Whether an occurrence is the land around the works. A close view shows it, but does not make room for it.
    pub fn is_ground(self, occurrence: usize) -> bool {
        self.element_of(occurrence).purpose == Purpose::Ground
    }

    /// Whether an occurrence is a solid, and not a surface.
    pub fn is_solid(self, occurrence: usize) -> bool {
        self.plan.shapes[self.plan.occurrences[occurrence].shape].is_closed
    }

    /// For each chunk, its occurrences that `is_wanted`, given their index and the corners of a roomy box around them.
    pub fn select(self, is_wanted: impl Fn(usize, [DVec3; 8]) -> bool + Sync) -> Vec<Vec<ChunkUse>> {
        let plan = self.plan;
        let uses_of = |(index, chunk): (usize, &Chunk)| {
            let place = |&occurrence: &usize| {
                let to_model = TO_Z_UP * plan.occurrences[occurrence].place(chunk);
                let corners = chunk.bounds.corners().map(|corner| to_model.transform_point3(corner - chunk.origin));
                is_wanted(occurrence, corners).then_some(ChunkUse { chunk: index, occurrence, to_model })
            };
            plan.shapes[chunk.shape].occurrences.iter().filter_map(place).collect::<Vec<_>>()
        };
        plan.chunks.par_iter().enumerate().map(uses_of).filter(|uses| !uses.is_empty()).collect()
    }

    /// Meshes each selected chunk once, and gathers what `measure` finds, in the plan's order.
    pub fn measure<T: Send>(
        self,
        selected: &[Vec<ChunkUse>],
        measure: impl Fn(ChunkMesh<'_>, &[ChunkUse]) -> Vec<T> + Sync,
    ) -> Result<Vec<T>, Error> {
        let plan = self.plan;
        let of_chunk = |buffer: &mut Vec<u32>, uses: &Vec<ChunkUse>| {
            self.cancel.check()?;
            let chunks = uses[0].chunk..uses[0].chunk + 1;
            let words = cpu::run_batch(&plan.chunks[chunks.clone()], buffer);
            let mesh = Batch { plan, chunks, words: &buffer[..words] }.meshes().next();
            Ok(mesh.map_or_else(Vec::new, |mesh| measure(mesh, uses)))
        };
        let found: Result<Vec<Vec<T>>, Error> = selected.par_iter().map_init(Vec::new, of_chunk).collect();
        Ok(found?.into_iter().flatten().collect())
    }

    /// Vertices whose outline, from any side, is nearly that of all that is selected.
    pub fn framing_points(self, selected: &[Vec<ChunkUse>]) -> Result<Vec<DVec3>, Error> {
        let total: usize = selected.iter().map(|uses| uses.len() * self.plan.chunks[uses[0].chunk].vertex_count).sum();
        // Blocks of this size leave about `FRAMING_VERTICES` in all.
        let block = (OUTERMOST * total / FRAMING_VERTICES).max(LEAST_BLOCK);
        self.measure(selected, |mesh, uses| {
            let points: Vec<Vec3> = if total <= FRAMING_VERTICES || mesh.vertices.len() <= OUTERMOST {
                mesh.vertices.iter().map(|vertex| Vec3::from_slice(vertex)).collect()
            } else {
                mesh.vertices.chunks(block).flat_map(outermost).collect()
            };
            let mut placed = Vec::with_capacity(uses.len() * points.len());
            for used in uses {
                placed.extend(points.iter().map(|point| used.to_model.transform_point3(point.as_dvec3())));
            }
            placed
        })
    }
}

/// The vertices that lie farthest towards each face, edge and corner of a cube.
fn outermost(vertices: &[[f32; VERTEX_WORDS]]) -> impl Iterator<Item = Vec3> {
    // For each end of each axis: the greatest reach so far, and the point that has it.
    let mut found = [[(f32::NEG_INFINITY, Vec3::ZERO); 2]; CUBE_AXES];
    for vertex in vertices {
        let point @ Vec3 { x, y, z } = Vec3::from_slice(vertex);
        let sum = x + y;
        let difference = x - y;
        let reaches =
            [x, y, z, sum, difference, x + z, x - z, y + z, y - z, sum + z, sum - z, difference + z, difference - z];
        for (ends, reach) in found.iter_mut().zip(reaches) {
            for (end, reach) in ends.iter_mut().zip([reach, -reach]) {
                if reach > end.0 {
                    *end = (reach, point);
                }
            }
        }
    }
    found.into_iter().flatten().map(|(_, point)| point)
}
