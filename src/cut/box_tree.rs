//! Finds the boxes that overlap another, among many.

use crate::geometry::bounds::Bounds;

/// Boxes that are compared one by one rather than divided further.
const LEAF_SIZE: usize = 4;

/// A balanced tree: each node holds a range of the boxes, and its two children the halves of that range.
pub(super) struct BoxTree {
    /// Each with its place in the list that the tree was made of.
    boxes: Vec<(Bounds, usize)>,
    /// The box around each node. The children of node n are 2n + 1 and 2n + 2.
    nodes: Vec<Bounds>,
}

impl BoxTree {
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let mut boxes: Vec<(Bounds, usize)> = boxes.zip(0..).collect();
        let leaves = boxes.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut nodes = vec![Bounds::EMPTY; 2 * leaves];
        divide(&mut boxes, 0, &mut nodes);
        Self { boxes, nodes }
    }

    /// Replaces the contents of `found` by the places of the boxes that overlap `query`.
    pub fn find(&self, query: Bounds, found: &mut Vec<usize>) {
        found.clear();
        self.search(0, &self.boxes, query, found);
    }

    fn search(&self, node: usize, boxes: &[(Bounds, usize)], query: Bounds, found: &mut Vec<usize>) {
        if !self.nodes[node].overlaps(query) {
            return;
        }
        if boxes.len() <= LEAF_SIZE {
            found.extend(boxes.iter().filter(|(bounds, _)| bounds.overlaps(query)).map(|(_, place)| place));
            return;
        }
        let (low, high) = boxes.split_at(boxes.len() / 2);
        self.search(2 * node + 1, low, query, found);
        self.search(2 * node + 2, high, query, found);
    }
}

/// Orders the boxes of a node so that its halves lie apart, along the axis on which their centres spread most.
fn divide(boxes: &mut [(Bounds, usize)], node: usize, nodes: &mut [Bounds]) {
    if boxes.len() <= LEAF_SIZE {
        nodes[node] = boxes.iter().fold(Bounds::EMPTY, |all, (bounds, _)| all.union(*bounds));
        return;
    }
    let axis = Bounds::around(boxes.iter().map(|(bounds, _)| bounds.centre())).size().max_position();
    let half = boxes.len() / 2;
    boxes.select_nth_unstable_by(half, |(a, _), (b, _)| a.centre()[axis].total_cmp(&b.centre()[axis]));
    let (low, high) = boxes.split_at_mut(half);
    divide(low, 2 * node + 1, nodes);
    divide(high, 2 * node + 2, nodes);
    nodes[node] = nodes[2 * node + 1].union(nodes[2 * node + 2]);
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::{Bounds, BoxTree};

    #[test]
    fn it_finds_what_comparing_all_boxes_finds() {
        let scattered = |index: u32| {
            let centre = (DVec3::new(0.618, 0.414, 0.732) * f64::from(index)).fract();
            Bounds::around([centre]).grown(0.02 * f64::from(index % 7))
        };
        for count in 0..70 {
            let boxes: Vec<Bounds> = (0..count).map(scattered).collect();
            let tree = BoxTree::new(boxes.iter().copied());
            let mut found = Vec::new();
            for query in (100..120).map(scattered) {
                tree.find(query, &mut found);
                found.sort_unstable();
                let expected: Vec<usize> = (0..boxes.len()).filter(|&index| boxes[index].overlaps(query)).collect();
                assert_eq!(found, expected);
            }
        }
    }
}
