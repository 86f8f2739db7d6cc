//! Reads attributes straight from the text, for the few forms that make up the bulk of a large file.
//!
//! It allocates nothing and explains nothing: on anything that it does not expect it gives `None`, and the caller
//! decodes the record in the general way, which copes or names the fault.

use rayon::prelude::*;

use super::lex::{read_digits, read_id, skip_blank};

/// Bytes of a long list that one task reads.
const PIECE_BYTES: usize = 1 << 18;
/// Pieces for each thread that are read before their rows are gathered. It bounds the memory that they take, and the
/// work that is wasted beyond the end of the list.
const PIECES_A_THREAD: usize = 16;
/// A piece is given room for a row every this many bytes.
const BYTES_A_ROW: usize = 20;

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'t> {
    text: &'t [u8],
    pub(super) at: usize,
}

/// The rows of a list that start in one stretch of the text.
struct Piece<T> {
    rows: Vec<[T; 3]>,
    /// The start of the next row, or else the end of the list.
    end: usize,
    is_last: bool,
}

impl<'t> Cursor<'t> {
    pub(super) fn new(text: &'t [u8], at: usize) -> Self {
        Self { text, at }
    }

    /// Passes one of `(`, `,`, `)` and `;`, if it comes next.
    #[inline(always)]
    pub fn pass(&mut self, mark: u8) -> Option<()> {
        if self.text.get(self.at) != Some(&mark) {
            self.at = skip_blank(self.text, self.at);
            self.text.get(self.at).filter(|&&byte| byte == mark)?;
        }
        self.at += 1;
        Some(())
    }

    #[inline(always)]
    fn read<T>(&mut self, read: impl FnOnce(&[u8], usize) -> Option<(T, usize)>) -> Option<T> {
        let (value, end) = read(self.text, skip_blank(self.text, self.at))?;
        self.at = end;
        Some(value)
    }

    #[inline(always)]
    pub fn reference(&mut self) -> Option<u64> {
        self.read(read_id)
    }

    /// A whole number without a sign.
    #[inline(always)]
    pub fn index(&mut self) -> Option<u32> {
        self.read(read_digits)?.try_into().ok()
    }

    /// A finite number.
    #[inline(always)]
    pub fn number(&mut self) -> Option<f64> {
        self.read(read_number).filter(|number| number.is_finite())
    }

    #[inline(always)]
    pub fn boolean(&mut self) -> Option<bool> {
        self.read(|text, at| match text.get(at..)? {
            [b'.', letter @ (b'T' | b'F'), b'.', ..] => Some((*letter == b'T', at + 3)),
            _ => None,
        })
    }

    /// A list that is not empty. `item` reads each of its items.
    #[inline(always)]
    pub fn list(&mut self, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.pass(b'(')?;
        loop {
            item(self)?;
            if self.pass(b',').is_none() {
                return self.pass(b')');
            }
        }
    }

    /// A list of exactly three items.
    #[inline(always)]
    pub fn triple<T: Copy + Default>(&mut self, item: &impl Fn(&mut Self) -> Option<T>) -> Option<[T; 3]> {
        let mut items = [T::default(); 3];
        // A loop has one call of `item`, which is therefore inlined.
        for (slot, mark) in items.iter_mut().zip(*b"(,,") {
            self.pass(mark)?;
            *slot = item(self)?;
        }
        self.pass(b')')?;
        Some(items)
    }

