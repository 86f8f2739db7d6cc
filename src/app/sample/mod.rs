//! Writes models of our own making: a viaduct to look at, and roads to measure with.

mod furniture;
mod model;
mod road;
mod route;
mod setting;
mod step;
mod supports;
mod viaduct;

pub(crate) use road::road;
pub(crate) use viaduct::viaduct;
