//! Writes indices by repeating each strip's pattern. The twin of shaders/indices.wgsl.

use crate::tessellate::plan::records::{Program, Strip};

#[inline(always)]
pub(super) fn indices(program: &Program, strip: &Strip, output: &mut [u32]) {
    let pattern = &program.patterns[strip.pattern as usize..][..strip.pattern_words as usize];
    let output = &mut output[strip.output as usize..][..pattern.len() * strip.repeats as usize];
    for (repeat, words) in output.chunks_exact_mut(pattern.len()).enumerate() {
        // A word may hold two 16-bit indices. Then base and stride hold their amount twice, and one sum does both.
        let added = strip.base + repeat as u32 * strip.stride;
        words.iter_mut().zip(pattern).for_each(|(word, indices)| *word = indices.wrapping_add(added));
    }
}
