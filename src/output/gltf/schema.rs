//! The objects of glTF 2.0 that we write, under the names that its specification gives them.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::value::RawValue;

use super::extensions::{CompressedView, Fallback, Instancing, MeshFeatures, Meshopt, Metadata};
use crate::model::annotations::Properties;
use crate::model::{Colour, Georeference};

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

/// The whole JSON of a GLB.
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
    /// Each a [`Node`], already as text, which takes less memory and is quick to measure.
    nodes: Vec<Box<RawValue>>,
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    pub buffers: Vec<Buffer>,
    pub buffer_views: Vec<BufferView>,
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
        let text = serde_json::value::to_raw_value(node).expect("a node has only strings as keys");
        push(&mut self.nodes, text)
    }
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
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub children: &'a [usize],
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
