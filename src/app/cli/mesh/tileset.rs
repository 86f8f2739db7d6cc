//! All the inputs as one tileset.

use std::collections::HashSet;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::arguments::{Arguments, Resume};
use super::ledger::{Heading, Ledger, Report};
use super::summary::{Converted, Tally};
use crate::app::cli::arguments::{is_stream, output_name};
use crate::app::cli::batch;
use crate::app::cli::console::{self, Exit, about, say};
use crate::app::cli::diagnostics::{self, printable};
use crate::app::cli::inputs::{self, Input};
use crate::app::wording::Wording;
use crate::base::error::Error;
use crate::engine::{Backend, Engine, Plan, Run};
use crate::output::{FileStatus, Format, WholeFile};

/// Where the tileset goes, if the arguments ask for one.
pub(super) fn target(arguments: &Arguments) -> Option<PathBuf> {
    let output = arguments.output.as_deref()?;
    let is_folder = output.is_dir() || output.to_string_lossy().ends_with(std::path::is_separator);
    match arguments.flags.chosen.format {
        Some(Format::Tiles) if is_stream(output) => Some(output.to_owned()),
        Some(Format::Tiles) if is_folder || output.extension().is_none() && !output.exists() => {
            Some(output.join("tileset.json"))
        }
        Some(Format::Tiles) => Some(output.to_owned()),
        None if !is_folder && Format::of_path(output) == Some(Format::Tiles) => Some(output.to_owned()),
        _ => None,
    }
}

/// The inputs, each once. All that can be refused before any work is refused here.
fn checked_inputs(arguments: &Arguments, path: &Path) -> Result<Vec<Input>, Error> {
    let usage = |message: &str| Err(Error::Usage(message.to_owned()));
    arguments.flags.chosen.options.check_for(Format::Tiles)?;
    if arguments.preview {
        return usage("--preview does not apply to a tileset: draw its models with `directrix render`");
    } else if !matches!(arguments.resume(), Resume::Never) {
        return usage("a tileset is written whole, so --update and --skip-existing do not apply to it");
    } else if is_stream(path) && std::io::stdout().is_terminal() {
        return usage("standard output is a terminal, and a ZIP is binary: redirect it, or name a file with -o");
    }
    let mut inputs = inputs::expand(&arguments.inputs, None)?;
    let mut seen = HashSet::new();
    inputs.retain(|input| seen.insert(batch::identity(&input.path)));
    let report = arguments.report.clone().map(|path| (path, "the report".to_owned()));
    batch::refuse_collisions(inputs.iter(), report.into_iter().chain([(path.to_owned(), "the tileset".to_owned())]))?;
    Ok(inputs)
}

fn write(engine: &Engine, plans: &[&Plan], path: &Path) -> Result<Run, Error> {
    if !is_stream(path) {
        return engine.write_tileset(plans, path);
    }
    let mut out = WholeFile::standard_output()?;
    let run = engine.zip_tileset(plans, &mut out.file)?;
    out.finish()?;
    Ok(run)
}

pub(super) fn run(arguments: &Arguments, path: &Path) -> Result<Exit, Error> {
    let started = Instant::now();
    let inputs = checked_inputs(arguments, path)?;
    arguments.threads.start()?;
    let options = &arguments.flags.chosen.options;
    let report_format = arguments.flags.chosen.report_format;
    let report = arguments.report.as_deref().map(|path| Report::create(path, report_format)).transpose()?;
    let report_format = report.as_ref().map(|report| report.format);
    let is_batch = inputs.len() > 1;
    let heading =
        Heading { started, inputs: inputs.len(), is_batch, writes_meshes: true, tolerance: options.tolerance };
    let ledger = Arc::new(Ledger::new(heading, report));
    let interrupted = ledger.clone();
    console::on_signal(move || interrupted.interrupt());

    let mut plans = Vec::with_capacity(inputs.len());
    for input in &inputs {
        match input.open(&options.limits).and_then(|source| Plan::new(source, options)) {
            Ok(plan) => {
                let plan = Wording::Flags.plan(plan);
                diagnostics::render(&input.name(), plan.diagnostics()).strip_suffix('\n').into_iter().for_each(say);
                plans.push(plan);
            }
            // A tileset without one of its models would look whole.
            Err(error) => {
                let exit = Exit::from(&error);
                say(diagnostics::render_error(&input.name(), &Wording::Flags.error(error)));
                say(printable(&format!("{} is not written", output_name(path))));
                return Ok(exit);
            }
        }
    }

    // A model without a mesh has said so, and adds nothing. If all are like that, the engine refuses the first.
    let has_mesh = |plan: &Plan| plan.mesh.require_a_mesh().is_ok();
    let meshed: Vec<&Plan> = plans.iter().filter(|plan| has_mesh(plan)).collect();
    let engine = Engine::new(Backend::Cpu);
    let written = if meshed.is_empty() { write(&engine, &[&plans[0]], path) } else { write(&engine, &meshed, path) };
    let run = Wording::Flags.run(written.map_err(about("write", output_name(path)))?);
    run.warnings.iter().for_each(|warning| say(printable(&format!("warning: {warning}"))));

    for (index, (input, plan)) in inputs.iter().zip(&plans).enumerate() {
        let (status, exit) = match (plan.is_complete(), has_mesh(plan)) {
            (true, _) => (FileStatus::Meshed, Exit::Done),
            (false, true) => (FileStatus::Partial, Exit::Faulty),
            (false, false) => (FileStatus::Failed, Exit::Faulty),
        };
        let tally = Some(Tally::new(plan, Some(&run)));
        let mut converted = Converted { exit, tally, ..Converted::new(input.name(), status) };
        if let Some(format) = report_format {
            let mut report = plan.report(&converted.name, &engine.measure(plan)?.0, Some(&run));
            report.output = has_mesh(plan).then(|| path.display().to_string());
            converted.entry = Some(format.entry(&report));
        }
        ledger.add(index, converted);
    }
    ledger.close()
}
