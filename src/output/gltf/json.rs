//! The JSON of a GLB, written directly: a document tree for ten thousand nodes costs more than their meshes.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use serde::Serialize;

use super::decompose::{Trs, decompose};
use crate::model::Colour;
use crate::tessellate::plan::{Chunk, MeshPlan, Occurrence};

/// The longest that an f32 prints, as in -0.0000012345678.
const LONGEST_NUMBER: usize = 16;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// Appends each part: text as it is, and what stands in braces as JSON.
macro_rules! put {
    (@one $out:ident, $text:literal) => { $out.extend_from_slice($text.as_bytes()) };
    (@one $out:ident, { $value:expr }) => { json($out, &$value) };
    ($out:expr, $($part:tt)*) => {{
        let out: &mut Vec<u8> = $out;
        $(put!(@one out, $part);)*
    }};
}

fn json(out: &mut Vec<u8>, value: &impl Serialize) {
    serde_json::to_writer(out, value).expect("numbers, strings and lists of them always serialise");
}

/// A JSON array under construction.
#[derive(Default)]
struct List {
    text: Vec<u8>,
    count: usize,
}

impl List {
    /// Starts an item, and returns its index and the text to write it to.
    fn next(&mut self) -> (usize, &mut Vec<u8>) {
        if self.count > 0 {
            self.text.push(b',');
        }
        self.count += 1;
        (self.count - 1, &mut self.text)
    }
}

#[derive(Default)]
struct Scene {
    nodes: List,
    meshes: List,
    materials: List,
    material_indices: HashMap<([u32; 4], bool), usize>,
    /// By shape and material, the mesh of the shape's first chunk. Those of its other chunks follow.
    first_meshes: HashMap<(usize, usize), usize>,
}

fn linear(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4).min(1.0) }
}

