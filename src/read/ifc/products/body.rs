//! Which of an element's representations make its body.

use super::items::items_of;
use crate::base::diagnostic::Outcome;
use crate::model::ItemUse;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::representations::representations;
use crate::read::ifc::schema::kinds::is_sectioned;
use crate::read::step::Record;

/// Representations that are never a body, though a sectioned item in one is still meshed if there is no body.
#[rustfmt::skip]
const NOT_BODIES: [&str; 12] = [
    "AXIS", "FOOTPRINT", "BOX", "ANNOTATION", "PROFILE", "CLEARANCE", "COG", "LIGHTING", "REFERENCE", "SURVEYPOINTS",
    "PLAN", "ROW",
];

/// The items of an element's body, in the element's coordinates. An item that fails is an `Err` of its own.
pub(super) fn body(reader: &mut Reader<'_>, product: &Record<'_>) -> Outcome<Vec<Outcome<ItemUse>>> {
    let representations = representations(reader, product)?;
    let names: Vec<String> = representations.iter().map(identifier).collect();
    let has_body = names.iter().any(|name| name == "BODY");
    let mut uses = Vec::new();
    for (representation, name) in representations.iter().zip(&names) {
        if representation.kind != "IFCSHAPEREPRESENTATION" {
            continue;
        }
        let mut found = items_of(reader, representation)?;
        let is_body = if has_body { name == "BODY" } else { !NOT_BODIES.contains(&name.as_str()) };
        if !is_body {
            found.retain(|used| used.as_ref().is_ok_and(|used| is_meshed_anywhere(reader, used, has_body, &uses)));
        }
        uses.append(&mut found);
    }
    Ok(uses)
}

/// In upper case.
fn identifier(representation: &Record<'_>) -> String {
    let [_context, identifier] = representation.attributes();
    identifier.text().unwrap_or_default().to_ascii_uppercase()
}

/// Whether an item is meshed though its representation is no body. `before` are the items that are meshed so far.
fn is_meshed_anywhere(reader: &Reader<'_>, used: &ItemUse, has_body: bool, before: &[Outcome<ItemUse>]) -> bool {
    let kind = reader.document.file.kind(used.item).unwrap_or_default();
    let is_wanted = kind == "IFCSECTIONEDSURFACE" || !has_body && is_sectioned(kind);
    is_wanted && !before.iter().flatten().any(|other| other.item == used.item)
}
