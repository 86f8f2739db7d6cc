//! Runs a plan in WGSL compute passes.

mod adapters;
mod device;
mod dispatcher;
#[cfg(test)]
mod fault_tests;
mod memory;
mod pack;
mod pipelines;
mod poll;
mod proof;
#[cfg(test)]
pub(crate) mod sabotage;
mod stream;
#[cfg(test)]
mod tests;
mod tuning;
mod wait;

#[cfg(test)]
pub(crate) use adapters::best_adapter;
pub(crate) use adapters::{adapters, find_adapter, is_software};
pub(crate) use device::Gpu;
pub(crate) use dispatcher::Dispatcher;
pub(crate) use memory::{Ration, Setback, Upload};
pub(crate) use pipelines::bind_group;
pub(crate) use proof::{Proof, SEAL_BYTES};
pub(crate) use stream::run;
