//! Every test of the program and the library from outside, in one binary so that builds stay quick.

mod command;
mod faceted;
mod formats;
mod geometry;
mod layers;
mod render;
mod robustness;
mod service;
mod support;
