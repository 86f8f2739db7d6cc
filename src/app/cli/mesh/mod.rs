//! `directrix mesh`.

mod arguments;
mod batch;
mod conversions;
mod convert;
mod preview;

use std::path::Path;
use std::time::Instant;

pub(super) use self::arguments::Arguments;
use self::conversions::Conversions;
use self::convert::{Converted, Converter};
use super::arguments::{cannot_write, is_stream};
use super::console::{self, Exit, about, say};
use super::diagnostics::counted;
use crate::base::error::Error;
use crate::engine::{Backend, Engine};
use crate::output::{FileReport, ReportFormat, WholeFile};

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

/// Elements, triangles, back ends and time, over all the results.
fn totals(results: &[Converted], started: Instant) -> String {
    let tallies = || results.iter().filter_map(|converted| converted.tally.as_ref());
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
    let Conversions { conversions, format, folder } = Conversions::new(arguments)?;
    console::clean_up_on_signals();
    arguments.threads.start()?;
    let chosen = &arguments.flags.chosen;
    let engine = Engine::new(chosen.backend);
    // Without the device every file would fail in turn.
    if arguments.preview || chosen.backend == Backend::Gpu && folder.is_some() {
        engine.gpu()?;
    }
    if let Some(folder) = &folder {
        std::fs::create_dir_all(folder).map_err(|cause| about("create the folder", folder.display())(cause.into()))?;
    }
    let report = arguments.report.as_deref().map(|path| Report::create(path, chosen.report_format)).transpose()?;
    let converter = Converter {
        engine,
        options: chosen.options.clone(),
        format,
        measures: report.is_some(),
        skips_existing: arguments.skip_existing,
        is_batch: folder.is_some(),
    };

    let mut results = match &conversions[..] {
        [conversion] if !converter.is_batch => {
            let converted = converter.engine.opening_during(|| converter.convert(conversion));
            converted.messages.iter().for_each(say);
            vec![converted]
        }
        _ => batch::run(&converter, &conversions),
    };
    let exit = results.iter().map(|converted| converted.exit).max().unwrap_or_default();
    // A lone file that was skipped or could not be used has nothing to tell that is worth an earlier report.
    if let Some(report) = report.filter(|_| converter.is_batch || results[0].is_worth_reporting()) {
        let files: Vec<FileReport> = results.iter_mut().filter_map(|converted| converted.report.take()).collect();
        report.finish(&files, chosen.options.tolerance)?;
    }
    if converter.is_batch {
        say(format_args!("{}; {}", batch::summary(&results), totals(&results, started)));
    } else if results[0].tally.is_some() {
        say(totals(&results, started));
    }
    Ok(exit)
}
