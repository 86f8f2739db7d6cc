//! Streams a plan through the GPU: while one batch is read back and consumed, the next is running.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::{Duration, Instant};

use wgpu::BufferUsages as Usage;

use super::device::Gpu;
use super::dispatcher::{Dispatcher, Reused};
use super::memory::Setback;
use super::proof::{Proof, SEAL_BYTES};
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

    fn new(gpu: &Gpu) -> Result<Self, Setback> {
        let descriptor = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: TIMESTAMPS };
        Ok(Self {
            queries: gpu.device.create_query_set(&descriptor),
            resolved: gpu.buffer(Self::BYTES, Usage::QUERY_RESOLVE | Usage::COPY_SRC)?,
            readable: gpu.buffer(Self::BYTES, Usage::MAP_READ | Usage::COPY_DST)?,
        })
    }
}

/// The buffers of one batch. They serve the next once it is consumed.
struct Slot {
    dispatcher: Dispatcher,
    proof: Proof,
    staging: Reused,
    clock: Option<Clock>,
}

struct Submitted {
    slot: Slot,
    chunks: Range<usize>,
    readable: wgpu::Buffer,
    /// With the seal.
    bytes: u64,
    submission: wgpu::SubmissionIndex,
}

/// One run of a plan.
struct Stream<'a> {
    gpu: &'a Gpu,
    plan: &'a MeshPlan,
    cancel: &'a Cancel,
    is_timed: bool,
    sink: Sink<'a>,
    /// The chunks that the sink has had.
    delivered: usize,
    times: GpuTimes,
}

impl Stream<'_> {
    fn new_slot(&self) -> Result<Slot, Setback> {
        let gpu = self.gpu;
        let has_clock = self.is_timed && gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        Ok(Slot {
            dispatcher: Dispatcher::new(if gpu.tuning.maps_output { Usage::MAP_READ } else { Usage::COPY_SRC }),
            proof: Proof::new(gpu)?,
            staging: Reused::default(),
            clock: has_clock.then(|| Clock::new(gpu)).transpose()?,
        })
    }

    fn submit(&mut self, mut slot: Slot, chunks: Range<usize>) -> Result<Submitted, Setback> {
        let gpu = self.gpu;
        let started = Instant::now();
        let mut encoder = slot.proof.encoder(gpu)?;
        let queries = slot.clock.as_ref().map(|clock| &clock.queries);
        let batch = &self.plan.chunks[chunks.clone()];
        let (mut readable, output_bytes) =
            slot.dispatcher.record(gpu, batch, &mut encoder, &mut slot.proof, queries)?;
        // Sealed before it is copied, so that the proof covers the copy.
        slot.proof.seal(&mut encoder, &readable, output_bytes);
        let bytes = output_bytes + SEAL_BYTES;
        if !gpu.tuning.maps_output {
            let staging = slot.staging.with_room(gpu, bytes, Usage::MAP_READ | Usage::COPY_DST)?;
            encoder.copy_buffer_to_buffer(&readable, 0, &staging, 0, bytes);
            readable = staging;
        }
        if let Some(clock) = &slot.clock {
            encoder.resolve_query_set(&clock.queries, 0..TIMESTAMPS, &clock.resolved, 0);
            encoder.copy_buffer_to_buffer(&clock.resolved, 0, &clock.readable, 0, Clock::BYTES);
        }
        let recorded = Instant::now();
        let submission = gpu.submit(encoder)?;
        self.times.upload += recorded - started;
        self.times.readback += recorded.elapsed();
        Ok(Submitted { slot, chunks, readable, bytes, submission })
    }

    fn consume(&mut self, Submitted { slot, chunks, readable, bytes, submission }: Submitted) -> Result<Slot, Error> {
        let gpu = self.gpu;
        let asked = Instant::now();
        gpu.read(&readable, bytes, &submission, self.cancel, |sealed| {
            self.times.readback += asked.elapsed();
            let words = bytemuck::cast_slice(slot.proof.unseal(gpu, sealed)?);
            (self.sink)(Batch { plan: self.plan, chunks: chunks.clone(), words })
        })?;
        self.delivered = chunks.end;
        if let Some(clock) = &slot.clock {
            let read_ticks = |bytes: &[u8]| Ok(bytemuck::pod_collect_to_vec::<u8, u64>(bytes));
            let ticks = gpu.read(&clock.readable, Clock::BYTES, &submission, self.cancel, read_ticks)?;
            let nanoseconds_a_tick = f64::from(gpu.queue.get_timestamp_period());
            for (time, ticks) in self.times.passes.get_or_insert_default().iter_mut().zip(ticks.chunks(2)) {
                *time += Duration::from_nanos((ticks[1].saturating_sub(ticks[0]) as f64 * nanoseconds_a_tick) as u64);
            }
        }
        Ok(slot)
    }

    /// Delivers the chunks that the sink has not had yet. A chunk's bytes do not depend on its batch, so a second
    /// try can go on where the first stopped.
    fn deliver_rest(&mut self, batch_bytes: usize) -> Result<(), Setback> {
        let first = self.delivered;
        let mut running: VecDeque<Submitted> = VecDeque::new();
        for chunks in self.plan.batches(batch_bytes).into_iter().filter(|chunks| chunks.end > first) {
            self.cancel.check()?;
            let oldest = if running.len() == SLOTS { running.pop_front() } else { None };
            let slot = match oldest {
                Some(oldest) => self.consume(oldest)?,
                None => self.new_slot()?,
            };
            running.push_back(self.submit(slot, chunks.start.max(first)..chunks.end)?);
        }
        for submitted in running {
            self.times.uploaded_bytes += self.consume(submitted)?.dispatcher.uploaded;
        }
        Ok(())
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
    let mut stream = Stream { gpu, plan, cancel, is_timed, sink, delivered: 0, times: GpuTimes::default() };
    gpu.within_memory(cancel, |ration| stream.deliver_rest(ration.batch_bytes))?;
    Ok(stream.times)
}
