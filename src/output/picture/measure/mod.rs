//! Measures the model on the processor, with the kernels' twins: its outline, its stretches and its sections.

pub(super) mod cut;
pub(super) mod fill;
pub(super) mod long_axis;
pub(super) mod route;
pub(super) mod stretch;
pub(super) mod survey;
