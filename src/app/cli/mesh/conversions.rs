//! Which input becomes which files. All that can be refused before any work is refused here.

use std::collections::{HashMap, HashSet};
use std::io::IsTerminal;
use std::path::{Component, Path, PathBuf};

use super::arguments::Arguments;
use crate::app::cli::arguments::{is_stream, output_name};
use crate::app::cli::inputs::{self, Input};
use crate::base::error::Error;
use crate::output::Format;

/// One input, and where its results go.
pub(super) struct Conversion {
    pub input: Input,
    pub output: PathBuf,
    pub preview: Option<PathBuf>,
}

impl Conversion {
    /// Every file that the conversion writes.
    pub fn files(&self, format: Format) -> impl Iterator<Item = PathBuf> {
        let side = if is_stream(&self.output) { None } else { format.side_file(&self.output) };
        [Some(self.output.clone()), side, self.preview.clone()].into_iter().flatten()
    }
}

pub(super) struct Conversions {
    pub conversions: Vec<Conversion>,
    pub format: Format,
    /// Where the outputs go, unless `-o` names the one output itself.
    pub folder: Option<PathBuf>,
}

fn usage<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Usage(message.into()))
}

/// One spelling for all paths to a file, which need not exist yet.
fn identity(path: &Path) -> PathBuf {
    if is_stream(path) {
        return path.to_owned();
    }
    let resolved = path.canonicalize().unwrap_or_else(|_| {
        let mut resolved = PathBuf::new();
        for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
            match part {
                Component::ParentDir => _ = resolved.pop(),
                part => resolved.push(part),
            }
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
        resolved
    });
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    if ignores_case { resolved.to_string_lossy().to_lowercase().into() } else { resolved }
}

/// Whether `-o` means a folder.
fn is_batch(arguments: &Arguments) -> Result<bool, Error> {
    let Arguments { inputs, output, .. } = arguments;
    let are_many = inputs.len() > 1 || !is_stream(&inputs[0]) && inputs[0].is_dir();
    let ends_as_folder = output.to_string_lossy().ends_with(std::path::is_separator);
    let is_folder = !is_stream(output) && (output.is_dir() || ends_as_folder);
    if are_many && !is_folder && (is_stream(output) || output.exists() || Format::of_path(output).is_some()) {
        let name = output_name(output);
        return usage(format!("several inputs need a folder as their output, and {name} is not one: use -o FOLDER/"));
    } else if (are_many || is_folder) && inputs.iter().any(|input| is_stream(input)) {
        return usage("standard input has no name to give its mesh: read it alone, and name a file with -o");
    }
    Ok(are_many || is_folder)
}

fn format_of(arguments: &Arguments, is_batch: bool) -> Result<Format, Error> {
    let output = &arguments.output;
    let format = match (arguments.flags.chosen.format, output.extension().filter(|_| !is_batch)) {
        (Some(format), _) => format,
        (None, None) => Format::default(),
        (None, Some(end)) => match Format::of_path(output) {
            Some(format) => format,
            None => {
                let end = end.display();
                return usage(format!("no format ends in .{end}: use .glb, .obj, .stl or .ifc, or give --format"));
            }
        },
    };
    if format == Format::Ifc && arguments.flags.chosen.options.center {
        return usage("--center does not apply to IFC output, in which every element keeps its placement");
    } else if is_stream(output) && arguments.preview {
        return usage("--preview writes a PNG beside the mesh, so -o must name a file");
    } else if is_stream(output) && matches!(format, Format::Glb | Format::Stl) && std::io::stdout().is_terminal() {
        return usage("standard output is a terminal, and the mesh is binary: redirect it, or name a file with -o");
    }
    Ok(format)
}

/// Refuses to write any file twice, or over an input.
fn refuse_collisions(conversions: &[Conversion], format: Format, report: Option<&Path>) -> Result<(), Error> {
    let read = conversions.iter().map(|conversion| &conversion.input.path).filter(|path| !is_stream(path));
    let read: HashSet<PathBuf> = read.map(|path| identity(path)).collect();
    let of_conversions =
        conversions.iter().flat_map(|conversion| conversion.files(format).map(|path| (path, conversion.input.name())));
    let mut written = HashMap::new();
    for (path, source) in of_conversions.chain(report.map(|path| (path.to_owned(), "the report".to_owned()))) {
        let identity = identity(&path);
        let name = output_name(&path);
        if read.contains(&identity) {
            return usage(format!("{name} is an input, and would be overwritten: choose another output"));
        } else if path != Path::new("/dev/null")
            && let Some(first) = written.insert(identity, source.clone())
        {
            return usage(format!("{first} and {source} would both be written to {name}"));
        }
    }
    Ok(())
}

impl Conversions {
    pub fn new(arguments: &Arguments) -> Result<Self, Error> {
        let folder = is_batch(arguments)?.then(|| arguments.output.clone());
        let format = format_of(arguments, folder.is_some())?;
        let conversion = |input: Input| {
            let output = match &folder {
                Some(folder) => {
                    // Only a model's own extension is dropped, so that `km.1` and `km.2` stay apart.
                    let stem = input.relative.with_extension("");
                    let stem = if inputs::is_model(&input.relative) { &stem } else { &input.relative };
                    let mut name = stem.clone().into_os_string();
                    name.push(format!(".{}", format.extension()));
                    folder.join(name)
                }
                None => arguments.output.clone(),
            };
            Conversion { input, preview: arguments.preview.then(|| output.with_extension("png")), output }
        };
        let mut conversions: Vec<Conversion> =
            inputs::expand(&arguments.inputs, folder.as_deref())?.into_iter().map(conversion).collect();
        // Overlapping patterns name a file twice, and mean it once.
        let mut seen = HashSet::new();
        conversions.retain(|conversion| seen.insert((identity(&conversion.input.path), conversion.output.clone())));
        refuse_collisions(&conversions, format, arguments.report.as_deref())?;
        Ok(Self { conversions, format, folder })
    }
}
