//! Who an element is, and whether it is wanted.

use crate::model::{Identity, Purpose, Selection};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::representations::REPRESENTATION;
use crate::read::ifc::schema::product_types::{self, is_a};
use crate::read::ifc::styles::default_colour;
use crate::read::step::Record;

/// `None` for a record that is no product with a representation. An element whose record cannot be decoded has an
/// identity too, so that it is counted as lost.
pub(super) fn identity(reader: &mut Reader<'_>, id: u64, record: Option<&Record<'_>>) -> Option<Identity> {
    let kind = reader.document.file.kind(id)?;
    let mut identity = Identity { step_id: id, ..Identity::default() };
    if let Some(record) = record {
        // An entity of a later schema is a product if it has a shape where products do.
        let shape = record.get(REPRESENTATION).given()?;
        if !product_types::is_product(kind) && reader.kind_of(shape) != "IFCPRODUCTDEFINITIONSHAPE" {
            return None;
        }
        let [global_id, _history, name] = record.attributes();
        identity.global_id = global_id.text().unwrap_or_default().into_owned();
        identity.name = name.text().map(Into::into);
    } else if !is_a(kind, "IfcElement") {
        return None;
    }
    if identity.global_id.is_empty() {
        identity.global_id = format!("#{id}");
    }
    identity.ifc_type = product_types::spelled(kind);
    let of_type = || (purpose(&identity.ifc_type), default_colour(&identity.ifc_type));
    (identity.purpose, identity.default_colour) = *reader.types.entry(kind).or_insert_with(of_type);
    let material = reader.document.relations.styles.materials.get(&id);
    identity.material = material.and_then(|material| material.name.clone());
    Some(identity)
}

fn purpose(ifc_type: &str) -> Purpose {
    let is_one_of = |types: &[&str]| types.iter().any(|ancestor| is_a(ifc_type, ancestor));
    if is_one_of(&["IfcOpeningElement", "IfcVoidingFeature"]) {
        Purpose::Opening
    } else if is_one_of(&["IfcSite", "IfcGeographicElement", "IfcGeotechnicalElement"]) {
        Purpose::Ground
    } else {
        Purpose::Built
    }
}

pub(super) fn is_selected(identity: &Identity, selection: Selection<'_>) -> bool {
    let names = |filter: &String| *filter == identity.global_id || is_a(&identity.ifc_type, filter);
    // An opening is no body of its own, so only a filter for it or for features brings it in.
    let names_opening = |filter: &String| *filter == identity.global_id || is_a(filter, "IfcFeatureElement");
    (selection.include.is_empty() || selection.include.iter().any(names))
        && !selection.exclude.iter().any(names)
        && (identity.purpose != Purpose::Opening || selection.include.iter().any(names_opening))
}
