//! A cheap likeness of a mesh that is repeated thousands of times, each a few pixels long.

use glam::{DVec3, I64Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::bounds::Bounds;
use crate::tessellate::plan::records::VERTEX_WORDS;

/// Points, and triangles that index them.
pub(super) struct Triangles {
    pub points: Vec<DVec3>,
    pub corners: Vec<[usize; 3]>,
}

impl Triangles {
    /// Merges the points in each cell of a grid. Every axis has at least two cells, so a speck keeps some volume.
    pub fn clustered(&self, largest_cell: f64) -> Self {
        let bounds = Bounds::around(self.points.iter().copied());
        let size = bounds.size().max(DVec3::splat(1e-9));
        let cells = (size / largest_cell).ceil().max(DVec3::splat(2.0));
        let (mut numbers, mut sums) = (FxHashMap::<I64Vec3, usize>::default(), Vec::<(DVec3, f64)>::new());
        let merge = |&point: &DVec3| {
            let cell = ((point - bounds.low) / size * cells).min(cells - 1.0).as_i64vec3();
            let number = *numbers.entry(cell).or_insert_with(|| {
                sums.push((DVec3::ZERO, 0.0));
                sums.len() - 1
            });
            sums[number] = (sums[number].0 + point, sums[number].1 + 1.0);
            number
        };
        let merged: Vec<usize> = self.points.iter().map(merge).collect();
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
