//! A cheap likeness of a mesh that is repeated thousands of times, each a few pixels long.

use glam::{DVec3, I64Vec3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::bounds::Bounds;
use crate::tessellate::plan::records::VERTEX_WORDS;

/// Metres that a flat mesh is taken to be thick, so that it can be divided into cells.
const LEAST_SIZE: f64 = 1e-9;

/// Points, and triangles that index them.
pub(super) struct Triangles {
    pub points: Vec<DVec3>,
    pub corners: Vec<[usize; 3]>,
}

impl Triangles {
    /// From three vertices for each.
    pub fn of_vertices(vertices: &[[f32; VERTEX_WORDS]]) -> Self {
        let points = vertices.iter().map(|vertex| Vec3::from_slice(vertex).as_dvec3()).collect();
        let corners = (0..vertices.len() / 3).map(|triangle| [0, 1, 2].map(|corner| 3 * triangle + corner)).collect();
        Self { points, corners }
    }

    /// Merges the points in each cell of a grid. Every axis has at least two cells, so a speck keeps some volume.
    pub fn clustered(&self, largest_cell: f64) -> Self {
        let bounds = Bounds::around(self.points.iter().copied());
        let size = bounds.size().max(DVec3::splat(LEAST_SIZE));
        let cells = (size / largest_cell).ceil().max(DVec3::splat(2.0));

        // Each cell that holds points gets a number, and becomes their mean.
        let mut numbers = FxHashMap::<I64Vec3, usize>::default();
        let mut sums = Vec::<(DVec3, f64)>::new();
        let mut merged = Vec::with_capacity(self.points.len());
        for &point in &self.points {
            let cell = ((point - bounds.low) / size * cells).min(cells - 1.0).as_i64vec3();
            let number = *numbers.entry(cell).or_insert_with(|| {
                sums.push((DVec3::ZERO, 0.0));
                sums.len() - 1
            });
            let (sum, count) = &mut sums[number];
            *sum += point;
            *count += 1.0;
            merged.push(number);
        }

        // A triangle stays if it still has three corners, and no earlier one has the same three.
        let mut known = FxHashSet::default();
        let is_kept = |triangle: &[usize; 3]| {
            let mut sorted = *triangle;
            sorted.sort_unstable();
            sorted[0] < sorted[1] && sorted[1] < sorted[2] && known.insert(sorted)
        };
        let corners = self.corners.iter().map(|triangle| triangle.map(|index| merged[index])).filter(is_kept).collect();
        Self { points: sums.into_iter().map(|(sum, count)| sum / count).collect(), corners }
    }

    /// Three vertices for each triangle, with its normal.
    pub fn flat_vertices(&self) -> Vec<[f32; VERTEX_WORDS]> {
        let of_triangle = |triangle: &[usize; 3]| {
            let points @ [a, b, c] = triangle.map(|index| self.points[index]);
            let normal = (b - a).cross(c - a).normalize_or(DVec3::Y).as_vec3();
            points.map(|point| bytemuck::cast([point.as_vec3(), normal]))
        };
        self.corners.iter().flat_map(of_triangle).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stand_in_keeps_separate_parts_apart() {
        let mut points = Vec::new();
        let mut corners = Vec::new();
        for start in [0.0, 9.0] {
            for (i, j) in (0..20).flat_map(|i| (0..20).map(move |j| (f64::from(i) / 20.0, f64::from(j) / 20.0))) {
                corners.push([0, 1, 2].map(|corner| points.len() + corner));
                let triangle = [(0.0, 0.0), (0.05, 0.0), (0.0, 0.05)];
                points.extend(triangle.map(|(x, y)| DVec3::new(start + i + x, j + y, 0.0)));
            }
        }
        let likeness = Triangles { points, corners }.clustered(0.33);
        assert!((4..80).contains(&likeness.corners.len()), "{}", likeness.corners.len());
        for triangle in &likeness.corners {
            let sides = triangle.map(|index| likeness.points[index].x < 5.0);
            assert!(sides == [true; 3] || sides == [false; 3]);
        }
    }
}
