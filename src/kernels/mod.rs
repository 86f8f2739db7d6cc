//! Runs a plan. Each file of shaders/ has a CPU twin of the same name.

pub(crate) mod cpu;
pub(crate) mod gpu;
pub(crate) mod mesh;
mod runner;

pub(crate) use runner::Runner;
