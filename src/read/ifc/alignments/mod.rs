//! Any curve as a directrix, and what a position along one means.

mod design;
mod directrix;
mod draft;
mod ifc4x1;
mod layers;
mod orientation;
mod stations;
mod vertical;

pub(super) use design::{Design, Layout};
pub(super) use directrix::{directrix, offsets, short_curve};
pub(super) use orientation::{reading_of_directions, turn};
pub(super) use stations::{note_use_of, stations};
