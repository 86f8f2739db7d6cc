//! The index of a STEP file: records by id and by entity name.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::blocks::{Block, Entry, Position, kind_bit};
use super::cursor::Cursor;
use super::decode::{Token, decode};
use super::ids::Ids;
use super::lex::{self, skip_blank, word_end};
use super::lines::Lines;
use super::respell::{self, Depth};
use super::scan::{Scan, scan};
use super::{Record, Source, Value, text};
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};

/// Characters of a record that a diagnostic shows.
const SHOWN_CHARACTERS: usize = 160;
/// A record is given room for a token every this many bytes, up to `MOST_RESERVED_TOKENS`.
const BYTES_A_TOKEN: usize = 4;
const MOST_RESERVED_TOKENS: usize = 60;
/// How deep a [`Cursor`] reads lists without counting.
const CURSOR_NESTING: usize = 2;

pub(crate) struct File {
    source: Source,
    blocks: Vec<Block>,
    ids: Ids,
    schema: Option<Range<usize>>,
    /// Those that were found without decoding a record.
    faults: Vec<Fault>,
    most_nesting: usize,
    lines: OnceLock<Lines>,
}

/// A record that is not decoded.
pub(super) struct Found<'f> {
    pub entry: &'f Entry,
    pub kind: &'f str,
    /// From its `#` to the next record.
    pub text: &'f [u8],
}

impl Found<'_> {
    /// Where its entity's name ends.
    #[inline(always)]
    pub fn head(&self) -> usize {
        match self.entry.head {
            u8::MAX => lex::read_head(self.text, 0).map_or(0, |(_, name)| word_end(self.text, name)),
            head => head.into(),
        }
    }
}

/// Scans the text, after respelling what needs it.
fn scan_plainly(source: &mut Source, depth: Depth) -> Scan {
    let mut found = scan(source.text());
    if found.wrapped.iter().filter(|&span| respell::join_lines(&mut source.text_mut()[span.clone()])).count() > 0 {
        found = scan(source.text());
    }
    let simplify = |span: &&Range<usize>| respell::simplify_complex(&mut source.text_mut()[(*span).clone()], depth);
    if found.complex.iter().filter(simplify).count() > 0 {
        found = scan(source.text());
    }
    found
}

impl File {
    /// `depth` puts the parts of a complex instance in order.
    pub fn index(mut source: Source, most_nesting: usize, depth: Depth) -> Self {
        let Scan { blocks, schema, mut faults, .. } = scan_plainly(&mut source, depth);
        let (ids, repeated) = Ids::new(&blocks);
        for (position, id) in repeated {
            let fault = fault!(DuplicateId, id, "#{id} is defined again; a reference takes the nearest one");
            faults.push(fault.at_offset(blocks[position.block()].room(position.index()).start));
        }
        Self { source, blocks, ids, schema, faults, most_nesting, lines: OnceLock::new() }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    #[inline(always)]
    fn found(&self, position: Position) -> Found<'_> {
        let block = &self.blocks[position.block()];
        let entry = &block.entries[position.index()];
        Found {
            entry,
            kind: &block.kinds[entry.kind as usize],
            text: &self.source.text()[block.room(position.index())],
        }
    }

