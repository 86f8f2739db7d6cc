//! `directrix bench`.

use std::fmt::Write;
use std::path::PathBuf;

use indicatif::HumanCount;

use super::arguments::{self, AdapterFlag, Threads, input_name};
use super::console::{Exit, print};
use super::diagnostics::{counted, printable};
use crate::app::bench::{BackendTimes, Measurements, measure};
use crate::app::options::{self, Definition, Flags, Table};
use crate::base::error::Error;
use crate::engine::Backend;
use crate::read::step::Source;

/// The length of the road that is generated when there is no input.
const KILOMETRES: f64 = 50.0;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A model (.ifc or .ifczip), or - for standard input [default: a generated road of 50 km]
    input: Option<PathBuf>,
    /// Print the figures as JSON, with times in seconds
    #[arg(long)]
    json: bool,
    /// Timed runs of each stage, after one to warm up; the median is shown
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    repeats: u16,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    adapter: AdapterFlag,
    #[command(flatten)]
    threads: Threads,
}

impl Table for Arguments {
    fn definitions() -> Vec<Definition> {
        options::of_bench()
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    arguments.threads.start()?;
    let options = &arguments.flags.chosen.options;
    let on_gpu = arguments.adapter.engine(Backend::Gpu)?;
    let (name, source) = match &arguments.input {
        Some(path) => (input_name(path), arguments::open(path, &options.limits)?),
        None => {
            let road = crate::app::sample::road(KILOMETRES).into_bytes();
            (format!("generated road of {KILOMETRES} km"), Source::from_bytes(road, &options.limits)?)
        }
    };
    let measured = measure(&source, options, &on_gpu, arguments.repeats.into())?;
    let mut text = String::new();
    if arguments.json {
        text = serde_json::to_string_pretty(&measured).map_err(std::io::Error::from)? + "\n";
    } else {
        _ = table(&mut text, &printable(&name), &measured);
    }
    print(text.as_bytes()).map(|()| Exit::Done)
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.1} ms", seconds * 1e3)
}

fn table(text: &mut String, name: &str, measured: &Measurements) -> std::fmt::Result {
    let gpu = measured.gpu.as_ref();
    let megabytes = measured.output_bytes as f64 / 1e6;
    let elements = counted(measured.elements, "element");
    let triangles = counted(measured.triangles, "triangle");
    writeln!(text, "model    {name}: {elements}, {triangles}, {megabytes:.1} MB at {} m", measured.tolerance)?;
    writeln!(text, "cpu      {}", counted(measured.threads, "thread"))?;
    writeln!(
        text,
        "adapter  {}\n",
        gpu.map(|gpu| &gpu.adapter).or(measured.gpu_error.as_ref()).map_or("", String::as_str)
    )?;

    let mut row = |stage: &str, on_cpu: Option<String>, on_gpu: Option<String>| {
        let [on_cpu, on_gpu] = [on_cpu, on_gpu].map(|cell| cell.unwrap_or_else(|| "-".to_owned()));
        writeln!(text, "{stage:<28}{on_cpu:>16}{on_gpu:>16}")
    };
    row("", Some("cpu".to_owned()), Some("gpu".to_owned()))?;
    for (stage, time) in [("read", measured.read), ("validate", measured.validate), ("plan", measured.plan)] {
        row(stage, Some(milliseconds(time)), gpu.map(|_| milliseconds(time)))?;
    }
    let of_device =
        gpu.map(|gpu| [Some(gpu.start), Some(gpu.upload), gpu.frames, gpu.vertices, gpu.indices, Some(gpu.readback)]);
    let stages = [
        "start the device",
        "  upload",
        "  frames pass",
        "  vertices pass",
        "  indices pass",
        "  readback, with waiting",
    ];
    for (stage, time) in stages.into_iter().zip(of_device.unwrap_or_default()) {
        row(stage, None, time.map(milliseconds))?;
    }
    let mut both = |stage: &str, cell: fn(&BackendTimes) -> String| {
        row(stage, Some(cell(&measured.cpu)), gpu.map(|gpu| cell(&gpu.times)))
    };
    both("kernels, in all", |times| milliseconds(times.kernels))?;
    both("  triangles a second", |times| HumanCount(times.triangles_per_second as u64).to_string())?;
    both("  ratio to a plain fill", |times| format!("{:.2}x", times.ratio_to_fill))?;
    both("write, with the kernels", |times| milliseconds(times.write))?;

    writeln!(text, "\nA plain fill of the same bytes takes {}.", milliseconds(measured.fill))?;
    let Some(gpu) = gpu else { return Ok(()) };
    let share = 100.0 * gpu.uploaded_bytes as f64 / measured.output_bytes as f64;
    let found = &gpu.difference;
    let apart = found.largest_difference * 1e3;
    let differing = counted(found.differing_triangles, "triangle");
    writeln!(text, "The upload is {share:.1}% of the output's bytes.")?;
    writeln!(text, "The largest GPU to CPU difference is {apart:.3} mm; the indices differ in {differing}.")?;
    let winner = |on_gpu: f64| if on_gpu < measured.cpu.write { "gpu" } else { "cpu" };
    let once = winner(gpu.start + gpu.times.write);
    let warm = winner(gpu.times.write);
    writeln!(text, "Faster here: --backend {once} for this one file, --backend {warm} once the device is running.")?;
    if gpu.is_software {
        writeln!(text, "This adapter is software running on the CPU. Its times say nothing about a hardware GPU.")?;
    }
    Ok(())
}
