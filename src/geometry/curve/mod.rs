//! Curves in f64 and metres, free of any schema.
//!
//! A [`Curve`] is exact. A [`Track`] is a moving frame along one, fitted with polynomials: the form that placements,
//! the planner and the shaders all evaluate.

mod alignment;
mod directrix;
mod frame;
mod measure;
mod minimising;
mod offset;
mod piece;
mod segment;
mod spiral;
mod spline;
#[cfg(test)]
mod tests;
mod track;

pub(crate) use alignment::{CantSegment, Layouts};
pub(crate) use directrix::{Directrix, Notice};
pub(crate) use frame::{Frame, Motion};
pub(crate) use measure::Measured;
pub(crate) use minimising::rotation_minimising;
pub(crate) use offset::{Offset, Offsets};
pub(crate) use piece::{FIT_ERROR, FIT_TURN_ERROR, Piece, TERMS};
pub(crate) use segment::{Curve, Form, Segment, Tag};
pub(crate) use spiral::Curvature;
pub(crate) use spline::Spline;
pub(crate) use track::Track;

/// Lengths below this, in metres, are nothing.
pub(crate) const NEGLIGIBLE: f64 = 1e-7;