    /// A list of triples that is not empty. A long one is read by all threads, so this must not run inside a `Memo`.
    ///
    /// Each piece starts at an opening parenthesis. That is a row of this list if the piece before stops there.
    pub fn triples<T>(&mut self, item: impl Fn(&mut Self) -> Option<T> + Sync) -> Option<Vec<[T; 3]>>
    where
        T: Copy + Default + Send,
    {
        let text = self.text;
        self.pass(b'(')?;
        let first = skip_blank(text, self.at);
        let next_start = |start: &usize| {
            let from = start + PIECE_BYTES;
            Some(from + memchr::memchr(b'(', text.get(from..)?)?)
        };
        let piece = |start: usize| Self::new(text, start).piece(next_start(&start).unwrap_or(text.len()), &item);

        let Piece { mut rows, mut end, mut is_last } = piece(first)?;
        if !is_last {
            // The first piece tells how many rows the rest of the record can hold.
            rows.reserve((text.len() - end) / ((end - first) / rows.len()));
        }
        let mut ungathered = Vec::<Vec<[T; 3]>>::new();
        while !is_last {
            let count = PIECES_A_THREAD * rayon::current_num_threads();
            let starts: Vec<usize> = std::iter::successors(Some(end), next_start).take(count).collect();
            // One thread gathers the rows of the round before, and then joins the others.
            let ((), pieces): (_, Vec<Option<Piece<T>>>) = rayon::join(
                || ungathered.drain(..).for_each(|more| rows.extend(more)),
                || starts.par_iter().with_max_len(1).map(|&start| piece(start)).collect(),
            );
            for (start, piece) in starts.into_iter().zip(pieces) {
                if is_last || start != end {
                    break;
                }
                let piece = piece?;
                ungathered.push(piece.rows);
                end = piece.end;
                is_last = piece.is_last;
            }
        }
        ungathered.into_iter().for_each(|more| rows.extend(more));
        self.at = end;
        Some(rows)
    }

    /// The rows from here to `until`, or to the end of the list.
    fn piece<T: Copy + Default>(mut self, until: usize, item: &impl Fn(&mut Self) -> Option<T>) -> Option<Piece<T>> {
        let mut rows = Vec::with_capacity((until - self.at).min(PIECE_BYTES) / BYTES_A_ROW);
        loop {
            rows.push(self.triple(item)?);
            if self.pass(b',').is_none() {
                self.pass(b')')?;
                return Some(Piece { rows, end: self.at, is_last: true });
            }
            self.at = skip_blank(self.text, self.at);
            if self.at >= until {
                return Some(Piece { rows, end: self.at, is_last: false });
            }
        }
    }
}

/// Reads a number: its nearest f64, and where it ends.
#[inline(always)]
pub(super) fn read_number(text: &[u8], at: usize) -> Option<(f64, usize)> {
    read_short_decimal(text, at).or_else(|| read_any_number(text, at))
}

/// Reads `-123.456` with at most fifteen digits. They make an integer that f64 holds exactly, as it does the power of
/// ten, so one division rounds correctly.
#[inline(always)]
fn read_short_decimal(text: &[u8], at: usize) -> Option<(f64, usize)> {
    const MOST_DIGITS: usize = 15;
    const POWERS: [u64; MOST_DIGITS] = {
        let mut powers = [1; MOST_DIGITS];
        let mut at = 1;
        while at < MOST_DIGITS {
            powers[at] = 10 * powers[at - 1];
            at += 1;
        }
        powers
    };
    let is_negative = text.get(at) == Some(&b'-');
    let start = at + usize::from(is_negative);
    let (whole, point) = read_digits(text, start)?;
    if text.get(point) != Some(&b'.') {
        return None;
    }
    let has_fraction = text.get(point + 1)?.is_ascii_digit();
    let (fraction, end) = if has_fraction { read_digits(text, point + 1)? } else { (0, point + 1) };
    if end - start - 1 > MOST_DIGITS || matches!(text.get(end), Some(b'E' | b'e')) {
        return None;
    }
    let power = POWERS[end - point - 1];
    let number = (whole * power + fraction) as i64 as f64 / power as i64 as f64;
    Some((if is_negative { -number } else { number }, end))
}

fn read_any_number(text: &[u8], at: usize) -> Option<(f64, usize)> {
    let (number, length) = fast_float2::parse_partial::<f64, _>(text.get(at..)?).ok()?;
    Some((number, at + length))
}
