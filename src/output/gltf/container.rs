//! The frame of a GLB: a header, the JSON, and the binary data.

use std::io::{self, Write};

use crate::base::error::Error;

/// Where the JSON starts: after the file's header and its own.
pub(super) const JSON_START: u64 = 12 + 8;
/// Those two headers, and that of the binary data.
const HEADER_BYTES: u64 = JSON_START + 8;
/// The binary data starts at a multiple of this, as a property table's f64 needs.
pub(super) const ALIGNMENT: u64 = 8;
const VERSION: u32 = 2;

/// The sizes of a GLB's parts, which are known to fit the format.
pub(crate) struct Container {
    json_bytes: u64,
    binary_bytes: u64,
}

impl Container {
    /// Leaves room for JSON of this length, or shorter. `binary_bytes` is a multiple of four.
    pub fn around(json_bytes: u64, binary_bytes: u64) -> Result<Self, Error> {
        let binary_start = (HEADER_BYTES + json_bytes).next_multiple_of(ALIGNMENT);
        let container = Self { json_bytes: binary_start - HEADER_BYTES, binary_bytes };
        if container.bytes() <= u32::MAX.into() {
            return Ok(container);
        }
        Err(Error::Usage(format!(
            "the GLB would take {:.1} GiB, and the format holds 4: raise `Options::tolerance`, split the model with \
             `Options::include`, or write OBJ",
            container.bytes() as f64 / f64::from(1 << 30)
        )))
    }

    /// Where the binary data starts in the file.
    pub fn binary_start(&self) -> u64 {
        HEADER_BYTES + self.json_bytes
    }

    /// The size of the file.
    pub fn bytes(&self) -> u64 {
        self.binary_start() + self.binary_bytes
    }

    /// Writes what comes before the JSON.
    pub fn write_header(&self, mut out: impl Write) -> io::Result<()> {
        let words = [tag(b"glTF"), VERSION, self.bytes() as u32, self.json_bytes as u32, tag(b"JSON")];
        out.write_all(bytemuck::cast_slice(&words))
    }

    /// Writes what comes between JSON of this length and the binary data.
    pub fn write_after_json(&self, written: u64, mut out: impl Write) -> io::Result<()> {
        let spare = self.json_bytes.checked_sub(written).expect("the JSON fits the room that was left for it");
        out.write_all(&vec![b' '; spare as usize])?;
        out.write_all(bytemuck::cast_slice(&[self.binary_bytes as u32, tag(b"BIN\0")]))
    }
}

fn tag(name: &[u8; 4]) -> u32 {
    u32::from_le_bytes(*name)
}
