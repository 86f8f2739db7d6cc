//! Binary glTF: plain, or compressed for the web.

#[cfg(feature = "compress")]
pub(super) mod compress;
mod container;
pub(super) mod decompose;
pub(super) mod extensions;
mod json;
mod lines;
mod plain;
mod scene;
pub(super) mod schema;

#[cfg(feature = "compress")]
pub(crate) use compress::write as write_compressed;
pub(crate) use plain::write;
