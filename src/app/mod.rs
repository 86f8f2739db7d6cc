//! The program: arguments, routes and presentation only.

#[cfg(feature = "gpu")]
pub(crate) mod bench;
pub mod cli;
mod options;
pub(crate) mod request;
pub(crate) mod sample;
#[cfg(feature = "service")]
mod service;
mod wording;
