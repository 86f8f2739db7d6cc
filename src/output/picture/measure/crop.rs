//! A block that is cut out of the model.

use glam::{DAffine3, DVec3, Vec3};

use super::survey::{ChunkUse, Survey};
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::kernels::mesh::ChunkMesh;
use crate::tessellate::plan::records::VERTEX_WORDS;

#[derive(Clone, Copy)]
pub(crate) struct Crop {
    /// From the model's coordinates to the block's.
    pub to_block: DAffine3,
    pub bounds: Bounds,
}

/// A corner of a triangle that is being cropped.
#[derive(Clone, Copy)]
struct Corner {
    in_block: DVec3,
    position: Vec3,
    normal: Vec3,
}

impl Crop {
    /// A box, in the block's coordinates, around some points of the model.
    pub fn bounds_of(&self, points: impl IntoIterator<Item = DVec3>) -> Bounds {
        Bounds::around(points.into_iter().map(|point| self.to_block.transform_point3(point)))
    }

    /// Three vertices for each triangle of the part of a chunk that lies in the block, in the chunk's coordinates.
    pub fn triangles(&self, mesh: ChunkMesh<'_>, used: &ChunkUse) -> Vec<[f32; VERTEX_WORDS]> {
        let in_block: Vec<DVec3> = mesh.positions(self.to_block * used.to_model).collect();
        let corner = |index: usize| {
            let [position, normal] = bytemuck::cast(mesh.vertices[index]);
            Corner { in_block: in_block[index], position, normal }
        };
        let mut vertices = Vec::new();
        for triangle in mesh.triangles() {
            let around = Bounds::around(triangle.map(|index| in_block[index]));
            if !around.overlaps(self.bounds) {
                continue;
            }
            // Sutherland and Hodgman: the polygon loses what lies outside each face in turn, and stays convex.
            let mut polygon: Vec<Corner> = triangle.map(corner).into();
            if self.bounds.union(around) != self.bounds {
                for axis in 0..3 {
                    polygon = clipped(&polygon, |point| point[axis] - self.bounds.low[axis]);
                    polygon = clipped(&polygon, |point| self.bounds.high[axis] - point[axis]);
                }
            }
            for last in 2..polygon.len() {
                let fan = [polygon[0], polygon[last - 1], polygon[last]];
                vertices.extend(fan.map(|one| bytemuck::cast::<_, [f32; VERTEX_WORDS]>([one.position, one.normal])));
            }
        }
        vertices
    }

    /// The corners of all that lies in the block, in the model's coordinates.
    pub fn points(&self, survey: Survey<'_>) -> Result<Vec<DVec3>, Error> {
        let selected = survey.select(|_, corners| self.bounds_of(corners).overlaps(self.bounds));
        survey.measure(&selected, |mesh, uses| {
            let of_use = |used: &ChunkUse| {
                let to_model = used.to_model;
                let vertices = self.triangles(mesh, used).into_iter();
                vertices.map(move |vertex| to_model.transform_point3(Vec3::from_slice(&vertex).as_dvec3()))
            };
            uses.iter().flat_map(of_use).collect()
        })
    }
}

/// The part of a convex polygon where `depth` is not negative.
fn clipped(polygon: &[Corner], depth: impl Fn(DVec3) -> f64) -> Vec<Corner> {
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (index, &from) in polygon.iter().enumerate() {
        let to = polygon[(index + 1) % polygon.len()];
        let [first, second] = [from, to].map(|corner| depth(corner.in_block));
        if first >= 0.0 {
            kept.push(from);
        }
        if (first >= 0.0) != (second >= 0.0) {
            let share = first / (first - second);
            kept.push(Corner {
                in_block: from.in_block.lerp(to.in_block, share),
                position: from.position.lerp(to.position, share as f32),
                normal: from.normal.lerp(to.normal, share as f32),
            });
        }
    }
    kept
}
