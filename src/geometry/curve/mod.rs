//! Curves in f64 and metres, free of any schema.
//!
//! A [`Curve`] is exact. A [`Track`] is a moving frame along one, fitted with polynomials: the form that placements,
//! the planner and the shaders all evaluate.

mod alignment;
mod chain;
mod directrix;
mod frame;
mod knots;
mod measure;
mod minimising;
mod numeric;
mod offset;
mod piece;
mod polynomial;
mod projection;
mod segment;
mod spiral;
mod spline;
#[cfg(test)]
mod tests;
mod track;

pub(crate) use alignment::{CantSegment, Layouts};
pub(crate) use chain::{Curve, Tag};
pub(crate) use directrix::{Directrix, Exact, Notice, station_at_parameter};
pub(crate) use frame::{Frame, Motion};
pub(crate) use knots::{Knots, NO_POINTS, WEIGHTS};
pub(crate) use measure::Measured;
pub(crate) use minimising::{minimising_along, rotation_minimising};
pub(crate) use numeric::NEGLIGIBLE;
pub(crate) use offset::{Offset, Offsets};
pub(crate) use piece::{FIT_ERROR, FIT_TURN_ERROR, Piece};
pub(crate) use polynomial::TERMS;
pub(crate) use segment::{Form, Segment};
pub(crate) use spiral::Curvature;
pub(crate) use spline::Spline;
pub(crate) use track::{PieceOf, Track};
