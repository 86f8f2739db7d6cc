//! The input again, with the triangles of each sectioned item in its place.

mod changes;
mod face_sets;
mod kinds;
mod rewrite;
mod splice;
mod usage;
mod weld;

use std::collections::BTreeMap;
use std::io::Write;

use glam::DVec3;

use self::rewrite::Rewrite;
use self::weld::Welder;
use super::feed::Feed;
use crate::base::diagnostic::Rule;
use crate::base::error::Error;
use crate::read::ifc::Document;
use crate::tessellate::plan::{MeshPlan, Shape};

/// Metres. Points are rounded to a thousandth of this, or of the tolerance if that is finer.
const COARSEST_TOLERANCE: f64 = 0.001;
const STEPS_A_TOLERANCE: f64 = 1000.0;

/// Metres of the item's own to which its points may be rounded unnoticed, however much it is enlarged.
fn resolution(plan: &MeshPlan, shape: &Shape) -> f64 {
    let transforms = shape.occurrences.iter().filter_map(|&at| plan.occurrences[at].transform);
    let stretches = transforms.map(|transform| transform.matrix3.abs().mul_vec3(DVec3::ONE).max_element());
    plan.tolerance.min(COARSEST_TOLERANCE) / STEPS_A_TOLERANCE / stretches.fold(1.0, f64::max)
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
        if size(index) > size(*best) {
            *best = index;
        }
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
                rewrite.put(shape.item, &std::mem::take(&mut welder).finish(resolution(plan, shape)))?;
            }
        }
        Ok(())
    })?;
    warnings.extend(rewrite.finish()?);
    Ok(())
}
