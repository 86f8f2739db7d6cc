//! Finds where each record starts and ends, without decoding it, and gets past damage.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Fault, Rule};

/// Below this many bytes a part does not repay a thread.
const PART_BYTES: usize = 256 << 10;
/// A binary file could otherwise yield a fault every few bytes.
const MOST_FAULTS: usize = 10_000;
const MOST_STRAY_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Entry {
    pub id: u64,
    /// Offset of the `#`.
    pub start: usize,
    /// Bytes up to and including the `;`.
    pub length: u32,
    /// Index into [`Scan::kinds`].
    pub kind: u32,
    /// Bytes from the `#` to the end of the entity's name.
    pub head: u32,
}

#[derive(Default)]
pub(super) struct Scan {
    pub entries: Vec<Entry>,
    /// Entity names, in upper case.
    pub kinds: Vec<String>,
    /// Statements without an id (the header's, DATA, ENDSEC), by upper-case keyword.
    pub statements: Vec<(String, std::ops::Range<usize>)>,
    pub faults: Vec<Fault>,
    /// Whether END-ISO-10303-21 was reached.
    pub ended: bool,
    stopped_at: usize,
}

/// Skips white space and comments.
#[inline(always)]
pub(super) fn skip_blank(text: &[u8], at: usize) -> usize {
    let at = at + usize::from(matches!(text.get(at), Some(b' ' | b'\n')));
    if matches!(text.get(at), Some(b'!'..=b'.' | b'0'..=b'~')) { at } else { skip_much_blank(text, at) }
}

fn skip_much_blank(text: &[u8], mut at: usize) -> usize {
    loop {
        match text.get(at) {
            Some(0..=b' ') => at += 1,
            Some(b'/') if text.get(at + 1) == Some(&b'*') => {
                at = memchr::memmem::find(&text[at + 2..], b"*/").map_or(text.len(), |end| at + end + 4);
            }
            // No-break spaces, in UTF-8 and in Windows-1252, come from text pasted out of a web page.
            Some(0xC2) if text.get(at + 1) == Some(&0xA0) => at += 2,
            Some(0xA0) => at += 1,
            _ => return at,
        }
    }
}

/// Skips byte-order marks, white space and comments at the start of a file.
pub(super) fn skip_preamble(text: &[u8]) -> usize {
    let mut at = skip_blank(text, 0);
    while text[at..].starts_with(b"\xEF\xBB\xBF") {
        at = skip_blank(text, at + 3);
    }
    at
}

/// Where ISO-10303-21 stands. Hand-edited files have stray text before it.
pub(super) fn find_start(text: &[u8]) -> Option<usize> {
    let first = skip_preamble(text);
    let mut places = text[first..].windows(12).take(MOST_STRAY_BYTES);
    places.position(|place| place.eq_ignore_ascii_case(b"ISO-10303-21")).map(|found| first + found)
}

/// Reads `#123` at `at`: the id, and where it ends.
#[inline]
pub(super) fn read_id(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let (mut id, mut end) = (0u64, at + 1);
    while let Some(digit @ b'0'..=b'9') = text.get(end) {
        id = id.checked_mul(10)?.checked_add(u64::from(digit - b'0'))?;
        end += 1;
    }
    (text.get(at) == Some(&b'#') && end > at + 1).then_some((id, end))
}

static IS_IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-';
        byte += 1;
    }
    table
};

#[inline]
pub(super) fn word_end(text: &[u8], at: usize) -> usize {
    let rest = &text[at..];
    at + rest.iter().position(|&byte| !IS_IN_WORD[usize::from(byte)]).unwrap_or(rest.len())
}

/// Reads `#123 = NAME` at `at`: the id, and the name's range.
#[inline]
pub(super) fn read_head(text: &[u8], at: usize) -> Option<(u64, std::ops::Range<usize>)> {
    let (id, end) = read_id(text, at)?;
    let equals = skip_blank(text, end);
    (text.get(equals) == Some(&b'=')).then(|| {
        let name = skip_blank(text, equals + 1);
        (id, name..word_end(text, name))
    })
}

