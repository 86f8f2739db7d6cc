//! For formats without instances: every chunk of every occurrence, element by element, in project coordinates.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, Vec3};

use super::Feed;
use crate::base::error::Error;
use crate::kernels::mesh::{Batch, ChunkMesh};
use crate::tessellate::plan::{MeshPlan, Occurrence, TO_Z_UP};

/// Triangles that are handed over together: enough to share among threads, and few enough to stay small as text.
const TRIANGLES_A_LOT: usize = 1 << 17;

/// One chunk where one occurrence puts it.
pub(super) struct Placed<'a> {
    pub occurrence: &'a Occurrence,
    pub mesh: ChunkMesh<'a>,
    /// From the shape's coordinates to the output's, Z up.
    transform: DAffine3,
}

impl Placed<'_> {
    pub fn positions(&self) -> impl Iterator<Item = DVec3> + '_ {
        // Adding the origin first is exact, so a point that two chunks share is placed alike in both.
        let in_shape = self.mesh.positions(DAffine3::from_translation(self.mesh.chunk.origin));
        in_shape.map(|position| self.transform.transform_point3(position) + 0.0)
    }

    pub fn normals(&self) -> impl Iterator<Item = DVec3> + '_ {
        let matrix = self.transform.matrix3.inverse().transpose();
        let normals = self.mesh.vertices.iter().map(|vertex| Vec3::from_slice(&vertex[3..]).as_dvec3());
        normals.map(move |normal| (matrix * normal).normalize_or(DVec3::Z))
    }

    /// Anticlockwise seen from outside, in a mirrored occurrence too.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> + '_ {
        let is_mirrored = self.transform.matrix3.determinant() < 0.0;
        self.mesh.triangles().map(move |[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] })
    }
}

/// Hands `take` the placed chunks in lots. A chunk is kept only while a later occurrence still needs it.
pub(super) fn stream(
    plan: &MeshPlan,
    feed: Feed<'_>,
    mut take: impl FnMut(&[Placed<'_>]) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let chunks_of = |occurrence: usize| plan.shapes[plan.occurrences[occurrence].shape].chunks.clone();
    let order = (0..plan.occurrences.len()).flat_map(|at| chunks_of(at).map(move |chunk| (at, chunk)));
    let last_use = |chunk: usize| (plan.shapes[plan.chunks[chunk].shape].occurrences.last().copied(), chunk);
    let (mut order, mut kept) = (order.peekable(), HashMap::<usize, Vec<u32>>::new());
    let cancel = feed.runner.cancel;
    feed.stream(plan, &mut |batch| {
        let fresh: Vec<ChunkMesh<'_>> = batch.meshes().collect();
        let (mut lot, mut triangles, mut spent) = (Vec::new(), 0, Vec::new());
        while let Some((at, chunk)) = order.next_if(|(_, chunk)| *chunk < batch.chunks.end) {
            let mesh = match kept.get(&chunk) {
                Some(words) => Batch { plan, chunks: chunk..chunk + 1, words }.meshes().next(),
                None => Some(fresh[chunk - batch.chunks.start]),
            };
            let occurrence = &plan.occurrences[at];
            let transform = TO_Z_UP * occurrence.transform.unwrap_or(DAffine3::IDENTITY);
            lot.extend(mesh.map(|mesh| Placed { occurrence, mesh, transform }));
            spent.extend((last_use(chunk).0 == Some(at)).then_some(chunk));
            triangles += plan.chunks[chunk].index_count / 3;
            if triangles >= TRIANGLES_A_LOT {
                cancel.check()?;
                take(&std::mem::take(&mut lot))?;
                triangles = 0;
            }
        }
        take(&lot)?;
        spent.iter().for_each(|chunk| _ = kept.remove(chunk));
        let mut rest = batch.words;
        for chunk in batch.chunks.clone() {
            let words;
            (words, rest) = rest.split_at(plan.chunks[chunk].words());
            if order.peek().is_some_and(|&(at, next)| (Some(at), next) <= last_use(chunk)) {
                kept.insert(chunk, words.to_vec());
            }
        }
        Ok(())
    })
}
