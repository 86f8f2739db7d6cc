//! `directrix check`.

use std::path::PathBuf;

use serde::Serialize;

use super::arguments::Threads;
use super::console::{Exit, print, say};
use super::diagnostics::{self, counted, printable};
use super::inputs;
use crate::app::options::{self, Definition, Flags, Table};
use crate::app::wording::Wording;
use crate::base::diagnostic::{Diagnostic, Fault, Rule, Severity};
use crate::base::error::Error;
use crate::engine::Plan;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Models (.ifc or .ifczip), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Print every diagnostic as JSON: one object for each input, each on a line
    #[arg(long)]
    json: bool,
    /// Exit with 1 on a warning too
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    threads: Threads,
}

impl Table for Arguments {
    fn definitions() -> Vec<Definition> {
        options::of_check()
    }
}

#[derive(Serialize)]
struct Checked<'a> {
    file: &'a str,
    diagnostics: &'a [Diagnostic],
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    arguments.threads.start()?;
    let options = &arguments.flags.chosen.options;
    let mut worst = Exit::Done;
    for input in inputs::expand(&arguments.inputs, None)? {
        let file = input.name();
        let planned = input.open(&options.limits).and_then(|source| Plan::new(source, options));
        let planned = planned.map(|plan| Wording::Flags.plan(plan)).map_err(|error| Wording::Flags.error(error));
        let (found, elements) = match planned {
            Ok(plan) => (plan.mesh.diagnostics, plan.mesh.elements.len()),
            Err(Error::Refused(diagnostic)) => (vec![*diagnostic], 0),
            Err(error) => {
                worst = Exit::Unusable;
                say(diagnostics::render_error(&file, &error));
                if !arguments.json {
                    continue;
                }
                (vec![(&Fault::of_file(Rule::Syntax, error.to_string())).into()], 0)
            }
        };
        let errors = found.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count();
        if errors > 0 || arguments.strict && !found.is_empty() {
            worst = worst.max(Exit::Faulty);
        }
        if arguments.json {
            let json =
                serde_json::to_string(&Checked { file: &file, diagnostics: &found }).map_err(std::io::Error::from)?;
            print((json + "\n").as_bytes())?;
        } else {
            let counts =
                [counted(elements, "element"), counted(errors, "error"), counted(found.len() - errors, "warning")];
            say(format_args!("{}{}: {}", diagnostics::render(&file, &found), printable(&file), counts.join(", ")));
        }
    }
    Ok(worst)
}
