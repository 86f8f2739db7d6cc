//! Finds where each record starts and ends, without decoding it, and gets past damage.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::blocks::{Block, BlockWriter};
use super::lex::{self, Damage, skip_blank, word_end};
use crate::base::diagnostic::{Fault, Rule};

/// Below this many bytes a part does not repay a thread.
const PART_BYTES: usize = 256 << 10;
/// More parts than threads, as parts differ in cost.
const PARTS_A_THREAD: usize = 8;
/// A binary file could otherwise yield a fault every few bytes.
const MOST_FAULTS: usize = 10_000;
const END: &str = "END-ISO-10303-21";

#[derive(Default)]
pub(super) struct Scan {
    pub blocks: Vec<Block>,
    /// The header's FILE_SCHEMA statement.
    pub schema: Option<Range<usize>>,
    pub faults: Vec<Fault>,
    /// Statements that have a line end inside a token, or may have as they are damaged.
    pub wrapped: Vec<Range<usize>>,
    /// The lists of parts of complex instances, each with its `;`.
    pub complex: Vec<Range<usize>>,
    /// Whether END-ISO-10303-21 was reached.
    has_ended: bool,
    stopped_at: usize,
}

/// The entity names of one part of the text, as they are spelled.
#[derive(Default)]
struct Kinds<'t> {
    spellings: Vec<&'t [u8]>,
    indices: FxHashMap<&'t [u8], u32>,
    /// For each name, the one that last followed it.
    successors: Vec<u32>,
    latest: u32,
}

/// For two names of one length. Most are too short to repay a call of `memcmp`, and are compared by their two ends.
#[inline(always)]
fn are_equal(ours: &[u8], theirs: &[u8]) -> bool {
    fn by_ends<const BYTES: usize>(ours: &[u8], theirs: &[u8]) -> bool {
        ours.first_chunk::<BYTES>() == theirs.first_chunk() && ours.last_chunk::<BYTES>() == theirs.last_chunk()
    }
    match ours.len() {
        4..8 => by_ends::<4>(ours, theirs),
        8..16 => by_ends::<8>(ours, theirs),
        16..=32 => by_ends::<16>(ours, theirs),
        _ => ours == theirs,
    }
}

impl<'t> Kinds<'t> {
    /// The index of the name that starts at `at`, and where it ends.
    #[inline(always)]
    fn read(&mut self, text: &'t [u8], at: usize) -> (u32, usize) {
        // Records come in patterns, such as loop, bound and face. A right guess saves finding and hashing the word.
        if let Some(&guess) = self.successors.get(self.latest as usize) {
            let spelling = self.spellings[guess as usize];
            let end = at + spelling.len();
            if text.get(end) == Some(&b'(') && are_equal(&text[at..end], spelling) {
                self.latest = guess;
                return (guess, end);
            }
        }
        let end = word_end(text, at);
        let kind = *self.indices.entry(&text[at..end]).or_insert_with(|| {
            self.successors.push(self.spellings.len() as u32);
            self.spellings.push(&text[at..end]);
            self.spellings.len() as u32 - 1
        });
        self.successors[self.latest as usize] = kind;
        self.latest = kind;
        (kind, end)
    }
}

struct Scanner<'t> {
    text: &'t [u8],
    scan: Scan,
    kinds: Kinds<'t>,
    writer: BlockWriter,
}

impl Scanner<'_> {
    /// Scans the record at `at`, whose entity's name starts at `name`, and returns its end.
    #[inline(always)]
    fn record(&mut self, at: usize, id: u64, name: usize) -> usize {
        let (kind, name_end) = self.kinds.read(self.text, name);
        let mut is_wrapped = false;
        let found = match self.text.get(name) {
            Some(b'<') => lex::address_statement_end(self.text, name),
            _ => lex::statement_end(self.text, name_end, &mut is_wrapped),
        };
        if let (Ok(end), Some(b'(')) = (&found, self.text.get(name)) {
            self.scan.complex.push(name..*end);
        }
        let end = match found {
            Ok(end) if is_wrapped => self.wrapped(at..end),
            Ok(end) => end,
            Err(damage) => self.damaged(at, Some(id), damage),
        };
        self.writer.push(id, kind, at..end, name_end.min(end));
        end
    }

    /// Scans a statement without an id, and returns its end.
    fn other(&mut self, at: usize) -> usize {
        let text = self.text;
        let keyword = &text[at..word_end(text, at)];
        let is_keyword =
            !keyword.is_empty() && matches!(text.get(skip_blank(text, at + keyword.len())), Some(b'(' | b';'));
        let mut is_wrapped = false;
        let found = match text[at..] {
            [b';', ..] => Ok(at + 1),
            [b'/', b'/', ..] => {
                self.note(Fault::of_file(Rule::AssumedReading, "a line that starts with // is read as a comment"), at);
                Ok(memchr::memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |end| at + end))
            }
            [b'<' | b'@', ..] if is_anchor_or_value(text, at) => lex::address_statement_end(text, at),
            _ if keyword.eq_ignore_ascii_case(END.as_bytes()) => {
                self.scan.has_ended = true;
                Ok(at + keyword.len())
            }
            _ if is_keyword => lex::statement_end(text, at + keyword.len(), &mut is_wrapped),
            _ => Err(Damage { cause: "it is not a record", resume_from: at }),
        };
        match found {
            Ok(end) if is_wrapped => self.wrapped(at..end),
            Ok(end) if keyword.eq_ignore_ascii_case(b"FILE_SCHEMA") => {
                self.scan.schema.get_or_insert(at..end);
                end
            }
            Ok(end) => end,
            Err(damage) => self.damaged(at, None, damage),
        }
    }

    #[cold]
    fn wrapped(&mut self, statement: Range<usize>) -> usize {
        self.scan.wrapped.push(statement.clone());
        statement.end
    }

    /// Reports the statement at `at`, and returns where the next one starts.
    #[cold]
    fn damaged(&mut self, at: usize, id: Option<u64>, Damage { cause, resume_from }: Damage) -> usize {
        let fault = match id {
            Some(id) => Fault::new(Rule::Syntax, id, format!("the record is damaged: {cause}")),
            None => Fault::of_file(Rule::Syntax, format!("this text is skipped: {cause}")),
        };
        self.note(fault, at);
        self.wrapped(at..lex::resume(self.text, resume_from.max(at + 1)).unwrap_or(self.text.len()))
    }

    fn note(&mut self, fault: Fault, at: usize) {
        if self.scan.faults.len() < MOST_FAULTS {
            self.scan.faults.push(fault.at_offset(at));
        }
    }
}

