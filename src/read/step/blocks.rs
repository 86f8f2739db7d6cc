//! Where each record stands in the text, in sixteen bytes a record.
//!
//! Entries are kept in blocks, each for a short stretch of the text. So offsets are small, a search for an entity
//! passes over most blocks, and the threads that scan need not copy their entries into one list.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The records of a block start within this many bytes.
const BLOCK_BYTES: usize = 1 << 16;
/// The bits of a position that count the records in a block. No record is shorter than four bytes.
const INDEX_BITS: u32 = 14;
/// The longest text whose blocks all have positions, with room for the short last block of each scanned part.
pub(super) const LONGEST_TEXT: u64 = 15 << 30;

#[derive(Debug)]
pub(super) struct Entry {
    pub id: u64,
    /// Index into [`Block::kinds`].
    pub kind: u32,
    /// Bytes from the block's start to the `#`.
    start: u16,
    /// Bytes from the `#` to the end of the entity's name, or `u8::MAX` if there are that many or more.
    pub head: u8,
    /// It has been decoded with every reference present, so the audit can skip it.
    pub is_sound: AtomicBool,
}

#[derive(Debug, Default)]
pub(super) struct Block {
    /// From the start of its first record to the end of its last.
    span: Range<usize>,
    pub entries: Vec<Entry>,
    /// Entity names, in upper case. A name may occur more than once.
    pub kinds: Arc<[String]>,
    /// The [`kind_bit`] of each entry.
    pub kind_bits: u64,
    pub lowest_id: u64,
    pub highest_id: u64,
}

/// One of 64 bits that stands for an index into [`Block::kinds`].
pub(super) fn kind_bit(kind: u32) -> u64 {
    1 << (kind % u64::BITS)
}

impl Block {
    /// Where the `#` of one of its records stands in the text.
    #[inline(always)]
    pub fn start_of(&self, entry: &Entry) -> usize {
        self.span.start + usize::from(entry.start)
    }

    /// From the `#` of a record to the next record, or to its own end if it is the last.
    #[inline(always)]
    pub fn room(&self, index: usize) -> Range<usize> {
        let start = |entry: &Entry| self.start_of(entry);
        start(&self.entries[index])..self.entries.get(index + 1).map_or(self.span.end, start)
    }
}

/// A record's block, and its index there. Positions sort in file order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position(pub u32);

impl Position {
    pub fn new(block: usize, index: usize) -> Self {
        Self((block << INDEX_BITS | index) as u32)
    }

    #[inline(always)]
    pub fn block(self) -> usize {
        (self.0 >> INDEX_BITS) as usize
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 % (1 << INDEX_BITS)) as usize
    }
}

/// Gathers the records of one part of the text.
#[derive(Default)]
pub(super) struct BlockWriter {
    blocks: Vec<Block>,
    /// Those of the block that is being written. The buffer is reused, so that each block takes no more than it needs.
    entries: Vec<Entry>,
    span: Range<usize>,
}

impl BlockWriter {
    #[inline(always)]
    pub fn push(&mut self, id: u64, kind: u32, span: Range<usize>, name_end: usize) {
        if self.entries.is_empty()
            || span.start - self.span.start >= BLOCK_BYTES
            || self.entries.len() == 1 << INDEX_BITS
        {
            self.end_block();
            self.span.start = span.start;
        }
        self.span.end = span.end;
        let start = (span.start - self.span.start) as u16;
        let head = u8::try_from(name_end - span.start).unwrap_or(u8::MAX);
        self.entries.push(Entry { id, kind, start, head, is_sound: AtomicBool::new(false) });
    }

    fn end_block(&mut self) {
        if self.entries.is_empty() {
            return;
        }
        let mut block = Block { span: self.span.clone(), lowest_id: u64::MAX, ..Block::default() };
        for entry in &self.entries {
            block.kind_bits |= kind_bit(entry.kind);
            block.lowest_id = block.lowest_id.min(entry.id);
            block.highest_id = block.highest_id.max(entry.id);
        }
        block.entries.append(&mut self.entries);
        self.blocks.push(block);
    }

    pub fn finish(mut self, kinds: Arc<[String]>) -> Vec<Block> {
        self.end_block();
        self.blocks.iter_mut().for_each(|block| block.kinds = kinds.clone());
        self.blocks
    }
}
