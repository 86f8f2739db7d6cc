//! What the geometry tests compare with: exact shapes in f64, their encodings, and the checks that all meshes get.

mod check;
mod encode;
mod exact;
mod route;
mod skin;

pub use std::f64::consts::{FRAC_PI_2, PI, TAU};

pub use glam::{DAffine3, DQuat, DVec2, DVec3, dvec2, dvec3};

pub use crate::support::ifc::{Id, Ifc, Step, Units, global_id, labels};
pub use crate::support::mesh::{Mesh, area_vector};
pub use crate::support::run::options;
pub use check::*;
pub use exact::*;
pub use route::*;

pub(crate) use crate::support::ifc::add;

/// Metres. Fine enough to show a wrong reading, and coarse enough to keep the suite quick.
pub const TOLERANCE: f64 = 0.002;
