//! Binary STL: metres, Z up, f32.

use std::io::Write;

use glam::DVec3;
use rayon::prelude::*;

use super::feed::Feed;
use super::flatten::{self, ChunkUse};
use crate::base::error::Error;
use crate::tessellate::plan::MeshPlan;

const HEADER_BYTES: usize = 80;
/// A normal and three corners…
const VECTOR_BYTES: usize = size_of::<[[f32; 3]; 4]>();
/// …and two bytes that stay zero.
const FACET_BYTES: usize = VECTOR_BYTES + 2;

/// Fills `facets`, and returns the metres by which rounding to f32 moved a vertex most.
fn put_chunk(facets: &mut [u8], used: &ChunkUse<'_>) -> f64 {
    let positions: Vec<DVec3> = used.positions().collect();
    for (facet, triangle) in facets.chunks_exact_mut(FACET_BYTES).zip(used.triangles()) {
        let [a, b, c] = triangle.map(|corner| positions[corner]);
        let vectors = [(b - a).cross(c - a).normalize_or_zero(), a, b, c].map(|vector| vector.as_vec3().to_array());
        facet[..VECTOR_BYTES].copy_from_slice(bytemuck::bytes_of(&vectors));
    }
    positions.iter().map(|position| position.distance(position.as_vec3().as_dvec3())).fold(0.0, f64::max)
}

pub(crate) fn write(
    plan: &MeshPlan,
    feed: Feed<'_>,
    out: &mut (impl Write + Send),
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let Ok(count) = u32::try_from(plan.triangles()) else {
        return Err(Error::Usage(format!(
            "the mesh has {} triangles, and STL holds {}: raise `Options::tolerance`, or split the model with `Options::include`",
            plan.triangles(),
            u32::MAX
        )));
    };
    let [x, y, z] = plan.offset();
    let mut header = format!("Directrix: metres, Z up, offset {x} {y} {z}").into_bytes();
    header.resize(HEADER_BYTES, b' ');
    header.extend(count.to_le_bytes());
    out.write_all(&header)?;

    let mut bytes = Vec::new();
    let mut moved = 0.0;
    flatten::stream(plan, feed, |lot| {
        let size = |used: &ChunkUse<'_>| used.mesh.chunk.index_count / 3 * FACET_BYTES;
        bytes.resize(lot.iter().map(size).sum(), 0);
        // Each chunk gets its own stretch of the buffer, so that all can be filled at once.
        let mut rest = &mut bytes[..];
        let parts: Vec<&mut [u8]> = lot.iter().filter_map(|used| rest.split_off_mut(..size(used))).collect();
        let moves = parts.into_par_iter().zip(lot).map(|(facets, used)| put_chunk(facets, used));
        moved = moves.reduce(|| 0.0, f64::max).max(moved);
        Ok(out.write_all(&bytes)?)
    })?;

    // Rounding moves a vertex by half a step, so past this the steps of f32 are coarser than the tolerance.
    let tolerance = plan.tolerance;
    if moved > tolerance / 2.0 {
        let way_out = if plan.is_centred { "write GLB or OBJ" } else { "use `Options::center`, or write GLB or OBJ" };
        warnings.push(format!(
            "STL stores f32, which cannot hold the tolerance of {tolerance} m at this model's coordinates: vertices \
             moved by up to {moved:.5} m; {way_out}"
        ));
    }
    Ok(())
}
