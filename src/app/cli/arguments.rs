//! Arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::Path;

use super::about;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::engine::Options;
use crate::read::ifc::Directions;
use crate::read::step::Source;

/// A whole number, with an optional K, M or G in powers of `step`.
fn scaled(text: &str, step: u64) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let bare = upper.trim_end_matches('B').trim_end_matches('I');
    let power = ["K", "M", "G", "T"].iter().position(|prefix| bare.ends_with(prefix)).map_or(0, |index| index + 1);
    let number = bare[..bare.len() - power.min(1)].trim().parse::<u64>().ok();
    number
        .and_then(|number| number.checked_mul(step.pow(power as u32)))
        .ok_or_else(|| "give a whole number, such as 500M".to_owned())
}

pub(super) fn bytes(text: &str) -> Result<u64, String> {
    scaled(text, 1024)
}

pub(super) fn count(text: &str) -> Result<u64, String> {
    scaled(text, 1000)
}

/// Which elements to take, and how to read them.
#[derive(clap::Args)]
pub(super) struct Selection {
    /// Only these types (with their subtypes) or GlobalIds
    #[arg(long, value_name = "TYPE|GLOBALID", value_delimiter = ',')]
    include: Vec<String>,
    /// Leave out these types (with their subtypes) or GlobalIds
    #[arg(long, value_name = "TYPE|GLOBALID", value_delimiter = ',')]
    exclude: Vec<String>,
    /// The axes in which a position's Axis and RefDirection are read
    #[arg(long, value_enum, default_value_t)]
    directions: Directions,
    /// Threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// Size of an input file
    #[arg(long, value_name = "BYTES", value_parser = bytes, default_value = "2G")]
    max_input_size: u64,
    /// Size of the model inside an .ifczip
    #[arg(long, value_name = "BYTES", value_parser = bytes, default_value = "2G")]
    max_unzipped_size: u64,
    /// Lists within lists in one record
    #[arg(long, value_name = "N", default_value_t = Limits::default().nesting)]
    max_nesting: usize,
    /// Length of a chain of references
    #[arg(long, value_name = "N", default_value_t = Limits::default().reference_depth)]
    max_depth: usize,
    /// Points in one cross section
    #[arg(long, value_name = "N", value_parser = count, default_value = "100K")]
    max_profile_points: u64,
    /// Triangles in one model
    #[arg(long, value_name = "N", value_parser = count, default_value = "500M")]
    max_triangles: u64,
    /// Steps of reading and planning, beyond four for each byte of input
    #[arg(long, value_name = "N", value_parser = count, default_value = "100M")]
    max_work: u64,
}

impl Selection {
    /// The options, with the thread pool started to match.
    pub fn start(&self, tolerance: f64) -> Result<Options, Error> {
        let threads = self.jobs.map_or(0, NonZeroUsize::get);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build_global();
        pool.map_err(|cause| Error::Usage(format!("the threads cannot be started: {cause}")))?;
        let flags = &self.limits;
        let limits = Limits {
            input_bytes: flags.max_input_size,
            unzipped_bytes: flags.max_unzipped_size,
            nesting: flags.max_nesting,
            reference_depth: flags.max_depth,
            profile_points: usize::try_from(flags.max_profile_points).unwrap_or(usize::MAX),
            triangles: flags.max_triangles,
            work: flags.max_work,
        };
        let (include, exclude) = (self.include.clone(), self.exclude.clone());
        Ok(Options { tolerance, directions: self.directions, include, exclude, limits, ..Options::default() })
    }
}

pub(super) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// How messages refer to an input.
pub(super) fn input_name(path: &Path) -> String {
    if is_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Reads a file, or standard input for `-`.
pub(super) fn open(path: &Path, limits: &Limits) -> Result<Source, Error> {
    let source =
        if is_stream(path) { Source::read(std::io::stdin().lock(), limits) } else { Source::open(path, limits) };
    source.map_err(about("read", input_name(path)))
}
