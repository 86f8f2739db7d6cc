//! `directrix generate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::arguments::is_stream;
use super::console::{self, Exit, about, print};
use crate::app::sample;
use crate::base::error::Error;
use crate::base::length;
use crate::output::WholeFile;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sample {
    /// A curved box girder viaduct of four spans
    Viaduct,
    /// A road at map coordinates, with nine elements for each 250 m
    Road,
    /// Slabs as faceted B-reps of 1,000 triangles each
    Breps,
    /// One triangulated terrain
    Terrain,
    /// Bent bars as swept disks, each of its own size
    Rebar,
    /// I-sections, each with a sloping cut and eight holes
    Steel,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The model to write
    #[arg(value_enum)]
    model: Sample,
    /// The IFC file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The length of the road, from 0.001 to 1000 [default: 1]
    #[arg(long, value_name = "K", value_parser = kilometres)]
    kilometres: Option<f64>,
    /// The number of slabs, bars or steel members, or the terrain's thousands of triangles [default: 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
}

const DEFAULT_COUNT: u32 = 100;
/// Each of these counts makes a file of nearly 2 GB, the most that is read by default.
const MOST_BREPS: u32 = 10_000;
const MOST_TERRAIN: u32 = 40_000;
const MOST_BARS: u32 = 2_000_000;
const MOST_STEEL: u32 = 500_000;

fn text(arguments: &Arguments) -> Result<String, Error> {
    let misused = |cause: &str| Err(Error::Usage(cause.to_owned()));
    let counted = |write: fn(usize) -> String, most: u32| match arguments.count.unwrap_or(DEFAULT_COUNT) {
        count if count > most => misused(&format!("give a --count from 1 to {most}")),
        count => Ok(write(count as usize)),
    };
    match (arguments.model, arguments.kilometres, arguments.count) {
        (Sample::Road | Sample::Viaduct, _, Some(_)) => misused("--count is for breps, terrain, rebar and steel"),
        (Sample::Road, length, _) => Ok(sample::road(length.unwrap_or(1.0))),
        (Sample::Viaduct, Some(_), _) => misused("the viaduct has one length: --kilometres is for the road"),
        (_, Some(_), _) => misused("--kilometres is for the road: give this model's size with --count"),
        (Sample::Viaduct, ..) => Ok(sample::viaduct()),
        (Sample::Breps, ..) => counted(sample::breps, MOST_BREPS),
        (Sample::Terrain, ..) => counted(sample::terrain, MOST_TERRAIN),
        (Sample::Rebar, ..) => counted(sample::rebar, MOST_BARS),
        (Sample::Steel, ..) => counted(sample::steel, MOST_STEEL),
    }
}

fn kilometres(text: &str) -> Result<f64, String> {
    let has_unit = text.trim_end().ends_with(char::is_alphabetic);
    let metres = length::metres(&if has_unit { text.to_owned() } else { format!("{text}km") })?;
    let length = Some(metres / 1000.0).filter(|length| (0.001..=1000.0).contains(length));
    length.ok_or_else(|| "give kilometres from 0.001 to 1000".to_owned())
}

fn write(path: &Path, text: &str) -> Result<(), Error> {
    console::clean_up_on_signals();
    let mut out = WholeFile::create(path)?;
    out.file.write_all(text.as_bytes())?;
    Ok(out.finish()?)
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let text = text(arguments)?;
    if is_stream(&arguments.output) {
        print(text.as_bytes())?;
    } else {
        write(&arguments.output, &text).map_err(about("write", arguments.output.display()))?;
    }
    Ok(Exit::Done)
}
