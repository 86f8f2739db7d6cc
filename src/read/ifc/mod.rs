//! Records to the model: units, schema versions and exporters' habits. The only place that knows attribute positions.

mod alignment;
mod alignment_4x1;
mod curve;
mod curve_segment;
mod directrix;
mod document;
mod faces;
mod georeference;
mod guides;
mod parametric;
mod placement;
mod position;
mod product;
mod product_types;
mod profile;
mod reader;
mod sectioned;
mod spine;
mod style;
mod swept;
mod trimmed;
mod type_colours;
mod units;

pub(crate) use document::Document;
pub use position::Directions;
pub(crate) use product::is_sectioned;
pub(crate) use product_types::is_product;
pub(crate) use reader::Reader;
pub(crate) use units::Units;
