//! The arguments of `directrix mesh`.

use std::path::PathBuf;

use crate::app::cli::arguments::{AdapterFlag, Threads};
use crate::app::options::{self, Definition, Flags, Table};

const EXAMPLES: &str = "Examples:
  directrix mesh road.ifc -o road.glb
  directrix mesh road.ifc -o road.stl --center --report quantities.csv
  directrix mesh models/ -o meshes/ --format obj --update
  directrix mesh models/ -o site/tileset.json --properties
  directrix mesh models/ --report quantities.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("report-format", |flag| flag.requires("report")))]
#[command(mut_arg("origin", |flag| flag.allow_hyphen_values(true)))]
pub(in crate::app::cli) struct Arguments {
    /// Models (.ifc or .ifczip), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The file to write, - for standard output, or for several inputs a folder or a tileset.json
    #[arg(short, long, value_name = "OUT", required_unless_present = "report")]
    pub output: Option<PathBuf>,
    /// Write each element's status, volume, area and diagnostics to this file, or - for standard output
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Also draw each model, as a PNG beside its mesh
    #[arg(long, requires = "output")]
    pub preview: bool,
    /// Skip each input whose outputs are complete, and were made of the same bytes with the same options
    #[arg(long, requires = "output", conflicts_with = "skip_existing")]
    update: bool,
    /// Skip each input whose outputs exist, whatever they hold
    #[arg(long, requires = "output")]
    skip_existing: bool,
    #[command(flatten)]
    pub flags: Flags<Self>,
    #[command(flatten)]
    pub adapter: AdapterFlag,
    #[command(flatten)]
    pub threads: Threads,
}

/// Which inputs count as done.
#[derive(Clone, Copy)]
pub(super) enum Resume {
    Never,
    /// Those whose outputs exist.
    SkipExisting,
    /// Those whose outputs are complete, and were made of this input with these options.
    Update,
}

impl Arguments {
    pub(super) fn resume(&self) -> Resume {
        if self.update {
            Resume::Update
        } else if self.skip_existing {
            Resume::SkipExisting
        } else {
            Resume::Never
        }
    }
}

impl Table for Arguments {
    fn definitions() -> Vec<Definition> {
        options::of_mesh()
    }
}
