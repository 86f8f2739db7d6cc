//! The arguments of `directrix mesh`.

use std::path::PathBuf;

use crate::app::cli::arguments::Threads;
use crate::app::options::{self, Definition, Flags, Table};

const EXAMPLES: &str = "Examples:
  directrix mesh road.ifc -o road.glb
  directrix mesh road.ifc -o road.stl --center --report quantities.csv
  directrix mesh models/ -o meshes/ --format obj --skip-existing";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("report-format", |flag| flag.requires("report")))]
pub(in crate::app::cli) struct Arguments {
    /// Models (.ifc or .ifczip), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The file to write, - for standard output, or a folder for several inputs
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Write each element's status, volume, area and diagnostics to this file, or - for standard output
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Also draw each model, as a PNG beside its mesh
    #[arg(long)]
    pub preview: bool,
    /// Skip each input whose outputs exist, to resume a run
    #[arg(long)]
    pub skip_existing: bool,
    #[command(flatten)]
    pub flags: Flags<Self>,
    #[command(flatten)]
    pub threads: Threads,
}

impl Table for Arguments {
    fn definitions() -> Vec<Definition> {
        options::of_mesh()
    }
}
