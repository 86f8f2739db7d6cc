//! Finds the items of a long list that equal an earlier one, on all threads.
//!
//! The table holds only indices, so it takes far less memory than a `HashMap` of points.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use rayon::prelude::*;

pub(super) type Key = [u64; 3];

pub(super) struct Repeat {
    pub index: u32,
    /// The first item with the same key.
    pub first: u32,
}

/// Fewer keys do not repay handing them to another thread.
const TASK_KEYS: usize = 1 << 14;
/// Each table passes over all hashes, so more of them gain little.
const MOST_TABLES: usize = 8;
/// In the filter. So about one item in eight picks another's bit by chance.
const BITS_AN_ITEM: u64 = 8;
const VACANT: u32 = u32::MAX;

/// Unknown to the file, which therefore cannot make its keys collide. No result depends on them.
static SEEDS: LazyLock<[u64; 4]> = LazyLock::new(|| std::array::from_fn(|at| RandomState::new().hash_one(at)));

#[inline]
fn hash([a, b, c]: Key, seeds: &[u64; 4]) -> u32 {
    // Both halves of a full product together depend on every bit of each factor.
    let mix = |x: u64, y: u64| {
        let product = u128::from(x) * u128::from(y);
        product as u64 ^ (product >> 64) as u64
    };
    let mixed = mix(mix(a ^ seeds[0], b ^ seeds[1]) ^ seeds[2], c ^ seeds[3]);
    (mixed ^ mixed >> 32) as u32
}

/// The indices that pass a test, which are `most` at most. A branch here would often be guessed wrong.
#[inline(always)]
fn retained(indices: impl Iterator<Item = u32>, most: usize, is_kept: impl Fn(u32) -> bool) -> Vec<u32> {
    let mut kept = vec![0; most + 1];
    let mut count = 0;
    for index in indices {
        kept[count] = index;
        count += usize::from(is_kept(index));
    }
    kept.truncate(count);
    kept
}

/// The items whose hash picks the same bit as that of another: all repeats, their firsts, and about an eighth of the
/// rest. The bits fit a cache where a table of all items would not.
fn suspects(indices: &[u32], hashes: &[u32]) -> Vec<u32> {
    let bits = (BITS_AN_ITEM * indices.len() as u64).min(u32::MAX.into());
    let place = |index: u32| {
        let bit = (u64::from(hashes[index as usize]) * bits) >> u32::BITS;
        (bit as usize / 64, 1u64 << (bit % 64))
    };
    // Each word of the bits that are picked stands beside that of those which are picked again.
    let mut words = vec![[0u64; 2]; bits as usize / 64 + 1];
    for (word, bit) in indices.iter().map(|&index| place(index)) {
        let [once, again] = &mut words[word];
        *again |= *once & bit;
        *once |= bit;
    }
    retained(indices.iter().copied(), indices.len(), |index| {
        let (word, bit) = place(index);
        words[word][1] & bit != 0
    })
}

/// The repeats among `count` items, in no particular order.
pub(super) fn repeats(count: usize, key: impl Fn(usize) -> Key + Sync) -> Vec<Repeat> {
    let seeds = *SEEDS;
    let indices = (0..count).into_par_iter().with_min_len(TASK_KEYS);
    let hashes: Vec<u32> = indices.map(|index| hash(key(index), &seeds)).collect();

    // Equal keys have equal hashes, so each thread can take the hashes with its own low bits into its own table.
    let tables = (count / TASK_KEYS).clamp(1, rayon::current_num_threads().min(MOST_TABLES)).next_power_of_two();
    let search = |table: usize| {
        let is_ours = |hash: u32| hash as usize & (tables - 1) == table;
        let share = hashes.iter().filter(|&&hash| is_ours(hash)).count();
        let ours = retained(0..count as u32, share, |index| is_ours(hashes[index as usize]));
        let suspects = suspects(&ours, &hashes);
        // A third full, so that a search soon meets a vacant slot.
        let size = 3 * suspects.len() + 1;
        let mut slots = vec![VACANT; size];
        let mut found = Vec::new();
        for index in suspects.into_iter().map(|index| index as usize) {
            let hash = hashes[index];
            let mut slot = ((u64::from(hash) * size as u64) >> 32) as usize;
            loop {
                let first = slots[slot];
                if first == VACANT {
                    slots[slot] = index as u32;
                    break;
                }
                if hashes[first as usize] == hash && key(first as usize) == key(index) {
                    found.push(Repeat { index: index as u32, first });
                    break;
                }
                slot = if slot + 1 == size { 0 } else { slot + 1 };
            }
        }
        found
    };
    if tables == 1 { search(0) } else { (0..tables).into_par_iter().flat_map_iter(search).collect() }
}
