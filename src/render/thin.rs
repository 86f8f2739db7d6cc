//! How wide a mesh looks, and lines that keep it visible where it would fall between samples.

use glam::{DAffine3, DVec3, Vec3};
use rustc_hash::FxHashSet;

use super::survey::transformed;
use crate::mesh::ChunkMesh;
use crate::overlap::Bounds;

/// A repeated mesh is drawn as its box if that is less than a pixel thick, or shorter than so many pixels.
const LONGEST_SPECK: f64 = 3.0;
const BOX_TRIANGLES: usize = 12;

/// A mesh as the picture has it, in pixels.
pub(super) struct Footprint {
    pub bounds: Bounds,
    /// Its area over its length.
    pub width: f64,
    /// Lines along it, if it is thin.
    pub lines: Vec<[Vec3; 2]>,
    /// From the unit cube to the picture, if a box stands in for it.
    pub stand_in: Option<DAffine3>,
}

/// Measures each occurrence of one mesh.
pub(super) struct Gauge<'a> {
    mesh: ChunkMesh<'a>,
    /// From the unit cube to the mesh's box.
    to_box: DAffine3,
    is_closed: bool,
    may_be_a_box: bool,
}

impl<'a> Gauge<'a> {
    pub fn new(mesh: ChunkMesh<'a>, is_closed: bool, is_repeated: bool) -> Self {
        let [low, high] = mesh.bounds().map(|corner| Vec3::from(corner).as_dvec3());
        // A box with no thickness would have no normals.
        let to_box = DAffine3::from_translation(low) * DAffine3::from_scale((high - low).max(DVec3::splat(1e-4)));
        Self { mesh, to_box, is_closed, may_be_a_box: is_repeated && mesh.chunk.index_count > 3 * BOX_TRIANGLES }
    }

    /// Only what is narrower than `thin` pixels gets lines.
    pub fn footprint(&self, to_picture: DAffine3, thin: f64) -> Footprint {
        let cube = to_picture * self.to_box;
        let mut sides = [cube.matrix3.x_axis, cube.matrix3.y_axis, cube.matrix3.z_axis];
        sides.sort_by(|a, b| a.length().total_cmp(&b.length()));
        let bounds = transformed(Bounds { low: DVec3::ZERO, high: DVec3::ONE }, cube);
        if self.may_be_a_box && (sides[1].length() < 1.0 || sides[2].length() < LONGEST_SPECK) {
            let line = [-0.5, 0.5].map(|end| (bounds.centre() + end * sides[2]).as_vec3());
            return Footprint { bounds, width: sides[1].length(), lines: vec![line], stand_in: Some(cube) };
        }
        let points: Vec<DVec3> = self.mesh.positions(to_picture).collect();
        let corners = || self.mesh.triangles().map(|triangle| triangle.map(|index| points[index]));
        let area: f64 = corners().map(|[a, b, c]| (b - a).cross(c - a).z.abs() / 2.0).sum();
        let bounds = Bounds::around(points.iter().copied());
        let width = area / if self.is_closed { 2.0 } else { 1.0 } / bounds.size().truncate().length().max(1e-9);
        let lines = if width < thin { longest_edges(corners()) } else { Vec::new() };
        Footprint { bounds, width, lines, stand_in: None }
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
