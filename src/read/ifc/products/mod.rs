//! Elements: who they are, where they stand, and which items make their body.

mod alignments;
mod body;
mod filters;
mod identity;
mod items;
mod nesting;
mod openings;
mod operands;
mod referents;

pub(super) use alignments::{alignments, project_name};

use super::placements::element_placement;
use super::reader::Reader;
use super::representations::OBJECT_PLACEMENT;
use crate::base::diagnostic::Outcome;
use crate::model::{Cuts, Identity, ItemUse, Product, Selection};
use crate::read::step::Record;

impl Reader<'_> {
    /// Who the element with this id is, without a look at its body.
    pub fn identity(&mut self, id: u64) -> Option<Identity> {
        let record = self.document.file.record(id);
        identity::identity(self, id, record.as_ref().ok())
    }
}

/// The element with this id, if it has a representation and is selected.
pub(super) fn product(reader: &mut Reader<'_>, id: u64, selection: Selection<'_>) -> Option<Product> {
    let record = reader.document.file.record(id);
    let identity = identity::identity(reader, id, record.as_ref().ok())?;
    if !identity::is_selected(&identity, selection) {
        return None;
    }
    let mut items = record.and_then(|record| placed_items(reader, &record, selection.context));
    if selection.cuts == Cuts::BareSectionedItems {
        items = items.and_then(|items| operands::sectioned_in(reader, items));
    }
    let has_body = items.as_ref().is_ok_and(|items| !items.is_empty());
    let is_cut = has_body && selection.cuts == Cuts::BooleansAndOpenings;
    Some(Product {
        identity,
        items: items.unwrap_or_else(|fault| vec![Err(fault)]),
        openings: if is_cut { openings::openings_of(reader, id) } else { Vec::new() },
        place: reader.place.take(),
    })
}

/// The items of an opening that are to be cut, in the project's coordinates.
pub(super) fn opening(reader: &mut Reader<'_>, id: u64, selection: Selection<'_>) -> Vec<Outcome<ItemUse>> {
    let items = reader.document.file.record(id).and_then(|record| match openings::is_to_be_cut(reader, &record)? {
        true => placed_items(reader, &record, selection.context),
        false => Ok(Vec::new()),
    });
    // Where an opening is placed along a curve says nothing of the next element.
    reader.place = None;
    items.unwrap_or_else(|fault| vec![Err(fault)])
}

/// The items of an element's body in the project's coordinates, coloured by its material unless they have a style.
fn placed_items(
    reader: &mut Reader<'_>,
    product: &Record<'_>,
    context: Option<&str>,
) -> Outcome<Vec<Outcome<ItemUse>>> {
    let mut uses = body::body(reader, product, context)?;
    if uses.is_empty() {
        return Ok(uses);
    }
    let (placement, place) = element_placement(reader, product.get(OBJECT_PLACEMENT))?;
    reader.place = place;
    let styles = &reader.document.relations.styles;
    for used in uses.iter_mut().flatten() {
        used.transform = placement * used.transform;
        used.colour = used.colour.or_else(|| styles.material_colour(product.id, used.item));
    }
    Ok(uses)
}
