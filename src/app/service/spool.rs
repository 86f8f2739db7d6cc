//! Bytes on their way between a client and a worker: in memory while few, then in a file that has no name.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use axum::body::{Body, Bytes};
use futures_util::{StreamExt, stream};
use tokio_util::io::ReaderStream;

use crate::output::Destination;

pub(super) const MOST_IN_MEMORY: usize = 4 << 20;
const PIECE_BYTES: usize = 256 << 10;

pub(super) enum Spool {
    Memory(Cursor<Vec<u8>>),
    File(File),
}

impl Default for Spool {
    fn default() -> Self {
        Self::Memory(Cursor::default())
    }
}

impl Spool {
    /// Whether so many more bytes can be written without touching the disk.
    pub fn has_memory_for(&self, bytes: usize) -> bool {
        matches!(self, Self::Memory(memory) if memory.position() + bytes as u64 <= MOST_IN_MEMORY as u64)
    }

    /// Goes back to the start, and tells the size.
    pub fn finish(&mut self) -> io::Result<u64> {
        let size = self.seek(SeekFrom::End(0))?;
        self.rewind()?;
        Ok(size)
    }

    pub fn into_bytes(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Memory(memory) => Ok(memory.into_inner()),
            Self::File(mut file) => {
                let mut bytes = Vec::new();
                file.rewind()?;
                file.read_to_end(&mut bytes).map(|_| bytes)
            }
        }
    }

    /// Streams a [finished](Self::finish) spool, and keeps `held` until the last piece is on its way.
    pub fn into_body(self, held: impl Send + 'static) -> Body {
        let pieces = match self {
            Self::Memory(memory) => {
                let bytes = Bytes::from(memory.into_inner());
                let starts = (0..bytes.len()).step_by(PIECE_BYTES);
                stream::iter(starts.map(move |at| Ok(bytes.slice(at..bytes.len().min(at + PIECE_BYTES))))).left_stream()
            }
            Self::File(file) => {
                ReaderStream::with_capacity(tokio::fs::File::from_std(file), PIECE_BYTES).right_stream()
            }
        };
        Body::from_stream(pieces.inspect(move |_| {
            let _kept = &held;
        }))
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let fits = self.has_memory_for(bytes.len());
        match self {
            Self::File(file) => file.write(bytes),
            Self::Memory(memory) if fits => memory.write(bytes),
            Self::Memory(memory) => {
                let mut file = tempfile::tempfile()?;
                file.write_all(memory.get_ref())?;
                file.seek(SeekFrom::Start(memory.position()))?;
                *self = Self::File(file);
                self.write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Spool {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match self {
            Self::Memory(memory) => memory.seek(to),
            Self::File(file) => file.seek(to),
        }
    }
}

impl Destination for Spool {
    fn clear(&mut self) -> io::Result<()> {
        *self = Self::default();
        Ok(())
    }
}
