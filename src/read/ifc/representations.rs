//! The representations of a product.

use super::reader::Reader;
use super::schema::kinds;
use super::values::optional_list;
use crate::base::diagnostic::Outcome;
use crate::read::step::Record;

// The positions of IfcProduct's own attributes.
pub(super) const OBJECT_PLACEMENT: usize = 5;
pub(super) const REPRESENTATION: usize = 6;

/// One that cannot be decoded is an `Err` of its own, and costs no other.
pub(super) fn representations<'d>(reader: &mut Reader<'d>, product: &Record<'_>) -> Outcome<Vec<Outcome<Record<'d>>>> {
    let shape = reader.follow_in(product.get(REPRESENTATION), &kinds::PRODUCT_SHAPES)?;
    let [_name, _description, representations] = shape.attributes();
    Ok(optional_list(representations)?.map(|value| reader.follow(value)).collect())
}

/// Makes the reader's units those of the project that a product's shape belongs to.
pub(super) fn enter_project_of(reader: &mut Reader<'_>, product: u64) {
    let document = reader.document;
    if !document.contexts.has_mixed_units {
        return;
    }
    let units = document.units_of(product);
    if units != reader.units {
        reader.units = units;
        reader.placements.clear();
    }
}
