//! Runs a plan. Each file of shaders/ has a CPU twin of the same name.

pub(crate) mod adapter;
pub(crate) mod cpu;
#[cfg_attr(not(feature = "gpu"), path = "no_gpu.rs")]
pub(crate) mod gpu;
pub(crate) mod mesh;
mod runner;

pub(crate) use runner::Runner;
