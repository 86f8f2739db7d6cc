//! A plan as one compressed GLB. It has the chunks and the nodes of the plain one, but for what is instanced.

use std::collections::BTreeMap;
use std::io::{self, Write};

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::binary::Binary;
use super::codec::{Geometry, Pack};
use super::features::{Feature, add_table};
use super::instances::{Cell, Flock, Instance};
use super::order::{in_strips, renumber};
use crate::base::error::Error;
use crate::kernels::mesh::ChunkMesh;
use crate::model::annotations::Annotations;
use crate::output::feed::Feed;
use crate::output::gltf::scene::SceneBuilder;
use crate::output::gltf::schema::{Gltf, Node, NodeExtras};
use crate::tessellate::loft::Grid;
use crate::tessellate::plan::MeshPlan;

/// Chunks share a pack up to this many vertices. More would save little, and leave threads without work.
const VERTICES_A_PACK: usize = 1 << 14;
/// Grid units that rounding an instance to f32 may move a vertex. The tolerance's budget has three for rounding, and
/// the grid itself takes under one. The other two are for evaluating a sweep far from its directrix.
const INSTANCE_ERROR_UNITS: f64 = 1.0;

fn geometry(mesh: &ChunkMesh<'_>) -> Geometry {
    let mut triangles = in_strips(mesh);
    let order = renumber(&mut triangles, mesh.vertices.len());
    let vertices = || order.iter().map(|&old| mesh.vertices[old as usize]);
    Geometry {
        positions: vertices().map(|[x, y, z, ..]| [x, y, z]).collect(),
        normals: vertices().map(|[.., x, y, z]| Geometry::octahedral(Vec3::new(x, y, z))).collect(),
        triangles,
        ..Geometry::default()
    }
}

/// Consecutive chunks, as they will be packed.
fn lots<'a>(meshes: impl Iterator<Item = ChunkMesh<'a>>) -> Vec<Vec<ChunkMesh<'a>>> {
    let mut lots: Vec<Vec<ChunkMesh<'a>>> = Vec::new();
    let mut vertices = 0;
    for mesh in meshes {
        vertices += mesh.vertices.len();
        match lots.last_mut() {
            Some(lot) if vertices <= VERTICES_A_PACK => lot.push(mesh),
            _ => {
                vertices = mesh.vertices.len();
                lots.push(vec![mesh]);
            }
        }
    }
    lots
}

pub(crate) fn write(plan: &MeshPlan, annotations: &Annotations, feed: Feed<'_>, out: impl Write) -> Result<(), Error> {
    let mut gltf = Gltf::default();
    let mut binary = Binary::default();
    let mut primitives = Vec::with_capacity(plan.chunks.len());
    feed.stream(plan, &mut |batch| {
        let encode = |lot: &Vec<ChunkMesh<'_>>| Pack::encode(&lot.iter().map(geometry).collect::<Vec<_>>());
        for pack in lots(batch.meshes()).par_iter().map(encode).collect::<Vec<_>>() {
            primitives.extend(binary.add_pack(&mut gltf, &pack)?);
        }
        Ok(())
    })?;

    let mut scene = SceneBuilder::new(plan, annotations, &mut gltf, &primitives);
    let features = add_instances(plan, &mut scene, &mut binary)?;
    scene.build();
    binary.add_lines(&mut gltf, plan)?;
    add_table(&features, &mut gltf, &mut binary)?;
    binary.finish(gltf, out)
}

/// The instance that stands for an occurrence, if one does within the tolerance.
fn instance_of(plan: &MeshPlan, occurrence: usize) -> Option<(Cell, Instance)> {
    let occurrence = &plan.occurrences[occurrence];
    let shape = &plan.shapes[occurrence.shape];
    let chunks = &plan.chunks[shape.chunks.clone()];
    let chunk = chunks.first()?;
    // A seam stays closed only if the chunks on both sides go through the same arithmetic.
    if shape.occurrences.len() < 2 || chunks.iter().any(|other| other.origin != chunk.origin) {
        return None;
    }
    let exact = occurrence.place(chunk);
    let grid = Grid::new(plan.tolerance, 0.0);
    let (cell, instance) = Instance::near(&exact, grid.reach());
    // The difference of two affine maps is largest at a corner of the box.
    let rounded = instance.transform(cell);
    let error = |corner: glam::DVec3| rounded.transform_point3(corner).distance(exact.transform_point3(corner));
    let mut errors = chunks.iter().flat_map(|chunk| chunk.bounds.corners()).map(|corner| error(corner - chunk.origin));
    errors.all(|error| error <= INSTANCE_ERROR_UNITS * grid.unit).then_some((cell, instance))
}

/// Draws repeated shapes as instances, and returns the elements that they belong to.
fn add_instances<'a>(
    plan: &'a MeshPlan,
    scene: &mut SceneBuilder<'_, '_>,
    binary: &mut Binary,
) -> io::Result<Vec<Feature<'a>>> {
    let mut groups = BTreeMap::<_, Vec<(usize, Instance)>>::new();
    for (at, occurrence) in plan.occurrences.iter().enumerate() {
        if let Some((cell, instance)) = instance_of(plan, at) {
            let colour = occurrence.colour.map(f32::to_bits);
            groups.entry((occurrence.shape, colour, cell)).or_default().push((at, instance));
        }
    }

    let mut features = Vec::new();
    let mut rows = FxHashMap::default();
    for ((shape, _, cell), members) in groups.into_iter().filter(|(_, members)| members.len() > 1) {
        let mut flock = Flock::default();
        let mut global_ids = Vec::with_capacity(members.len());
        for &(at, instance) in &members {
            let index = plan.occurrences[at].element;
            let element = &plan.elements[index];
            let row = *rows.entry(index).or_insert_with(|| {
                features.push(Feature { element, properties: None });
                features.len() - 1
            });
            flock.add(instance, row);
            global_ids.push(element.global_id.as_str());
        }
        let occurrences: Vec<usize> = members.iter().map(|(at, _)| *at).collect();
        for chunk in plan.shapes[shape].chunks.clone() {
            let mesh = scene.mesh(&plan.occurrences[occurrences[0]], chunk);
            let node = flock.node(cell, mesh, scene.gltf, binary)?;
            let extras = Some(NodeExtras::Instances { global_ids: &global_ids });
            scene.add_instanced(&Node { extras, ..node }, &occurrences);
        }
    }
    Ok(features)
}
