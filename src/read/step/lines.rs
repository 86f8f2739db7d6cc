//! The line on which a byte stands.

/// Bytes between two entries of the table.
const STRETCH_BYTES: usize = 4096;

pub(super) struct Lines {
    /// A carriage return in a file that has no line feed.
    line_end: u8,
    /// The line at the start of each stretch.
    firsts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &[u8]) -> Self {
        let line_end = if memchr::memchr(b'\n', text).is_some() { b'\n' } else { b'\r' };
        let mut firsts = vec![1];
        for stretch in text.chunks(STRETCH_BYTES) {
            firsts.push(firsts[firsts.len() - 1] + memchr::memchr_iter(line_end, stretch).count());
        }
        Self { line_end, firsts }
    }

    /// From 1.
    pub fn line_at(&self, text: &[u8], offset: usize) -> usize {
        let stretch = offset / STRETCH_BYTES;
        self.firsts[stretch] + memchr::memchr_iter(self.line_end, &text[stretch * STRETCH_BYTES..offset]).count()
    }
}
