//! Binary glTF.

mod container;
mod decompose;
mod plain;
mod scene;
mod schema;

pub(crate) use plain::write;
