//! `directrix mesh`.

use std::path::PathBuf;
use std::time::Instant;

use super::arguments::{self, Selection, input_name};
use super::diagnostics::{self, counted};
use super::{Exit, about, say};
use crate::{Backend, Engine, Error, Format, Options, Plan};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A model (.ifc or .ifczip), or - for standard input
    input: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Metres that the exact surface may be from the mesh, from 0.0001 to 10
    #[arg(long, value_name = "M", value_parser = arguments::tolerance, default_value_t = Options::DEFAULT_TOLERANCE)]
    tolerance: f64,
    /// Where the kernels run
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
    #[command(flatten)]
    selection: Selection,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let started = Instant::now();
    super::clean_up_on_signals();
    let options = arguments.selection.start(arguments.tolerance)?;
    let plan = Plan::new(arguments::open(&arguments.input, &options.limits)?, &options)?;
    let found = diagnostics::render(&input_name(&arguments.input), plan.diagnostics());
    if !found.is_empty() {
        say(found.trim_end());
    }
    let run = Engine::new(arguments.backend)
        .write(&plan, Format::Glb, &arguments.output)
        .map_err(about("write", arguments.output.display()))?;
    let (elements, triangles) = (counted(plan.elements().len(), "element"), counted(plan.triangles(), "triangle"));
    say(format_args!(
        "{elements}, {triangles}, {}, {:.2} s",
        run.adapter.as_deref().unwrap_or("cpu"),
        started.elapsed().as_secs_f64()
    ));
    Ok(if plan.is_complete() { Exit::Done } else { Exit::Faulty })
}
