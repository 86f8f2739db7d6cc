//! The frame of a GLB: a header, the JSON, and the binary data.

use std::io::{self, BufWriter, Write};

use super::schema::Gltf;
use crate::base::error::Error;

/// The file's header, and those of its two parts.
const HEADER_BYTES: u64 = 12 + 8 + 8;
/// The binary data starts at a multiple of this, as a property table's f64 needs.
pub(super) const ALIGNMENT: u64 = 8;
const VERSION: u32 = 2;
/// Few writes, from a buffer that stays in the cache.
const BUFFER_BYTES: usize = 1 << 16;

/// Passes bytes on, and counts them.
struct Counting<W> {
    out: W,
    bytes: u64,
}

impl<W: Write> Write for Counting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bytes += bytes.len() as u64;
        self.out.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Returns the length of the text.
fn write_json(gltf: &Gltf<'_>, out: impl Write) -> io::Result<u64> {
    let mut counting = Counting { out, bytes: 0 };
    serde_json::to_writer(&mut counting, gltf)?;
    Ok(counting.bytes)
}

/// The sizes of a GLB's parts, which are known to fit the format.
pub(crate) struct Container {
    json_bytes: u64,
    binary_bytes: u64,
}

impl Container {
    /// Leaves room for this JSON, or for any that is shorter. `binary_bytes` is a multiple of four.
    pub fn around(gltf: &Gltf<'_>, binary_bytes: u64) -> Result<Self, Error> {
        let binary_start = (HEADER_BYTES + write_json(gltf, io::sink())?).next_multiple_of(ALIGNMENT);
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

    /// Writes all that comes before the binary data.
    pub fn write_head(&self, gltf: &Gltf<'_>, out: impl Write) -> io::Result<()> {
        let tag = |name: &[u8; 4]| u32::from_le_bytes(*name);
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
        out.write_all(bytemuck::cast_slice(&[tag(b"glTF"), VERSION, self.bytes() as u32]))?;
        out.write_all(bytemuck::cast_slice(&[self.json_bytes as u32, tag(b"JSON")]))?;
        let written = write_json(gltf, &mut out)?;
        let spare = self.json_bytes.checked_sub(written).expect("the JSON fits the room that was left for it");
        out.write_all(&vec![b' '; spare as usize])?;
        out.write_all(bytemuck::cast_slice(&[self.binary_bytes as u32, tag(b"BIN\0")]))?;
        out.flush()
    }
}
