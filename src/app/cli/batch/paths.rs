//! Which input becomes which file. All that can be refused before any work is refused here.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use crate::app::cli::arguments::{is_stream, output_name};
use crate::app::cli::inputs::{self, Input};
use crate::base::error::Error;

/// One spelling for all paths to a file, which need not exist yet.
pub(crate) fn identity(path: &Path) -> PathBuf {
    if is_stream(path) {
        return path.to_owned();
    }
    // As far as the path exists, each link in it is followed.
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

/// Whether the paths on the command line can stand for more than one model.
pub(crate) fn are_many(inputs: &[PathBuf]) -> bool {
    inputs.len() > 1 || inputs.iter().any(|input| !is_stream(input) && input.is_dir())
}

/// The folder that `-o` names, or `None` if it names one file. `has_known_extension` tells whether it ends as the
/// command's files do, and so was not meant as a folder.
pub(crate) fn output_folder(
    inputs: &[PathBuf],
    output: &Path,
    has_known_extension: bool,
) -> Result<Option<PathBuf>, Error> {
    let are_many = are_many(inputs);
    let ends_as_folder = output.to_string_lossy().ends_with(std::path::is_separator);
    let is_folder = !is_stream(output) && (output.is_dir() || ends_as_folder);
    let cause = if are_many && !is_folder && (is_stream(output) || output.exists() || has_known_extension) {
        format!("several inputs need a folder as their output, and {} is not one: use -o FOLDER/", output_name(output))
    } else if (are_many || is_folder) && inputs.iter().any(|input| is_stream(input)) {
        "standard input has no name to give its output: read it alone, and name a file with -o".to_owned()
    } else {
        return Ok((are_many || is_folder).then(|| output.to_owned()));
    };
    Err(Error::Usage(cause))
}

/// Where an input's output goes in a folder that mirrors the inputs' own.
pub(crate) fn mirrored(input: &Input, folder: &Path, extension: &str) -> PathBuf {
    // Only a model's own extension is dropped, so that `km.1` and `km.2` stay apart.
    let is_model = inputs::is_model(&input.relative);
    let stem = if is_model { input.relative.with_extension("") } else { input.relative.clone() };
    let mut name = stem.into_os_string();
    name.push(format!(".{extension}"));
    folder.join(name)
}

/// Refuses to write any file twice, or over an input. Each output comes with what a message calls its source.
pub(crate) fn refuse_collisions<'a>(
    inputs: impl Iterator<Item = &'a Input>,
    outputs: impl Iterator<Item = (PathBuf, String)>,
) -> Result<(), Error> {
    let files = inputs.map(|input| &input.path).filter(|path| !is_stream(path));
    let read: HashSet<PathBuf> = files.map(|path| identity(path)).collect();
    let mut written = HashMap::new();
    for (path, source) in outputs {
        let name = output_name(&path);
        let identity = identity(&path);
        if read.contains(&identity) {
            return Err(Error::Usage(format!("{name} is an input, and would be overwritten: choose another output")));
        } else if path != Path::new("/dev/null")
            && let Some(first) = written.insert(identity, source.clone())
        {
            return Err(Error::Usage(format!("{first} and {source} would both be written to {name}")));
        }
    }
    Ok(())
}
