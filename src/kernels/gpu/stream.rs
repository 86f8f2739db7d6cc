//! Streams a plan through the GPU: while one batch is read back and consumed, the next is running.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::{Duration, Instant};

use wgpu::BufferUsages as Usage;

use super::device::Gpu;
use super::dispatcher::{Dispatcher, Reused};
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::mesh::{Batch, Sink};
use crate::tessellate::plan::MeshPlan;

/// Batches under way at once.
const SLOTS: usize = 2;
/// A start and an end for each pass.
const TIMESTAMPS: u32 = 6;

/// Where a run's time went. The passes overlap with the rest.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GpuTimes {
    /// Packing, copying and recording, on the host.
    pub upload: Duration,
    pub uploaded_bytes: u64,
    /// Frames, vertices and indices by the device's clock, if it has one.
    pub passes: Option<[Duration; 3]>,
    /// Waiting for output to be mapped, and in submitting, where some drivers wait for the batch before.
    pub readback: Duration,
}

struct Clock {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
}

impl Clock {
    const BYTES: u64 = 8 * TIMESTAMPS as u64;

    fn new(gpu: &Gpu) -> Option<Self> {
        let descriptor = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: TIMESTAMPS };
        gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Self {
            queries: gpu.device.create_query_set(&descriptor),
            resolved: Reused::default().with_room(gpu, Self::BYTES, Usage::QUERY_RESOLVE | Usage::COPY_SRC),
            readable: Reused::default().with_room(gpu, Self::BYTES, Usage::MAP_READ | Usage::COPY_DST),
        })
    }
}

struct Slot {
    dispatcher: Dispatcher,
    staging: Reused,
    clock: Option<Clock>,
}

struct Submitted {
    slot: Slot,
    chunks: Range<usize>,
    readable: wgpu::Buffer,
    bytes: u64,
    submission: wgpu::SubmissionIndex,
}

impl Slot {
    fn submit(
        mut self,
        gpu: &Gpu,
        plan: &MeshPlan,
        chunks: Range<usize>,
        times: &mut GpuTimes,
    ) -> Result<Submitted, Error> {
        let started = Instant::now();
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let queries = self.clock.as_ref().map(|clock| &clock.queries);
        let (mut readable, bytes) = self.dispatcher.record(gpu, &plan.chunks[chunks.clone()], &mut encoder, queries);
        if !gpu.tuning.maps_output {
            let staging = self.staging.with_room(gpu, bytes, Usage::MAP_READ | Usage::COPY_DST);
            encoder.copy_buffer_to_buffer(&readable, 0, &staging, 0, bytes);
            readable = staging;
        }
        if let Some(clock) = &self.clock {
            encoder.resolve_query_set(&clock.queries, 0..TIMESTAMPS, &clock.resolved, 0);
            encoder.copy_buffer_to_buffer(&clock.resolved, 0, &clock.readable, 0, Clock::BYTES);
        }
        let recorded = Instant::now();
        let submission = gpu.submit(encoder)?;
        times.upload += recorded - started;
        times.readback += recorded.elapsed();
        Ok(Submitted { slot: self, chunks, readable, bytes, submission })
    }
}

impl Submitted {
    fn consume(self, gpu: &Gpu, plan: &MeshPlan, sink: Sink<'_>, times: &mut GpuTimes) -> Result<Slot, Error> {
        let asked = Instant::now();
        gpu.read(&self.readable, self.bytes, self.submission.clone(), |bytes| {
            times.readback += asked.elapsed();
            sink(Batch { plan, chunks: self.chunks, words: bytemuck::cast_slice(bytes) })
        })??;
        if let Some(clock) = &self.slot.clock {
            let ticks: Vec<u64> =
                gpu.read(&clock.readable, Clock::BYTES, self.submission, bytemuck::pod_collect_to_vec)?;
            for (time, ticks) in times.passes.get_or_insert_default().iter_mut().zip(ticks.chunks(2)) {
                let nanoseconds =
                    ticks[1].saturating_sub(ticks[0]) as f64 * f64::from(gpu.queue.get_timestamp_period());
                *time += Duration::from_nanos(nanoseconds as u64);
            }
        }
        Ok(self.slot)
    }
}

/// Hands the sink each batch in order. `is_timed` asks for timestamp queries.
pub(crate) fn run(
    gpu: &Gpu,
    plan: &MeshPlan,
    cancel: &Cancel,
    is_timed: bool,
    sink: Sink<'_>,
) -> Result<GpuTimes, Error> {
    let mut times = GpuTimes::default();
    let mut running: VecDeque<Submitted> = VecDeque::new();
    for chunks in plan.batches(gpu.tuning.batch_bytes) {
        cancel.check()?;
        let slot = match (running.len() == SLOTS).then(|| running.pop_front()).flatten() {
            Some(oldest) => oldest.consume(gpu, plan, sink, &mut times)?,
            None => Slot {
                dispatcher: Dispatcher::new(if gpu.tuning.maps_output { Usage::MAP_READ } else { Usage::COPY_SRC }),
                staging: Reused::default(),
                clock: is_timed.then(|| Clock::new(gpu)).flatten(),
            },
        };
        running.push_back(slot.submit(gpu, plan, chunks, &mut times)?);
    }
    for submitted in running {
        times.uploaded_bytes += submitted.consume(gpu, plan, sink, &mut times)?.dispatcher.uploaded;
    }
    Ok(times)
}
