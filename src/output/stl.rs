//! Binary STL: metres, Z up, f32.

use std::io::Write;

use glam::DVec3;
use rayon::prelude::*;

use super::Feed;
use super::placed::{self, Placed};
use crate::base::error::Error;
use crate::tessellate::plan::MeshPlan;

const HEADER_BYTES: usize = 80;
const FACET_BYTES: usize = 50;

/// Fills `facets`, and returns the metres by which rounding to f32 moved a vertex most.
fn put_chunk(facets: &mut [u8], placed: &Placed<'_>) -> f64 {
    let positions: Vec<DVec3> = placed.positions().collect();
    for (facet, triangle) in facets.chunks_exact_mut(FACET_BYTES).zip(placed.triangles()) {
        let [a, b, c] = triangle.map(|corner| positions[corner]);
        let vectors = [(b - a).cross(c - a).normalize_or_zero(), a, b, c].map(|vector| vector.as_vec3().to_array());
        facet[..FACET_BYTES - 2].copy_from_slice(bytemuck::bytes_of(&vectors));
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

    let (mut bytes, mut moved) = (Vec::new(), 0.0);
    placed::stream(plan, feed, |lot| {
        let size = |placed: &Placed<'_>| placed.mesh.chunk.index_count / 3 * FACET_BYTES;
        bytes.resize(lot.iter().map(size).sum(), 0);
        let mut rest = &mut bytes[..];
        let parts: Vec<&mut [u8]> = lot.iter().filter_map(|placed| rest.split_off_mut(..size(placed))).collect();
        let moves = parts.into_par_iter().zip(lot).map(|(facets, placed)| put_chunk(facets, placed));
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
