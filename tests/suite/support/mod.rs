//! What the tests share: a writer of small IFC files, ways to mesh them, and measures of the result.
//!
//! None of it uses the library's own geometry.

#![allow(dead_code, reason = "each folder of the suite uses its own part")]

pub mod glb;
pub mod ifc;
pub mod mesh;
pub mod run;
