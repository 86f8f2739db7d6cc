//! Which records use which: what can go with an item, and which numbers are free.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::kinds::is_set;
use crate::read::ifc::{is_product, is_sectioned};
use crate::read::step::File;

/// Many readers hold a record's number in 31 bits, so a file whose numbers pass this gets its gaps filled instead.
const LARGEST_ID_TO_FOLLOW: u64 = 1 << 30;

pub(super) struct Usage<'a> {
    file: &'a File,
    /// Sorted: one entry for each reference in the file.
    targets: Vec<u64>,
    /// References that have gone, by target.
    released: HashMap<u64, usize>,
    /// Who refers to each sectioned item and each geometric set.
    users: HashMap<u64, Vec<u64>>,
    repeated: &'a HashSet<u64>,
}

/// Numbers that no record has, and that none refers to.
pub(super) struct FreeIds<'a> {
    file: &'a File,
    next: u64,
    dangling: HashSet<u64>,
}

impl FreeIds<'_> {
    pub fn take(&mut self) -> u64 {
        while self.file.kind(self.next).is_some() || self.dangling.contains(&self.next) {
            self.next += 1;
        }
        self.next += 1;
        self.next - 1
    }
}

/// What a record refers to. In one that cannot be decoded, all that looks like a reference counts.
fn references(file: &File, text: &[u8], id: u64) -> Vec<u64> {
    if let Some(record) = file.record(id).ok().filter(|record| record.len() > 0) {
        return record.references().collect();
    }
    let number = |part: &[u8]| {
        let digits = part.iter().take_while(|byte| byte.is_ascii_digit()).count();
        std::str::from_utf8(&part[..digits]).ok()?.parse().ok()
    };
    // The first two parts are what precedes the record's own `#`, and its own number.
    text[file.span(id).unwrap_or_default()].split(|&byte| byte == b'#').skip(2).filter_map(number).collect()
}

impl<'a> Usage<'a> {
    pub fn count<'f: 'a>(file: &'f File, text: &[u8], repeated: &'a HashSet<u64>) -> (Self, FreeIds<'f>) {
        // Each reference as its target and its user, sorted so that the users of a target are together.
        let ids = file.ids_where(|_| true);
        let edges = ids.par_iter().flat_map_iter(|&id| references(file, text, id).into_iter().map(move |to| (to, id)));
        let mut edges: Vec<(u64, u64)> = edges.collect();
        edges.par_sort_unstable();
        let mut users = HashMap::<u64, Vec<u64>>::new();
        let mut dangling = HashSet::new();
        for group in edges.chunk_by(|a, b| a.0 == b.0) {
            let (target, _) = group[0];
            match file.kind(target) {
                None => _ = dangling.insert(target),
                Some(kind) if is_sectioned(kind) || is_set(kind) => {
                    let found = users.entry(target).or_default();
                    found.extend(group.iter().map(|(_, user)| user));
                    found.dedup();
                }
                Some(_) => {}
            }
        }
        let next = ids.iter().max().filter(|&&largest| largest < LARGEST_ID_TO_FOLLOW).map_or(1, |largest| largest + 1);
        let targets = edges.into_iter().map(|(target, _)| target).collect();
        (Self { file, targets, released: HashMap::new(), users, repeated }, FreeIds { file, next, dangling })
    }

    /// The records that refer to a sectioned item or a geometric set.
    pub fn users(&self, id: u64) -> &[u64] {
        self.users.get(&id).map_or(&[], Vec::as_slice)
    }

    /// Whether a record is in the file once, and can be decoded.
    pub fn can_change(&self, id: u64) -> bool {
        !self.repeated.contains(&id) && self.file.record(id).is_ok_and(|record| record.len() > 0)
    }

    /// Drops an item's references, and returns the records that nothing uses any more.
    pub fn release(&mut self, item: u64) -> Vec<u64> {
        let mut pending = vec![item];
        let mut unused = Vec::new();
        while let Some(id) = pending.pop() {
            let Ok(record) = self.file.record(id) else { continue };
            for target in record.references() {
                let count =
                    self.targets.partition_point(|&t| t <= target) - self.targets.partition_point(|&t| t < target);
                let released = self.released.entry(target).or_default();
                *released += 1;
                // Drafts of IFC 4.3 let a curve refer to products, which mean something on their own.
                let is_geometry = |kind: &str| !is_product(kind) && !is_sectioned(kind);
                if *released == count && self.file.kind(target).is_some_and(is_geometry) && self.can_change(target) {
                    pending.push(target);
                    unused.push(target);
                }
            }
        }
        unused
    }
}
