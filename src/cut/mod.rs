//! Booleans and openings. A result goes back into the plan as a solid: a sweep where it can be one, else faces.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `accuracy`, `box_tree`, `facet`, `mesh` | what the others work with |
//! | `recipe`, `extent` | an item and its openings as a list of steps; a box around them |
//! | `prism_mesh`, `twin_mesh`, `operands` | any operand to triangles |
//! | `shortcuts` | planes and holes that leave a prism a prism |
//! | `flush`, `general` | clearing flush faces, and then the general boolean |
//! | `combine`, `pass` | one step; all steps once |
//! | `finish`, `cutter` | the result's edges, normals and colours; passes until it is fine enough |

mod accuracy;
mod box_tree;
mod combine;
mod cutter;
mod extent;
mod facet;
mod finish;
mod flush;
mod general;
mod mesh;
mod operands;
mod pass;
mod prism_mesh;
mod recipe;
mod shortcuts;
mod twin_mesh;

pub(crate) use cutter::{Cut, Cutter, OpeningItem, Remains};
