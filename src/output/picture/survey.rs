//! Measures the mesh on the processor, a chunk at a time, keeping none of it.

use glam::{DAffine3, DVec3, Vec3};
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::cpu;
use crate::kernels::mesh::{Batch, ChunkMesh};
use crate::model::Purpose;
use crate::tessellate::plan::records::VERTEX_WORDS;
use crate::tessellate::plan::{MeshPlan, TO_Z_UP};

/// A model of up to so many vertices is framed by all of them, and a larger one by the outermost of each block.
const FRAMING_VERTICES: usize = 300_000;
const LEAST_BLOCK: usize = 256;

/// One chunk of one occurrence.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placed {
    pub chunk: usize,
    pub occurrence: usize,
    /// From the chunk's vertices to the model.
    pub to_model: DAffine3,
}

/// Whether an occurrence is the land around the works. A close view shows it, but does not make room for it.
pub(super) fn is_ground(plan: &MeshPlan, occurrence: usize) -> bool {
    plan.elements[plan.occurrences[occurrence].element].purpose == Purpose::Ground
}

/// For each chunk, its occurrences that `is_wanted`, given their index and the corners of a roomy box around them.
pub(super) fn select(plan: &MeshPlan, is_wanted: impl Fn(usize, [DVec3; 8]) -> bool + Sync) -> Vec<Vec<Placed>> {
    let of_chunk = |(index, chunk): (usize, &crate::tessellate::plan::Chunk)| {
        let place = |&occurrence: &usize| {
            let to_model = TO_Z_UP * plan.occurrences[occurrence].place(chunk);
            let corners = chunk.bounds.corners().map(|corner| to_model.transform_point3(corner - chunk.origin));
            is_wanted(occurrence, corners).then_some(Placed { chunk: index, occurrence, to_model })
        };
        plan.shapes[chunk.shape].occurrences.iter().filter_map(place).collect::<Vec<_>>()
    };
    plan.chunks.par_iter().enumerate().map(of_chunk).filter(|placed| !placed.is_empty()).collect()
}

/// Meshes each selected chunk once, and gathers what `measure` finds, in the plan's order.
pub(super) fn measure<T: Send>(
    plan: &MeshPlan,
    cancel: &Cancel,
    selected: &[Vec<Placed>],
    measure: impl Fn(ChunkMesh<'_>, &[Placed]) -> Vec<T> + Sync,
) -> Result<Vec<T>, Error> {
    let of_chunk = |buffer: &mut Vec<u32>, placed: &Vec<Placed>| {
        cancel.check()?;
        let chunks = placed[0].chunk..placed[0].chunk + 1;
        let words = cpu::run_batch(&plan.chunks[chunks.clone()], buffer);
        let mesh = Batch { plan, chunks, words: &buffer[..words] }.meshes().next();
        Ok(mesh.map_or_else(Vec::new, |mesh| measure(mesh, placed)))
    };
    let found: Result<Vec<Vec<T>>, Error> = selected.par_iter().map_init(Vec::new, of_chunk).collect();
    Ok(found?.into_iter().flatten().collect())
}

/// The vertices that lie farthest towards each face, edge and corner of a cube.
fn outermost(vertices: &[[f32; VERTEX_WORDS]]) -> impl Iterator<Item = Vec3> {
    let mut found = [[(f32::NEG_INFINITY, Vec3::ZERO); 2]; 13];
    for vertex in vertices {
        let point @ Vec3 { x, y, z } = Vec3::from_slice(vertex);
        let (sum, difference) = (x + y, x - y);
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

/// Vertices whose outline, from any side, is nearly that of all that is selected.
pub(super) fn framing_points(plan: &MeshPlan, cancel: &Cancel, selected: &[Vec<Placed>]) -> Result<Vec<DVec3>, Error> {
    let total: usize = selected.iter().map(|placed| placed.len() * plan.chunks[placed[0].chunk].vertex_count).sum();
    let block = (26 * total / FRAMING_VERTICES).max(LEAST_BLOCK);
    measure(plan, cancel, selected, |mesh, placed| {
        let points: Vec<Vec3> = match total <= FRAMING_VERTICES || mesh.vertices.len() <= 26 {
            true => mesh.vertices.iter().map(|vertex| Vec3::from_slice(vertex)).collect(),
            false => mesh.vertices.chunks(block).flat_map(outermost).collect(),
        };
        placed
            .iter()
            .flat_map(|one| points.iter().map(|point| one.to_model.transform_point3(point.as_dvec3())))
            .collect()
    })
}
