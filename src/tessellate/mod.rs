//! A solid and a tolerance to chunks: everything about a mesh but its vertices.

mod brep;
pub(crate) mod faces;
pub(crate) mod loft;
pub(crate) mod plan;
mod sweep;
pub(crate) mod triangulate;
pub(crate) mod validate;

pub(crate) use brep::brep_faces;
pub(crate) use faces::plan_faces;
pub(crate) use sweep::plan_sweep;
