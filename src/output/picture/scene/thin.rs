//! How wide a mesh looks, and lines that keep it visible where it would fall between samples.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashSet;

use crate::geometry::bounds::Bounds;

/// Pixels that a mesh is taken to be long at least, so that a point has a width too.
const LEAST_LENGTH: f64 = 1e-9;

/// A mesh as the picture has it, in pixels.
pub(super) struct Footprint {
    pub bounds: Bounds,
    /// Its area over its length.
    pub width: f64,
    /// Lines along it, if it is thin.
    pub lines: Vec<[Vec3; 2]>,
}

impl Footprint {
    /// Only what is narrower than `thin` pixels gets lines.
    pub fn new(points: &[DVec3], triangles: &[[usize; 3]], is_closed: bool, thin: f64) -> Self {
        let corners = || triangles.iter().map(|triangle| triangle.map(|index| points[index]));
        let area: f64 = corners().map(|[a, b, c]| (b - a).cross(c - a).z.abs() / 2.0).sum();
        // A solid covers its silhouette twice, with its front and with its back.
        let covers = if is_closed { 2.0 } else { 1.0 };
        let bounds = Bounds::around(points.iter().copied());
        let width = area / covers / bounds.size().truncate().length().max(LEAST_LENGTH);
        let lines = if width < thin { longest_edges(corners()) } else { Vec::new() };
        Self { bounds, width, lines }
    }
}

/// The longest edge of each triangle, but only one between any two pixels.
fn longest_edges(triangles: impl Iterator<Item = [DVec3; 3]>) -> Vec<[Vec3; 2]> {
    let length = |[a, b]: [DVec3; 2]| (b - a).truncate().length_squared();
    let longer = |first, second| if length(second) > length(first) { second } else { first };
    let mut joined = FxHashSet::default();
    let is_new = |edge: &[DVec3; 2]| {
        let [a, b] = edge.map(|end| (end.x as i32, end.y as i32));
        joined.insert((a.min(b), a.max(b)))
    };
    let edges = triangles.map(|[a, b, c]| longer(longer([a, b], [b, c]), [c, a]));
    edges.filter(is_new).map(|edge| edge.map(|end| end.as_vec3())).collect()
}
