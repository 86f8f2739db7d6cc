//! Who each element is, as a table of EXT_structural_metadata: a row for each element, a column for each property.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io;

use serde_json::Value as Json;

use super::binary::Binary;
use crate::model::annotations::Properties;
use crate::output::gltf::extensions::{Class, ColumnType, ColumnViews, METADATA, Metadata, Schema, Table, Tables};
use crate::output::gltf::schema::Gltf;
use crate::tessellate::plan::Element;

const CLASS: &str = "element";
/// Stands for no number. JSON has no NaN to say so with.
const NO_NUMBER: f64 = -1e300;

/// One row.
#[derive(Clone, Copy)]
pub(crate) struct Feature<'a> {
    pub element: &'a Element,
    pub properties: Option<&'a Properties>,
}

/// The values that a column has, with their rows, in order of row.
type Column<'a> = Vec<(usize, Cow<'a, Json>)>;

/// By property set, which is `None` for what every element has, and by name.
fn columns<'a>(features: &[Feature<'a>]) -> BTreeMap<(Option<&'a str>, &'a str), Column<'a>> {
    let mut columns = BTreeMap::<_, Column<'a>>::new();
    for (row, &Feature { element, properties }) in features.iter().enumerate() {
        let mut put = |set: Option<&'a str>, name: &'a str, value: Cow<'a, Json>| {
            if value.is_null() || value.as_str() == Some("") {
                return;
            }
            let column = columns.entry((set, name)).or_default();
            // A property set and a quantity set may have one name.
            if column.last().is_none_or(|(last, _)| *last < row) {
                column.push((row, value));
            }
        };
        let mut own = |name: &'a str, value: Json| put(None, name, Cow::Owned(value));
        own("globalId", element.global_id.as_str().into());
        own("ifcType", element.ifc_type.as_str().into());
        own("name", element.name.as_deref().into());
        own("stepId", element.step_id.into());
        let Some(properties) = properties else { continue };
        own("type", properties.type_name.as_deref().into());
        own("material", properties.material.as_deref().into());
        for (set, values) in properties.properties.iter().chain(properties.quantities.iter()) {
            for (name, value) in values {
                put(Some(set), name, Cow::Borrowed(value));
            }
        }
    }
    columns
}

/// A column's key may have only ASCII letters, digits and underscores, and no digit first.
fn key_for(name: &str, taken: &BTreeMap<String, ColumnType>) -> String {
    // Other letters are spelled by their numbers, so that a name in any script has the same key in every tile.
    let spelled = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_alphanumeric() => format!("u{:04X}", u32::from(c)),
        _ => "_".to_owned(),
    };
    let mut key: String = name.chars().map(spelled).collect();
    if key.starts_with(|c: char| c.is_ascii_digit()) {
        key.insert(0, '_');
    }
    // The numbers start past those that earlier clashes can have used.
    let numbered = (taken.len()..).map(|number| format!("{key}_{number}"));
    std::iter::once(key.clone()).chain(numbered).find(|key| !taken.contains_key(key)).unwrap_or(key)
}

/// The texts one after another, and where each starts and the last ends. What is no text is given as its JSON.
fn texts(column: &Column<'_>, rows: usize) -> (Vec<u8>, Vec<u32>) {
    let mut bytes = Vec::new();
    let mut offsets = Vec::with_capacity(rows + 1);
    for (row, value) in column {
        offsets.resize(row + 1, bytes.len() as u32);
        match value.as_str() {
            Some(text) => bytes.extend_from_slice(text.as_bytes()),
            None => bytes.extend_from_slice(value.to_string().as_bytes()),
        }
    }
    offsets.resize(rows + 1, bytes.len() as u32);
    (bytes, offsets)
}

/// Adds the table, unless it would have no rows.
pub(crate) fn add_table(features: &[Feature<'_>], gltf: &mut Gltf<'_>, binary: &mut Binary) -> io::Result<()> {
    if features.is_empty() {
        return Ok(());
    }
    let mut class = Class::default();
    let mut table = Table { class: CLASS, count: features.len(), properties: BTreeMap::new() };
    for ((set, name), column) in columns(features) {
        let name = set.map_or_else(|| name.to_owned(), |set| format!("{set}.{name}"));
        let key = key_for(&name, &class.properties);
        let (column_type, views) = if column.iter().all(|(_, value)| value.is_number()) {
            let mut numbers = vec![NO_NUMBER; features.len()];
            for (row, value) in &column {
                numbers[*row] = value.as_f64().unwrap_or(NO_NUMBER);
            }
            let values = binary.add_bytes(gltf, bytemuck::cast_slice(&numbers))?;
            (
                ColumnType { name, r#type: "SCALAR", component_type: Some("FLOAT64"), no_data: NO_NUMBER.into() },
                ColumnViews { values, string_offsets: None },
            )
        } else {
            let (bytes, offsets) = texts(&column, features.len());
            let values = binary.add_bytes(gltf, &bytes)?;
            let offsets = binary.add_bytes(gltf, bytemuck::cast_slice(&offsets))?;
            (
                ColumnType { name, r#type: "STRING", component_type: None, no_data: "".into() },
                ColumnViews { values, string_offsets: Some(offsets) },
            )
        };
        class.properties.insert(key.clone(), column_type);
        table.properties.insert(key, views);
    }
    let schema = Schema { id: "directrix", classes: BTreeMap::from([(CLASS, class)]) };
    gltf.extensions = Some(Metadata { metadata: Tables { schema, property_tables: [table] } });
    gltf.extensions_used.insert(METADATA);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_gets_a_valid_key_of_its_own() {
        let mut taken = BTreeMap::new();
        for (name, key) in [("a.b", "a_b"), ("a b", "a_b_1"), ("3D.Länge", "_3D_Lu00E4nge"), ("a_b_1", "a_b_1_3")] {
            assert_eq!(key_for(name, &taken), key);
            let column = ColumnType { name: name.into(), r#type: "STRING", component_type: None, no_data: "".into() };
            taken.insert(key.to_owned(), column);
        }
    }
}
