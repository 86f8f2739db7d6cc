//! Triangles in f64 that share their points: the form of operands and results.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::facet::Side;
use crate::geometry::bounds::Bounds;

#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle {
    /// Indices of points, anticlockwise seen from outside.
    pub corners: [u32; 3],
    pub side: Side,
}

impl Triangle {
    pub fn edges(&self) -> [(u32, u32); 3] {
        let [a, b, c] = self.corners;
        [(a, b), (b, c), (c, a)]
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Mesh {
    pub points: Vec<DVec3>,
    pub triangles: Vec<Triangle>,
}

/// The unit normal of a triangle, unless it has no area.
pub(super) fn normal_of([a, b, c]: [DVec3; 3]) -> Option<DVec3> {
    (b - a).cross(c - a).try_normalize()
}

impl Mesh {
    pub fn corners(&self, triangle: &Triangle) -> [DVec3; 3] {
        triangle.corners.map(|corner| self.points[corner as usize])
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied())
    }

    /// The box around each triangle.
    pub fn boxes(&self) -> impl Iterator<Item = Bounds> + '_ {
        self.triangles.iter().map(|triangle| Bounds::around(self.corners(triangle)))
    }

    pub fn volume(&self) -> f64 {
        let cone = |triangle: &Triangle| {
            let [a, b, c] = self.corners(triangle).map(|corner| corner - self.points[0]);
            a.dot(b.cross(c)) / 6.0
        };
        self.triangles.iter().map(cone).sum()
    }

    /// Whether each edge is answered by one that runs the other way.
    pub fn is_closed(&self) -> bool {
        let mut edges: Vec<(u32, u32)> = self.triangles.iter().flat_map(Triangle::edges).collect();
        let mut answers: Vec<(u32, u32)> = edges.iter().map(|&(from, to)| (to, from)).collect();
        edges.sort_unstable();
        answers.sort_unstable();
        edges == answers
    }

    pub fn append(&mut self, other: &Self) {
        let first = self.points.len() as u32;
        self.points.extend(&other.points);
        let moved = |triangle: &Triangle| Triangle { corners: triangle.corners.map(|at| first + at), ..*triangle };
        self.triangles.extend(other.triangles.iter().map(moved));
    }

    /// Makes one point of all that are at the very same place.
    pub fn join_equal_points(&mut self) {
        let mut firsts = FxHashMap::with_capacity_and_hasher(self.points.len(), Default::default());
        let first_at = |(point, index): (&DVec3, u32)| {
            // Adding zero makes -0 equal to 0. The rotation brings the bits that differ to where the hash looks.
            let key = (*point + 0.0).to_array().map(|number| number.to_bits().rotate_left(32));
            *firsts.entry(key).or_insert(index)
        };
        let targets: Vec<u32> = self.points.iter().zip(0..).map(first_at).collect();
        self.merge_points(&targets);
    }

    /// Closes up short edges, moving no point by more than `reach` metres. A closed mesh stays closed.
    pub fn collapse_short_edges(&mut self, reach: f64) {
        // Points are gathered in clusters, each around a leader that stays where it is.
        let mut leaders: Vec<u32> = (0..self.points.len() as u32).collect();
        let mut radii = vec![0.0; self.points.len()];
        let mut has_merged = false;
        for (from, to) in self.triangles.iter().flat_map(Triangle::edges) {
            let mut pair = [from, to].map(|point| leader_of(&mut leaders, point) as usize);
            // The wider cluster keeps its leader, so that the merged one is as narrow as it can be.
            if radii[pair[0]] < radii[pair[1]] {
                pair.reverse();
            }
            let [kept, merged] = pair;
            let farthest = radii[merged] + self.points[kept].distance(self.points[merged]);
            if kept != merged && farthest <= reach {
                leaders[merged] = kept as u32;
                radii[kept] = farthest.max(radii[kept]);
                has_merged = true;
            }
        }
        if has_merged {
            let targets: Vec<u32> = (0..self.points.len() as u32).map(|point| leader_of(&mut leaders, point)).collect();
            self.merge_points(&targets);
            self.drop_fins();
            self.drop_unused_points();
        }
    }

    /// Replaces each point by its target, and drops the triangles that are left with fewer than three.
    fn merge_points(&mut self, targets: &[u32]) {
        self.triangles.retain_mut(|triangle| {
            triangle.corners = triangle.corners.map(|corner| targets[corner as usize]);
            triangle.edges().iter().all(|(from, to)| from != to)
        });
        self.drop_unused_points();
    }

    /// Drops pairs of triangles that lie back to back on the same three points, and so enclose nothing.
    fn drop_fins(&mut self) {
        let from_lowest = |mut corners: [u32; 3]| {
            let lowest = (0..3).min_by_key(|&at| corners[at]).unwrap_or(0);
            corners.rotate_left(lowest);
            corners
        };
        let mut unpaired = FxHashMap::default();
        let mut is_fin = vec![false; self.triangles.len()];
        for (index, triangle) in self.triangles.iter().enumerate() {
            let [a, b, c] = from_lowest(triangle.corners);
            if let Some(other) = unpaired.remove(&[a, c, b]) {
                is_fin[index] = true;
                is_fin[other] = true;
            } else {
                unpaired.insert([a, b, c], index);
            }
        }
        let mut is_fin = is_fin.into_iter();
        self.triangles.retain(|_| is_fin.next() == Some(false));
    }

    fn drop_unused_points(&mut self) {
        let mut numbers = vec![None; self.points.len()];
        let mut used = Vec::with_capacity(self.points.len());
        for corner in self.triangles.iter_mut().flat_map(|triangle| &mut triangle.corners) {
            *corner = *numbers[*corner as usize].get_or_insert_with(|| {
                used.push(self.points[*corner as usize]);
                used.len() as u32 - 1
            });
        }
        self.points = used;
    }
}

/// Follows the links from a point to the leader of its cluster, and halves that path for the next search.
fn leader_of(leaders: &mut [u32], mut point: u32) -> u32 {
    while leaders[point as usize] != point {
        leaders[point as usize] = leaders[leaders[point as usize] as usize];
        point = leaders[point as usize];
    }
    point
}
