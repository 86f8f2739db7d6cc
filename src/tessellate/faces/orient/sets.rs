//! Disjoint sets whose members each face with or against their set.

/// A forest. Each member's link is its parent, doubled, plus one if it faces against that parent.
pub(super) struct Sets {
    links: Vec<u32>,
}

impl Sets {
    pub fn new(count: usize) -> Self {
        Self { links: (0..count as u32).map(|member| member << 1).collect() }
    }

    /// The first member of a member's set, and whether the two face against each other.
    #[inline]
    pub fn find(&mut self, mut member: u32) -> (u32, bool) {
        let mut against = 0;
        loop {
            let link = self.links[member as usize];
            let parent_link = self.links[(link >> 1) as usize];
            if parent_link >> 1 == link >> 1 {
                return (link >> 1, (against ^ link) & 1 == 1);
            }
            // Linking to the grandparent halves the path for later searches.
            let shortcut = parent_link ^ (link & 1);
            self.links[member as usize] = shortcut;
            against ^= shortcut;
            member = shortcut >> 1;
        }
    }

    /// Puts two members in one set. Returns false if they are in one already, and face otherwise than is said here.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32, are_against: bool) -> bool {
        let (first_of_a, a_is_against) = self.find(a);
        let (first_of_b, b_is_against) = self.find(b);
        let firsts_are_against = a_is_against ^ b_is_against ^ are_against;
        if first_of_a == first_of_b {
            return !firsts_are_against;
        }
        self.links[first_of_a.max(first_of_b) as usize] =
            first_of_a.min(first_of_b) << 1 | u32::from(firsts_are_against);
        true
    }
}
