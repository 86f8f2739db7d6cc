//! The command line: arguments and presentation only. It is not part of the library's API.

mod arguments;
mod bench;
mod check;
mod diagnostics;
mod generate;
mod mesh;
mod render;
mod serve;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::app::wording::Wording;
use crate::base::error::Error;

/// Meshes IFC road, rail and bridge models: within a stated tolerance, watertight, on the GPU or the CPU.
#[derive(Parser)]
#[command(name = "directrix", version, max_term_width = 100, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS: &str = "Exit status:
  0  done, warnings included
  1  the input has errors, or some element got no mesh (the rest is still written)
  2  wrong usage, or a file or device that cannot be used";

#[derive(Subcommand)]
enum Command {
    /// Write meshes of one model or many
    Mesh(mesh::Arguments),
    /// Draw a model as a PNG
    Render(render::Arguments),
    /// Report what is wrong with models, without meshing them
    Check(check::Arguments),
    /// Time each stage on the CPU and on the GPU, and compare their meshes
    Bench(bench::Arguments),
    /// Mesh, render and check models over HTTP
    Serve(serve::Arguments),
    /// Write a sample model: the viaduct, or a road of any length
    Generate(generate::Arguments),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a command ended. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    #[default]
    Done = 0,
    Faulty = 1,
    Unusable = 2,
}

impl From<&Error> for Exit {
    fn from(error: &Error) -> Self {
        if matches!(error, Error::Refused(_)) { Self::Faulty } else { Self::Unusable }
    }
}

/// Writes a line to stderr. If that is closed, there is nobody left to tell.
fn say(text: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr().lock(), "{text}");
}

/// An I/O error with the file that it concerns, and what was being done to it.
fn about(action: &str, name: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    move |error| match error {
        Error::Io(cause) => Error::Io(std::io::Error::new(cause.kind(), format!("cannot {action} {name}: {cause}"))),
        other => other,
    }
}

fn print(bytes: &[u8]) -> Result<(), Error> {
    let mut out = std::io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(|cause| about("write", "standard output")(cause.into()))
}

/// Removes unfinished files on Ctrl-C or SIGTERM.
fn clean_up_on_signals() {
    _ = ctrlc::set_handler(|| crate::output::abandon_and_exit(130));
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Mesh(arguments) => mesh::run(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "directrix", &mut script);
            print(&script).map(|()| Exit::Done)
        }
    };
    let exit = outcome.unwrap_or_else(|error| {
        let exit = Exit::from(&error);
        say(format_args!("error: {}", diagnostics::printable(&Wording::Flags.error(error).to_string())));
        exit
    });
    ExitCode::from(exit as u8)
}
