//! Arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::Path;

use super::console::about;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::engine::{Backend, Engine};
use crate::read::step::Source;

/// Holds the deepest chain of references that the default limits allow.
const STACK_BYTES: usize = 8 << 20;

#[derive(clap::Args)]
pub(super) struct Threads {
    /// Threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Threads {
    /// Starts the pool in which all work runs.
    pub fn start(&self) -> Result<(), Error> {
        let threads = self.jobs.map_or(0, NonZeroUsize::get);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build_global();
        pool.map_err(|cause| Error::Usage(format!("the threads cannot be started: {cause}")))
    }
}

#[derive(clap::Args)]
pub(super) struct AdapterFlag {
    /// The GPU: its index in `directrix adapters`, or part of its name [default: 0]
    #[arg(long, env = "DIRECTRIX_ADAPTER", value_name = "INDEX|NAME")]
    adapter: Option<String>,
}

impl AdapterFlag {
    /// An empty variable counts as none.
    fn choice(&self) -> Option<&str> {
        self.adapter.as_deref().filter(|choice| !choice.trim().is_empty())
    }

    pub fn engine(&self, backend: Backend) -> Result<Engine, Error> {
        self.choice().map_or_else(|| Ok(Engine::new(backend)), |choice| Engine::on_adapter(backend, choice))
    }
}

pub(super) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// How messages refer to an input.
pub(super) fn input_name(path: &Path) -> String {
    if is_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// How messages refer to an output.
pub(super) fn output_name(path: &Path) -> String {
    if is_stream(path) { "standard output".to_owned() } else { path.display().to_string() }
}

pub(super) fn cannot_write(path: &Path) -> impl FnOnce(std::io::Error) -> Error {
    move |cause| about("write", output_name(path))(cause.into())
}

/// Reads a file, or standard input for `-`.
pub(super) fn open(path: &Path, limits: &Limits) -> Result<Source, Error> {
    let source =
        if is_stream(path) { Source::read(std::io::stdin().lock(), limits) } else { Source::open(path, limits) };
    source.map_err(about("read", input_name(path)))
}
