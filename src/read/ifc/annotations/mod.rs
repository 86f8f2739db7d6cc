//! The tree and the properties, which are read only when an output asks for them.
//!
//! A record that cannot be read here costs only its own value or place; the audit of the file reports it.

mod measures;
mod properties;
mod tree;

pub(crate) use properties::read_properties;
pub(crate) use tree::read_tree;
