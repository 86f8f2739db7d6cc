//! 3D Tiles 1.1: a tree of compressed GLBs, fine at its leaves and ever coarser towards its root.
//!
//! The chunks of all inputs are divided among the leaves (`partition`), which hold them as they are. Each tile above
//! draws all that its children do, from a coarser plan and simplified further (`draft`, `sketch`), with covered layers
//! lowered out of sight (`stacking`). `globe` projects the vertices, `content` encodes them, and `store` keeps the files.

mod content;
mod draft;
mod drawing;
mod globe;
mod input;
mod partition;
mod patch;
mod placing;
mod simplify;
mod sketch;
mod stacking;
mod store;
mod tileset;
mod tree;

pub(crate) use input::{Input, coarse_tolerance};
pub(crate) use placing::Placing;
pub(crate) use store::Store;
pub(crate) use tileset::Tileset;
pub(crate) use tree::build;
