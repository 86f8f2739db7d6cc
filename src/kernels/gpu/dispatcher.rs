//! The buffers that feed the kernels, and the passes that run them.

use wgpu::BufferUsages as Usage;

use super::device::Gpu;
use super::memory::{Setback, Upload};
use super::pack::Packed;
use super::pipelines::{WORKGROUP, bind_group};
use super::proof::{Proof, SEAL_BYTES};
use crate::tessellate::plan::records::RingFrame;
use crate::tessellate::plan::{Chunk, Content};

/// A binding must hold at least one record, even of an empty list. This is more than the largest.
const SMALLEST_BUFFER_BYTES: u64 = 256;
/// That of a vec4, the widest field.
const ALIGNMENT_BYTES: u64 = 16;

/// A buffer that is kept from batch to batch, and replaced when it is too small.
#[derive(Default)]
pub(super) struct Reused(Option<wgpu::Buffer>);

impl Reused {
    pub fn with_room(&mut self, gpu: &Gpu, bytes: u64, usage: Usage) -> Result<wgpu::Buffer, Setback> {
        if let Some(kept) = self.0.take().filter(|buffer| buffer.size() >= bytes) {
            return Ok(self.0.insert(kept).clone());
        }
        // A quarter more, so that the next batch is likely to fit as well.
        let limits = gpu.device.limits();
        let roomy = (bytes + bytes / 4).min(limits.max_storage_buffer_binding_size.min(limits.max_buffer_size));
        let size = roomy.max(bytes).max(SMALLEST_BUFFER_BYTES).next_multiple_of(ALIGNMENT_BYTES);
        Ok(self.0.insert(gpu.buffer(size, usage)?).clone())
    }
}

/// The buffers of one dispatch. Using it again overwrites its output, in queue order.
pub(crate) struct Dispatcher {
    packed: Packed,
    inputs: [Reused; 7],
    frames: Reused,
    output: Reused,
    output_usage: Usage,
    /// Bytes sent to the device so far.
    pub uploaded: u64,
}

impl Dispatcher {
    /// `output_usage` is what the caller does with the output besides the kernels writing it.
    pub fn new(output_usage: Usage) -> Self {
        Self {
            packed: Packed::default(),
            inputs: Default::default(),
            frames: Reused::default(),
            output: Reused::default(),
            output_usage: output_usage | Usage::STORAGE | Usage::COPY_DST,
            uploaded: 0,
        }
    }

    /// Uploads the packed programs, and the chunks that need no kernel straight to their place in the output. Returns
    /// the buffers of the counts, spans, pieces, points, columns, strips and patterns.
    fn upload(
        &mut self,
        gpu: &Gpu,
        chunks: &[Chunk],
        output: &wgpu::Buffer,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<[wgpu::Buffer; 7], Setback> {
        let Packed { counts, program, .. } = &self.packed;
        let contents: [(&[u8], Usage); 7] = [
            (bytemuck::bytes_of(counts), Usage::UNIFORM),
            (bytemuck::cast_slice(&program.spans), Usage::STORAGE),
            (bytemuck::cast_slice(&program.pieces), Usage::STORAGE),
            (bytemuck::cast_slice(&program.points), Usage::STORAGE),
            (bytemuck::cast_slice(&program.columns), Usage::STORAGE),
            (bytemuck::cast_slice(&program.strips), Usage::STORAGE),
            (bytemuck::cast_slice(&program.patterns), Usage::STORAGE),
        ];
        let mut buffers = Vec::new();
        for (input, (bytes, usage)) in self.inputs.iter_mut().zip(contents) {
            buffers.push(input.with_room(gpu, bytes.len() as u64, usage | Usage::COPY_DST)?);
        }
        let mut uploads: Vec<Upload<'_>> =
            buffers.iter().zip(contents).map(|(to, (bytes, _))| Upload { to, at: 0, bytes }).collect();
        let mut at = 0;
        for chunk in chunks {
            if let Content::Copied(words) = &chunk.content {
                uploads.push(Upload { to: output, at, bytes: bytemuck::cast_slice(words) });
            }
            at += 4 * chunk.words() as u64;
        }
        gpu.upload(encoder, &uploads)?;
        self.uploaded += uploads.iter().map(|upload| upload.bytes.len() as u64).sum::<u64>();
        Ok(std::array::from_fn(|index| buffers[index].clone()))
    }

    /// Uploads the chunks and records the passes that write them, one after another, at the start of the returned
    /// buffer; also returns their size in bytes. Behind them is room for the proof's seal. `timestamps` takes a start
    /// and an end for each pass.
    pub fn record(
        &mut self,
        gpu: &Gpu,
        chunks: &[Chunk],
        encoder: &mut wgpu::CommandEncoder,
        proof: &mut Proof,
        timestamps: Option<&wgpu::QuerySet>,
    ) -> Result<(wgpu::Buffer, u64), Setback> {
        self.packed.fill(chunks, gpu.tuning);
        let counts = self.packed.counts;
        let output_bytes = 4 * self.packed.words as u64;
        let output = self.output.with_room(gpu, output_bytes + SEAL_BYTES, self.output_usage)?;
        let frame_bytes = u64::from(counts.rings) * size_of::<RingFrame>() as u64;
        let frames = self.frames.with_room(gpu, frame_bytes, Usage::STORAGE)?;
        let [totals, spans, pieces, points, columns, strips, patterns] = self.upload(gpu, chunks, &output, encoder)?;

        let passes: [(u32, &[&wgpu::Buffer]); 3] = [
            (counts.rings, &[&totals, &spans, &pieces, &frames]),
            (counts.vertex_tasks, &[&totals, &spans, &frames, &points, &columns, &output]),
            (counts.index_tasks, &[&totals, &strips, &patterns, &output]),
        ];
        for (index, ((tasks, buffers), pipeline)) in (0..).zip(passes.into_iter().zip(&gpu.pipelines.0)) {
            // Rows of equal length, as few as the adapter's limit allows.
            let workgroups = tasks.div_ceil(WORKGROUP).max(1);
            let rows = workgroups.div_ceil(gpu.tuning.most_workgroups);
            let row_length = workgroups.div_ceil(rows);

            let bound = std::iter::once(proof.expecting(rows * row_length)).chain(buffers.iter().copied());
            let resources = bound.map(wgpu::Buffer::as_entire_binding);
            let group = bind_group(&gpu.device, &pipeline.get_bind_group_layout(0), resources);
            let timestamp_writes = timestamps.map(|query_set| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(2 * index),
                end_of_pass_write_index: Some(2 * index + 1),
            });
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.dispatch_workgroups(row_length, rows, 1);
        }
        Ok((output, output_bytes))
    }
}
