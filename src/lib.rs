//! Watertight meshes of IFC road, rail and bridge models, within a stated tolerance, on the GPU or the CPU.
//!
//! A [`Source`] holds a file's text. A [`Plan`] is the model read, checked and planned. An [`Engine`] runs plans.
//!
//! ```
//! use directrix::{Backend, Engine, Format, Options, Plan, Source};
//!
//! let mut options = Options::default();
//! options.tolerance = 0.005;
//! let plan = Plan::new(Source::open("assets/viaduct.ifc", &options.limits)?, &options)?;
//! for diagnostic in plan.diagnostics() {
//!     eprintln!("{}: {}", diagnostic.rule, diagnostic.message);
//! }
//! assert!(plan.is_complete());
//!
//! let (glb, _run) = Engine::new(Backend::Auto).to_bytes(&plan, Format::Glb)?;
//! assert!(glb.starts_with(b"glTF"));
//! # Ok::<(), directrix::Error>(())
//! ```

#![warn(missing_docs)]

#[cfg(target_endian = "big")]
compile_error!("vertex and index words are written to files as they are in memory, which must be little-endian");

mod bench;
#[doc(hidden)]
pub mod cli;
mod cpu;
mod curve;
mod diagnostic;
mod error;
mod export;
mod gpu;
mod ifc;
mod limits;
mod loft;
mod mesh;
mod model;
mod options;
mod overlap;
mod pipeline;
mod plan;
mod profile;
mod render;
mod sample;
mod service;
mod step;
mod validate;

pub use diagnostic::{Diagnostic, Severity};
pub use error::Error;
pub use export::Format;
pub use ifc::Directions;
pub use limits::{Cancel, Limits};
pub use options::Options;
pub use pipeline::{Backend, Engine, Run};
pub use plan::{Element, Plan, Status};
pub use step::Source;
