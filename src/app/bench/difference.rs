//! How far the GPU's mesh is from the CPU's.

use glam::Vec3;

use crate::base::error::Error;
use crate::engine::Plan;
use crate::kernels::gpu::Gpu;
use crate::kernels::mesh::Batch;
use crate::kernels::{cpu, gpu};

#[derive(Debug, Default, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Difference {
    /// Metres between the two positions of any one vertex.
    pub largest_difference: f32,
    /// The length of the difference between its two normals.
    pub largest_normal_difference: f32,
    pub differing_triangles: usize,
}

/// Compares batch by batch, so that memory stays small.
pub(crate) fn difference(device: &Gpu, plan: &Plan) -> Result<Difference, Error> {
    let mut found = Difference::default();
    let mut buffer = Vec::new();
    // Unlike `max`, this lets no NaN pass as agreement.
    let worse = |worst: f32, next: f32| worst.max(if next.is_nan() { f32::INFINITY } else { next });
    let cancel = &plan.options.cancel;
    let plan = &plan.mesh;
    gpu::run(device, plan, cancel, false, &mut |batch| {
        let words = cpu::run_batch(&plan.chunks[batch.chunks.clone()], &mut buffer);
        let twin = Batch { plan, chunks: batch.chunks.clone(), words: &buffer[..words] };
        for (ours, theirs) in batch.meshes().zip(twin.meshes()) {
            for (a, b) in ours.vertices.iter().zip(theirs.vertices) {
                let apart = |at: usize| Vec3::from_slice(&a[at..]).distance(Vec3::from_slice(&b[at..]));
                found.largest_difference = worse(found.largest_difference, apart(0));
                found.largest_normal_difference = worse(found.largest_normal_difference, apart(3));
            }
            found.differing_triangles += ours.triangles().zip(theirs.triangles()).filter(|(a, b)| a != b).count();
        }
        Ok(())
    })?;
    Ok(found)
}
