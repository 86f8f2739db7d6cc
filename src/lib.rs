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
//!
//! The Cargo features `gpu`, `render`, `compress`, `tiles`, `cli` and `service` are all on by default. With
//! `default-features = false` the library meshes on the CPU, and builds no wgpu, tokio, axum or clap.

#![warn(missing_docs)]
// Whether code is used is judged in the full build, so that a feature gates whole modules and not every helper.
#![cfg_attr(not(all(feature = "service", feature = "compress", feature = "tiles")), allow(dead_code, unused_imports))]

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

#[cfg(feature = "cli")]
mod app;

#[cfg(feature = "cli")]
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
