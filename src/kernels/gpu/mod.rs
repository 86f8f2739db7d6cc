//! Runs a plan in WGSL compute passes.

mod device;
mod kernels;
mod pack;
mod stream;
#[cfg(test)]
mod tests;

pub(crate) use device::{Gpu, best_adapter, is_software};
pub(crate) use kernels::Dispatcher;
pub(crate) use stream::run;
