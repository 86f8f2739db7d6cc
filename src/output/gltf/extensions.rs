//! The objects of the glTF extensions that we write.

use std::collections::BTreeMap;

use serde::Serialize;

pub(crate) const MESHOPT: &str = "EXT_meshopt_compression";
pub(crate) const QUANTIZATION: &str = "KHR_mesh_quantization";
pub(crate) const INSTANCING: &str = "EXT_mesh_gpu_instancing";
pub(crate) const INSTANCE_FEATURES: &str = "EXT_instance_features";
pub(crate) const MESH_FEATURES: &str = "EXT_mesh_features";
pub(crate) const METADATA: &str = "EXT_structural_metadata";

/// The extension of a buffer or of a buffer view.
#[derive(Serialize)]
pub(crate) struct Meshopt<T> {
    #[serde(rename = "EXT_meshopt_compression")]
    pub meshopt: T,
}

/// Marks the buffer that has no data of its own, and stands for all that is decoded.
#[derive(Serialize)]
pub(crate) struct Fallback {
    pub fallback: bool,
}

/// Where the compressed form of a buffer view is.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CompressedView {
    pub buffer: usize,
    pub byte_offset: u64,
    pub byte_length: usize,
    pub byte_stride: usize,
    pub count: usize,
    pub mode: Mode,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filter: Option<Filter>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Mode {
    Attributes,
    Triangles,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Filter {
    Octahedral,
    Exponential,
}

/// The extensions of a node whose mesh is drawn many times.
#[derive(Serialize)]
pub(crate) struct Instancing {
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    pub instances: Instances,
    #[serde(rename = "EXT_instance_features")]
    pub features: FeatureIds,
}

#[derive(Serialize)]
pub(crate) struct Instances {
    pub attributes: InstanceAttributes,
}

#[derive(Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) struct InstanceAttributes {
    pub translation: usize,
    pub rotation: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<usize>,
    #[serde(rename = "_FEATURE_ID_0")]
    pub feature: usize,
}

/// The extension of a primitive whose vertices belong to several elements.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct MeshFeatures {
    #[serde(rename = "EXT_mesh_features")]
    pub features: FeatureIds,
}

/// Says that the attribute `_FEATURE_ID_0` holds rows of the only property table.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct FeatureIds {
    feature_ids: [FeatureId; 1],
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
struct FeatureId {
    feature_count: usize,
    attribute: usize,
    property_table: usize,
}

impl FeatureIds {
    /// The extension wants the number of different rows that occur.
    pub fn among(rows: &[f32]) -> Self {
        let mut different = rows.to_vec();
        different.dedup();
        different.sort_by(f32::total_cmp);
        different.dedup();
        Self { feature_ids: [FeatureId { feature_count: different.len(), attribute: 0, property_table: 0 }] }
    }
}

/// The extension of a file that has a property table.
#[derive(Serialize)]
pub(crate) struct Metadata {
    #[serde(rename = "EXT_structural_metadata")]
    pub metadata: Tables,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Tables {
    pub schema: Schema,
    pub property_tables: [Table; 1],
}

#[derive(Serialize)]
pub(crate) struct Schema {
    pub id: &'static str,
    pub classes: BTreeMap<&'static str, Class>,
}

#[derive(Default, Serialize)]
pub(crate) struct Class {
    pub properties: BTreeMap<String, ColumnType>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ColumnType {
    /// Any text, unlike the column's key.
    pub name: String,
    pub r#type: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub component_type: Option<&'static str>,
    /// The value that stands for none.
    pub no_data: serde_json::Value,
}

#[derive(Serialize)]
pub(crate) struct Table {
    pub class: &'static str,
    pub count: usize,
    pub properties: BTreeMap<String, ColumnViews>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ColumnViews {
    pub values: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub string_offsets: Option<usize>,
}
