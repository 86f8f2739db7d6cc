//! A loft to chunks: where the rings stand, and the records from which the kernels make them.

mod anchored;
mod builder;
mod layout;
mod series;
mod spacing;
mod step;
mod writer;

pub(crate) use writer::plan_sweep;
