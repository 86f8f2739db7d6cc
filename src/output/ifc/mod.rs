//! The input again, with the triangles of each sectioned item in its place. [`Rewrite`] knows the records.

mod changes;
mod face_sets;
mod rewrite;
mod splice;
mod usage;

use std::collections::BTreeMap;
use std::io::Write;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use self::rewrite::Rewrite;
use super::Feed;
use crate::base::diagnostic::Rule;
use crate::base::error::Error;
use crate::kernels::mesh::ChunkMesh;
use crate::read::ifc::Document;
use crate::tessellate::plan::{MeshPlan, Shape};

/// The mesh of one item, in the item's coordinates and in metres. No point is repeated.
struct Triangles {
    pub points: Vec<DVec3>,
    /// Indices from 0, anticlockwise seen from outside.
    pub corners: Vec<[u32; 3]>,
    /// Metres to which a coordinate may be rounded.
    pub resolution: f64,
}

/// Joins the chunks of one shape into one set of points, since IFC tells a closed surface by its indices.
#[derive(Default)]
struct Welder {
    numbers: FxHashMap<[u64; 3], u32>,
    points: Vec<DVec3>,
    corners: Vec<[u32; 3]>,
}

impl Welder {
    fn add(&mut self, mesh: &ChunkMesh<'_>, to_item: &DAffine3) {
        let positions: Vec<DVec3> = mesh.positions(DAffine3::from_translation(mesh.chunk.origin)).collect();
        let mut numbers = vec![None; positions.len()];
        for triangle in mesh.triangles() {
            let [a, b, c] = triangle.map(|corner| positions[corner]);
            if a == b || b == c || c == a {
                continue;
            }
            self.corners.push(triangle.map(|corner| {
                *numbers[corner].get_or_insert_with(|| {
                    // Rotated, since points on a grid have only zeros in their low bits.
                    let key = (positions[corner] + 0.0).to_array().map(|number| number.to_bits().rotate_left(32));
                    *self.numbers.entry(key).or_insert_with(|| {
                        self.points.push(to_item.transform_point3(positions[corner]));
                        self.points.len() as u32 - 1
                    })
                })
            }));
        }
    }
}

/// Metres of the item's own to which its points may be rounded unnoticed, however much it is enlarged.
fn resolution(plan: &MeshPlan, shape: &Shape) -> f64 {
    let transforms = shape.occurrences.iter().filter_map(|&at| plan.occurrences[at].transform);
    let stretches = transforms.map(|transform| transform.matrix3.abs().mul_vec3(DVec3::ONE).max_element());
    plan.tolerance.min(0.001) / 1000.0 / stretches.fold(1.0, f64::max)
}

pub(crate) fn write(
    plan: &MeshPlan,
    document: &Document,
    feed: Feed<'_>,
    out: &mut (impl Write + Send),
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    // An item that several elements use without a mapping has a shape in each. The finest serves them all.
    let size =
        |shape: usize| plan.chunks[plan.shapes[shape].chunks.clone()].iter().map(|c| c.index_count).sum::<usize>();
    let mut chosen = BTreeMap::new();
    for (index, shape) in plan.shapes.iter().enumerate() {
        let best = chosen.entry(shape.item).or_insert(index);
        *best = if size(index) > size(*best) { index } else { *best };
    }
    let meshed = chosen.iter().map(|(&item, &shape)| (item, plan.shapes[shape].is_closed));
    let repeated = plan.diagnostics.iter().filter(|found| found.rule == Rule::DuplicateId.name());
    let repeated = repeated.filter_map(|found| found.entity).collect();
    let mut rewrite = Rewrite::begin(document, meshed, &repeated, out)?;

    let mut welder = Welder::default();
    feed.stream(plan, &mut |batch| {
        for (index, mesh) in batch.chunks.clone().zip(batch.meshes()) {
            let shape = &plan.shapes[mesh.chunk.shape];
            if chosen[&shape.item] != mesh.chunk.shape || !rewrite.replaces(shape.item) {
                continue;
            }
            welder.add(&mesh, &shape.to_item);
            if index + 1 == shape.chunks.end {
                let Welder { points, corners, .. } = std::mem::take(&mut welder);
                rewrite.put(shape.item, &Triangles { points, corners, resolution: resolution(plan, shape) })?;
            }
        }
        Ok(())
    })?;
    warnings.extend(rewrite.finish()?);
    Ok(())
}
