//! For formats without instances: every chunk of every occurrence, element by element, in project coordinates.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, Vec3};

use super::feed::Feed;
use crate::base::error::Error;
use crate::kernels::mesh::{Batch, ChunkMesh};
use crate::tessellate::plan::{MeshPlan, Occurrence, TO_Z_UP};

/// Triangles that are handed over together: enough to share among threads, and few enough to stay small as text.
const TRIANGLES_A_LOT: usize = 1 << 17;

/// One chunk where one occurrence puts it.
pub(super) struct ChunkUse<'a> {
    pub occurrence: &'a Occurrence,
    pub mesh: ChunkMesh<'a>,
    /// From the shape's coordinates to the output's, Z up.
    transform: DAffine3,
}

impl<'a> ChunkUse<'a> {
    fn new(occurrence: &'a Occurrence, mesh: ChunkMesh<'a>) -> Self {
        Self { occurrence, mesh, transform: TO_Z_UP * occurrence.transform.unwrap_or(DAffine3::IDENTITY) }
    }

    pub fn positions(&self) -> impl Iterator<Item = DVec3> + '_ {
        // Adding the origin first is exact, so a point that two chunks share is placed alike in both.
        let in_shape = self.mesh.positions(DAffine3::from_translation(self.mesh.chunk.origin));
        // Adding zero turns -0 into 0.
        in_shape.map(|position| self.transform.transform_point3(position) + 0.0)
    }

    pub fn normals(&self) -> impl Iterator<Item = DVec3> + '_ {
        // The inverse transpose keeps a normal perpendicular to its surface under any stretch.
        let matrix = self.transform.matrix3.inverse().transpose();
        let normals = self.mesh.vertices.iter().map(|&[.., x, y, z]| Vec3::new(x, y, z).as_dvec3());
        normals.map(move |normal| (matrix * normal).normalize_or(DVec3::Z))
    }

    /// Anticlockwise seen from outside, in a mirrored occurrence too.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> + '_ {
        let is_mirrored = self.transform.matrix3.determinant() < 0.0;
        self.mesh.triangles().map(move |[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] })
    }
}

/// A place in the output, which is in order of occurrence and then of chunk.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    occurrence: usize,
    chunk: usize,
}

fn turns(plan: &MeshPlan) -> impl Iterator<Item = Turn> + '_ {
    plan.occurrences.iter().enumerate().flat_map(|(occurrence, found)| {
        plan.shapes[found.shape].chunks.clone().map(move |chunk| Turn { occurrence, chunk })
    })
}

fn last_turn(plan: &MeshPlan, chunk: usize) -> Option<Turn> {
    let occurrence = *plan.shapes[plan.chunks[chunk].shape].occurrences.last()?;
    Some(Turn { occurrence, chunk })
}

/// Hands `take` the chunks in lots. A chunk is kept only while a later occurrence still needs it.
pub(super) fn stream(
    plan: &MeshPlan,
    feed: Feed<'_>,
    mut take: impl FnMut(&[ChunkUse<'_>]) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let mut turns = turns(plan).peekable();
    let mut kept = HashMap::<usize, Vec<u32>>::new();
    let cancel = feed.runner.cancel;
    feed.stream(plan, &mut |batch| {
        let fresh: Vec<ChunkMesh<'_>> = batch.meshes().collect();
        let mut lot = Vec::new();
        let mut triangles = 0;
        let mut spent = Vec::new();
        // Shapes are made in the order of their first use, so each turn's chunk is kept, fresh, or still to come.
        while let Some(turn) = turns.next_if(|turn| turn.chunk < batch.chunks.end) {
            let chunk = turn.chunk;
            let mesh = match kept.get(&chunk) {
                Some(words) => Batch { plan, chunks: chunk..chunk + 1, words }.meshes().next(),
                None => Some(fresh[chunk - batch.chunks.start]),
            };
            lot.extend(mesh.map(|mesh| ChunkUse::new(&plan.occurrences[turn.occurrence], mesh)));
            if last_turn(plan, chunk) == Some(turn) {
                spent.push(chunk);
            }
            triangles += plan.chunks[chunk].index_count / 3;
            if triangles >= TRIANGLES_A_LOT {
                cancel.check()?;
                take(&std::mem::take(&mut lot))?;
                triangles = 0;
            }
        }
        take(&lot)?;

        for chunk in spent {
            kept.remove(&chunk);
        }
        // The batch's buffer is about to be reused, so what has a turn to come is copied.
        let mut rest = batch.words;
        for chunk in batch.chunks.clone() {
            let (words, later) = rest.split_at(plan.chunks[chunk].words());
            rest = later;
            if turns.peek().is_some_and(|&next| Some(next) <= last_turn(plan, chunk)) {
                kept.insert(chunk, words.to_vec());
            }
        }
        Ok(())
    })
}
