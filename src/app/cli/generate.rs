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
    let text = match (arguments.model, arguments.kilometres) {
        (Sample::Road, length) => sample::road(length.unwrap_or(1.0)),
        (Sample::Viaduct, None) => sample::viaduct(),
        (Sample::Viaduct, Some(_)) => {
            return Err(Error::Usage("the viaduct has one length: --kilometres is for the road".to_owned()));
        }
    };
    if is_stream(&arguments.output) {
        print(text.as_bytes())?;
    } else {
        write(&arguments.output, &text).map_err(about("write", arguments.output.display()))?;
    }
    Ok(Exit::Done)
}
