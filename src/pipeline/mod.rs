//! The one way through, from a source to a plan and from a plan to a back end, for every caller.

mod assemble;
mod colours;
mod engine;
mod prepare;

pub(crate) use engine::Runner;
pub use engine::{Backend, Engine, Run};
