//! Bytes as users store them (zipped, UTF-16, with a byte-order mark) to ASCII-compatible text.

use std::borrow::Cow;
use std::io::{Cursor, Read};
use std::path::Path;

use crate::base::diagnostic::{Fault, Rule};
use crate::base::error::Error;
use crate::base::limits::Limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    /// ASCII, UTF-8 or a code page: kept as it is, and decided string by string.
    Bytes,
    Utf16 {
        big_endian: bool,
    },
}

/// The text of one IFC file, unzipped and decoded.
#[derive(Clone)]
pub struct Source {
    text: Vec<u8>,
    encoding: Encoding,
}

impl std::fmt::Debug for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Source").field("bytes", &self.text.len()).field("encoding", &self.encoding).finish()
    }
}

fn unreadable(cause: impl Into<String>) -> Error {
    Fault::of_file(Rule::Syntax, cause).into()
}

fn too_large(what: &str, limit: u64, flag: &str) -> Error {
    Fault::of_file(Rule::LimitExceeded, format!("{what} is larger than the limit of {limit} bytes ({flag})")).into()
}

fn input_too_large(limits: &Limits) -> Error {
    too_large("the input", limits.input_bytes, "`Limits::input_bytes`")
}

impl Source {
    /// Reads an .ifc or .ifczip file. Its content tells which, not its name.
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, Error> {
        let file = std::fs::File::open(path)?;
        let size = file.metadata()?.len();
        if size > limits.input_bytes {
            return Err(input_too_large(limits));
        }
        Self::from_bytes(read_at_most(file, limits.input_bytes, size)?, limits)
    }

    /// Reads a stream to its end.
    pub fn read(stream: impl Read, limits: &Limits) -> Result<Self, Error> {
        Self::from_bytes(read_at_most(stream, limits.input_bytes, 0)?, limits)
    }

    /// Takes the bytes of an .ifc or .ifczip file.
    pub fn from_bytes(bytes: Vec<u8>, limits: &Limits) -> Result<Self, Error> {
        if bytes.len() as u64 > limits.input_bytes {
            return Err(input_too_large(limits));
        }
        let is_zip = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06");
        let bytes = if is_zip { unzip(&bytes, limits)? } else { bytes };
        let encoding = match bytes[..] {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => Encoding::Utf16 { big_endian: false },
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Encoding::Utf16 { big_endian: true },
            _ => Encoding::Bytes,
        };
        let text = match encoding {
            Encoding::Bytes => bytes,
            Encoding::Utf16 { big_endian } => {
                let decoder = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
                decoder.decode_without_bom_handling(&bytes).0.into_owned().into_bytes()
            }
        };
        require_step(&text)?;
        Ok(Self { text, encoding })
    }

    /// The text, with its byte-order mark if it had one.
    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    /// Text in the encoding that the file came in, for writing it back.
    pub(crate) fn encode<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        match self.encoding {
            Encoding::Bytes => Cow::Borrowed(text),
            Encoding::Utf16 { big_endian } => String::from_utf8_lossy(text)
                .encode_utf16()
                .flat_map(|unit| if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() })
                .collect(),
        }
    }
}

/// Reads one byte past `limit`, so that the caller can tell that there was more.
fn read_at_most(stream: impl Read, limit: u64, expected: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected as usize + 1)?;
    stream.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

const XML_IS_NOT_READ: &str = "the model is ifcXML or other XML, and only the STEP encoding is read: export it as .ifc";

fn unzip(bytes: &[u8], limits: &Limits) -> Result<Vec<u8>, Error> {
    let damaged = |cause: &dyn std::fmt::Display| unreadable(format!("the zip archive cannot be unpacked: {cause}"));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|e| damaged(&e))?;
    let mut models = Vec::new();
    let mut has_xml = false;
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|e| damaged(&e))?;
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
    let entry = archive.by_index(index).map_err(|e| damaged(&e))?;
    let declared = entry.size();
    if declared > limits.unzipped_bytes {
        let what = format!("the unzipped model, at {declared} bytes,");
        return Err(too_large(&what, limits.unzipped_bytes, "`Limits::unzipped_bytes`"));
    }
    let model = read_at_most(entry, declared, declared).map_err(|e| damaged(&e))?;
    if model.len() as u64 > declared {
        return Err(damaged(&format!("it unpacks to more than the {declared} bytes that it declares")));
    }
    Ok(model)
}

fn require_step(text: &[u8]) -> Result<(), Error> {
    let body = &text[super::scan::skip_preamble(text)..];
    let cause = match body {
        [] => "the file is empty",
        [b'<', ..] => XML_IS_NOT_READ,
        _ if super::scan::find_start(text).is_some() => return Ok(()),
        [0x1F, 0x8B, ..] => "the file is compressed with gzip: unpack it, or use .ifczip",
        _ if body.starts_with(b"version https://git-lfs") => "the file is a Git LFS pointer: run `git lfs pull`",
        _ => "the file is not IFC: it does not start with ISO-10303-21",
    };
    Err(unreadable(cause))
}
