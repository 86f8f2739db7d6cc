//! The index of a STEP file: records by id and by entity name.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::decode::decode;
use super::scan::{Scan, scan, skip_blank, word_end};
use super::{Record, Source, Value, text};
use crate::base::diagnostic::{Fault, Outcome, Rule, fault};

/// Bytes between two entries of the table of line numbers.
const LINE_BLOCK: usize = 4096;
const SHOWN_CHARACTERS: usize = 160;
const ABSENT: u32 = u32::MAX;

/// Positions in the list of entries, by id.
enum Positions {
    Dense(Vec<u32>),
    /// The standard hasher, since the file chooses the keys.
    Sparse(HashMap<u64, u32>),
}

pub(crate) struct File {
    source: Source,
    scan: Scan,
    positions: Positions,
    /// The positions, in order, of all records that share an id.
    contested: HashMap<u64, Vec<usize>>,
    /// Records that decoded with every reference present, which [`File::audit`] can skip.
    sound: Vec<AtomicBool>,
    most_nesting: usize,
    line_starts: OnceLock<(u8, Vec<usize>)>,
}

impl File {
    pub fn index(source: Source, most_nesting: usize) -> Self {
        let text = source.text();
        let mut scan = scan(text);
        if !scan.ended {
            let cut = Fault::of_file(Rule::Syntax, "the file is cut short: it does not end with END-ISO-10303-21;");
            scan.faults.push(cut.at_offset(text.len().saturating_sub(1)));
        }
        let largest = scan.entries.iter().map(|entry| entry.id).max().unwrap_or(0);
        let mut positions = if largest < 16 * scan.entries.len() as u64 + 4096 {
            Positions::Dense(vec![ABSENT; largest as usize + 1])
        } else {
            Positions::Sparse(Default::default())
        };
        let mut contested = HashMap::<u64, Vec<usize>>::new();
        for (position, entry) in scan.entries.iter().enumerate() {
            let slot = match &mut positions {
                Positions::Dense(table) => &mut table[entry.id as usize],
                Positions::Sparse(map) => map.entry(entry.id).or_insert(ABSENT),
            };
            if *slot == ABSENT {
                *slot = position as u32;
                continue;
            }
            contested.entry(entry.id).or_insert_with(|| vec![*slot as usize]).push(position);
            let fault =
                fault!(DuplicateId, entry.id, "#{} is defined again; a reference takes the nearest one", entry.id);
            scan.faults.push(fault.at_offset(entry.start));
        }
        let sound = scan.entries.iter().map(|_| AtomicBool::new(false)).collect();
        Self { source, scan, positions, contested, sound, most_nesting, line_starts: OnceLock::new() }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    #[inline]
    fn position(&self, id: u64) -> Option<usize> {
        let position = match &self.positions {
            Positions::Dense(table) => *table.get(usize::try_from(id).ok()?)?,
            Positions::Sparse(map) => *map.get(&id)?,
        };
        (position != ABSENT).then_some(position as usize)
    }

    /// The upper-case entity name of a record, without decoding it.
    #[inline]
    pub fn kind(&self, id: u64) -> Option<&str> {
        Some(&self.scan.kinds[self.scan.entries[self.position(id)?].kind as usize])
    }

    /// Where a record stands in the text, from its `#` to its `;`.
    pub fn span(&self, id: u64) -> Option<Range<usize>> {
        let entry = self.scan.entries[self.position(id)?];
        Some(entry.start..entry.start + entry.length as usize)
    }

    /// Whether a record's first attribute is a string, without decoding it.
    pub fn starts_with_text(&self, id: u64) -> bool {
        self.position(id).map(|position| self.scan.entries[position]).is_some_and(|entry| {
            let open = skip_blank(self.source.text(), entry.start + entry.head as usize);
            self.source.text().get(skip_blank(self.source.text(), open + 1)) == Some(&b'\'')
        })
    }

    /// The ids, in file order, of the records whose entity name passes `wanted`.
    pub fn ids_where(&self, wanted: impl Fn(&str) -> bool) -> Vec<u64> {
        let kinds: Vec<bool> = self.scan.kinds.iter().map(|kind| wanted(kind)).collect();
        if !kinds.contains(&true) {
            return Vec::new();
        }
        let entries = self.scan.entries.iter().enumerate();
        let chosen = entries.filter(|(at, e)| kinds[e.kind as usize] && self.position(e.id) == Some(*at));
        chosen.map(|(_, entry)| entry.id).collect()
    }

    pub fn ids_of(&self, kind: &str) -> Vec<u64> {
        self.ids_where(|found| found == kind)
    }

    pub fn record(&self, id: u64) -> Outcome<Record<'_>> {
        self.decode_at(self.position(id).ok_or_else(|| fault!(MissingEntity, id, "#{id} is not in the file"))?)
    }

