//! Files and folders on the command line to a list of models.

use std::path::{Path, PathBuf};

use super::arguments::{self, input_name, is_stream};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::read::step::Source;

pub(crate) struct Input {
    pub path: PathBuf,
    /// Its path from the folder that it was found in, or else its name.
    pub relative: PathBuf,
    /// Why this folder, or this entry of one, could not be listed.
    unlisted: Option<std::io::Error>,
}

impl Input {
    pub fn name(&self) -> String {
        input_name(&self.path)
    }

    pub fn open(&self, limits: &Limits) -> Result<Source, Error> {
        match &self.unlisted {
            Some(cause) => {
                Err(std::io::Error::new(cause.kind(), format!("cannot read {}: {cause}", self.name())).into())
            }
            None => arguments::open(&self.path, limits),
        }
    }
}

pub(super) fn is_model(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ifc") || end.eq_ignore_ascii_case("ifczip"))
}

/// The models below a folder, in order of name. Hidden entries, and the folder `left_out`, are passed over.
fn search(folder: &Path, left_out: Option<&Path>) -> Vec<Input> {
    let is_left_out = |path: &Path| left_out.is_some_and(|out| path.canonicalize().is_ok_and(|path| path == out));
    let is_searched = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        entry.depth() == 0 || !(is_hidden || entry.file_type().is_dir() && is_left_out(entry.path()))
    };
    let input = |path: PathBuf, unlisted| {
        let relative = path.strip_prefix(folder).unwrap_or(&path).to_owned();
        Input { path, relative, unlisted }
    };
    let entries = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let found = entries.into_iter().filter_entry(is_searched).filter_map(|entry| match entry {
        Ok(entry) => (entry.file_type().is_file() && is_model(entry.path())).then(|| input(entry.into_path(), None)),
        Err(failure) => {
            // A link back to a folder above, or a broken link to something else, hides no model.
            let path = failure.path().unwrap_or(folder).to_owned();
            let cause = failure.into_io_error()?;
            (is_model(&path) || path.is_dir()).then(|| input(path, Some(cause)))
        }
    });
    found.collect()
}

/// Each file as it is given, and the models in each folder. `output` is a folder that holds results, not inputs.
pub(super) fn expand(given: &[PathBuf], output: Option<&Path>) -> Result<Vec<Input>, Error> {
    if given.iter().filter(|path| is_stream(path)).count() > 1 {
        return Err(Error::Usage("standard input (-) can be read only once".to_owned()));
    }
    let output = output.and_then(|folder| folder.canonicalize().ok());
    let mut inputs = Vec::new();
    for path in given {
        if is_stream(path) || !path.is_dir() {
            let relative = path.file_name().unwrap_or_default().into();
            inputs.push(Input { path: path.clone(), relative, unlisted: None });
        } else {
            inputs.extend(search(path, output.as_deref()));
        }
    }
    if inputs.is_empty() {
        let folders: Vec<String> = given.iter().map(|path| input_name(path)).collect();
        return Err(Error::Usage(format!("there is no .ifc or .ifczip file in {}", folders.join(" or "))));
    }
    Ok(inputs)
}
