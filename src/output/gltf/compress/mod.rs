//! Compact glTF: EXT_meshopt_compression, quantised normals, and EXT_mesh_gpu_instancing.

mod binary;
mod codec;

mod features;
mod instances;
mod order;
mod whole_plan;

pub(crate) use binary::Binary;
pub(crate) use codec::{Geometry, Pack};
pub(crate) use features::{Feature, add_table};
pub(crate) use instances::{Cell, Flock, Instance};
pub(crate) use order::{in_strips, renumber, reorder_for_codec};
pub(crate) use whole_plan::write;
