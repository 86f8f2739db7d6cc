//! The command line: arguments and presentation only. It is not part of the library's API.

mod adapters;
mod arguments;
mod batch;
#[cfg(feature = "gpu")]
mod bench;
mod check;
mod console;
mod diagnostics;
mod generate;
mod inputs;
mod mesh;
#[cfg(feature = "render")]
mod render;
#[cfg(feature = "service")]
mod serve;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::console::{Exit, print, say};
use crate::app::wording::Wording;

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
    #[cfg(feature = "render")]
    Render(render::Arguments),
    /// Report what is wrong with models, without meshing them
    Check(check::Arguments),
    /// Time each stage on the CPU and on the GPU, and compare their meshes
    #[cfg(feature = "gpu")]
    Bench(bench::Arguments),
    /// Mesh, render and check models over HTTP
    #[cfg(feature = "service")]
    Serve(serve::Arguments),
    /// List the GPU adapters, for --adapter
    Adapters(adapters::Arguments),
    /// Write a sample model: the viaduct, or a road of any length
    Generate(generate::Arguments),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Environment variables for Mesa's drivers, where the user has set none. Set them before any thread starts.
pub fn driver_settings() -> Vec<(&'static str, String)> {
    // Lavapipe deals each dispatch out in equal shares. With more shares than cores, none waits long for the writer.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut settings = vec![("LP_NUM_THREADS", (2 * cores).to_string())];
    // The device-selection layer asks for a display, and complains on stderr where there is none.
    if std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        settings.push(("NODEVICE_SELECT", "1".to_owned()));
    }
    settings.retain(|(name, _)| std::env::var_os(name).is_none());
    settings
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Runs a command line, whose first word is the program's name, and returns the exit status. It may end the process.
pub fn run(words: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let result = match Cli::parse_from(words).command {
        Command::Mesh(arguments) => mesh::run(&arguments),
        #[cfg(feature = "render")]
        Command::Render(arguments) => render::run(&arguments),
        #[cfg(feature = "service")]
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Adapters(arguments) => adapters::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        #[cfg(feature = "gpu")]
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "directrix", &mut script);
            print(&script).map(|()| Exit::Done)
        }
    };
    let exit = result.unwrap_or_else(|error| {
        let exit = Exit::from(&error);
        say(format_args!("error: {}", diagnostics::printable(&Wording::Flags.error(error).to_string())));
        exit
    });
    exit as u8
}
