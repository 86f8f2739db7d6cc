//! Where blanks, words, ids, strings and statements end. Each function takes the text and an offset into it.

use std::ops::Range;

/// Bytes that may stand before ISO-10303-21 in a file that was edited by hand.
const MOST_STRAY_BYTES: usize = 1024;
pub(super) const START: &str = "ISO-10303-21";

/// Skips white space and comments.
#[inline(always)]
pub(super) fn skip_blank(text: &[u8], at: usize) -> usize {
    // Any printable character but the two slashes starts a token.
    let starts_token = |at: usize| text.get(at).is_some_and(|&byte| (b'!'..=b'[').contains(&byte) && byte != b'/');
    // Branches, not sums: the processor guesses them, and reads on without waiting for these bytes.
    if starts_token(at) {
        at
    } else if matches!(text.get(at), Some(b' ' | b'\n')) && starts_token(at + 1) {
        at + 1
    } else {
        skip_much_blank(text, at)
    }
}

#[inline(never)]
fn skip_much_blank(text: &[u8], mut at: usize) -> usize {
    loop {
        at = match text.get(at..).unwrap_or_default() {
            [b'\r', b'\n', b'#', ..] => return at + 2,
            [0..=b' ', ..] => at + 1,
            [b'/', ..] => match comment_end(text, at) {
                Some(end) => end,
                None => return at,
            },
            // Directives for a printer: a new line, a new page.
            [b'\\', b'N' | b'F', b'\\', ..] => at + 3,
            // No-break spaces, in UTF-8 and in Windows-1252, come from text pasted out of a web page.
            [0xC2, 0xA0, ..] => at + 2,
            [0xA0, ..] => at + 1,
            _ => return at,
        }
    }
}

fn skip_line_ends(text: &[u8], at: usize) -> usize {
    at + text[at..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count()
}

/// The end of the comment that starts with the slash at `at`, if one does. Line ends may split `/*` and `*/`.
fn comment_end(text: &[u8], at: usize) -> Option<usize> {
    let past_next = |at: usize, byte: u8| {
        let next = skip_line_ends(text, at + 1);
        (text.get(next) == Some(&byte)).then_some(next + 1)
    };
    let inside = past_next(at, b'*')?;
    let mut stars = memchr::memchr_iter(b'*', &text[inside..]);
    Some(stars.find_map(|star| past_next(inside + star, b'/')).unwrap_or(text.len()))
}

/// Skips byte-order marks, white space and comments at the start of a file.
pub(super) fn skip_preamble(text: &[u8]) -> usize {
    let mut at = skip_blank(text, 0);
    while text[at..].starts_with(b"\xEF\xBB\xBF") {
        at = skip_blank(text, at + 3);
    }
    at
}

/// Where ISO-10303-21 stands.
pub(super) fn find_start(text: &[u8]) -> Option<usize> {
    let first = skip_preamble(text);
    let mut places = text[first..].windows(START.len()).take(MOST_STRAY_BYTES);
    places.position(|place| place.eq_ignore_ascii_case(START.as_bytes())).map(|found| first + found)
}

/// Reads decimal digits: their value, and where they end. `None` if there are none, or too many.
#[inline(always)]
pub(super) fn read_digits(text: &[u8], at: usize) -> Option<(u64, usize)> {
    const BYTES: u64 = u64::MAX / 255;
    // Nearly every id and index has fewer than eight digits, which are read at once, as one word.
    let Some(word) = text.get(at..).and_then(<[u8]>::first_chunk::<8>) else { return read_many_digits(text, at) };
    let values = u64::from_le_bytes(*word) ^ (BYTES * u64::from(b'0'));
    // Adding 118 sets the top bit of a byte above 9. A carry can only spoil the bytes after the first such.
    let count = ((values.wrapping_add(BYTES * 118) | values) & (BYTES * 128)).trailing_zeros() as usize / 8;
    if count == 0 || count == 8 {
        return read_many_digits(text, at);
    }
    // With zeros before them the digits fill the word. Then neighbours are joined: to pairs, to fours, to all eight.
    let digits = values << (8 * (8 - count));
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, at + count))
}