    /// The record that `value` refers to.
    #[inline]
    pub fn follow(&self, value: Value<'_>) -> Outcome<Record<'_>> {
        let id = value.reference()?;
        let first = self.position(id).ok_or_else(|| missing(value.owner(), id))?;
        self.decode_at(if self.contested.is_empty() { first } else { self.nearest(id, value.owner()).unwrap_or(first) })
    }

    /// Of the records that share an id, the one nearest to `owner`. Ids clash where blocks were pasted together, and
    /// a block refers to its own records.
    fn nearest(&self, id: u64, owner: u64) -> Option<usize> {
        let (rivals, from) = (self.contested.get(&id)?, self.position(owner)?);
        let next = rivals.partition_point(|&position| position < from);
        rivals[next.saturating_sub(1)..].iter().copied().take(2).min_by_key(|position| position.abs_diff(from))
    }

    fn decode_at(&self, position: usize) -> Outcome<Record<'_>> {
        let entry = self.scan.entries[position];

        let text = &self.source.text()[entry.start..][..entry.length as usize];
        let kind = &self.scan.kinds[entry.kind as usize];
        let mut record = Record { id: entry.id, kind, text, tokens: Vec::with_capacity((text.len() / 4).min(60)) };
        // A complex instance has no name. IFC never uses one for geometry, so it reads as having no attributes.
        if !kind.is_empty() || text.get(entry.head as usize) != Some(&b'(') {
            decode(text, entry.head as usize, self.most_nesting, &mut record.tokens)
                .map_err(|fault| fault.on(entry.id))?;
        }
        if !self.sound[position].load(Relaxed) && record.references().all(|id| self.position(id).is_some()) {
            self.sound[position].store(true, Relaxed);
        }
        Ok(record)
    }

    /// Every fault of the file as STEP: damage, duplicate ids and references to nothing.
    pub fn audit(&self) -> Vec<Fault> {
        let unread =
            (0..self.sound.len()).into_par_iter().with_min_len(4096).filter(|&at| !self.sound[at].load(Relaxed));
        let found = unread.filter_map(|position| match self.decode_at(position) {
            Ok(_) if self.sound[position].load(Relaxed) => None,
            Ok(record) => record.references().find(|&id| self.position(id).is_none()).map(|id| missing(record.id, id)),
            Err(fault) => Some(fault),
        });
        let mut faults = self.scan.faults.clone();
        let known: std::collections::HashSet<_> = faults.iter().map(|fault| (fault.rule, fault.entity)).collect();
        faults.par_extend(found.filter(|fault| !known.contains(&(fault.rule, fault.entity))));
        faults
    }

    /// The first schema that the header names, in upper case.
    pub fn schema(&self) -> Option<String> {
        let (_, span) = self.scan.statements.iter().find(|(keyword, _)| keyword == "FILE_SCHEMA")?;
        let text = &self.source.text()[span.clone()];
        let mut record = Record { id: 0, kind: "FILE_SCHEMA", text, tokens: Vec::new() };
        decode(text, word_end(text, 0), self.most_nesting, &mut record.tokens).ok()?;
        let name = record.get(0).list().ok()?.next()?.text()?;
        Some(name.trim().to_ascii_uppercase())
    }

    /// The line of a fault, from 1, and the text there.
    pub fn locate(&self, fault: &Fault) -> Option<(usize, String)> {
        let of_entity = fault.entity.and_then(|id| self.span(id));
        let span = match fault.offset {
            Some(at) if of_entity.as_ref().is_none_or(|span| span.start != at) => {
                at..memchr::memchr2(b'\n', b'\r', &self.source.text()[at..])
                    .map_or(self.source.text().len(), |end| at + end)
            }
            _ => of_entity?,
        };
        let count = |end: u8, bytes: &[u8]| memchr::memchr_iter(end, bytes).count();
        let (end, before_block) = self.line_starts.get_or_init(|| {
            let end = if memchr::memchr(b'\n', self.source.text()).is_some() { b'\n' } else { b'\r' };
            let blocks = self.source.text().chunks(LINE_BLOCK);
            (end, blocks.scan(1, |line, block| Some(std::mem::replace(line, *line + count(end, block)))).collect())
        });
        let block = span.start / LINE_BLOCK;
        let line = before_block.get(block)? + count(*end, &self.source.text()[block * LINE_BLOCK..span.start]);
        Some((line, text::clipped(&self.source.text()[span], SHOWN_CHARACTERS)))
    }
}

fn missing(owner: u64, id: u64) -> Fault {
    fault!(MissingEntity, owner, "#{owner} refers to #{id}, which is not in the file")
}
