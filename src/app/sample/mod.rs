//! Writes models of our own making: a viaduct to look at, and roads and their works to measure with.

mod dice;
mod furniture;
mod model;
mod road;
mod route;
mod setting;
mod step;
mod supports;
mod viaduct;
mod works;

pub(crate) use road::road;
pub(crate) use viaduct::viaduct;
pub(crate) use works::{breps, rebar, steel, terrain};
