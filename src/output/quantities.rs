//! Volumes and areas of the mesh, with bounds on how far those of the exact shape can be from them.
//!
//! The exact surface is within the tolerance of the mesh. Moving each vertex that far changes the volume by at most
//! tolerance × area, and the area by at most tolerance × the sum of its gradients at the vertices (both to first
//! order).

use std::collections::HashMap;

use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::extents::Extents;
use crate::kernels::mesh::{Batch, ChunkMesh};
use crate::tessellate::plan::{Element, MeshPlan};

/// Of one element, in cubic and square metres. `None` where it has no solid, or no mesh.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Quantities {
    pub volume: Option<f64>,
    /// Also `None` where a solid passes through itself, is not closed, or is missing.
    pub volume_error: Option<f64>,
    pub area: Option<f64>,
    pub area_error: Option<f64>,
    /// The first and last station of its mesh, in metres, if it is placed along a curve.
    #[serde(skip)]
    pub extent: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    /// Of the cone from the origin of the shape's first chunk.
    volume: f64,
    area: f64,
    /// Metres: square metres of area gained for each metre that the vertices move, at most.
    area_gradient: f64,
}

impl Sums {
    fn of(mesh: &ChunkMesh<'_>, apex: DVec3, matrix: DMat3) -> Self {
        let transform = DAffine3::from_mat3(matrix) * DAffine3::from_translation(mesh.chunk.origin - apex);
        let positions: Vec<DVec3> = mesh.positions(transform).collect();
        let mut gradients = vec![DVec3::ZERO; positions.len()];
        let mut volume = 0.0;
        let mut area = 0.0;
        for triangle in mesh.triangles() {
            let [a, b, c] = triangle.map(|corner| positions[corner]);
            let cross = (b - a).cross(c - a);
            let (normal, length) = cross.normalize_and_length();
            // Six times the tetrahedron from the apex, and twice the triangle.
            volume += a.dot(cross);
            area += length;
            // A corner adds area fastest by moving straight away from the opposite edge, in the triangle's plane.
            for (corner, opposite) in triangle.into_iter().zip([c - b, a - c, b - a]) {
                gradients[corner] += normal.cross(opposite);
            }
        }
        let area_gradient = gradients.iter().map(|gradient| gradient.length()).sum::<f64>() / 2.0;
        Self { volume: volume / 6.0, area: area / 2.0, area_gradient }
    }

    fn add(&mut self, other: Self) {
        self.volume += other.volume;
        self.area += other.area;
        self.area_gradient += other.area_gradient;
    }

    fn scaled(self, by: f64) -> Self {
        Self { volume: self.volume * by.powi(3), area: self.area * by * by, area_gradient: self.area_gradient * by }
    }
}

/// The share by which squared scales may differ and still be one scale with rounding.
const SCALE_ROUNDING: f64 = 1e-9;

/// The factor on all lengths, if a transform has just one.
fn uniform_scale(matrix: DMat3) -> Option<f64> {
    let squared = matrix.transpose() * matrix;
    let factor = squared.x_axis.x;
    squared.abs_diff_eq(DMat3::IDENTITY * factor, SCALE_ROUNDING * factor).then(|| factor.sqrt())
}

/// A chunk to measure: as it is, or as one occurrence stretches it.
struct Task<'a> {
    mesh: ChunkMesh<'a>,
    occurrence: Option<usize>,
    matrix: DMat3,
}

/// Measures each shape once, and again for each occurrence that stretches it unevenly.
pub(crate) struct Survey {
    shapes: Vec<Sums>,
    /// By occurrence.
    stretched: HashMap<usize, Sums>,
    extents: Extents,
}

impl Survey {
    pub fn new(plan: &MeshPlan) -> Self {
        Self {
            shapes: vec![Sums::default(); plan.shapes.len()],
            stretched: HashMap::new(),
            extents: Extents::new(plan),
        }
    }

    pub fn add(&mut self, batch: &Batch<'_>) {
        let plan = batch.plan;
        self.extents.add(batch);
        let mut tasks = Vec::new();
        for mesh in batch.meshes() {
            for &occurrence in &plan.shapes[mesh.chunk.shape].occurrences {
                let matrix = plan.occurrences[occurrence].transform.map(|transform| transform.matrix3);
                if let Some(matrix) = matrix.filter(|&matrix| uniform_scale(matrix).is_none()) {
                    tasks.push(Task { mesh, occurrence: Some(occurrence), matrix });
                }
            }
            tasks.push(Task { mesh, occurrence: None, matrix: DMat3::IDENTITY });
        }
        let measure = |task: &Task<'_>| {
            let first_chunk = plan.shapes[task.mesh.chunk.shape].chunks.start;
            Sums::of(&task.mesh, plan.chunks[first_chunk].origin, task.matrix)
        };
        let found: Vec<Sums> = tasks.par_iter().map(measure).collect();
        // Added in order, so that the totals do not depend on the threads.
        for (task, sums) in tasks.into_iter().zip(found) {
            match task.occurrence {
                Some(occurrence) => self.stretched.entry(occurrence).or_default().add(sums),
                None => self.shapes[task.mesh.chunk.shape].add(sums),
            }
        }
    }

    /// One for each of the plan's elements.
    pub fn finish(self, plan: &MeshPlan) -> Vec<Quantities> {
        let tolerance = plan.tolerance;
        let of_element = |(index, element): (usize, &Element)| {
            let mut total = Quantities { extent: self.extents.of(index), ..Quantities::default() };
            for at in element.occurrences.clone() {
                let occurrence = &plan.occurrences[at];
                let sums = match occurrence.transform.map_or(Some(1.0), |transform| uniform_scale(transform.matrix3)) {
                    Some(scale) => self.shapes[occurrence.shape].scaled(scale),
                    None => self.stretched.get(&at).copied().unwrap_or_default(),
                };
                *total.area.get_or_insert(0.0) += sums.area;
                *total.area_error.get_or_insert(0.0) += tolerance * sums.area_gradient;
                if plan.shapes[occurrence.shape].is_closed {
                    *total.volume.get_or_insert(0.0) += sums.volume.abs();
                    *total.volume_error.get_or_insert(0.0) += tolerance * sums.area;
                }
            }
            total.volume_error = total.volume_error.filter(|_| element.has_sure_volume);
            total
        };
        plan.elements.iter().enumerate().map(of_element).collect()
    }
}
