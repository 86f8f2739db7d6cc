//! The public API, and the one way through for every caller: a source to a model, a plan and a back end.

mod annotate;
mod assemble;
mod backend;
mod clock;
mod export;
mod formats;
mod items;
mod locate;
mod model;
mod openings;
mod options;
mod panics;
#[cfg(feature = "render")]
mod picture;
mod planner;
mod repeats;
#[cfg(feature = "tiles")]
mod tileset;
mod visit;

pub use backend::{Backend, Engine, Run};
pub(crate) use export::MeshFiles;
pub use model::{Model, Plan};
pub use options::Options;
