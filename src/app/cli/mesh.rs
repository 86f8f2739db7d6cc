//! `directrix mesh`.

mod batch;
mod convert;
pub(super) mod inputs;
mod jobs;

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::arguments::{Selection, is_stream};
use super::diagnostics::counted;
use super::{Exit, about, say};
use crate::base::error::Error;
use crate::engine::{Backend, Engine, Options};
use crate::output::{FileReport, Format, ReportFormat, WholeFile};
use convert::{Converter, Outcome};
use jobs::Jobs;

const EXAMPLES: &str = "Examples:
  directrix mesh road.ifc -o road.glb
  directrix mesh road.ifc -o road.stl --center --report quantities.csv
  directrix mesh models/ -o meshes/ --format obj --skip-existing";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Models (.ifc or .ifczip), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write, - for standard output, or a folder for several inputs
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What to write [default: by the extension of OUT, else glb]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// Metres that the exact surface may be from the mesh, from 0.0001 to 10
    #[arg(long, value_name = "M", value_parser = Options::parse_tolerance, default_value_t = Options::DEFAULT_TOLERANCE)]
    tolerance: f64,
    /// Where the kernels run
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
    /// Move the model to the origin, and report the offset
    #[arg(long)]
    center: bool,
    /// Write each element's status, volume, area and diagnostics to this file, or - for standard output
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// The form of the report [default: csv if FILE ends in .csv, else json]
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true, requires = "report")]
    report_format: Option<ReportFormat>,
    /// Also draw each model, as a PNG beside its mesh
    #[arg(long)]
    preview: bool,
    /// Skip each input whose outputs exist, to resume a run
    #[arg(long)]
    skip_existing: bool,
    #[command(flatten)]
    selection: Selection,
}

/// How messages refer to an output.
fn output_name(path: &Path) -> String {
    if is_stream(path) { "standard output".to_owned() } else { path.display().to_string() }
}

fn cannot_write(path: &Path) -> impl FnOnce(std::io::Error) -> Error {
    move |cause| about("write", output_name(path))(cause.into())
}

/// The report's file, begun before the work so that a bad path costs nothing.
struct Report<'a> {
    path: &'a Path,
    format: ReportFormat,
    out: WholeFile,
}

impl<'a> Report<'a> {
    fn create(path: &'a Path, format: Option<ReportFormat>) -> Result<Self, Error> {
        let is_csv = path.extension().is_some_and(|end| end.eq_ignore_ascii_case(ReportFormat::Csv.extension()));
        let format = format.unwrap_or(if is_csv { ReportFormat::Csv } else { ReportFormat::Json });
        let out = if is_stream(path) { WholeFile::standard_output() } else { WholeFile::create(path) };
        Ok(Self { path, format, out: out.map_err(cannot_write(path))? })
    }

    fn finish(mut self, files: &[FileReport], tolerance: f64) -> Result<(), Error> {
        let written = self.format.write(files, tolerance, &mut self.out.file);
        written.and_then(|()| self.out.finish()).map_err(cannot_write(self.path))
    }
}

/// Elements, triangles, back ends and time, over all the outcomes.
fn totals(outcomes: &[Outcome], started: Instant) -> String {
    let tallies = || outcomes.iter().filter_map(|outcome| outcome.tally.as_ref());
    let sum = |count: fn(&convert::Tally) -> u64| tallies().map(count).sum::<u64>();
    let mut parts = vec![counted(sum(|tally| tally.meshed), "element") + " meshed"];
    if let partial @ 1.. = sum(|tally| tally.partial) {
        parts.push(format!("{} in part", indicatif::HumanCount(partial)));
    }
    parts.push(format!("{} not meshed", indicatif::HumanCount(sum(|tally| tally.failed))));
    parts.push(counted(sum(|tally| tally.triangles), "triangle"));
    let backends: std::collections::BTreeSet<&str> = tallies().filter_map(|tally| tally.backend.as_deref()).collect();
    parts.extend((!backends.is_empty()).then(|| Vec::from_iter(backends).join(" and ")));
    parts.push(format!("{:.2} s", started.elapsed().as_secs_f64()));
    parts.join(", ")
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let started = Instant::now();
    let Jobs { jobs, format, folder } = Jobs::new(arguments)?;
    super::clean_up_on_signals();
    let options = arguments.selection.start(arguments.tolerance)?;
    let options = Options { center: arguments.center, ..options };
    let engine = Engine::new(arguments.backend);
    // Without the device every file would fail in turn.
    if arguments.preview || arguments.backend == Backend::Gpu && folder.is_some() {
        engine.gpu()?;
    }
    if let Some(folder) = &folder {
        std::fs::create_dir_all(folder).map_err(|cause| about("create the folder", folder.display())(cause.into()))?;
    }
    let report = arguments.report.as_deref().map(|path| Report::create(path, arguments.report_format)).transpose()?;
    let converter = Converter {
        engine,
        options,
        format,
        measures: report.is_some(),
        skips_existing: arguments.skip_existing,
        is_batch: folder.is_some(),
    };

    let mut outcomes = match &jobs[..] {
        [job] if !converter.is_batch => {
            let outcome = converter.engine.opening_during(|| converter.convert(job));
            outcome.messages.iter().for_each(say);
            vec![outcome]
        }
        _ => batch::run(&converter, &jobs),
    };
    let exit = outcomes.iter().map(|outcome| outcome.exit).max().unwrap_or_default();
    // A lone file that was skipped or could not be used has nothing to tell that is worth an earlier report.
    if let Some(report) = report.filter(|_| converter.is_batch || outcomes[0].is_worth_reporting()) {
        let files: Vec<FileReport> = outcomes.iter_mut().filter_map(|outcome| outcome.report.take()).collect();
        report.finish(&files, arguments.tolerance)?;
    }
    if converter.is_batch {
        say(format_args!("{}; {}", batch::summary(&outcomes), totals(&outcomes, started)));
    } else if outcomes[0].tally.is_some() {
        say(totals(&outcomes, started));
    }
    Ok(exit)
}
