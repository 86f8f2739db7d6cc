//! The buffers that feed the kernels, and the passes that run them.

use wgpu::BufferUsages as Usage;

use super::device::Gpu;
use super::pack::Packed;
use super::pipelines::WORKGROUP;
use crate::tessellate::plan::records::RingFrame;
use crate::tessellate::plan::{Chunk, Content};

/// A buffer that is kept from batch to batch, and replaced when it is too small.
#[derive(Default)]
pub(super) struct Reused(Option<wgpu::Buffer>);

impl Reused {
    pub fn with_room(&mut self, gpu: &Gpu, bytes: u64, usage: Usage) -> wgpu::Buffer {
        self.0.take_if(|buffer| buffer.size() < bytes);
        let create = || {
            let limits = gpu.device.limits();
            let roomy = (bytes + bytes / 4).min(limits.max_storage_buffer_binding_size.min(limits.max_buffer_size));
            // A binding must hold at least one record, even of an empty list.
            let size = roomy.max(bytes).max(256).next_multiple_of(16);
            gpu.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
        };
        self.0.get_or_insert_with(create).clone()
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
        let (packed, inputs, frames, output) = Default::default();
        Self {
            packed,
            inputs,
            frames,
            output,
            output_usage: output_usage | Usage::STORAGE | Usage::COPY_DST,
            uploaded: 0,
        }
    }

    /// Uploads the chunks and records the passes that write them, one after another, at the start of the returned
    /// buffer; also returns their size in bytes. `timestamps` takes a start and an end for each pass.
    pub fn record(
        &mut self,
        gpu: &Gpu,
        chunks: &[Chunk],
        encoder: &mut wgpu::CommandEncoder,
        timestamps: Option<&wgpu::QuerySet>,
    ) -> (wgpu::Buffer, u64) {
        self.packed.fill(chunks, gpu.tuning);
        let Packed { counts, program, words } = &self.packed;
        let output = self.output.with_room(gpu, 4 * *words as u64, self.output_usage);
        let frames =
            self.frames.with_room(gpu, u64::from(counts.rings) * size_of::<RingFrame>() as u64, Usage::STORAGE);
        let mut write = |buffer: &wgpu::Buffer, at: u64, bytes: &[u8]| {
            gpu.queue.write_buffer(buffer, at, bytes);
            self.uploaded += bytes.len() as u64;
        };
        let mut at = 0;
        for chunk in chunks {
            if let Content::Copied(words) = &chunk.content {
                write(&output, at, bytemuck::cast_slice(words));
            }
            at += 4 * chunk.words() as u64;
        }
        let contents: [&[u8]; 7] = [
            bytemuck::bytes_of(counts),
            bytemuck::cast_slice(&program.spans),
            bytemuck::cast_slice(&program.pieces),
            bytemuck::cast_slice(&program.points),
            bytemuck::cast_slice(&program.columns),
            bytemuck::cast_slice(&program.strips),
            bytemuck::cast_slice(&program.patterns),
        ];
        let [totals, spans, pieces, points, columns, strips, patterns] = std::array::from_fn(|index| {
            let usage = Usage::COPY_DST | if index == 0 { Usage::UNIFORM } else { Usage::STORAGE };
            let buffer = self.inputs[index].with_room(gpu, contents[index].len() as u64, usage);
            write(&buffer, 0, contents[index]);
            buffer
        });

        let passes: [(u32, &[&wgpu::Buffer]); 3] = [
            (counts.rings, &[&totals, &spans, &pieces, &frames]),
            (counts.vertex_tasks, &[&totals, &spans, &frames, &points, &columns, &output]),
            (counts.index_tasks, &[&totals, &strips, &patterns, &output]),
        ];
        for (index, ((tasks, buffers), pipeline)) in (0..).zip(passes.into_iter().zip(&gpu.pipelines.0)) {
            let bindings = (0..).zip(buffers.iter().map(|buffer| buffer.as_entire_binding()));
            let entries: Vec<_> =
                bindings.map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
            let layout = pipeline.get_bind_group_layout(0);
            let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &layout,
                entries: &entries,
            });
            let timestamp_writes = timestamps.map(|query_set| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(2 * index),
                end_of_pass_write_index: Some(2 * index + 1),
            });
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &group, &[]);
            let workgroups = tasks.div_ceil(WORKGROUP).max(1);
            let rows = workgroups.div_ceil(gpu.tuning.most_workgroups);
            pass.dispatch_workgroups(workgroups.div_ceil(rows), rows, 1);
        }
        (output, at)
    }
}
