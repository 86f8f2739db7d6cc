//! ISO 10303-21 text to records: indexed once, decoded on demand. Knows no IFC.

mod decode;
mod file;
mod scan;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod value;

pub(crate) use file::File;
pub use source::Source;
pub(crate) use value::{Record, Value};
