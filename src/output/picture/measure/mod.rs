//! Measures the model on the processor, with the kernels' twins: its outline, its stretches and its sections.

pub(super) mod crop;
pub(super) mod curtain;
pub(super) mod cut;
pub(super) mod long_axis;
pub(super) mod outline;
pub(super) mod route;
pub(super) mod skyline;
pub(super) mod stretch;
pub(super) mod survey;