/// Whether `<name> =` of an ANCHOR section stands here, or `@12 =` of a REFERENCE section.
fn is_anchor_or_value(text: &[u8], at: usize) -> bool {
    let name_end = match text[at] {
        b'@' => lex::read_digits(text, at + 1).map(|(_, end)| end),
        _ => memchr::memchr2(b'>', b'<', &text[at + 1..]).map(|length| at + length + 2),
    };
    name_end.is_some_and(|end| text.get(skip_blank(text, end)) == Some(&b'='))
}

/// Scans the statements that start in `part`.
fn scan_part(text: &[u8], part: Range<usize>) -> Scan {
    let mut scanner = Scanner { text, scan: Scan::default(), kinds: Kinds::default(), writer: BlockWriter::default() };
    let mut at = skip_blank(text, part.start);
    while at < part.end && !scanner.scan.has_ended {
        let end = match lex::read_head(text, at) {
            Some((id, name)) => scanner.record(at, id, name),
            None => scanner.other(at),
        };
        at = skip_blank(text, end);
    }
    let names = scanner.kinds.spellings.iter().map(|name| String::from_utf8_lossy(name).to_ascii_uppercase());
    Scan { blocks: scanner.writer.finish(names.collect()), stopped_at: at, ..scanner.scan }
}

pub(super) fn scan(text: &[u8]) -> Scan {
    scan_in_parts(text, (text.len() / PART_BYTES).clamp(1, PARTS_A_THREAD * rayon::current_num_threads()))
}

/// Each part guesses a record boundary. A guess inside a string or comment shows when the part before stops
/// elsewhere, and that part is scanned again, so the result never depends on the number of parts.
pub(super) fn scan_in_parts(text: &[u8], parts: usize) -> Scan {
    let first = lex::find_start(text).unwrap_or(0);
    let share = |part: usize| (text.len() / parts * part).max(first);
    // A share in which no record starts goes to the part before it.
    let guess = |part: usize| if part == 0 { Some(first) } else { lex::resume(&text[..share(part + 1)], share(part)) };
    let starts: Vec<usize> = (0..parts).into_par_iter().filter_map(guess).chain([text.len()]).collect();
    let scans: Vec<Scan> =
        starts.par_windows(2).with_max_len(1).map(|ends| scan_part(text, ends[0]..ends[1])).collect();

    let mut whole = Scan { stopped_at: first, ..Scan::default() };
    if first > lex::skip_preamble(text) {
        whole.faults.push(Fault::of_file(Rule::AssumedReading, "the text before ISO-10303-21 is skipped").at_offset(0));
    }
    for (guessed, ends) in scans.into_iter().zip(starts.windows(2)) {
        let from = whole.stopped_at;
        let part = if from == ends[0] { guessed } else { scan_part(text, from..ends[1]) };
        whole.blocks.extend(part.blocks);
        whole.schema = whole.schema.or(part.schema);
        whole.faults.extend(part.faults);
        whole.wrapped.extend(part.wrapped);
        whole.complex.extend(part.complex);
        whole.stopped_at = part.stopped_at;
        whole.has_ended = part.has_ended;
        if whole.has_ended {
            break;
        }
    }
    whole.faults.truncate(MOST_FAULTS);
    whole.faults.extend(fault_of_the_end(text, &whole));
    whole
}

fn fault_of_the_end(text: &[u8], scan: &Scan) -> Option<Fault> {
    if !scan.has_ended {
        let cause = "the file is cut short: it does not end with END-ISO-10303-21;";
        return Some(Fault::of_file(Rule::Syntax, cause).at_offset(text.len().saturating_sub(1)));
    }
    memchr::memmem::find(&text[scan.stopped_at..], b"ISO-10303-21;")?;
    let cause = "a second model follows the end of the first, and is not read";
    Some(Fault::of_file(Rule::Syntax, cause).at_offset(scan.stopped_at))
}
