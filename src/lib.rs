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

// The layers, lowest first. Each imports only from those before it.
mod base;

mod geometry;

mod model;

mod read;

mod tessellate;

mod kernels;

mod output;

mod engine;

mod app;

#[doc(hidden)]
pub use app::cli;
pub use base::diagnostic::{Diagnostic, Severity};
pub use base::error::Error;
pub use base::limits::{Cancel, Limits};
pub use engine::{Backend, Engine, Model, Options, Plan, Run};
pub use output::Format;
pub use read::ifc::Directions;
pub use read::step::Source;
pub use tessellate::plan::{Element, Status};
