//! A mesh without normals that gets simpler level by level, and knows how far it has strayed.

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::patch::Patch;
use super::simplify::{normal, simplify};
use crate::geometry::bounds::Bounds;
use crate::kernels::mesh::ChunkMesh;
use crate::output::gltf::compress::{renumber, reorder_for_codec};

/// The cosine below which two triangles meet in a crease: about 35 degrees.
const CREASE: f32 = 0.82;

/// The normals at a point that a triangle is compared with.
const RECENT_NORMALS: usize = 16;

#[derive(Default)]
pub(super) struct Sketch {
    points: Vec<DVec3>,
    /// For each point, how far the triangles around it may be from the mesh that the sketch began as.
    strays: Vec<f64>,
    triangles: Vec<[u32; 3]>,
}

impl Sketch {
    pub fn of_chunk(mesh: &ChunkMesh<'_>, transform: &DAffine3) -> Self {
        let in_shape = mesh.positions(DAffine3::from_translation(mesh.chunk.origin));
        Self {
            points: in_shape.map(|point| transform.transform_point3(point)).collect(),
            strays: vec![0.0; mesh.vertices.len()],
            triangles: mesh.triangles().map(|corners| corners.map(|corner| corner as u32)).collect(),
        }
    }

    /// All the parts, with equal points made one.
    pub fn joined(parts: &[Self]) -> Self {
        let mut whole = Self::default();
        let mut numbers = FxHashMap::<[u64; 3], u32>::default();
        numbers.reserve(parts.iter().map(|part| part.points.len()).sum());
        for part in parts {
            let mut number = |(&point, &stray): (&DVec3, &f64)| {
                // Adding zero turns -0 into 0. Points on a grid have only zeros in their low bits, hence the rotation.
                let key = (point + 0.0).to_array().map(|coordinate| coordinate.to_bits().rotate_left(32));
                let number = *numbers.entry(key).or_insert(whole.points.len() as u32);
                match whole.strays.get_mut(number as usize) {
                    Some(known) => *known = known.max(stray),
                    None => {
                        whole.points.push(point);
                        whole.strays.push(stray);
                    }
                }
                number
            };
            let new_numbers: Vec<u32> = part.points.iter().zip(&part.strays).map(&mut number).collect();
            let renumbered = part.triangles.iter().map(|corners| corners.map(|corner| new_numbers[corner as usize]));
            whole.triangles.extend(renumbered.filter(|[a, b, c]| a != b && b != c && c != a));
        }
        whole
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    fn corners(&self, triangle: [u32; 3]) -> [DVec3; 3] {
        triangle.map(|corner| self.points[corner as usize])
    }

    /// Whether it is less than `error` across, or so slender that its girth is less.
    pub fn is_smaller_than(&self, error: f64) -> bool {
        let across = Bounds::around(self.points.iter().copied()).size().length();
        let area: f64 = self.triangles.iter().map(|&triangle| normal(self.corners(triangle)).length() / 2.0).sum();
        self.triangles.is_empty() || across < error || area < error * across / 2.0
    }

    /// For each point, whether it is on the rim where the chunks with these bounds, which are elsewhere, take over.
    pub fn rim_towards(&self, elsewhere: &[Bounds]) -> Vec<bool> {
        let own = Bounds::around(self.points.iter().copied());
        let neighbours: Vec<&Bounds> = elsewhere.iter().filter(|bounds| bounds.overlaps(own)).collect();
        let is_within = |&point: &DVec3| neighbours.iter().any(|bounds| bounds.overlaps(Bounds::around([point])));
        let is_near: Vec<bool> = self.points.iter().map(is_within).collect();
        let edges = self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let near: FxHashSet<[u32; 2]> = edges.filter(|edge| edge.iter().all(|&end| is_near[end as usize])).collect();
        let mut is_on_rim = vec![false; self.points.len()];
        for end in near.iter().filter(|&&[from, to]| !near.contains(&[to, from])).flatten() {
            is_on_rim[*end as usize] = true;
        }
        is_on_rim
    }

    /// Merges points into their neighbours for as long as the surface stays within `allowed` of where it began.
    pub fn simplify(&mut self, allowed: f64, is_pinned: &[bool]) {
        simplify(&self.points, &mut self.strays, &mut self.triangles, is_pinned, allowed);
        let kept = renumber(&mut self.triangles, self.points.len());
        self.points = kept.iter().map(|&old| self.points[old as usize]).collect();
        self.strays = kept.iter().map(|&old| self.strays[old as usize]).collect();
    }

    /// With normals, which are shared where triangles meet smoothly.
    pub fn shaded(&self, is_pinned: &[bool]) -> Patch {
        let mut patch = Patch { triangles: reorder_for_codec(&self.triangles, self.points.len()), ..Patch::default() };
        // The vertices of each point, with the direction of the first triangle that each had.
        let mut vertices_of = vec![Vec::<(u32, glam::Vec3)>::new(); self.points.len()];
        for triangle in &mut patch.triangles {
            let weighted = normal(self.corners(*triangle)).as_vec3();
            let direction = weighted.normalize_or(glam::Vec3::Y);
            for corner in triangle {
                let point = *corner as usize;
                let mut known = vertices_of[point].iter().rev().take(RECENT_NORMALS);
                if let Some(&(vertex, _)) = known.find(|(_, first)| first.dot(direction) > CREASE) {
                    patch.normals[vertex as usize] += weighted;
                    *corner = vertex;
                    continue;
                }
                *corner = patch.positions.len() as u32;
                vertices_of[point].push((*corner, direction));
                patch.positions.push(self.points[point]);
                patch.normals.push(if weighted == glam::Vec3::ZERO { direction } else { weighted });
                patch.pinned.extend(is_pinned[point].then_some(*corner));
            }
        }
        patch
    }
}
