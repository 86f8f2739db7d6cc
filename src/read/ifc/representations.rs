//! The representations of a product.

use super::reader::Reader;
use super::schema::kinds;
use crate::base::diagnostic::Outcome;
use crate::read::step::Record;

// The positions of IfcProduct's own attributes.
pub(super) const OBJECT_PLACEMENT: usize = 5;
pub(super) const REPRESENTATION: usize = 6;

pub(super) fn representations<'d>(reader: &mut Reader<'d>, product: &Record<'_>) -> Outcome<Vec<Record<'d>>> {
    let shape = reader.follow_in(product.get(REPRESENTATION), &kinds::PRODUCT_SHAPES)?;
    let [_name, _description, representations] = shape.attributes();
    representations.list()?.map(|value| reader.follow(value)).collect()
}
