//! The alignments as lines: a node for each, with runs of it below.

use glam::{DVec3, Vec3};

use super::decompose::Trs;
use super::schema::{Accessor, AccessorType, Attributes, BufferView, ElementExtras, Gltf, Material, Mesh};
use super::schema::{Node, NodeExtras, Primitive, component, push, target};
use crate::model::Alignment;
use crate::tessellate::plan::{MeshPlan, TO_Y_UP};

/// glTF's mode for separate segments, which more importers read than a strip.
const SEGMENTS: u32 = 1;
/// The share of the tolerance that the chords take. The rest is for rounding to f32.
const CHORD_SHARE: f64 = 0.75;
/// Tolerances that a run may reach from its origin. Rounding then moves a point by at most √3·2⁻²⁴ of that reach,
/// which is under a quarter of one.
const REACH_IN_TOLERANCES: f64 = (1 << 21) as f64;

/// Adds the lines to the scene, and returns their bytes, which must go into the first buffer at `first_byte`.
pub(super) fn add(plan: &MeshPlan, gltf: &mut Gltf<'_>, first_byte: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    if !plan.has_lines {
        return bytes;
    }
    let material = push(&mut gltf.materials, Material::new(Alignment::COLOUR, true));
    for (global_id, alignment) in plan.lines() {
        let line = alignment.polyline(alignment.range(), CHORD_SHARE * plan.tolerance);
        let points: Vec<DVec3> = line.into_iter().map(|(_, point)| TO_Y_UP.transform_point3(point)).collect();
        let mut children = Vec::new();
        for run in runs(&points, REACH_IN_TOLERANCES * plan.tolerance) {
            let primitive = Primitive { material, ..add_run(&run, gltf, first_byte, &mut bytes) };
            let mesh = Some(push(&mut gltf.meshes, Mesh { primitives: [primitive] }));
            children.push(gltf.add_node(&Node { mesh, ..Trs::moving(run[0]).node() }));
        }
        let extras = ElementExtras {
            global_id,
            ifc_type: alignment.ifc_type,
            name: Some(&alignment.name),
            step_id: alignment.step_id,
            properties: None,
        };
        let name = Some(global_id);
        let node =
            gltf.add_node(&Node { name, children, extras: Some(NodeExtras::Element(extras)), ..Node::default() });
        gltf.scenes[0].nodes.push(node);
    }
    bytes
}

/// Parts of a line that each stay within `reach` of their first point, which is the last of the part before.
fn runs(points: &[DVec3], reach: f64) -> Vec<Vec<DVec3>> {
    let mut runs: Vec<Vec<DVec3>> = Vec::new();
    for chord in points.windows(2) {
        // A straight may itself be longer than the reach.
        let steps = (chord[0].distance(chord[1]) / reach).ceil().max(1.0);
        let at = |step: usize| chord[0].lerp(chord[1], step as f64 / steps);
        for step in 1..=steps as usize {
            match runs.last_mut() {
                Some(run) if run[0].distance(at(step)) <= reach => run.push(at(step)),
                _ => runs.push(vec![at(step - 1), at(step)]),
            }
        }
    }
    runs
}

/// Appends a run's points, from its first, and the two indices of each segment.
fn add_run(run: &[DVec3], gltf: &mut Gltf<'_>, first_byte: u64, bytes: &mut Vec<u8>) -> Primitive {
    let mut view = |data: &[u8], target: u32| {
        let byte_offset = first_byte + bytes.len() as u64;
        bytes.extend_from_slice(data);
        let view = BufferView { byte_offset, byte_length: data.len(), target: Some(target), ..BufferView::default() };
        push(&mut gltf.buffer_views, view)
    };
    let points: Vec<Vec3> = run.iter().map(|point| (*point - run[0]).as_vec3()).collect();
    let ends: Vec<u32> = (1..run.len() as u32).flat_map(|end| [end - 1, end]).collect();
    let positions = Accessor {
        buffer_view: view(bytemuck::cast_slice(&points), target::VERTICES),
        component_type: component::F32,
        r#type: AccessorType::Vec3,
        count: points.len(),
        min: points.iter().copied().reduce(Vec3::min).map(Vec3::into),
        max: points.iter().copied().reduce(Vec3::max).map(Vec3::into),
        ..Accessor::default()
    };
    let indices = Accessor {
        buffer_view: view(bytemuck::cast_slice(&ends), target::INDICES),
        component_type: component::U32,
        count: ends.len(),
        ..Accessor::default()
    };
    Primitive {
        attributes: Attributes { position: push(&mut gltf.accessors, positions), ..Attributes::default() },
        indices: push(&mut gltf.accessors, indices),
        mode: Some(SEGMENTS),
        ..Primitive::default()
    }
}
