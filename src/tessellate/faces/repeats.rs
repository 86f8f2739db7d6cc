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

/// The repeats among `count` items, in no particular order.
pub(super) fn repeats(count: usize, key: impl Fn(usize) -> Key + Sync) -> Vec<Repeat> {
    let seeds = *SEEDS;
    let indices = (0..count).into_par_iter().with_min_len(TASK_KEYS);
    let hashes: Vec<u32> = indices.map(|index| hash(key(index), &seeds)).collect();

    // Equal keys have equal hashes, so each thread can take the hashes with its own low bits into its own table.
    let tables = (count / TASK_KEYS).clamp(1, rayon::current_num_threads().min(MOST_TABLES)).next_power_of_two();
    let search = |table: usize| {
        let is_ours = |hash: u32| hash as usize & (tables - 1) == table;
        // Gathered without a branch, which would be guessed wrong half of the time.
        let mut ours = vec![0; hashes.iter().filter(|&&hash| is_ours(hash)).count() + 1];
        let mut count = 0;
        for (index, &hash) in (0u32..).zip(&hashes) {
            ours[count] = index;
            count += usize::from(is_ours(hash));
        }
        // A third full, so that a search soon meets a vacant slot.
        let size = 3 * count + 1;
        let mut slots = vec![VACANT; size];
        let mut found = Vec::new();
        for index in ours[..count].iter().map(|&index| index as usize) {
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
