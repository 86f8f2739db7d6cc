//! Watertight meshes of IFC road, rail and bridge models, within a stated tolerance, on the GPU or the CPU.
//!
//! A [`Model`] is a file that has been read. A [`Plan`] is a model checked and planned at one tolerance; one model serves
//! any number of them. An [`Engine`] runs plans, into a file, into bytes, or element by element into your own code.
//!
//! ```
//! use directrix::{Backend, Engine, Format, Model, Options};
//!
//! let mut options = Options::default();
//! options.tolerance = 0.005;
//! let plan = Model::open("assets/viaduct.ifc", &options.limits)?.plan(&options)?;
//! for diagnostic in plan.diagnostics() {
//!     eprintln!("{}: {}", diagnostic.rule, diagnostic.message);
//! }
//! assert!(plan.is_complete());
//!
//! let engine = Engine::new(Backend::Auto);
//! let (glb, _run) = engine.to_bytes(&plan, Format::Glb)?;
//! assert!(glb.starts_with(b"glTF"));
//!
//! // Or take each element's mesh as it is made: metres, Z up, in the project's coordinates.
//! engine.visit(&plan, |mesh| {
//!     let positions = mesh.parts.iter().flat_map(|part| part.positions());
//!     let top = positions.map(|[_, _, z]| z).fold(f64::MIN, f64::max);
//!     println!("{} {} reaches {top:.3} m", mesh.element.ifc_type, mesh.element.global_id);
//!     Ok(())
//! })?;
//! # Ok::<(), directrix::Error>(())
//! ```
//!
//! The folder `examples` has two whole programs: volumes by type, and one model at three tolerances.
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

mod cut;

mod output;

mod engine;

#[cfg(feature = "cli")]
mod app;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use app::cli;
#[cfg(feature = "cli")]
pub use app::request::{Request, Task};
pub use base::diagnostic::{Diagnostic, Severity};
pub use base::error::Error;
pub use base::length::parse_length;
pub use base::limits::{Cancel, Limits};
pub use engine::{Backend, Engine, Model, Options, Plan, Run};
pub use kernels::adapter::Adapter;
pub use model::Station;
#[cfg(feature = "render")]
pub use output::picture::{Background, ColourBy, PictureFormat, Size, View, Viewpoint};
pub use output::{ElementMesh, Format, Part, Shape};
pub use read::ifc::Directions;
pub use read::step::Source;
pub use tessellate::plan::{Element, Status};
