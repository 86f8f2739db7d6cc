//! Which side of its boundary a face lies on.
//!
//! Each link that a path crosses takes it into the face or out of it. So one point whose side is known, a *witness*,
//! settles all others, in whichever direction the loops run.

use glam::DVec2;

/// Shares that no boundary is likely to have a point at, for placing a witness.
pub(super) const ODD_SHARES: DVec2 = DVec2::new(0.413_7, 0.587_1);
/// How far beside a link a witness is put, as a share of the size of the domain: nearer than any other link, and
/// farther than rounding.
const BESIDE: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Witness {
    pub at: DVec2,
    pub is_inside: bool,
}

impl Witness {
    /// From the direction of the longest link: the face lies to its left, unless it is reversed. `size` is that of the
    /// domain. With no link at all, the face is the whole surface.
    pub fn by_direction(links: &[[DVec2; 2]], size: DVec2, is_reversed: bool) -> Self {
        let way = |[from, to]: [DVec2; 2]| (to - from) / size;
        let longest = links.iter().copied().max_by(|&a, &b| way(a).length().total_cmp(&way(b).length()));
        let Some(link) = longest else { return Self { at: DVec2::ZERO, is_inside: true } };
        let left = way(link).normalize_or_zero().perp() * size * BESIDE;
        Self { at: link[0].lerp(link[1], ODD_SHARES.x) + left, is_inside: !is_reversed }
    }
}

pub(super) struct Region {
    links: Vec<[DVec2; 2]>,
    witness: Witness,
}

impl Region {
    pub fn new(links: Vec<[DVec2; 2]>, witness: Witness) -> Self {
        Self { links, witness }
    }

    /// With copies of the links one period to either side, for paths that leave the window.
    pub fn repeated(mut self, periods: [Option<f64>; 2]) -> Self {
        for (direction, period) in DVec2::AXES.into_iter().zip(periods) {
            let Some(period) = period else { continue };
            let shifted =
                |turns: f64| self.links.iter().map(move |link| link.map(|end| end + direction * period * turns));
            self.links = shifted(-1.0).chain(shifted(0.0)).chain(shifted(1.0)).collect();
        }
        self
    }

    pub fn contains(&self, point: DVec2) -> bool {
        let path = [self.witness.at, point];
        let crossings = self.links.iter().filter(|&&link| straddles(path, link) && straddles(link, path)).count();
        self.witness.is_inside == (crossings % 2 == 0)
    }
}

/// Whether two points lie on different sides of a line. One on the line counts as to its right, so a path through a
/// point of the boundary crosses exactly one of the two links there, or else both or neither.
pub(super) fn straddles([from, to]: [DVec2; 2], points: [DVec2; 2]) -> bool {
    let [first, second] = points.map(|point| (to - from).perp_dot(point - from) > 0.0);
    first != second
}
