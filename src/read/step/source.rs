//! Bytes as users store them (zipped, UTF-16, with a byte-order mark) to ASCII-compatible text.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use super::archive::{XML_IS_NOT_READ, read_at_most, too_large, unreadable, unzip};
use super::blocks::LONGEST_TEXT;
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
        Self::from_bytes(read_file(file, size, limits.input_bytes)?, limits)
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
        // Without a byte-order mark, UTF-16 shows in the zeros beside the first letters.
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
        if text.len() as u64 > LONGEST_TEXT {
            return Err(too_large("the model's text", LONGEST_TEXT, "the most that can be indexed"));
        }
        require_step(&text)?;
        Ok(Self { text, encoding })
    }

    /// The text, with its byte-order mark if it had one.
    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    pub(super) fn text_mut(&mut self) -> &mut [u8] {
        &mut self.text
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

/// Reads a file of the given size on all threads: copying it from the page cache is a good part of a whole job.
#[cfg(unix)]
fn read_file(mut file: std::fs::File, size: u64, limit: u64) -> std::io::Result<Vec<u8>> {
    use std::io::Seek;
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    /// Bytes that one task reads.
    const PIECE_BYTES: usize = 4 << 20;
    if size < 2 * PIECE_BYTES as u64 {
        return read_at_most(file, limit, size);
    }
    let mut bytes =
        bytemuck::allocation::try_zeroed_vec(size as usize).map_err(|()| std::io::ErrorKind::OutOfMemory)?;
    let pieces = bytes.par_chunks_mut(PIECE_BYTES).enumerate();
    pieces.try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE_BYTES) as u64))?;
    // It may have grown since its size was taken.
    file.seek(std::io::SeekFrom::Start(size))?;
    bytes.extend(read_at_most(file, limit - size, 0)?);
    Ok(bytes)
}

#[cfg(not(unix))]
fn read_file(file: std::fs::File, size: u64, limit: u64) -> std::io::Result<Vec<u8>> {
    read_at_most(file, limit, size)
}

fn require_step(text: &[u8]) -> Result<(), Error> {
    let body = &text[super::lex::skip_preamble(text)..];
    let cause = match body {
        [] => "the file is empty",
        [b'<', ..] => XML_IS_NOT_READ,
        _ if super::lex::find_start(text).is_some() => return Ok(()),
        [0x1F, 0x8B, ..] => "the file is compressed with gzip: unpack it, or use .ifczip",
        _ if body.starts_with(b"version https://git-lfs") => "the file is a Git LFS pointer: run `git lfs pull`",
        _ => "the file is not IFC: it does not start with ISO-10303-21",
    };
    Err(unreadable(cause))
}
