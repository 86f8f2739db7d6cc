//! Consumers of meshes. Each takes chunks as the kernels deliver them.

mod destination;
mod extents;
mod feed;
mod flatten;
mod format;
pub(crate) mod gltf;
pub(crate) mod ifc;
pub(crate) mod obj;
#[cfg(feature = "render")]
pub(crate) mod picture;
mod quantities;
mod report;
mod shapes;
pub(crate) mod stl;
#[cfg(feature = "tiles")]
pub(crate) mod tiles;
mod whole_file;

pub(crate) use destination::Destination;
pub(crate) use feed::Feed;
pub use format::Format;
pub(crate) use quantities::{Quantities, Survey};
pub(crate) use report::{FileReport, FileStatus, ReportFormat};
pub(crate) use shapes::Gatherer;
pub use shapes::{ElementMesh, Part, Shape};
pub(crate) use whole_file::{WholeFile, abandon_and_exit};
