//! Copies a file's text with some records changed, removed or added, in its own encoding and line ends.

use std::io::{self, Write};
use std::ops::Range;

use crate::read::step::Source;

/// Text that is gathered before it is encoded and written.
const BUFFER_BYTES: usize = 1 << 18;

/// A record's place in the text, and what stands there instead: nothing, for one that goes.
pub(super) type Edit = (Range<usize>, Vec<u8>);

pub(super) struct Splicer<'a, W> {
    source: &'a Source,
    /// Those still to come, last first.
    edits: Vec<Edit>,
    /// How much of the source is dealt with.
    done: usize,
    line_end: &'static [u8],
    has_added: bool,
    buffer: Vec<u8>,
    out: W,
}

impl<'a, W: Write> Splicer<'a, W> {
    /// Copies up to `place`, the record that the added ones will stand in for.
    pub fn begin(source: &'a Source, mut edits: Vec<Edit>, place: Option<Range<usize>>, out: W) -> io::Result<Self> {
        let text = source.text();
        let place = place.unwrap_or_default();
        edits.retain(|(span, _)| *span != place);
        edits.sort_unstable_by_key(|(span, _)| std::cmp::Reverse(span.start));
        // New lines end as the last one before them does.
        let line_end: &[u8] = match memchr::memrchr2(b'\n', b'\r', &text[..place.start]).map(|at| &text[..=at]) {
            Some([.., b'\r', b'\n']) => b"\r\n",
            Some([.., b'\r']) => b"\r",
            _ => b"\n",
        };
        let mut splicer = Self { source, edits, done: 0, line_end, has_added: false, buffer: Vec::new(), out };
        splicer.copy_to(place.start)?;
        splicer.done = place.end;
        Ok(splicer)
    }

    /// Starts a new record, and returns the text to append it to.
    pub fn record(&mut self) -> io::Result<&mut Vec<u8>> {
        if std::mem::replace(&mut self.has_added, true) {
            self.buffer.extend_from_slice(self.line_end);
        }
        self.text()
    }

    /// The text to append more of the same record to.
    pub fn text(&mut self) -> io::Result<&mut Vec<u8>> {
        if self.buffer.len() >= BUFFER_BYTES {
            self.flush()?;
        }
        Ok(&mut self.buffer)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.copy_to(self.source.text().len())?;
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.source.encode(&self.buffer))?;
        self.buffer.clear();
        Ok(())
    }

    fn copy(&mut self, end: usize) -> io::Result<()> {
        let kept = &self.source.text()[self.done.min(end)..end];
        if kept.len() < BUFFER_BYTES {
            self.text()?.extend_from_slice(kept);
            return Ok(());
        }
        self.flush()?;
        self.out.write_all(&self.source.encode(kept))
    }

    fn copy_to(&mut self, end: usize) -> io::Result<()> {
        while let Some((span, new)) = self.edits.pop_if(|(span, _)| span.start < end) {
            let span = if new.is_empty() { with_its_line(self.source.text(), span) } else { span };
            self.copy(span.start)?;
            self.buffer.extend_from_slice(&new);
            self.done = span.end;
        }
        self.copy(end)
    }
}

/// The whole of a record's lines, if nothing else stands on them.
fn with_its_line(text: &[u8], span: Range<usize>) -> Range<usize> {
    let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t');
    let start = span.start - text[..span.start].iter().rev().take_while(is_space).count();
    let end = span.end + text[span.end..].iter().take_while(is_space).count();
    match (&text[..start], &text[end..]) {
        ([.., b'\n' | b'\r'], [b'\r', b'\n', ..]) => start..end + 2,
        ([.., b'\n' | b'\r'], [b'\n' | b'\r', ..]) => start..end + 1,
        _ => span,
    }
}

/// Where an attribute's value stands in the text of a sound record, without the blanks and comments around it.
fn attribute_span(record: &[u8], attribute: usize) -> Option<Range<usize>> {
    let mut at = 0;
    // Brackets that are open. Attributes stand at depth 1, and `index` counts them.
    let mut depth = 0;
    let mut index = 0;
    let mut found: Option<Range<usize>> = None;
    loop {
        let past = |mark: &[u8], from: usize| Some(from + memchr::memmem::find(&record[from..], mark)? + mark.len());
        // Where the next token ends, and whether it is part of a value.
        let (end, is_value) = match record[at..] {
            [] => return None,
            [b'/', b'*', ..] => (past(b"*/", at + 2)?, false),
            [0..=b' ', ..] => (at + 1, false),
            [b'\'', ..] => {
                // A string ends at the quote that a separator follows: other quotes are doubled, or escaped by \S\.
                let mut end = past(b"'", at + 1)?;
                while record[..end].ends_with(b"\\S\\'") && !matches!(record.get(end), Some(b',' | b')')) {
                    end = past(b"'", end)?;
                }
                (end, true)
            }
            [b',' | b')', ..] if depth == 1 && index == attribute => return found,
            [b',', ..] if depth == 1 => {
                index += 1;
                (at + 1, false)
            }
            [b'(', ..] => {
                depth += 1;
                (at + 1, depth > 1)
            }
            [b')', ..] => {
                depth -= 1;
                (at + 1, true)
            }
            _ => (at + 1, true),
        };
        if is_value && depth > 0 && index == attribute {
            found = Some(found.map_or(at, |found| found.start)..end);
        }
        at = end;
    }
}

/// A record's text with one attribute replaced.
pub(super) fn with_attribute(record: &[u8], attribute: usize, value: &str) -> Vec<u8> {
    match attribute_span(record, attribute) {
        Some(span) => [&record[..span.start], value.as_bytes(), &record[span.end..]].concat(),
        None => record.to_vec(),
    }
}

#[cfg(test)]
mod tests {
    use super::with_attribute;

    #[test]
    fn only_the_one_attribute_changes() {
        let record = br"#1 /* ( */ = X( 'a,''b)' , (#2,(3)) /* , */, 'c\S\'d',/* ' */ $ );";
        let replaced = |attribute| String::from_utf8(with_attribute(record, attribute, "N")).unwrap();
        assert_eq!(replaced(0), r"#1 /* ( */ = X( N , (#2,(3)) /* , */, 'c\S\'d',/* ' */ $ );");
        assert_eq!(replaced(1), r"#1 /* ( */ = X( 'a,''b)' , N /* , */, 'c\S\'d',/* ' */ $ );");
        assert_eq!(replaced(2), r"#1 /* ( */ = X( 'a,''b)' , (#2,(3)) /* , */, N,/* ' */ $ );");
        assert_eq!(replaced(3), r"#1 /* ( */ = X( 'a,''b)' , (#2,(3)) /* , */, 'c\S\'d',/* ' */ N );");
        assert_eq!(replaced(4).as_bytes(), record);
    }
}
