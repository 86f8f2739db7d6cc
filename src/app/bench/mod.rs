//! Runs one plan on each back end, and times every stage.

mod difference;

use std::time::{Duration, Instant};

use rayon::prelude::*;
use serde::Serialize;

use crate::base::error::Error;
use crate::engine::{Backend, Engine, Options, Plan};
use crate::kernels::gpu::Gpu;
use crate::kernels::{cpu, gpu};
use crate::output::Format;
use crate::read::step::Source;

pub(crate) use difference::{Difference, difference};

/// The kernels and the fill write a buffer of at most this size, again and again: far larger than any cache.
const BUFFER_BYTES: usize = 512 << 20;

/// All times are in seconds, each the median of the repeats.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Measurements {
    pub input_bytes: usize,
    pub output_bytes: u64,
    pub elements: usize,
    /// Those that the kernels make: a mapped shape counts once.
    pub triangles: u64,
    pub tolerance: f64,
    pub threads: usize,
    pub repeats: usize,
    pub read: f64,
    pub validate: f64,
    pub plan: f64,
    /// Setting every byte of the output, on all threads.
    pub fill: f64,
    pub cpu: BackendTimes,
    pub gpu: Option<GpuMeasurements>,
    /// Why there are no figures for a GPU.
    pub gpu_error: Option<String>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct BackendTimes {
    /// From the plan to all vertices and indices in the host's memory.
    pub kernels: f64,
    pub triangles_per_second: f64,
    pub ratio_to_fill: f64,
    /// From the plan to a GLB in a temporary file, with the kernels running alongside.
    pub write: f64,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct GpuMeasurements {
    pub adapter: String,
    pub is_software: bool,
    /// Opening the device and building its pipelines, measured once.
    pub start: f64,
    pub upload: f64,
    pub uploaded_bytes: u64,
    /// By timestamp query; absent where the adapter has none.
    pub frames: Option<f64>,
    pub vertices: Option<f64>,
    pub indices: Option<f64>,
    /// The wait for output, which includes passes that were still running.
    pub readback: f64,
    #[serde(flatten)]
    pub times: BackendTimes,
    #[serde(flatten)]
    pub difference: Difference,
}

fn median(times: impl IntoIterator<Item = Duration>) -> f64 {
    let mut times: Vec<Duration> = times.into_iter().collect();
    times.sort_unstable();
    times.get(times.len() / 2).map_or(0.0, Duration::as_secs_f64)
}

struct Bench<'a> {
    plan: &'a Plan,
    repeats: usize,
    triangles: u64,
}

impl Bench<'_> {
    /// One run to warm up, then the repeats.
    fn repeat<T>(&self, mut work: impl FnMut() -> Result<T, Error>) -> Result<(f64, Vec<T>), Error> {
        work()?;
        let timed = (0..self.repeats).map(|_| {
            let started = Instant::now();
            work().map(|result| (started.elapsed(), result))
        });
        let (times, results): (Vec<Duration>, Vec<T>) = timed.collect::<Result<_, _>>()?;
        Ok((median(times), results))
    }

    fn times(&self, engine: &Engine, kernels: f64, fill: f64) -> Result<BackendTimes, Error> {
        // The file is returned and dropped outside the time: deleting it is no part of writing it.
        let write = || {
            let mut file = tempfile::tempfile()?;
            let started = Instant::now();
            engine.write_to(self.plan, Format::Glb, &mut file).map(|_| started.elapsed())
        };
        let write = median(self.repeat(write)?.1);
        Ok(BackendTimes {
            kernels,
            triangles_per_second: self.triangles as f64 / kernels,
            ratio_to_fill: kernels / fill,
            write,
        })
    }

    /// The times of a plain fill and of the CPU kernels, in turns in the same reused buffer, so that they share any noise.
    fn fill_and_kernels(&self) -> Result<(f64, f64), Error> {
        let batches = self.plan.mesh.batches(BUFFER_BYTES);
        let mut buffer = Vec::new();
        let (_, rounds) = self.repeat(|| {
            let mut fill = Duration::ZERO;
            let mut kernels = Duration::ZERO;
            for batch in &batches {
                let started = Instant::now();
                let words = cpu::run_batch(&self.plan.mesh.chunks[batch.clone()], &mut buffer);
                let made = Instant::now();
                buffer[..words].par_chunks_mut(1 << 16).for_each(|part| part.fill(std::hint::black_box(0x3F80_0001)));
                fill += made.elapsed();
                kernels += made - started;
            }
            Ok((fill, kernels))
        })?;
        Ok((median(rounds.iter().map(|round| round.0)), median(rounds.iter().map(|round| round.1))))
    }

    fn gpu(&self, engine: &Engine, fill: f64) -> Result<GpuMeasurements, Error> {
        let started = Instant::now();
        let device: &Gpu = &*engine.gpu()?;
        let start = started.elapsed().as_secs_f64();
        let (kernels, runs) =
            self.repeat(|| gpu::run(device, &self.plan.mesh, &self.plan.options.cancel, true, &mut |_| Ok(())))?;
        let pass =
            |index: usize| runs.iter().map(|run| Some(run.passes?[index])).collect::<Option<Vec<_>>>().map(median);
        Ok(GpuMeasurements {
            adapter: device.description(),
            is_software: device.is_software(),
            start,
            upload: median(runs.iter().map(|run| run.upload)),
            uploaded_bytes: runs[0].uploaded_bytes,
            frames: pass(0),
            vertices: pass(1),
            indices: pass(2),
            readback: median(runs.iter().map(|run| run.readback)),
            times: self.times(engine, kernels, fill)?,
            difference: difference(device, self.plan)?,
        })
    }
}

/// `repeats` must be at least 1. `on_gpu` has not opened its device yet.
pub(crate) fn measure(
    source: &Source,
    options: &Options,
    on_gpu: &Engine,
    repeats: usize,
) -> Result<Measurements, Error> {
    let options = &Options { wants_times: true, ..options.clone() };
    let mut plan = Plan::new(source.clone(), options)?;
    plan.mesh.require_a_mesh()?;
    let mut stages = Vec::new();
    for _ in 0..repeats {
        plan = Plan::new(source.clone(), options)?;
        stages.push(plan.times);
    }
    let triangles = plan.mesh.chunks.iter().map(|chunk| chunk.index_count as u64 / 3).sum();
    let bench = Bench { plan: &plan, repeats, triangles };
    let (fill, kernels) = bench.fill_and_kernels()?;
    let cpu = bench.times(&Engine::new(Backend::Cpu), kernels, fill)?;
    let (gpu, gpu_error) = match bench.gpu(on_gpu, fill) {
        Err(Error::Device(cause)) => (None, Some(cause)),
        measured => (Some(measured?), None),
    };
    Ok(Measurements {
        input_bytes: source.text().len(),
        output_bytes: plan.mesh.output_bytes(),
        elements: plan.elements().len(),
        triangles,
        tolerance: options.tolerance,
        threads: rayon::current_num_threads(),
        repeats,
        read: median(stages.iter().map(|times| times.read)),
        validate: median(stages.iter().map(|times| times.validate)),
        plan: median(stages.iter().map(|times| times.plan)),
        fill,
        cpu,
        gpu,
        gpu_error,
    })
}
