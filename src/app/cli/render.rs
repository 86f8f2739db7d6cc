//! `directrix render`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use super::arguments::{self, Threads, input_name, is_stream};
use super::console::{self, Exit, about, print, say};
use super::diagnostics::{self, counted, printable};
use crate::app::options::{self, Chosen, Definition, Flags, Table};
use crate::app::wording::Wording;
use crate::base::error::Error;
use crate::engine::{Backend, Engine, Model};
use crate::output::WholeFile;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A model (.ifc or .ifczip), or - for standard input
    input: PathBuf,
    /// The PNG to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    threads: Threads,
}

impl Table for Arguments {
    fn definitions() -> Vec<Definition> {
        options::of_render()
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    console::clean_up_on_signals();
    arguments.flags.chosen.view.check()?;
    let Arguments { input, output, .. } = arguments;
    if output.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
        return Err(Error::Usage(format!("a picture is a PNG, so {} must end in .png", output.display())));
    } else if !is_stream(output) && output.canonicalize().is_ok_and(|path| input.canonicalize().ok() == Some(path)) {
        return Err(Error::Usage(format!("the picture would replace its own input, {}", input.display())));
    }
    Ok(render(arguments).unwrap_or_else(|error| {
        let error = Wording::Flags.error(error);
        say(diagnostics::render_error(&input_name(input), &error));
        Exit::from(&error)
    }))
}

fn render(Arguments { input, output, flags, threads }: &Arguments) -> Result<Exit, Error> {
    let started = Instant::now();
    let cannot_write = |cause: std::io::Error| about("write", output.display())(cause.into());
    let file = (!is_stream(output)).then(|| WholeFile::create(output)).transpose().map_err(cannot_write)?;
    threads.start()?;
    let Chosen { options, view, .. } = &flags.chosen;
    let engine = Engine::new(Backend::Gpu);
    let plan = engine.opening_during(|| {
        Model::read(arguments::open(input, &options.limits)?, &options.limits)?.plan_for_picture(
            options,
            flags.chosen.given_tolerance(),
            view,
        )
    })?;
    let plan = Wording::Flags.plan(plan);
    let found = diagnostics::render(&input_name(input), plan.diagnostics());
    if !found.is_empty() {
        say(found.trim_end());
    }
    if plan.elements().is_empty() {
        // The diagnostics have said that there is nothing to draw.
        return Ok(Exit::Faulty);
    }
    let png = engine.draw(&plan, view)?;
    match file {
        Some(mut out) => out.file.write_all(&png).and_then(|()| out.finish()).map_err(cannot_write)?,
        None => print(&png)?,
    }
    say(format_args!(
        "{}, {} within {} m, {}x{}, {}, {:.2} s",
        counted(plan.elements().len(), "element"),
        counted(plan.triangles(), "triangle"),
        plan.options.tolerance,
        view.size.width,
        view.size.height,
        printable(&engine.gpu()?.description()),
        started.elapsed().as_secs_f64()
    ));
    Ok(if plan.is_complete() { Exit::Done } else { Exit::Faulty })
}
