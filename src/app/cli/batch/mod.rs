//! What the commands that take many inputs share: where the outputs go, and the order of the work.

mod paths;
mod queue;

pub(super) use paths::{are_many, identity, mirrored, output_folder, refuse_collisions};
pub(super) use queue::run;
