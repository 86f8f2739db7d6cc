//! The order of triangles and vertices that meshoptimizer's codecs store in the fewest bytes.
//!
//! A triangle takes one byte if it shares an edge with a recent one, and its third vertex is the next unused one or
//! follows the last that was spelled out. A vertex is stored as its difference from the one before.

use crate::kernels::mesh::ChunkMesh;
use crate::tessellate::plan::Content;

/// A chunk's triangles in long strips.
pub(crate) fn in_strips(mesh: &ChunkMesh<'_>) -> Vec<[u32; 3]> {
    let made: Vec<[u32; 3]> = mesh.triangles().map(|corners| corners.map(|corner| corner as u32)).collect();
    let Content::Swept(program) = &mesh.chunk.content else { return reorder_for_codec(&made, mesh.vertices.len()) };

    // The kernels go ring by ring, so a quad's neighbour along the sweep is a whole ring away. The plan knows each
    // block of rings, and reading a block by columns instead gives one strip for each edge of the profile.
    let indices_a_word = if mesh.chunk.is_wide { 1 } else { 2 };
    let mut ordered = made.clone();
    for strip in program.strips.iter().filter(|strip| strip.repeats > 1) {
        let rings = strip.repeats as usize;
        let triangles_a_ring = strip.pattern_words as usize * indices_a_word / 3;
        let first = (strip.output as usize - mesh.chunk.vertex_words()) * indices_a_word / 3;
        let block = first..first + rings * triangles_a_ring;
        let (by_ring, _) = made[block.clone()].as_chunks::<2>();
        let (by_column, _) = ordered[block].as_chunks_mut::<2>();
        for (column, quads) in by_column.chunks_exact_mut(rings).enumerate() {
            for (ring, quad) in quads.iter_mut().enumerate() {
                *quad = by_ring[ring * triangles_a_ring / 2 + column];
            }
        }
    }
    ordered
}

/// Searches for strips among triangles whose structure is unknown.
pub(crate) fn reorder_for_codec(triangles: &[[u32; 3]], vertex_count: usize) -> Vec<[u32; 3]> {
    meshopt::optimize_vertex_cache_strip(triangles.as_flattened(), vertex_count).as_chunks().0.to_vec()
}

/// Numbers the vertices in the order of their first use, and returns the old number of each. Unused ones go.
pub(crate) fn renumber(triangles: &mut [[u32; 3]], vertex_count: usize) -> Vec<u32> {
    const UNUSED: u32 = u32::MAX;
    let mut new_numbers = vec![UNUSED; vertex_count];
    let mut old_numbers = Vec::with_capacity(vertex_count);
    for corner in triangles.as_flattened_mut() {
        let new = &mut new_numbers[*corner as usize];
        if *new == UNUSED {
            *new = old_numbers.len() as u32;
            old_numbers.push(*corner);
        }
        *corner = *new;
    }
    old_numbers
}
