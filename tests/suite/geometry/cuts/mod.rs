//! Booleans, half spaces, primitives and openings.

mod booleans;
mod build;
mod failures;
mod flush;
mod openings;
mod rewritten;
