//! How far each element that is placed along a curve reaches along it.

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use crate::kernels::mesh::{Batch, ChunkMesh};
use crate::model::LinearPlace;
use crate::tessellate::plan::{MeshPlan, TO_Z_UP};

/// Vertices that are searched together. They follow one another in the mesh, so they lie close even where the whole
/// element winds round a loop.
const VERTICES_A_SEARCH: usize = 512;

/// For each element, the least and the greatest station of its vertices so far.
pub(super) struct Extents(Vec<Option<[f64; 2]>>);

fn union([low, high]: [f64; 2], [other_low, other_high]: [f64; 2]) -> [f64; 2] {
    [low.min(other_low), high.max(other_high)]
}

/// `to_project` is for the chunk's vertices.
fn spanned(mesh: &ChunkMesh<'_>, to_project: DAffine3, place: &LinearPlace) -> Option<[f64; 2]> {
    let points: Vec<DVec3> = mesh.positions(place.placement.inverse() * to_project).collect();
    let mut near = place.station;
    let spans = points.chunks(VERTICES_A_SEARCH).map(|points| {
        let [low, high] = place.directrix.stations_spanned(points, near);
        near = (low + high) / 2.0;
        [low, high]
    });
    spans.reduce(union)
}

impl Extents {
    pub fn new(plan: &MeshPlan) -> Self {
        Self(vec![None; plan.elements.len()])
    }

    pub fn add(&mut self, batch: &Batch<'_>) {
        let plan = batch.plan;
        let to_project = DAffine3::from_translation(plan.offset) * TO_Z_UP;
        let meshes: Vec<ChunkMesh<'_>> = batch.meshes().collect();
        let found = meshes.par_iter().flat_map(|mesh| {
            plan.shapes[mesh.chunk.shape].occurrences.par_iter().filter_map(|&occurrence| {
                let occurrence = &plan.occurrences[occurrence];
                let place = plan.places.get(&occurrence.element)?;
                Some((occurrence.element, spanned(mesh, to_project * occurrence.place(mesh.chunk), place)?))
            })
        });
        for (element, span) in found.collect::<Vec<_>>() {
            self.0[element] = Some(self.0[element].map_or(span, |so_far| union(so_far, span)));
        }
    }

    /// `None` for an element that is not placed along a curve, or has no mesh.
    pub fn of(&self, element: usize) -> Option<[f64; 2]> {
        self.0[element]
    }
}
