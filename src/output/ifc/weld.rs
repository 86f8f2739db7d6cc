//! Joins the chunks of one shape into one set of points, since IFC tells a closed surface by its indices.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use crate::kernels::mesh::ChunkMesh;

/// The mesh of one item, in the item's coordinates and in metres. No point is repeated.
pub(super) struct Triangles {
    pub points: Vec<DVec3>,
    /// Indices from 0, anticlockwise seen from outside.
    pub corners: Vec<[u32; 3]>,
    /// Metres to which a coordinate may be rounded.
    pub resolution: f64,
}

#[derive(Default)]
pub(super) struct Welder {
    /// The index of each point, by its bits.
    numbers: FxHashMap<[u64; 3], u32>,
    points: Vec<DVec3>,
    corners: Vec<[u32; 3]>,
}

impl Welder {
    pub fn add(&mut self, mesh: &ChunkMesh<'_>, to_item: &DAffine3) {
        let positions: Vec<DVec3> = mesh.positions(DAffine3::from_translation(mesh.chunk.origin)).collect();
        // Spares a look-up each time that a vertex is used again.
        let mut numbers = vec![None; positions.len()];
        for triangle in mesh.triangles() {
            let [a, b, c] = triangle.map(|corner| positions[corner]);
            if a == b || b == c || c == a {
                continue;
            }
            let number =
                |corner: usize| *numbers[corner].get_or_insert_with(|| self.number(positions[corner], to_item));
            let corners = triangle.map(number);
            self.corners.push(corners);
        }
    }

    fn number(&mut self, position: DVec3, to_item: &DAffine3) -> u32 {
        // Adding zero turns -0 into 0. The bits are rotated, since points on a grid have only zeros in their low ones.
        let key = (position + 0.0).to_array().map(|number| number.to_bits().rotate_left(32));
        *self.numbers.entry(key).or_insert_with(|| {
            self.points.push(to_item.transform_point3(position));
            self.points.len() as u32 - 1
        })
    }

    pub fn finish(self, resolution: f64) -> Triangles {
        Triangles { points: self.points, corners: self.corners, resolution }
    }
}
