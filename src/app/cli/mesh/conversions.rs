//! The arguments as a list of inputs, each with the files that it becomes.

use std::collections::HashSet;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::arguments::Arguments;
use crate::app::cli::arguments::is_stream;
use crate::app::cli::batch;
use crate::app::cli::inputs::{self, Input};
use crate::base::error::Error;
use crate::output::Format;

/// One input, and where its results go.
pub(super) struct Conversion {
    pub input: Input,
    /// `None` where only a report is wanted.
    pub output: Option<PathBuf>,
    pub preview: Option<PathBuf>,
}

impl Conversion {
    /// Every file that is written, the mesh first.
    pub fn files(&self, format: Format) -> Vec<PathBuf> {
        let side = self.output.as_deref().filter(|path| !is_stream(path)).and_then(|path| format.side_file(path));
        [self.output.clone(), side, self.preview.clone()].into_iter().flatten().collect()
    }
}

pub(super) struct Conversions {
    pub conversions: Vec<Conversion>,
    pub format: Format,
    /// Where the outputs go, unless `-o` names the one output itself.
    pub folder: Option<PathBuf>,
    /// The inputs are counted and named in the summary, even if there happens to be one.
    pub is_batch: bool,
}

fn usage<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Usage(message.into()))
}

/// `file` is the one output, if `-o` names one.
fn format_of(arguments: &Arguments, file: Option<&Path>) -> Result<Format, Error> {
    let format = arguments.flags.chosen.format_for(file)?;
    let is_stream = file.is_some_and(is_stream);
    if is_stream && arguments.preview {
        return usage("--preview writes a PNG beside the mesh, so -o must name a file");
    } else if is_stream && matches!(format, Format::Glb | Format::Stl) && std::io::stdout().is_terminal() {
        return usage("standard output is a terminal, and the mesh is binary: redirect it, or name a file with -o");
    }
    Ok(format)
}

impl Conversions {
    pub fn new(arguments: &Arguments) -> Result<Self, Error> {
        let folder = match &arguments.output {
            Some(output) => batch::output_folder(&arguments.inputs, output, Format::of_path(output).is_some())?,
            None => None,
        };
        let format = format_of(arguments, arguments.output.as_deref().filter(|_| folder.is_none()))?;
        let conversion = |input: Input| {
            let in_folder = folder.as_deref().map(|folder| batch::mirrored(&input, folder, format.extension()));
            let output = in_folder.or_else(|| arguments.output.clone());
            let preview = output.as_ref().filter(|_| arguments.preview).map(|output| output.with_extension("png"));
            Conversion { input, output, preview }
        };
        let inputs = inputs::expand(&arguments.inputs, folder.as_deref())?;
        let mut conversions: Vec<Conversion> = inputs.into_iter().map(conversion).collect();
        // Overlapping patterns name a file twice, and mean it once.
        let mut seen = HashSet::new();
        conversions
            .retain(|conversion| seen.insert((batch::identity(&conversion.input.path), conversion.output.clone())));

        let mut outputs = Vec::new();
        for conversion in &conversions {
            outputs.extend(conversion.files(format).into_iter().map(|path| (path, conversion.input.name())));
        }
        outputs.extend(arguments.report.clone().map(|path| (path, "the report".to_owned())));
        batch::refuse_collisions(conversions.iter().map(|conversion| &conversion.input), outputs.into_iter())?;
        let is_batch = folder.is_some() || batch::are_many(&arguments.inputs);
        Ok(Self { conversions, format, folder, is_batch })
    }
}
