//! Which record has an id.

use std::collections::HashMap;

use rayon::prelude::*;

use super::blocks::{Block, Position};

/// Slots for each record that a table by id may take, beyond `SPARE_SLOTS`. Sparser ids go into a map.
const SLOTS_A_RECORD: u64 = 16;
const SPARE_SLOTS: u64 = 4096;
/// Fewer slots do not repay a thread.
const TASK_SLOTS: usize = 1 << 16;

enum Table {
    /// One more than the position, so that fresh memory reads as absent.
    Dense(Vec<u32>),
    /// The standard hasher, since the file chooses the keys.
    Sparse(HashMap<u64, Position>),
}

pub(super) struct Ids {
    /// The first record with each id.
    table: Table,
    /// The positions, in order, of all records that share an id.
    contested: HashMap<u64, Vec<Position>>,
    /// For each block, the number of records before it.
    records_before: Vec<usize>,
}

/// Fills the slots of the ids from `first_id` on, and returns the records whose id was taken.
fn fill(slots: &mut [u32], first_id: u64, blocks: &[Block]) -> Vec<(Position, u64)> {
    let mut repeated = Vec::new();
    let end_id = first_id + slots.len() as u64;
    let may_have_some = |block: &Block| block.highest_id >= first_id && block.lowest_id < end_id;
    for (block_index, block) in blocks.iter().enumerate().filter(|(_, block)| may_have_some(block)) {
        for (index, entry) in block.entries.iter().enumerate() {
            let position = Position::new(block_index, index);
            match slots.get_mut(entry.id.wrapping_sub(first_id) as usize) {
                Some(slot @ 0) => *slot = position.0 + 1,
                Some(_) => repeated.push((position, entry.id)),
                None => {}
            }
        }
    }
    repeated
}

impl Ids {
    /// Also returns, in file order, each record whose id an earlier one has.
    pub fn new(blocks: &[Block]) -> (Self, Vec<(Position, u64)>) {
        let mut records_before = vec![0];
        blocks
            .iter()
            .for_each(|block| records_before.push(records_before[records_before.len() - 1] + block.entries.len()));
        let count = records_before[blocks.len()] as u64;
        let highest = blocks.iter().map(|block| block.highest_id).max().unwrap_or(0);

        let mut repeated = Vec::new();
        let table = if highest < SLOTS_A_RECORD * count + SPARE_SLOTS {
            let mut slots = vec![0; highest as usize + 1];
            let share = slots.len().div_ceil(rayon::current_num_threads()).max(TASK_SLOTS);
            let shares = slots.par_chunks_mut(share).enumerate();
            repeated.par_extend(shares.flat_map_iter(|(task, slots)| fill(slots, (task * share) as u64, blocks)));
            repeated.sort_unstable();
            Table::Dense(slots)
        } else {
            let mut map = HashMap::with_capacity(count as usize);
            for (block_index, block) in blocks.iter().enumerate() {
                for (index, entry) in block.entries.iter().enumerate() {
                    let position = Position::new(block_index, index);
                    repeated
                        .extend((*map.entry(entry.id).or_insert(position) != position).then_some((position, entry.id)));
                }
            }
            Table::Sparse(map)
        };

        let mut ids = Self { table, contested: HashMap::new(), records_before };
        for &(position, id) in &repeated {
            let first = ids.first(id);
            ids.contested.entry(id).or_insert_with(|| first.into_iter().collect()).push(position);
        }
        (ids, repeated)
    }

    /// The first record with this id.
    #[inline(always)]
    pub fn first(&self, id: u64) -> Option<Position> {
        match &self.table {
            Table::Dense(slots) => slots.get(usize::try_from(id).ok()?)?.checked_sub(1).map(Position),
            Table::Sparse(map) => sparse(map, id),
        }
    }

    /// The record with this id, if there is exactly one.
    #[inline(always)]
    pub fn only(&self, id: u64) -> Option<Position> {
        self.first(id).filter(|_| !self.is_contested(id))
    }

    #[inline(always)]
    fn is_contested(&self, id: u64) -> bool {
        !self.contested.is_empty() && self.contested.contains_key(&id)
    }

    /// The record that `owner` means by this id. Ids clash where blocks of text were pasted together, and each block
    /// refers to its own records, so of several it is the nearest.
    #[inline(always)]
    pub fn seen_from(&self, id: u64, owner: u64) -> Option<Position> {
        if self.is_contested(id) { self.nearest(id, owner).or_else(|| self.first(id)) } else { self.first(id) }
    }

    fn nearest(&self, id: u64, owner: u64) -> Option<Position> {
        let rivals = self.contested.get(&id)?;
        let from = self.first(owner)?;
        let ordinal = |position: Position| self.records_before[position.block()] + position.index();
        let next = rivals.partition_point(|&position| position < from);
        let either_side = rivals[next.saturating_sub(1)..].iter().copied().take(2);
        either_side.min_by_key(|&position| ordinal(position).abs_diff(ordinal(from)))
    }
}

/// Apart, so that the hashing is not copied into every caller.
#[inline(never)]
fn sparse(map: &HashMap<u64, Position>, id: u64) -> Option<Position> {
    map.get(&id).copied()
}
