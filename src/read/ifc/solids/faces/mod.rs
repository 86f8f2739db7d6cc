//! Items that are flat faces already: face sets, terrain networks, faceted B-reps and surface models.
//!
//! A face that cannot be read costs only itself. Long lists are read on all threads, so nothing here may be called
//! inside a `Memo`.

mod gather;
mod points;
mod sets;
mod shells;

pub(super) use sets::{is_triangulated, polygonal, triangulated};
pub(super) use shells::shells;
