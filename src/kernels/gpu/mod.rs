//! Runs a plan in WGSL compute passes.

mod device;
mod dispatcher;
mod pack;
mod pipelines;
mod stream;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use device::{Gpu, best_adapter, is_software};
pub(crate) use dispatcher::Dispatcher;
pub(crate) use stream::run;
