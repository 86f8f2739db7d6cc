//! What `--update` knows of an earlier run: a hidden file beside each complete mesh, which says what it was made of.
//!
//! Whatever is doubtful counts as out of date. That costs time, and never leaves a stale mesh.

use std::ffi::OsString;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::app::cli::arguments::is_stream;
use crate::base::limits::{Cancel, Limits};
use crate::engine::Options;
use crate::output::{Format, WholeFile};

/// Of the file's own layout.
const FORMAT_VERSION: u32 = 1;
/// Large enough that the calls to read it cost nothing.
const PIECE_BYTES: usize = 1 << 20;

/// All that decides a mesh.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Ingredients {
    program_version: String,
    /// Of the input's bytes. Its date would miss a file that was restored, and condemn one that was only copied.
    input_digest: u64,
    options: String,
}

/// Tells whether an output is still the one that was written.
#[derive(PartialEq, Serialize, Deserialize)]
struct Written {
    bytes: u64,
    modified: SystemTime,
}

/// A file's part of the report.
#[derive(Serialize, Deserialize)]
pub(super) struct SavedEntry {
    /// The report's format, and the names that the entry has for the input and the output.
    pub made_for: [String; 3],
    pub text: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Receipt {
    format_version: u32,
    ingredients: Ingredients,
    outputs: Vec<Written>,
    pub entry: Option<SavedEntry>,
}

fn digest(path: &Path) -> io::Result<u64> {
    let mut file = io::BufReader::with_capacity(PIECE_BYTES, std::fs::File::open(path)?);
    let mut hasher = DefaultHasher::new();
    loop {
        let piece = file.fill_buf()?;
        if piece.is_empty() {
            return Ok(hasher.finish());
        }
        hasher.write(piece);
        let length = piece.len();
        file.consume(length);
    }
}

impl Ingredients {
    /// `None` for an input that cannot be read, or only once, as a pipe.
    pub fn of(input: &Path, options: &Options, format: Format) -> Option<Self> {
        if is_stream(input) || !input.is_file() {
            return None;
        }
        // No limit touches a complete result. Every other option does, also one that is added later.
        let options = Options { limits: Limits::default(), cancel: Cancel::default(), ..options.clone() };
        Some(Self {
            program_version: env!("CARGO_PKG_VERSION").to_owned(),
            input_digest: digest(input).ok()?,
            options: format!("{format:?}, {options:?}"),
        })
    }
}

/// `None` unless every one is there, and is neither a pipe nor a device.
fn as_written(outputs: &[PathBuf]) -> Option<Vec<Written>> {
    let written = |path: &PathBuf| {
        let metadata = std::fs::metadata(path).ok().filter(|found| found.is_file() || found.is_dir())?;
        (!is_stream(path)).then_some(Written { bytes: metadata.len(), modified: metadata.modified().ok()? })
    };
    outputs.iter().map(written).collect()
}

/// `out/.road.glb.directrix` for `out/road.glb`.
pub(super) fn path_beside(mesh: &Path) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(mesh.file_name().unwrap_or_default());
    name.push(".directrix");
    mesh.with_file_name(name)
}

impl Receipt {
    /// The receipt of these outputs, the mesh first, if they are what these ingredients give.
    pub fn if_current(ingredients: &Ingredients, outputs: &[PathBuf]) -> Option<Self> {
        let bytes = std::fs::read(path_beside(outputs.first()?)).ok()?;
        let receipt: Self = serde_json::from_slice(&bytes).ok()?;
        let is_current = receipt.format_version == FORMAT_VERSION
            && receipt.ingredients == *ingredients
            && receipt.outputs == as_written(outputs)?;
        is_current.then_some(receipt)
    }

    /// Notes that these outputs, the mesh first, are complete. A pipe or a device gets no receipt.
    pub fn save(ingredients: Ingredients, outputs: &[PathBuf], entry: Option<SavedEntry>) -> io::Result<()> {
        let Some((mesh, outputs)) = outputs.first().zip(as_written(outputs)) else { return Ok(()) };
        let receipt = Self { format_version: FORMAT_VERSION, ingredients, outputs, entry };
        let mut out = WholeFile::create(&path_beside(mesh))?;
        out.file.write_all(&serde_json::to_vec(&receipt)?)?;
        out.finish()
    }
}
