//! Packs the programs of many chunks into the storage buffers of one dispatch.

use bytemuck::{Pod, Zeroable};

use super::tuning::Tuning;
use crate::tessellate::plan::records::{Program, Span, Strip};
use crate::tessellate::plan::{Chunk, Content};

/// The totals of one dispatch. shaders/records.wgsl declares the same struct.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct Counts {
    pub spans: u32,
    pub strips: u32,
    pub rings: u32,
    pub vertex_tasks: u32,
    pub index_tasks: u32,
    /// The most vertices of a ring that one invocation writes.
    pub vertex_run: u32,
    /// The most words of a pattern, and the most repeats of them, that one invocation writes.
    pub index_run: u32,
    pub repeat_run: u32,
}

#[derive(Default)]
pub(super) struct Packed {
    pub counts: Counts,
    pub program: Program,
    /// The size of the output.
    pub words: usize,
}

impl Packed {
    /// Replaces the contents, and keeps the memory.
    pub fn fill(&mut self, chunks: &[Chunk], Tuning { vertex_run, ring_run, index_run, repeat_run, .. }: Tuning) {
        let all = &mut self.program;
        let counts = &mut self.counts;
        *counts = Counts { vertex_run, index_run, repeat_run, ..Counts::default() };
        self.words = 0;
        all.pieces.clear();
        all.points.clear();
        all.columns.clear();
        all.patterns.clear();
        all.spans.clear();
        all.strips.clear();
        for chunk in chunks {
            let output = self.words as u32;
            self.words += chunk.words();
            let Content::Swept(program) = &chunk.content else { continue };
            // A chunk's records count from its own start. Here they count from the dispatch's, and each learns which
            // invocation is its first.
            for span in &program.spans {
                all.spans.push(Span {
                    piece: span.piece + all.pieces.len() as u32,
                    first_points: span.first_points + all.points.len() as u32,
                    second_points: span.second_points + all.points.len() as u32,
                    columns: span.columns + all.columns.len() as u32,
                    output: span.output + output,
                    first_ring: counts.rings,
                    first_task: counts.vertex_tasks,
                    ..*span
                });
                counts.rings += span.ring_count;
                counts.vertex_tasks += span.ring_count.div_ceil(ring_run) * span.column_count.div_ceil(vertex_run);
            }
            for strip in &program.strips {
                let pattern = strip.pattern + all.patterns.len() as u32;
                all.strips.push(Strip {
                    pattern,
                    output: strip.output + output,
                    first_task: counts.index_tasks,
                    ..*strip
                });
                counts.index_tasks += strip.repeats.div_ceil(repeat_run) * strip.pattern_words.div_ceil(index_run);
            }
            all.pieces.extend_from_slice(&program.pieces);
            all.points.extend_from_slice(&program.points);
            all.columns.extend_from_slice(&program.columns);
            all.patterns.extend_from_slice(&program.patterns);
        }
        counts.spans = all.spans.len() as u32;
        counts.strips = all.strips.len() as u32;
    }
}
