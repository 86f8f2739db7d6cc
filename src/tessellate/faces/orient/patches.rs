//! Joins triangles into patches across the edges that have exactly two faces.

use super::sets::Sets;
use crate::tessellate::triangulate::{Triangle, edges};

/// One triangle's use of an edge whose lower point is known. They sort by the higher point.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Use(u64);

impl Use {
    fn new(from: u32, to: u32, triangle: u32) -> Self {
        Self(u64::from(from.max(to)) << 32 | u64::from(triangle) << 1 | u64::from(from < to))
    }

    fn high(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn triangle(self) -> u32 {
        self.0 as u32 >> 1
    }

    /// Whether the triangle passes the edge from its lower point to its higher.
    fn is_upward(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A triangle's use of an edge that has one face, or more than two.
pub(super) struct LooseEdge {
    /// The lower point and the higher.
    pub ends: (u32, u32),
    pub triangle: u32,
    pub is_upward: bool,
}

pub(super) struct Patches {
    /// Of triangles.
    pub sets: Sets,
    /// The uses of one edge stand together.
    pub loose: Vec<LooseEdge>,
    /// Triangles of patches that cannot be wound one way, as a Möbius strip cannot.
    pub twisted: Vec<u32>,
    /// Edges with three faces, five, and so on.
    pub branching_edges: usize,
    /// Whether each edge has one face, or two that pass it in opposite directions.
    pub is_regular: bool,
}

/// The uses of all edges in order of their lower point, and where those of each point end. It is a counting sort.
fn uses_by_point(triangles: &[Triangle], point_count: usize) -> (Vec<Use>, Vec<u32>) {
    let mut next = vec![0u32; point_count];
    for triangle in triangles {
        for (from, to) in edges(triangle) {
            next[from.min(to) as usize] += 1;
        }
    }
    let mut total = 0;
    for slot in &mut next {
        total += std::mem::replace(slot, total);
    }
    let mut uses = vec![Use::default(); total as usize];
    for (index, triangle) in triangles.iter().enumerate() {
        for (from, to) in edges(triangle) {
            let slot = &mut next[from.min(to) as usize];
            uses[*slot as usize] = Use::new(from, to, index as u32);
            *slot += 1;
        }
    }
    (uses, next)
}

impl Patches {
    pub fn of(triangles: &[Triangle], point_count: usize) -> Self {
        let sets = Sets::new(triangles.len());
        let mut patches = Self { sets, loose: Vec::new(), twisted: Vec::new(), branching_edges: 0, is_regular: true };
        let (mut uses, ends) = uses_by_point(triangles, point_count);
        let mut start = 0;
        for (low, end) in (0..).zip(ends) {
            let at_point = &mut uses[start..end as usize];
            at_point.sort_unstable();
            for of_edge in at_point.chunk_by(|a, b| a.high() == b.high()) {
                patches.add_edge(low, of_edge);
            }
            start = end as usize;
        }
        patches
    }

    #[inline]
    fn add_edge(&mut self, low: u32, uses: &[Use]) {
        if let [a, b] = *uses {
            // Neighbours that face the same way pass their common edge in opposite directions.
            let are_against = a.is_upward() == b.is_upward();
            self.is_regular &= !are_against;
            if !self.sets.join(a.triangle(), b.triangle(), are_against) {
                self.twisted.push(a.triangle());
            }
            return;
        }
        self.is_regular &= uses.len() == 1;
        self.branching_edges += usize::from(uses.len() > 1 && uses.len() % 2 == 1);
        let loose =
            |used: &Use| LooseEdge { ends: (low, used.high()), triangle: used.triangle(), is_upward: used.is_upward() };
        self.loose.extend(uses.iter().map(loose));
    }
}
