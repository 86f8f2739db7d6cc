//! The two readings of a position's Axis and RefDirection, and the choice between them.

use glam::{DAffine3, DVec3};

use crate::base::diagnostic::{Outcome, fault};
use crate::geometry::curve::Frame;
use crate::read::ifc::axes::axes;
use crate::read::ifc::directions::Directions;
use crate::read::ifc::position::{Position, SAME_DIRECTION};
use crate::read::ifc::reader::Reader;

/// A section that faces more than 80 degrees from the tangent is not plausible.
const PLAUSIBLE_COSINE: f64 = 0.173_648;
/// Radians. Directions that are this near differ by no more than a file's rounding.
const ALIKE: f64 = 1e-3;

/// The axes in which directions are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axes {
    World,
    Curve,
}

/// The position's own axes, as seen from the frame.
pub(crate) fn turn(position: &Position, frame: Frame, reading: Axes) -> Outcome<DAffine3> {
    if position.axis.is_none() && position.normal.is_none() {
        return Ok(DAffine3::IDENTITY);
    }
    let local = |given: DVec3| if reading == Axes::World { frame.rotation.conjugate() * given } else { given };
    let up = position.axis.map_or(DVec3::Z, local);
    let ahead = position.normal.map_or(DVec3::X, local);
    axes(position.id, DVec3::ZERO, up, Some(ahead))
}

/// One reading for all positions of an item, each of which comes with the curve's frame there.
pub(crate) fn reading_of_directions(reader: &mut Reader<'_>, item: u64, placed: &[(&Position, Frame)]) -> Axes {
    match reader.directions {
        Directions::World => return Axes::World,
        Directions::Curve => return Axes::Curve,
        Directions::Auto => {}
    }
    // (1,0,0) throughout is how programs say "along the curve".
    let mut normals = placed.iter().filter_map(|(position, _)| position.normal).peekable();
    if normals.peek().is_some() && normals.all(|normal| normal.distance(DVec3::X) < SAME_DIRECTION) {
        return Axes::Curve;
    }
    let turns = |reading: Axes| placed.iter().map(move |(position, frame)| turn(position, *frame, reading).ok());
    let faces_ahead = |turn: Option<DAffine3>| turn.is_some_and(|turn| turn.x_axis.x > PLAUSIBLE_COSINE);
    let is_plausible = |reading: Axes| turns(reading).all(faces_ahead);
    if !is_plausible(Axes::World) {
        // A lone placement may face any way. Sections may not.
        return if is_plausible(Axes::Curve) || placed.len() > 1 { Axes::Curve } else { Axes::World };
    }
    // A RefDirection along the tangent, or a plumb Axis alone, is plainly in world axes.
    let is_plain = |(position, frame): &(&Position, Frame)| match position.normal {
        Some(normal) => normal.with_z(0.0).normalize_or_zero().distance(frame.plumb().ahead()) < ALIKE,
        None => position.axis.is_none() || position.is_plumb(),
    };
    let differs = |(world, curve): (Option<DAffine3>, Option<DAffine3>)| {
        world.zip(curve).is_some_and(|(world, curve)| !world.abs_diff_eq(curve, ALIKE))
    };
    if !placed.iter().all(is_plain)
        && is_plausible(Axes::Curve)
        && turns(Axes::World).zip(turns(Axes::Curve)).any(differs)
    {
        reader.note(fault!(
            AmbiguousDirections,
            item,
            "Axis and RefDirection are read in the item's coordinates; along the curve they would also be plausible"
        ));
    }
    Axes::World
}
