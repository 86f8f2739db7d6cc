//! Runs a plan in WGSL compute passes.

mod adapters;
mod device;
mod dispatcher;
mod pack;
mod pipelines;
mod stream;
#[cfg(test)]
mod tests;
mod tuning;

#[cfg(test)]
pub(crate) use adapters::best_adapter;
pub(crate) use adapters::{adapters, find_adapter, is_software};
pub(crate) use device::Gpu;
pub(crate) use dispatcher::Dispatcher;
pub(crate) use stream::run;
