//! The one model in an .ifczip archive, within the limits on its size.

use std::io::{Cursor, Read};

use crate::base::diagnostic::{Fault, Rule};
use crate::base::error::Error;
use crate::base::limits::Limits;

pub(super) const XML_IS_NOT_READ: &str =
    "the model is ifcXML or other XML, and only the STEP encoding is read: export it as .ifc";

pub(super) fn unreadable(cause: impl Into<String>) -> Error {
    Fault::of_file(Rule::Syntax, cause).into()
}

pub(super) fn too_large(what: &str, limit: u64, option: &str) -> Error {
    Fault::of_file(Rule::LimitExceeded, format!("{what} is larger than the limit of {limit} bytes ({option})")).into()
}

/// Reads one byte past `limit`, so that the caller can tell that there was more.
pub(super) fn read_at_most(stream: impl Read, limit: u64, expected: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected as usize + 1)?;
    stream.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The entry may be stored, or compressed with Deflate or with Deflate64, which Windows uses for large files.
pub(super) fn unzip(bytes: &[u8], limits: &Limits) -> Result<Vec<u8>, Error> {
    let damaged = |cause: &dyn std::fmt::Display| unreadable(format!("the zip archive cannot be unpacked: {cause}"));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
    let mut models = Vec::new();
    let mut has_xml = false;
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|cause| damaged(&cause))?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let base = name.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase();
        has_xml |= base.ends_with(".ifcxml");
        // macOS adds a "._" twin of each file.
        if base.ends_with(".ifc") && !base.starts_with("._") {
            models.push((index, name));
        }
    }
    let index = match &models[..] {
        [(index, _)] => *index,
        [] if has_xml => return Err(unreadable(XML_IS_NOT_READ)),
        [] => return Err(unreadable("the zip archive holds no .ifc model")),
        [(_, first), (_, second), ..] => {
            let count = models.len();
            return Err(unreadable(format!(
                "the zip archive holds several models ({count}, among them {first} and {second}): unpack it first"
            )));
        }
    };
    let entry = archive.by_index(index).map_err(|cause| damaged(&cause))?;
    let declared = entry.size();
    if declared > limits.unzipped_bytes {
        let what = format!("the unzipped model, at {declared} bytes,");
        return Err(too_large(&what, limits.unzipped_bytes, "`Limits::unzipped_bytes`"));
    }
    let model = read_at_most(entry, declared, declared).map_err(|cause| damaged(&cause))?;
    if model.len() as u64 > declared {
        return Err(damaged(&format!("it unpacks to more than the {declared} bytes that it declares")));
    }
    Ok(model)
}
