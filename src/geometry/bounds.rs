//! Boxes, and the pairs among a sequence of them that overlap.

use glam::{DAffine3, DVec3};

/// Pairs tried for each box. Only a tangle that no real model has needs more, and the search then gives up.
const TRIES_A_BOX: usize = 400;

/// An axis-aligned box, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: DVec3,
    pub high: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY };

    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { low: point, high: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn is_empty(self) -> bool {
        self.low.cmpgt(self.high).any()
    }

    pub fn centre(self) -> DVec3 {
        (self.low + self.high) / 2.0
    }

    pub fn size(self) -> DVec3 {
        self.high - self.low
    }

    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|i| DVec3::select([i & 1 != 0, i & 2 != 0, i & 4 != 0].into(), self.high, self.low))
    }

    /// The box around this one in other coordinates.
    pub fn transformed(self, by: &DAffine3) -> Self {
        Self::around(self.corners().map(|corner| by.transform_point3(corner)))
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.low.cmple(other.high).all() && other.low.cmple(self.high).all()
    }
}

/// Calls `test(i, j)`, with `i < j`, for boxes that overlap, until it gives a value. Near linear where neighbours in
/// the sequence are neighbours in space, as along a curve.
pub(crate) fn first_overlap<T>(boxes: Vec<Bounds>, mut test: impl FnMut(usize, usize) -> Option<T>) -> Option<T> {
    let mut tries = TRIES_A_BOX * boxes.len();
    // A binary tree of boxes, from the leaves up: box i of a level holds boxes 2i and 2i + 1 of the one below.
    let mut levels = vec![boxes];
    while let Some(level) = levels.last().filter(|level| level.len() > 1) {
        levels.push(level.chunks(2).map(|pair| pair[0].union(pair[pair.len() - 1])).collect());
    }
    // Descend with pairs of boxes. A pair that is apart rules out all pairs of its leaves.
    let mut pending = vec![(levels.len() - 1, 0, 0)];
    while let Some((level, i, j)) = pending.pop() {
        tries = tries.checked_sub(1)?;
        if j >= levels[level].len() || !levels[level][i].overlaps(levels[level][j]) {
            continue;
        }
        if level > 0 {
            // The last one pushed is taken first, so pairs are tested roughly in the order of the sequence.
            let children = [(1, 1), (1, 0), (0, 1), (0, 0)].map(|(di, dj)| (level - 1, 2 * i + di, 2 * j + dj));
            pending.extend(children.into_iter().filter(|(_, i, j)| i <= j));
        } else if let Some(found) = (i < j).then(|| test(i, j)).flatten() {
            return Some(found);
        }
    }
    None
}
