//! Bytes to the model.

pub(crate) mod ifc;
pub(crate) mod step;
