//! Runs a plan on the processor's cores.

mod frames;
mod indices;
mod lanes;
mod vertices;

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::mesh::{Batch, Sink};
use crate::tessellate::plan::{Chunk, Content, MeshPlan};

/// Small enough that the sink finds a batch still in cache, and large enough to share among threads.
pub(crate) const BATCH_BYTES: usize = 2 << 20;

#[inline(always)]
fn run_chunk<S: Simd>(simd: S, chunk: &Chunk, columns: &mut Vec<vertices::Columns>, output: &mut [u32]) {
    let program = match &chunk.content {
        Content::Copied(words) => return output.copy_from_slice(words),
        Content::Swept(program) => program,
    };
    vertices::vertices(simd, program, columns, bytemuck::cast_slice_mut(&mut output[..chunk.vertex_words()]));
    for strip in &program.strips {
        indices::indices(program, strip, output);
    }
}

/// Writes the chunks one after another at the start of `buffer`, which grows if need be, and returns their words.
pub(crate) fn run_batch(chunks: &[Chunk], buffer: &mut Vec<u32>) -> usize {
    let words = chunks.iter().map(Chunk::words).sum();
    if buffer.len() < words {
        *buffer = vec![0; words + words / 4];
    }
    let level = Level::new();
    let mut rest = &mut buffer[..words];
    let outputs: Vec<&mut [u32]> = chunks.iter().filter_map(|chunk| rest.split_off_mut(..chunk.words())).collect();
    chunks.par_iter().zip(outputs).for_each_init(
        Vec::new,
        |columns, (chunk, output)| dispatch!(level, simd => run_chunk(simd, chunk, columns, output)),
    );
    words
}

/// Hands the sink each batch in order, while the next is being made.
pub(crate) fn run(plan: &MeshPlan, cancel: &Cancel, batch_bytes: usize, sink: Sink<'_>) -> Result<(), Error> {
    let mut ready = Vec::new();
    let mut next = Vec::new();
    let mut waiting: Option<(Range<usize>, usize)> = None;
    // Inside the pool, so that each join below is a hand-over between workers rather than a wake-up.
    rayon::scope(|_| {
        // One round more than there are batches, in which the sink takes the last.
        for chunks in plan.batches(batch_bytes).into_iter().map(Some).chain([None]) {
            cancel.check()?;
            let (consumed, made) = rayon::join(
                || {
                    waiting
                        .take()
                        .map_or(Ok(()), |(chunks, words)| sink(Batch { plan, chunks, words: &ready[..words] }))
                },
                || chunks.map(|chunks| (chunks.clone(), run_batch(&plan.chunks[chunks], &mut next))),
            );
            consumed?;
            waiting = made;
            std::mem::swap(&mut ready, &mut next);
        }
        Ok(())
    })
}
