//! The triangles of one item while they are worked on.

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::repeats::repeats;
use crate::geometry::bounds::Bounds;
use crate::tessellate::triangulate::Triangle;

/// Points or triangles. Fewer do not repay handing them to another thread.
pub(super) const TASK_ITEMS: usize = 1 << 14;

pub(super) struct Soup {
    pub points: Vec<DVec3>,
    pub triangles: Vec<Triangle>,
    /// For each triangle, the face that it is part of. The triangles of a face stand together.
    pub faces: Vec<u32>,
    /// Each triangle as it was before welding, if its normals will be looked up by that. Else empty.
    pub unwelded: Vec<Triangle>,
}

/// Keeps the items whose positions pass `is_kept`.
pub(super) fn retain_at<T>(items: &mut Vec<T>, is_kept: impl Fn(usize) -> bool) {
    let mut positions = 0..;
    items.retain(|_| positions.next().is_some_and(&is_kept));
}

/// The nearest whole number, and never -0, so that equal points have equal bits. `f64::round` is a slow call on x86-64.
#[inline]
fn rounded(number: f64) -> f64 {
    /// From here on f64 holds only whole numbers, so a sum with this has lost its fraction.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let shift = if number.abs() < WHOLE { WHOLE.copysign(number) } else { 0.0 };
    number + shift - shift
}

impl Soup {
    /// Each triangle is a face.
    pub fn new(points: Vec<DVec3>, triangles: Vec<Triangle>) -> Self {
        let faces = (0..triangles.len() as u32).into_par_iter().with_min_len(TASK_ITEMS).collect();
        Self { points, triangles, faces, unwelded: Vec::new() }
    }

    #[inline]
    pub fn corners_of(&self, &[a, b, c]: &Triangle) -> [DVec3; 3] {
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// Points the way that a triangle faces, and is as long as twice its area.
    #[inline]
    pub fn facing(&self, triangle: &Triangle) -> DVec3 {
        let [a, b, c] = self.corners_of(triangle);
        (b - a).cross(c - a)
    }

    #[inline]
    pub fn bounds_of(&self, triangle: &Triangle) -> Bounds {
        let [a, b, c] = self.corners_of(triangle);
        Bounds { low: a.min(b).min(c), high: a.max(b).max(c) }
    }

    /// Moves the points into the output's coordinates, where Y is up, and returns the box around them.
    pub fn place(&mut self, to_output: &DAffine3) -> Bounds {
        let place_all = |points: &mut [DVec3]| {
            points.iter_mut().for_each(|point| *point = to_output.transform_point3(*point));
            Bounds::around(points.iter().copied())
        };
        self.points.par_chunks_mut(TASK_ITEMS).map(place_all).reduce(|| Bounds::EMPTY, Bounds::union)
    }

    /// Rounds the points to multiples of `unit`, a power of two. Of points that are then equal, the triangles use the
    /// first, and those that lose a corner by that are dropped.
    pub fn weld(&mut self, unit: f64, keeps_unwelded: bool) {
        let steps_a_metre = unit.recip();
        let round_all = |points: &mut [DVec3]| {
            points.iter_mut().for_each(|point| *point = (*point * steps_a_metre).map(rounded) * unit)
        };
        self.points.par_chunks_mut(TASK_ITEMS).for_each(round_all);
        if keeps_unwelded {
            self.unwelded = self.triangles.clone();
        }

        let repeated = repeats(self.points.len(), |point| self.points[point].to_array().map(f64::to_bits));
        if !repeated.is_empty() {
            let mut welded: Vec<u32> = (0..self.points.len() as u32).collect();
            repeated.into_iter().for_each(|repeat| welded[repeat.index as usize] = repeat.first);
            let corners = self.triangles.as_flattened_mut().par_iter_mut().with_min_len(TASK_ITEMS);
            corners.for_each(|corner| *corner = welded[*corner as usize]);
        }

        let is_collapsed = |[a, b, c]: &Triangle| a == b || b == c || c == a;
        if self.triangles.par_chunks(TASK_ITEMS).any(|triangles| triangles.iter().any(is_collapsed)) {
            self.drop_triangles(&self.triangles.iter().map(is_collapsed).collect::<Vec<_>>());
        }
    }

    /// `is_dropped` has an entry for each triangle.
    pub fn drop_triangles(&mut self, is_dropped: &[bool]) {
        retain_at(&mut self.triangles, |at| !is_dropped[at]);
        retain_at(&mut self.faces, |at| !is_dropped[at]);
        retain_at(&mut self.unwelded, |at| !is_dropped[at]);
    }

    /// Makes a triangle face the other way.
    pub fn turn(&mut self, triangle: usize) {
        self.triangles[triangle].swap(1, 2);
        if let Some(unwelded) = self.unwelded.get_mut(triangle) {
            unwelded.swap(1, 2);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn rounding_agrees_with_the_standard_library() {
        for size in [0.0f64, 0.3, 0.5, 1.5, 2.5, 7.51, 123_456.49, 4.4e15 + 0.5, 4.6e15 + 1.0, 1e300] {
            for number in [size, -size] {
                assert_eq!(super::rounded(number).to_bits(), (number.round_ties_even() + 0.0).to_bits(), "{number}");
            }
        }
    }
}
