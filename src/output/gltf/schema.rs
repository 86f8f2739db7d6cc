//! The objects of glTF 2.0 that we write, under the names that its specification gives them.

use std::collections::BTreeSet;

use rayon::prelude::*;
use serde::Serialize;

use super::extensions::{CompressedView, Fallback, Instancing, MeshFeatures, Meshopt, Metadata};
use crate::model::annotations::Properties;
use crate::model::{Colour, Georeference};

/// Objects that one task turns into text.
pub(super) const TASK_OBJECTS: usize = 256;

/// An accessor's `componentType`.
pub(crate) mod component {
    pub const I8: u32 = 5120;
    pub const U8: u32 = 5121;
    pub const U16: u32 = 5123;
    pub const U32: u32 = 5125;
    pub const F32: u32 = 5126;
}

/// A buffer view's `target`.
pub(crate) mod target {
    pub const VERTICES: u32 = 34962;
    pub const INDICES: u32 = 34963;
}

/// The whole JSON of a GLB. Its lists can be long, and are written by the module `json`.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Gltf<'a> {
    pub asset: Asset,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub extensions_used: BTreeSet<&'static str>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    extensions_required: BTreeSet<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extensions: Option<Metadata>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extras: Option<ModelExtras<'a>>,
    /// Always 0, the only scene.
    pub scene: usize,
    pub scenes: [Scene<'a>; 1],
    /// The text of each [`Node`] with the comma before it, in pages. That takes less memory than the nodes do.
    #[serde(skip)]
    pub(super) node_pages: Vec<Vec<u8>>,
    #[serde(skip)]
    node_count: usize,
    #[serde(skip)]
    pub meshes: Vec<Mesh>,
    #[serde(skip)]
    pub materials: Vec<Material>,
    #[serde(skip)]
    pub buffers: Vec<Buffer>,
    #[serde(skip)]
    pub buffer_views: Vec<BufferView>,
    #[serde(skip)]
    pub accessors: Vec<Accessor>,
}

impl Gltf<'_> {
    /// Names an extension without which the file cannot be drawn.
    pub fn require(&mut self, extension: &'static str) {
        self.extensions_used.insert(extension);
        self.extensions_required.insert(extension);
    }

    /// Returns the node's index.
    pub fn add_node(&mut self, node: &Node<'_>) -> usize {
        self.add_nodes(std::slice::from_ref(node));
        self.node_count - 1
    }

    /// Many are turned into text on all threads.
    pub fn add_nodes(&mut self, nodes: &[Node<'_>]) {
        let pages = nodes.par_chunks(TASK_OBJECTS).enumerate();
        self.node_pages.par_extend(pages.map(|(page, nodes)| list_text(nodes, self.node_count + page * TASK_OBJECTS)));
        self.node_count += nodes.len();
    }

    /// The index that the next node will get.
    pub fn node_count(&self) -> usize {
        self.node_count
    }
}

/// The JSON of a part of a list, which starts at the index `first`. Each object has its comma before it.
pub(super) fn list_text<T: Serialize>(objects: &[T], first: usize) -> Vec<u8> {
    /// Room for the text of most objects.
    const OBJECT_BYTES: usize = 160;
    let mut text = Vec::with_capacity(OBJECT_BYTES * objects.len());
    for (index, object) in (first..).zip(objects) {
        text.extend((index > 0).then_some(b','));
        serde_json::to_writer(&mut text, object).expect("glTF has only strings as keys");
    }
    text
}

/// Appends an object to one of glTF's lists, and returns the index by which others refer to it.
pub(crate) fn push<T>(list: &mut Vec<T>, object: T) -> usize {
    list.push(object);
    list.len() - 1
}

#[derive(Serialize)]
pub(crate) struct Asset {
    version: &'static str,
    generator: &'static str,
}

impl Default for Asset {
    fn default() -> Self {
        Self { version: "2.0", generator: "Directrix" }
    }
}

#[derive(Clone, Copy, Serialize)]
pub(crate) struct ModelExtras<'a> {
    pub tolerance: f64,
    pub offset: [f64; 3],
    #[serde(flatten)]
    pub georeference: &'a Georeference,
}

#[derive(Default, Serialize)]
pub(crate) struct Scene<'a> {
    pub nodes: Vec<usize>,
    /// The same as the file's, since some importers keep only the scene's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extras: Option<ModelExtras<'a>>,
}

#[derive(Default, Serialize)]
pub(crate) struct Node<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub translation: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rotation: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub children: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extensions: Option<Instancing>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extras: Option<NodeExtras<'a>>,
}

#[derive(Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub(crate) enum NodeExtras<'a> {
    Element(ElementExtras<'a>),
    /// The element of each instance.
    Instances {
        global_ids: &'a [&'a str],
    },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ElementExtras<'a> {
    pub global_id: &'a str,
    pub ifc_type: &'a str,
    pub name: Option<&'a str>,
    pub step_id: u64,
    #[serde(flatten)]
    pub properties: Option<&'a Properties>,
}

#[derive(Serialize)]
pub(crate) struct Mesh {
    pub primitives: [Primitive; 1],
}

/// Indexed triangles, unless it has a mode.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Primitive {
    pub attributes: Attributes,
    pub indices: usize,
    pub material: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extensions: Option<MeshFeatures>,
}

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) struct Attributes {
    pub position: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub normal: Option<usize>,
    #[serde(rename = "COLOR_0", skip_serializing_if = "Option::is_none")]
    pub colour: Option<usize>,
    #[serde(rename = "_FEATURE_ID_0", skip_serializing_if = "Option::is_none")]
    pub feature: Option<usize>,
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Material {
    pbr_metallic_roughness: Surface,
    alpha_mode: &'static str,
    double_sided: bool,
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct Surface {
    base_color_factor: [f32; 4],
    metallic_factor: u8,
    roughness_factor: f64,
}

impl Material {
    /// Matt, like concrete or asphalt.
    const ROUGHNESS: f64 = 0.85;

    pub fn new(colour: Colour, is_double_sided: bool) -> Self {
        let [.., opacity] = colour;
        Self {
            pbr_metallic_roughness: Surface {
                base_color_factor: linear(colour),
                metallic_factor: 0,
                roughness_factor: Self::ROUGHNESS,
            },
            alpha_mode: if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
            double_sided: is_double_sided,
        }
    }

    /// For vertices whose own colours may be translucent.
    pub fn blended(self, is_blended: bool) -> Self {
        if is_blended { Self { alpha_mode: "BLEND", ..self } } else { self }
    }
}

/// glTF's colours are proportional to light. This undoes sRGB's transfer function.
pub(crate) fn linear([red, green, blue, opacity]: Colour) -> [f32; 4] {
    let light = |srgb: f32| if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4).min(1.0) };
    [light(red), light(green), light(blue), opacity]
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Buffer {
    pub byte_length: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extensions: Option<Meshopt<Fallback>>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct BufferView {
    pub buffer: usize,
    pub byte_offset: u64,
    pub byte_length: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub byte_stride: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extensions: Option<Box<Meshopt<CompressedView>>>,
}

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum AccessorType {
    #[default]
    Scalar,
    Vec3,
    Vec4,
}

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Accessor {
    pub buffer_view: usize,
    #[serde(skip_serializing_if = "is_default")]
    pub byte_offset: usize,
    pub component_type: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub normalized: bool,
    pub r#type: AccessorType,
    pub count: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<[f32; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<[f32; 3]>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