fn read_many_digits(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let mut value = 0u64;
    let mut end = at;
    while let Some(digit @ b'0'..=b'9') = text.get(end) {
        value = value.checked_mul(10)?.checked_add(u64::from(digit - b'0'))?;
        end += 1;
    }
    (end > at).then_some((value, end))
}

/// Reads `#123`: the id, and where it ends.
#[inline(always)]
pub(super) fn read_id(text: &[u8], at: usize) -> Option<(u64, usize)> {
    if text.get(at) == Some(&b'#') { read_digits(text, at + 1) } else { None }
}

/// Reads `#123 = `: the id, and where the entity's name starts.
#[inline(always)]
pub(super) fn read_head(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let (id, end) = read_id(text, at)?;
    let equals = skip_blank(text, end);
    (text.get(equals) == Some(&b'=')).then(|| (id, skip_blank(text, equals + 1)))
}

/// A keyword that a program made up starts with `!`.
static IS_IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'!');
        byte += 1;
    }
    table
};

#[inline]
pub(super) fn word_end(text: &[u8], at: usize) -> usize {
    let rest = &text[at..];
    at + rest.iter().position(|&byte| !IS_IN_WORD[usize::from(byte)]).unwrap_or(rest.len())
}

/// If line ends start at `at` and stand inside a token, their range.
pub(super) fn splitting_line_ends(text: &[u8], at: usize) -> Option<Range<usize>> {
    let end = skip_line_ends(text, at);
    let before = *text[..at].last().filter(|_| end > at)?;
    let after = *text.get(end)?;
    let is_in_token = |byte: u8| IS_IN_WORD[usize::from(byte)] || matches!(byte, b'.' | b'+' | b'\'' | b'\\');
    ((before == b'#' || is_in_token(before)) && is_in_token(after)).then_some(at..end)
}

/// The offset just past the quote that closes the string opened at `at`.
///
/// `\S\'` is a section sign, whose quote is not doubled. But some programs double it all the same, and a path may end
/// in `\S\`. So the standard's reading counts only if it ends the string where a value can end.
#[inline]
pub(super) fn string_end(text: &[u8], at: usize) -> Option<usize> {
    plain_string_end(text, at).or_else(|| any_string_end(text, at))
}

/// The same for a string that holds no quote, ends in no escape, and ends its value at once.
#[inline(always)]
fn plain_string_end(text: &[u8], at: usize) -> Option<usize> {
    let quote = find(text, at + 1, |byte| byte == b'\'')?;
    (text[quote - 1] != b'\\' && matches!(text.get(quote + 1), Some(b',' | b')'))).then_some(quote + 1)
}

fn any_string_end(text: &[u8], at: usize) -> Option<usize> {
    let closing = |knows_section_sign: bool| {
        let mut from = at + 1;
        loop {
            let quote = from + memchr::memchr(b'\'', &text[from..])?;
            if knows_section_sign && text[from..quote].ends_with(b"\\S\\") {
                from = quote + 1;
            } else if text.get(quote + 1) == Some(&b'\'') {
                from = quote + 2;
            } else {
                return Some(quote + 1);
            }
        }
    };
    closing(true).filter(|&end| ends_value(text, end)).or_else(|| closing(false))
}

fn ends_value(text: &[u8], at: usize) -> bool {
    matches!(text.get(skip_blank(text, at)), Some(b',' | b')'))
}

/// The next byte that may end a statement or hide its end: `;`, `=`, a quote, a slash, or a control character.
#[inline(always)]
fn next_mark(text: &[u8], at: usize) -> Option<usize> {
    find(text, at, |byte| (byte == b';') | (byte == b'=') | (byte == b'\'') | (byte == b'/') | (byte <= b'\r'))
}

