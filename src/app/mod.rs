//! The program: arguments, routes and presentation only.

pub(crate) mod bench;
pub mod cli;
pub(crate) mod sample;
mod service;
mod wording;