/// The offset just past the quote that closes the string opened at `at`.
pub(super) fn string_end(text: &[u8], at: usize) -> Option<usize> {
    let mut from = at + 1;
    loop {
        let quote = from + memchr::memchr(b'\'', &text[from..])?;
        if text.get(quote + 1) == Some(&b'\'') {
            from = quote + 2;
        } else if text[from..quote].ends_with(b"\\S\\") && !ends_value(text, quote + 1) {
            // \S\' is a section sign, and its quote is not doubled.
            from = quote + 1;
        } else {
            return Some(quote + 1);
        }
    }
}

fn ends_value(text: &[u8], at: usize) -> bool {
    matches!(text.get(skip_blank(text, at)), Some(b',' | b')'))
}

/// The first `;`, quote, `/` or `=` from `at` on.
#[inline]
fn next_mark(text: &[u8], mut at: usize) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    while let Some(word) = text[at..].first_chunk::<8>() {
        let word = u64::from_le_bytes(*word);
        let zero_bytes = |x: u64| x.wrapping_sub(ONES) & !x;
        // ' and / differ in one bit.
        let hits = zero_bytes(word ^ (ONES * u64::from(b';')))
            | zero_bytes(word ^ (ONES * u64::from(b'=')))
            | zero_bytes((word | (ONES * 8)) ^ (ONES * u64::from(b'/')));
        if hits & (ONES << 7) != 0 {
            return Some(at + (hits & (ONES << 7)).trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    text[at..].iter().position(|c| matches!(c, b';' | b'=' | b'\'' | b'/')).map(|found| at + found)
}

/// The offset past the statement's `;`, or what is wrong and from where to look for the next record.
fn statement_end(text: &[u8], start: usize) -> Result<usize, (&'static str, usize)> {
    let mut at = start;
    loop {
        at = next_mark(text, at).ok_or(("the text ends inside it", text.len()))?;
        at = match text[at] {
            b';' => return Ok(at + 1),
            b'=' => {
                let id = memchr::memrchr(b'#', &text[start..at]).map_or(at, |found| start + found);
                return Err(("it has no closing semicolon", id));
            }
            b'/' => skip_blank(text, at).max(at + 1),
            _ => string_end(text, at).filter(|&end| ends_value(text, end)).ok_or(("a string is not closed", at))?,
        };
    }
}

/// Where to go on after damage: the next `#123=`, or the closing keywords.
fn resume(text: &[u8], from: usize) -> usize {
    memchr::memchr2_iter(b'#', b';', &text[from..])
        .map(|found| from + found)
        .find(|&at| match text[at] {
            b'#' => read_head(text, at).is_some(),
            _ => text[at + 1..].trim_ascii_start().get(..3).is_some_and(|word| word.eq_ignore_ascii_case(b"END")),
        })
        .unwrap_or(text.len())
}

/// Scans the statements that start in `from..until`.
fn scan_part(text: &[u8], from: usize, until: usize) -> Scan {
    let mut scan = Scan { entries: Vec::with_capacity((until - from) / 56), ..Scan::default() };
    let mut spellings: FxHashMap<&[u8], u32> = FxHashMap::default();
    let mut at = skip_blank(text, from);
    while at < until && !scan.ended {
        let head = read_head(text, at);
        let name = head.as_ref().map_or_else(|| at..word_end(text, at), |(_, name)| name.clone());
        let keyword = || String::from_utf8_lossy(&text[name.clone()]).to_ascii_uppercase();
        let is_keyword = || matches!(text.get(skip_blank(text, name.end)), Some(b'(' | b';')) && !name.is_empty();
        let end = match head {
            Some(_) => statement_end(text, name.end),
            None if text[at] == b';' => Ok(at + 1),
            None if keyword() == "END-ISO-10303-21" => {
                scan.ended = true;
                Ok(name.end)
            }
            None if text[at..].starts_with(b"//") => {
                let comment = Fault::of_file(Rule::AssumedReading, "a line that starts with // is read as a comment");
                scan.faults.extend((scan.faults.len() < MOST_FAULTS).then(|| comment.at_offset(at)));
                Ok(memchr::memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |end| at + end))
            }
            None if is_keyword() => statement_end(text, name.end),
            None => Err(("it is not a record", at)),
        };
        let next = end.unwrap_or_else(|(cause, from)| {
            if scan.faults.len() < MOST_FAULTS {
                let fault = match head {
                    Some((id, _)) => Fault::new(Rule::Syntax, id, format!("the record is damaged: {cause}")),
                    None => Fault::of_file(Rule::Syntax, format!("this text is skipped: {cause}")),
                };
                scan.faults.push(fault.at_offset(at));
            }
            resume(text, from.max(at + 1))
        });
        if let Some((id, _)) = head {
            let kind = *spellings.entry(&text[name.clone()]).or_insert_with(|| {
                scan.kinds.push(keyword());
                scan.kinds.len() as u32 - 1
            });
            let [length, head] = [next, name.end.min(next)].map(|end| u32::try_from(end - at).unwrap_or(u32::MAX));
            scan.entries.push(Entry { id, start: at, length, kind, head });
        } else if end.is_ok() && !name.is_empty() && scan.statements.len() < MOST_FAULTS {
            scan.statements.push((keyword(), at..next));
        }
        at = skip_blank(text, next);
    }
    scan.stopped_at = at;
    scan
}

pub(super) fn scan(text: &[u8]) -> Scan {
    scan_in_parts(text, (text.len() / PART_BYTES).clamp(1, 2 * rayon::current_num_threads()))
}

/// Each part guesses a record boundary. A guess inside a string or comment shows when the part before stops
/// elsewhere, and that part is scanned again, so the result never depends on the number of parts.
pub(super) fn scan_in_parts(text: &[u8], parts: usize) -> Scan {
    let first = find_start(text).unwrap_or(0);
    let guess = |part: usize| match part {
        0 => first,
        _ => resume(text, (text.len() / parts * part).max(first)),
    };
    let starts: Vec<usize> = (0..parts).map(guess).chain([text.len()]).collect();
    let scans: Vec<Scan> = starts.par_windows(2).map(|part| scan_part(text, part[0], part[1])).collect();

    let mut whole = Scan { stopped_at: first, ..Scan::default() };
    if first > skip_preamble(text) {
        whole.faults.push(Fault::of_file(Rule::AssumedReading, "the text before ISO-10303-21 is skipped").at_offset(0));
    }
    whole.entries.reserve_exact(scans.iter().map(|part| part.entries.len()).sum());
    let mut kinds: FxHashMap<String, u32> = FxHashMap::default();
    for (guessed, range) in scans.into_iter().zip(starts.windows(2)) {
        let from = whole.stopped_at;
        let part = if from == range[0] { guessed } else { scan_part(text, from, range[1].max(from)) };
        let renumbered: Vec<u32> = (part.kinds.into_iter())
            .map(|name| {
                *kinds.entry(name).or_insert_with_key(|name| {
                    whole.kinds.push(name.clone());
                    whole.kinds.len() as u32 - 1
                })
            })
            .collect();
        whole.entries.extend(part.entries.iter().map(|e| Entry { kind: renumbered[e.kind as usize], ..*e }));
        whole.statements.extend(part.statements);
        whole.faults.extend(part.faults);
        (whole.stopped_at, whole.ended) = (part.stopped_at, part.ended);
        if whole.ended {
            break;
        }
    }
    whole.faults.truncate(MOST_FAULTS);
    if whole.ended && memchr::memmem::find(&text[whole.stopped_at..], b"ISO-10303-21;").is_some() {
        let cause = "a second model follows the end of the first, and is not read";
        whole.faults.push(Fault::of_file(Rule::Syntax, cause).at_offset(whole.stopped_at));
    }
    whole
}
