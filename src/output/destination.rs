//! Where a writer puts its bytes.

use std::io::{Cursor, Seek, Write};

/// Somewhere to write that can be emptied, for a second attempt after a GPU fails.
pub(crate) trait Destination: Write + Seek + Send {
    fn clear(&mut self) -> std::io::Result<()>;

    /// A hint that exactly so many bytes will be written.
    fn reserve(&mut self, _bytes: u64) {}
}

impl Destination for std::fs::File {
    fn clear(&mut self) -> std::io::Result<()> {
        // Truncating even an empty file makes some file systems flush it when it is closed.
        if self.stream_position()? > 0 {
            self.set_len(0)?;
        }
        self.rewind()
    }

    /// Blocks that are allocated at once are quicker to write. Any real failure shows again in the writing.
    #[cfg(target_os = "linux")]
    fn reserve(&mut self, bytes: u64) {
        _ = rustix::fs::fallocate(&*self, rustix::fs::FallocateFlags::KEEP_SIZE, 0, bytes);
    }
}

impl Destination for Cursor<Vec<u8>> {
    fn clear(&mut self) -> std::io::Result<()> {
        self.get_mut().clear();
        self.rewind()
    }
}
