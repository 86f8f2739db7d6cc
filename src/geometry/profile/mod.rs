//! Cross sections: loops of lines and curves in a plane, in metres.

mod centre_line;
mod loops;
mod outline;
pub(crate) mod shapes;
#[cfg(test)]
mod tests;
mod touching;

pub(crate) use centre_line::thickened;
pub(crate) use loops::{Loop, Profile, Role};
pub(crate) use outline::{CHORD_TURN, Divisions, FEW_EDGES, Outline, OutlineLoop};
