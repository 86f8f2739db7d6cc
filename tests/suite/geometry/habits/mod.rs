//! What exporters write where the standard is silent or is not followed: each reading of docs/geometry.md.
//!
//! The reader decides all of this, so the CPU alone meshes these models.

mod bodies;
mod curves;
mod findings;
mod placements;
mod sweeps;
mod units;

use super::oracle::*;
use crate::support::glb::Glb;
use crate::support::run::{CPU, glb_bytes, plan, rules};

const ASSUMED: &[&str] = &["AssumedReading"];
const CLEAN: &[&str] = &[];
/// Metres.
const FINE: f64 = 0.0002;

/// The mesh of a model that breaks exactly the `expected` rules.
#[track_caller]
fn read(ifc: &Ifc, expected: &[&str]) -> Mesh {
    read_with(&ifc.text(), &options(FINE), expected)
}

#[track_caller]
fn read_with(text: &str, options: &directrix::Options, expected: &[&str]) -> Mesh {
    let plan = plan(text, options);
    assert_eq!(rules(&plan), expected, "{:#?}", plan.diagnostics());
    Glb::read(&glb_bytes(&plan, &CPU)).mesh()
}

/// A box from the origin to (1, 2, 3).
fn block(ifc: &Ifc) -> Id {
    ifc.extrusion(ifc.area(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]]), 3.0)
}
