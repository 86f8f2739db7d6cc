//! Items whose faces have exact edges or curved surfaces: advanced B-reps, shells of such faces, and bounded surfaces.

mod bounded;
mod edges;
mod shells;

pub(super) use bounded::{curve_bounded_plane, rectangular_trimmed};
pub(super) use shells::{has_exact_faces, shells};