    /// The record with this id, if there is exactly one.
    #[inline(always)]
    pub(super) fn only(&self, id: u64) -> Option<Found<'_>> {
        Some(self.found(self.ids.only(id)?))
    }

    /// The upper-case entity name of a record, without decoding it.
    #[inline]
    pub fn kind(&self, id: u64) -> Option<&str> {
        Some(self.found(self.ids.first(id)?).kind)
    }

    /// Where a record stands in the text, from its `#` to its `;`.
    pub fn span(&self, id: u64) -> Option<Range<usize>> {
        self.span_within(id, usize::MAX)
    }

    /// The same, cut off after `most_bytes`.
    fn span_within(&self, id: u64, most_bytes: usize) -> Option<Range<usize>> {
        let position = self.ids.first(id)?;
        let found = self.found(position);
        let text = &found.text[..found.text.len().min(most_bytes)];
        // A damaged record reaches to the next one.
        let length = lex::statement_end(text, found.head().min(text.len()), &mut false).unwrap_or(text.len());
        let start = self.blocks[position.block()].room(position.index()).start;
        Some(start..start + length)
    }

    /// Whether a record's first attribute is a string, without decoding it.
    pub fn starts_with_text(&self, id: u64) -> bool {
        self.ids.first(id).map(|position| self.found(position)).is_some_and(|found| {
            let open = skip_blank(found.text, found.head());
            found.text.get(skip_blank(found.text, open + 1)) == Some(&b'\'')
        })
    }

    /// The ids, in file order, of the records whose entity name passes `wanted`.
    pub fn ids_where(&self, wanted: impl Fn(&str) -> bool) -> Vec<u64> {
        let mut ids = Vec::new();
        let mut blocks = 0..0;
        for part in self.blocks.chunk_by(|a, b| Arc::ptr_eq(&a.kinds, &b.kinds)) {
            blocks = blocks.end..blocks.end + part.len();
            let is_wanted: Vec<bool> = part[0].kinds.iter().map(|kind| wanted(kind)).collect();
            let kinds = (0..).zip(&is_wanted).filter(|(_, is_wanted)| **is_wanted);
            let bits = kinds.fold(0, |bits, (kind, _)| bits | kind_bit(kind));
            for (block_index, block) in blocks.clone().zip(part).filter(|(_, block)| block.kind_bits & bits != 0) {
                for (index, entry) in block.entries.iter().enumerate() {
                    if is_wanted[entry.kind as usize]
                        && self.ids.first(entry.id) == Some(Position::new(block_index, index))
                    {
                        ids.push(entry.id);
                    }
                }
            }
        }
        ids
    }

    pub fn ids_of(&self, kind: &str) -> Vec<u64> {
        self.ids_where(|found| found == kind)
    }

    pub fn record(&self, id: u64) -> Outcome<Record<'_>> {
        self.record_taking(id, |_, _| false)
    }

    /// The same, but `take` is offered each attribute that is a list, with its index. If it reads the list, which
    /// must hold no reference, it returns true, and the record has an empty list there.
    pub fn record_taking(&self, id: u64, take: impl FnMut(usize, &mut Cursor<'_>) -> bool) -> Outcome<Record<'_>> {
        let position = self.ids.first(id).ok_or_else(|| fault!(MissingEntity, id, "#{id} is not in the file"))?;
        self.decode_at(position, Vec::new(), take)
    }

    /// The record that `value` refers to.
    pub fn follow(&self, value: Value<'_>) -> Outcome<Record<'_>> {
        self.follow_taking(value, |_, _| false)
    }

    /// The same, with `take` as in [`record_taking`](Self::record_taking).
    pub fn follow_taking(
        &self,
        value: Value<'_>,
        take: impl FnMut(usize, &mut Cursor<'_>) -> bool,
    ) -> Outcome<Record<'_>> {
        let id = value.reference()?;
        let position = self.ids.seen_from(id, value.owner()).ok_or_else(|| missing(value.owner(), id))?;
        self.decode_at(position, Vec::new(), take)
    }

    /// Has `read` read all attributes of a record, given its entity's name, and returns what it made of them.
    ///
    /// The record then counts as sound, so `read` must succeed only if each record that it is referred to exists.
    #[inline(always)]
    pub fn read_plain<T>(&self, id: u64, read: impl FnOnce(&str, &mut Cursor<'_>) -> Option<T>) -> Option<T> {
        let position = self.ids.only(id).filter(|_| self.most_nesting >= CURSOR_NESTING)?;
        let block = &self.blocks[position.block()];
        let entry = Some(&block.entries[position.index()]).filter(|entry| entry.head < u8::MAX)?;
        // The cursor reads eight bytes at a time where it can, so it gets the text beyond the record too.
        let mut cursor = Cursor::new(self.source.text(), block.start_of(entry) + usize::from(entry.head));
        cursor.pass(b'(')?;
        let value = read(&block.kinds[entry.kind as usize], &mut cursor)?;
        cursor.pass(b')')?;
        cursor.pass(b';')?;
        entry.is_sound.store(true, Relaxed);
        Some(value)
    }

    /// `tokens` is an empty buffer for the record.
    #[inline]
    fn decode_at(
        &self,
        position: Position,
        mut tokens: Vec<Token>,
        mut take: impl FnMut(usize, &mut Cursor<'_>) -> bool,
    ) -> Outcome<Record<'_>> {
        let found = self.found(position);
        let id = found.entry.id;
        // Tokens hold offsets in 32 bits.
        let text = &found.text[..found.text.len().min(u32::MAX as usize)];
        match text.get(found.head()).filter(|_| found.kind.is_empty()) {
            Some(b'<') => refuse!(MissingEntity, id, "#{id} stands for a record of another file, which is not read"),
            Some(b'(') => {
                refuse!(Syntax, id, "the complex instance is damaged, or is not one entity with its supertypes")
            }
            _ => {}
        }
        tokens.reserve((text.len() / BYTES_A_TOKEN).min(MOST_RESERVED_TOKENS));
        let take = |attribute, list: &mut Cursor<'_>| self.most_nesting >= CURSOR_NESTING && take(attribute, list);
        decode(text, found.head(), self.most_nesting, &mut tokens, take).map_err(|fault| fault.on(id))?;
        let record = Record { id, kind: found.kind, text, tokens };
        if !found.entry.is_sound.load(Relaxed) && self.first_missing(&record).is_none() {
            found.entry.is_sound.store(true, Relaxed);
        }
        Ok(record)
    }

    #[inline]
    fn first_missing(&self, record: &Record<'_>) -> Option<u64> {
        record.references().find(|&id| self.ids.first(id).is_none())
    }

    /// Every fault of the file as STEP: damage, duplicate ids and references to nothing.
    pub fn audit(&self) -> Vec<Fault> {
        let found = (0..self.blocks.len()).into_par_iter().flat_map_iter(|block| self.audit_block(block));
        let mut faults = self.faults.clone();
        let known: HashSet<_> = faults.iter().map(|fault| (fault.rule, fault.entity)).collect();
        faults.par_extend(found.filter(|fault| !known.contains(&(fault.rule, fault.entity))));
        faults
    }

    /// Decodes the records that are not yet known to be sound.
    fn audit_block(&self, block: usize) -> Vec<Fault> {
        let mut faults = Vec::new();
        let mut tokens = Vec::new();
        let entries = self.blocks[block].entries.iter().enumerate();
        for (index, entry) in entries.filter(|(_, entry)| !entry.is_sound.load(Relaxed)) {
            let position = Position::new(block, index);
            // A reference to another file is a fault only for what needs the record.
            let found = self.found(position);
            if found.text.get(found.head()) == Some(&b'<') && found.kind.is_empty() {
                continue;
            }
            tokens.clear();
            match self.decode_at(position, std::mem::take(&mut tokens), |_, _| false) {
                Ok(record) if entry.is_sound.load(Relaxed) => tokens = record.tokens,
                Ok(record) => faults.extend(self.first_missing(&record).map(|id| missing(record.id, id))),
                Err(fault) => faults.push(fault),
            }
        }
        faults
    }

    /// The first schema that the header names, in upper case.
    pub fn schema(&self) -> Option<String> {
        let text = &self.source.text()[self.schema.clone()?];
        let mut header = Record { id: 0, kind: "FILE_SCHEMA", text, tokens: Vec::new() };
        decode(text, word_end(text, 0), self.most_nesting, &mut header.tokens, |_, _| false).ok()?;
        let [schemas] = header.attributes();
        let name = schemas.list().ok()?.next()?.text()?;
        Some(name.trim().to_ascii_uppercase())
    }

    /// The line of a fault, from 1, and the text there.
    pub fn locate(&self, fault: &Fault) -> Option<(usize, String)> {
        // Enough for the characters that are shown, and to tell that more follow.
        const MOST_BYTES: usize = 8 * SHOWN_CHARACTERS;
        let text = self.source.text();
        let of_entity = fault.entity.and_then(|id| self.span_within(id, MOST_BYTES));
        let span = match fault.offset {
            // Stray text, or the second record with an id: the rest of its line is shown.
            Some(at) if of_entity.as_ref().is_none_or(|span| span.start != at) => {
                let rest = &text[at..text.len().min(at + MOST_BYTES)];
                at..at + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
            }
            _ => of_entity?,
        };
        let line = self.lines.get_or_init(|| Lines::new(text)).line_at(text, span.start);
        Some((line, text::clipped(&text[span], SHOWN_CHARACTERS)))
    }
}

#[cold]
fn missing(owner: u64, id: u64) -> Fault {
    fault!(MissingEntity, owner, "#{owner} refers to #{id}, which is not in the file")
}