impl Scene {
    fn material(&mut self, colour: Colour, is_double_sided: bool) -> usize {
        *self.material_indices.entry((colour.map(f32::to_bits), is_double_sided)).or_insert_with(|| {
            let (index, text) = self.materials.next();
            let factor = [linear(colour[0]), linear(colour[1]), linear(colour[2]), colour[3]];
            put!(text, r#"{"pbrMetallicRoughness":{"baseColorFactor":"# {factor} r#","metallicFactor":0,"roughnessFactor":0.85},"#);
            put!(text, r#""alphaMode":"# {if colour[3] < 1.0 { "BLEND" } else { "OPAQUE" }} r#","doubleSided":"# {is_double_sided} "}");
            index
        })
    }

    fn first_mesh(&mut self, plan: &MeshPlan, occurrence: &Occurrence) -> usize {
        let shape = &plan.shapes[occurrence.shape];
        let material = self.material(occurrence.colour, !shape.is_closed);
        *self.first_meshes.entry((occurrence.shape, material)).or_insert_with(|| {
            for chunk in shape.chunks.clone() {
                let (position, normal, indices) = (2 * plan.chunks.len() + chunk, 2 * chunk, 2 * chunk + 1);
                let (_, text) = self.meshes.next();
                put!(text, r#"{"primitives":[{"attributes":{"POSITION":"# {position} r#","NORMAL":"# {normal});
                put!(text, r#"},"indices":"# {indices} r#","material":"# {material} "}]}");
            }
            self.meshes.count - shape.chunks.len()
        })
    }

    /// Starts a node with a transform, and leaves it open after a comma.
    fn open_node(&mut self, trs: &Trs) -> (usize, &mut Vec<u8>) {
        let (index, text) = self.nodes.next();
        text.push(b'{');
        if trs.translation != DVec3::ZERO {
            put!(text, r#""translation":"# {trs.translation.to_array()} ",");
        }
        if trs.rotation.xyz() != DVec3::ZERO {
            put!(text, r#""rotation":"# {trs.rotation.to_array()} ",");
        }
        if trs.scale != DVec3::ONE {
            put!(text, r#""scale":"# {trs.scale.to_array()} ",");
        }
        (index, text)
    }

    fn leaf(&mut self, trs: &Trs, mesh: usize) -> usize {
        let (index, text) = self.open_node(trs);
        put!(text, r#""mesh":"# {mesh} "}");
        index
    }

    /// Adds the nodes of an occurrence, and appends the topmost ones to `children`.
    fn occurrence(&mut self, plan: &MeshPlan, occurrence: &Occurrence, children: &mut Vec<usize>) {
        let (first_mesh, chunks) =
            (self.first_mesh(plan, occurrence), &plan.chunks[plan.shapes[occurrence.shape].chunks.clone()]);
        let leaves = |scene: &mut Self| -> Vec<usize> {
            (first_mesh..).zip(chunks).map(|(mesh, chunk)| scene.leaf(&Trs::moving(chunk.origin), mesh)).collect()
        };
        let Some(transform) = occurrence.transform else { return children.extend(leaves(self)) };
        if let [chunk] = chunks
            && let [trs] = &decompose(&(transform * DAffine3::from_translation(chunk.origin)))[..]
        {
            return children.push(self.leaf(trs, first_mesh));
        }
        // Several chunks share one parent, so that their seams go through the same arithmetic.
        let mut below = leaves(self);
        for trs in decompose(&transform).iter().rev() {
            let (index, text) = self.open_node(trs);
            put!(text, r#""children":"# {below} "}");
            below = vec![index];
        }
        children.extend(below);
    }
}

fn scene(plan: &MeshPlan) -> Vec<u8> {
    let (mut scene, mut roots, mut children) = (Scene::default(), Vec::new(), Vec::new());
    for element in plan.elements.iter().filter(|element| !element.occurrences.is_empty()) {
        children.clear();
        plan.occurrences[element.occurrences.clone()]
            .iter()
            .for_each(|occurrence| scene.occurrence(plan, occurrence, &mut children));
        let (index, text) = scene.nodes.next();
        put!(text, r#"{"name":"# {element.global_id} r#","children":"# {children} r#","extras":{"globalId":"# {element.global_id});
        put!(text, r#","ifcType":"# {element.ifc_type} r#","name":"# {element.name} r#","stepId":"# {element.step_id} "}}");
        roots.push(index);
    }
    #[derive(Serialize)]
    struct Extras<'a> {
        tolerance: f64,
        offset: [f64; 3],
        #[serde(flatten)]
        georeference: &'a crate::model::Georeference,
    }
    let extras = Extras { tolerance: plan.tolerance, offset: plan.offset(), georeference: &plan.georeference };
    let mut text = Vec::with_capacity(scene.nodes.text.len() + scene.meshes.text.len() + 512 * plan.chunks.len());
    put!(&mut text, r#"{"asset":{"version":"2.0","generator":"Directrix"},"extras":"# {extras});
    put!(&mut text, r#","scene":0,"scenes":[{"nodes":"# {roots} r#","extras":"# {extras} "}]");
    for (name, list) in [("nodes", &scene.nodes), ("meshes", &scene.meshes), ("materials", &scene.materials)] {
        put!(&mut text, "," {name} ":[");
        text.extend_from_slice(&list.text);
        text.push(b']');
    }
    text
}

fn position_accessor(text: &mut Vec<u8>, index: usize, chunk: &Chunk, [low, high]: [[f32; 3]; 2]) {
    put!(text, r#",{"bufferView":"# {2 * index} r#","componentType":5126,"type":"VEC3","count":"# {chunk.vertex_count});
    put!(text, r#","min":"# {low} r#","max":"# {high} "}");
}

/// Everything but the accessors of positions, which come last.
pub(super) struct Document<'a> {
    chunks: &'a [Chunk],
    text: Vec<u8>,
    room: usize,
}

impl<'a> Document<'a> {
    pub fn new(plan: &'a MeshPlan) -> Self {
        let mut text = scene(plan);
        let (mut views, mut accessors, mut offset) = (List::default(), List::default(), 0);
        for chunk in &plan.chunks {
            let (vertex_bytes, index_bytes) =
                (4 * chunk.vertex_words(), chunk.index_count * if chunk.is_wide { 4 } else { 2 });
            let (view, out) = views.next();
            put!(out, r#"{"buffer":0,"byteOffset":"# {offset} r#","byteLength":"# {vertex_bytes} r#","byteStride":24,"target":"# {ARRAY_BUFFER} "}");
            put!(views.next().1, r#"{"buffer":0,"byteOffset":"# {offset + vertex_bytes} r#","byteLength":"# {index_bytes} r#","target":"# {ELEMENT_ARRAY_BUFFER} "}");
            put!(accessors.next().1, r#"{"bufferView":"# {view} r#","byteOffset":12,"componentType":5126,"type":"VEC3","count":"# {chunk.vertex_count} "}");
            let component = if chunk.is_wide { 5125 } else { 5123 };
            put!(accessors.next().1, r#"{"bufferView":"# {view + 1} r#","componentType":"# {component} r#","type":"SCALAR","count":"# {chunk.index_count} "}");
            offset += 4 * chunk.words();
        }
        put!(&mut text, r#","buffers":[{"byteLength":"# {offset} r#"}],"bufferViews":["#);
        text.extend_from_slice(&views.text);
        put!(&mut text, r#"],"accessors":["#);
        text.extend_from_slice(&accessors.text);

        let mut longest = Vec::new();
        if let Some(chunk) = plan.chunks.iter().max_by_key(|chunk| chunk.vertex_count) {
            position_accessor(&mut longest, plan.chunks.len(), chunk, [[0.0; 3]; 2]);
        }
        let each = longest.len() + 6 * (LONGEST_NUMBER - "0.0".len());
        Self { chunks: &plan.chunks, room: (text.len() + each * plan.chunks.len() + 2).next_multiple_of(4), text }
    }

    /// The size of the finished JSON, whatever the bounds turn out to be.
    pub fn room(&self) -> usize {
        self.room
    }

    pub fn finish(mut self, bounds: &[[[f32; 3]; 2]]) -> Vec<u8> {
        for (index, (chunk, bounds)) in self.chunks.iter().zip(bounds).enumerate() {
            position_accessor(&mut self.text, index, chunk, *bounds);
        }
        put!(&mut self.text, "]}");
        assert!(self.text.len() <= self.room, "the JSON outgrew the room that was left for it");
        self.text.resize(self.room, b' ');
        self.text
    }
}
