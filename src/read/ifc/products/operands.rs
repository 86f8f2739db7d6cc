//! What a list of items needs to know of booleans, without reading their shapes.

use std::collections::HashSet;

use crate::base::diagnostic::Outcome;
use crate::model::{Colour, ItemUse};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::ifc::solids::operand_attributes;

/// The operands of a record, the first one first. It has none unless it is a boolean or a CSG solid.
fn operands_of(reader: &mut Reader<'_>, id: u64) -> Outcome<Vec<u64>> {
    let attributes = operand_attributes(reader.document.file.kind(id).unwrap_or_default());
    if attributes.is_empty() {
        return Ok(Vec::new());
    }
    // Reading the boolean's shape reports a record that is damaged.
    let Ok(record) = reader.document.file.record(id) else { return Ok(Vec::new()) };
    reader.spend(record.token_count())?;
    Ok(attributes.iter().filter_map(|&attribute| record.get(attribute).as_reference()).collect())
}

/// The colour of an item's style. Programs often give a boolean's to its first operand, or to the first of that.
pub(super) fn styled_colour(reader: &mut Reader<'_>, item: u64) -> Outcome<Option<Colour>> {
    let colours = &reader.document.relations.styles.colours;
    let mut seen = HashSet::new();
    let mut current = item;
    while !colours.is_empty() && !colours.contains_key(&current) {
        match operands_of(reader, current)?.first() {
            Some(&first) if seen.insert(first) => current = first,
            _ => break,
        }
    }
    Ok(colours.get(&current).copied())
}

/// The sectioned items among these items and among their operands, each placed as the item that holds it.
pub(super) fn sectioned_in(reader: &mut Reader<'_>, uses: Vec<Outcome<ItemUse>>) -> Outcome<Vec<Outcome<ItemUse>>> {
    let mut sectioned = Vec::new();
    for used in uses.into_iter().flatten() {
        let mut seen = HashSet::from([used.item]);
        let mut pending = vec![used.item];
        while let Some(item) = pending.pop() {
            if reader.document.file.kind(item).is_some_and(kinds::is_sectioned) {
                sectioned.push(Ok(ItemUse { item, ..used.clone() }));
            }
            pending.extend(operands_of(reader, item)?.into_iter().filter(|&operand| seen.insert(operand)));
        }
    }
    Ok(sectioned)
}