/// The next byte that is wanted. Most are near, where a call of `memchr` would cost more than the search.
///
/// `is_wanted` must have no branches, so that the compiler tests sixteen bytes at once.
#[inline(always)]
fn find(text: &[u8], mut at: usize, is_wanted: impl Fn(u8) -> bool) -> Option<usize> {
    while let Some(bytes) = text[at..].first_chunk::<16>() {
        let mut hits = [0u8; 16];
        for (hit, &byte) in hits.iter_mut().zip(bytes) {
            *hit = if is_wanted(byte) { u8::MAX } else { 0 };
        }
        let hits = u128::from_le_bytes(hits);
        if hits != 0 {
            return Some(at + hits.trailing_zeros() as usize / 8);
        }
        at += 16;
    }
    text[at..].iter().position(|&byte| is_wanted(byte)).map(|found| at + found)
}

/// What is wrong with a statement.
pub(super) struct Damage {
    pub cause: &'static str,
    /// Where to start looking for the next record.
    pub resume_from: usize,
}

/// The offset past the `;` of the statement whose attributes start at `start`. Sets `is_wrapped` if a line end stands
/// inside one of its tokens.
#[inline(always)]
pub(super) fn statement_end(text: &[u8], start: usize, is_wrapped: &mut bool) -> Result<usize, Damage> {
    let mut at = start;
    loop {
        at = next_mark(text, at).ok_or(Damage { cause: "the text ends inside it", resume_from: text.len() })?;
        if text[at] == b';' {
            return Ok(at + 1);
        }
        let plain = if text[at] == b'\'' { plain_string_end(text, at) } else { None };
        at = plain.map_or_else(|| past_mark(text, start, at, is_wrapped), Ok)?;
    }
}

fn past_mark(text: &[u8], start: usize, at: usize, is_wrapped: &mut bool) -> Result<usize, Damage> {
    match text[at] {
        // It belongs to the next record.
        b'=' => {
            let id = memchr::memrchr(b'#', &text[start..at]).map_or(at, |found| start + found);
            Err(Damage { cause: "it has no closing semicolon", resume_from: id })
        }
        b'/' => Ok(comment_end(text, at).unwrap_or(at + 1)),
        b'\'' => {
            let end = any_string_end(text, at).filter(|&end| ends_value(text, end));
            end.ok_or(Damage { cause: "a string is not closed", resume_from: at })
        }
        _ => {
            *is_wrapped |= splitting_line_ends(text, at).is_some();
            Ok(skip_line_ends(text, at).max(at + 1))
        }
    }
}

/// The offset past the `;` of an anchor or a reference. Their `<addresses>` may hold any mark.
pub(super) fn address_statement_end(text: &[u8], start: usize) -> Result<usize, Damage> {
    let unclosed = Damage { cause: "it has no closing semicolon", resume_from: start };
    let mut at = start;
    loop {
        at = skip_blank(text, at);
        let next = match text.get(at) {
            Some(b';') => return Ok(at + 1),
            Some(b'<') => memchr::memchr2(b'>', b'<', &text[at + 1..]).map(|length| at + length + 2),
            Some(b'\'') => string_end(text, at),
            // The next record has begun.
            Some(b'#') if read_head(text, at).is_some() => None,
            other => other.map(|_| at + 1),
        };
        let Some(next) = next else { return Err(unclosed) };
        at = next;
    }
}

/// Where to go on after damage: the next `#123=`, or the closing keywords.
pub(super) fn resume(text: &[u8], from: usize) -> Option<usize> {
    let mut marks = memchr::memchr2_iter(b'#', b';', &text[from..]).map(|found| from + found);
    marks.find(|&at| match text[at] {
        b'#' => read_head(text, at).is_some(),
        _ => text[at + 1..].trim_ascii_start().get(..3).is_some_and(|word| word.eq_ignore_ascii_case(b"END")),
    })
}
