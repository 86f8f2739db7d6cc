//! Positions along a curve, in the forms of every schema version, and the two readings of their directions.

use glam::{DAffine3, DVec3};

use super::Reader;
use super::placement::axes;
use super::reader::wrong_entity;
use crate::base::diagnostic::{FINEST_TOLERANCE, Outcome, fault};
use crate::geometry::curve::{Directrix, Frame, Offset};
use crate::read::step::{Record, Value};

/// In world axes, a section that faces more than 80 degrees from the tangent is not plausible.
const PLAUSIBLE_COSINE: f64 = 0.173_648;
/// Directions within this many radians are the same.
const SAME_DIRECTION: f64 = 1e-6;

/// The axes in which a position's Axis and RefDirection are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Directions {
    /// Decide for each item, as docs/geometry.md describes.
    #[default]
    Auto,
    /// The item's coordinates.
    World,
    /// x ahead, y left and z up along the curve.
    Curve,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axes {
    World,
    Curve,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Distance {
    Station(f64),
    Length3d(f64),
    /// Typed IfcParameterValue, in the file's own number.
    Parameter(f64),
}

#[derive(Clone, Debug)]
pub(super) struct Position {
    pub id: u64,
    pub distance: Distance,
    pub offset: Offset,
    /// Whether the lateral, vertical and longitudinal offsets are set at all, which is what the WHERE rules ask.
    pub has_offset: [bool; 3],
    pub basis: Option<u64>,
    pub axis: Option<DVec3>,
    pub normal: Option<DVec3>,
    pub is_ifc4x1: bool,
}

impl Position {
    pub fn at(id: u64, distance: Distance) -> Self {
        let offset = Offset::default();
        Self { id, distance, offset, has_offset: [false; 3], basis: None, axis: None, normal: None, is_ifc4x1: false }
    }

    pub fn is_plumb(&self) -> bool {
        self.axis.is_some_and(|axis| axis.distance(DVec3::Z) < SAME_DIRECTION)
    }

    /// The position's own axes, as seen from the frame.
    pub fn turn(&self, frame: Frame, reading: Axes) -> Outcome<DAffine3> {
        if self.axis.is_none() && self.normal.is_none() {
            return Ok(DAffine3::IDENTITY);
        }
        let local = |given: DVec3| if reading == Axes::World { frame.rotation.conjugate() * given } else { given };
        axes(self.id, DVec3::ZERO, self.axis.map_or(DVec3::Z, local), Some(self.normal.map_or(DVec3::X, local)))
    }
}

impl Reader<'_> {
    pub(super) fn distance(&self, value: Value<'_>) -> Outcome<Distance> {
        let length = self.length(value)?;
        Ok(if value.is_typed("IFCPARAMETERVALUE") {
            Distance::Parameter(value.number()?)
        } else {
            Distance::Station(length)
        })
    }

    pub(super) fn position(&mut self, value: Value<'_>) -> Outcome<Position> {
        if value.as_reference().is_none() {
            return Ok(Position::at(value.owner(), self.distance(value)?));
        }
        let record = self.follow(value)?;
        if record.kind != "IFCAXIS2PLACEMENTLINEAR" {
            return self.distance_expression(value, &record);
        }
        let location = self.follow(record.get(0))?;
        let (axis, normal) = (self.optional_direction(record.get(1))?, self.optional_direction(record.get(2))?);
        Ok(Position { id: record.id, axis, normal, ..self.distance_expression(record.get(0), &location)? })
    }

    fn distance_expression(&self, from: Value<'_>, record: &Record<'_>) -> Outcome<Position> {
        let is_ifc4x1 = match record.kind {
            "IFCDISTANCEEXPRESSION" => true,
            "IFCPOINTBYDISTANCEEXPRESSION" => false,
            _ => return Err(wrong_entity(from, record, "a position along a curve")),
        };
        let [left, up, ahead] = [1, 2, 3].map(|index| self.length_or_zero(record.get(index)));
        let (up, rise) = if is_ifc4x1 { (0.0, up?) } else { (up?, 0.0) };
        let distance = match record.get(4).boolean() {
            Some(false) => Distance::Length3d(self.length(record.get(0))?),
            _ => self.distance(record.get(0))?,
        };
        Ok(Position {
            offset: Offset { local: DVec3::new(ahead?, left?, up), rise },
            has_offset: [1, 2, 3].map(|index| record.get(index).given().is_some()),
            basis: record.get(4).as_reference(),
            is_ifc4x1,
            ..Position::at(record.id, distance)
        })
    }

    /// The station of each position. Parameters are read as such only where all of them can be.
    pub(super) fn stations(&mut self, directrix: &Directrix, positions: &[Position]) -> Vec<f64> {
        let (start, end, units) = (directrix.track.start(), directrix.track.end(), self.document.units);
        let parameters =
            positions.iter().filter_map(|p| if let Distance::Parameter(v) = p.distance { Some(v) } else { None });
        let are_own =
            !directrix.segments.is_empty() && parameters.clone().all(|v| directrix.station_at_parameter(v).is_some());
        let are_fractions = directrix.is_alignment
            && positions.len() > 1
            && parameters.clone().count() == positions.len()
            && parameters.clone().all(|v| (0.0..=1.0).contains(&v))
            && end - start > 10.0 * units.metres;
        if are_fractions {
            self.note(fault!(
                AssumedReading,
                positions[0].id,
                "parameters from 0 to 1 are read as shares of the curve"
            ));
        }
        let station = |position: &Position| match position.distance {
            Distance::Station(station) => station,
            Distance::Length3d(length) => directrix.station_at_length(length - start),
            Distance::Parameter(value) if are_fractions => start + (end - start) * value,
            Distance::Parameter(value) if are_own => directrix.station_at_parameter(value).unwrap_or(start),
            Distance::Parameter(value) => value * units.metres,
        };
        let mut stations: Vec<f64> = positions.iter().map(station).collect();
        // An IFC 4.1 alignment may start at a distance other than zero, which some programs' positions ignore.
        let within =
            |stations: &[f64], shift: f64| stations.iter().all(|s| (start - 0.01..end + 0.01).contains(&(s + shift)));
        if start != 0.0 && !within(&stations, 0.0) && within(&stations, start) {
            stations.iter_mut().for_each(|station| *station += start);
        }
        stations
    }

    /// Warns of whatever is amiss on the stretch of a curve that an item uses.
    pub(super) fn note_use_of(&mut self, directrix: &Directrix, item: u64, from: f64, to: f64) {
        /// Metres. An end that is this far out is named even where the other is farther.
        const PLAINLY_OUTSIDE: f64 = 0.001;
        let start = directrix.track.start();
        let end = directrix.track.end();
        let overshoot = |station: f64| (start - station).max(station - end);
        let outside = if overshoot(from) > overshoot(to).min(PLAINLY_OUTSIDE) { from } else { to };
        if overshoot(outside) > FINEST_TOLERANCE {
            let fault = fault!(
                PositionOnDirectrix,
                item,
                "a position is at {outside:.3} m, and #{} runs from {start:.3} to {end:.3} m",
                directrix.id
            );
            let fault = fault.missing_by(overshoot(outside), |_| "; it is continued along its tangent".to_owned());
            self.note(fault.at_station(outside));
        }
        self.notes.extend(directrix.notices_between(from, to));
    }

    pub(super) fn reading_of_directions(&mut self, item: u64, placed: &[(&Position, Frame)]) -> Axes {
        match self.directions {
            Directions::World => return Axes::World,
            Directions::Curve => return Axes::Curve,
            Directions::Auto => {}
        }
        let facing = |reading: Axes| placed.iter().map(move |(position, frame)| position.turn(*frame, reading).ok());
        let is_plausible =
            |reading: Axes| facing(reading).all(|turn| turn.is_some_and(|t| t.x_axis.x > PLAUSIBLE_COSINE));
        let mut normals = placed.iter().filter_map(|(position, _)| position.normal).peekable();
        let has_normals = normals.peek().is_some();
        if has_normals && normals.all(|normal| normal.distance(DVec3::X) < SAME_DIRECTION) {
            return Axes::Curve;
        }
        if !is_plausible(Axes::World) {
            return if is_plausible(Axes::Curve) || placed.len() > 1 { Axes::Curve } else { Axes::World };
        }
        // A RefDirection along the tangent, or a plumb Axis alone, is plainly in world axes.
        let is_plain = |(position, frame): &(&Position, Frame)| match position.normal {
            Some(normal) => normal.with_z(0.0).normalize_or_zero().distance(frame.plumb().ahead()) < 1e-3,
            None => position.axis.is_none() || position.is_plumb(),
        };
        let differs = |(world, curve): (Option<DAffine3>, Option<DAffine3>)| {
            world.zip(curve).is_some_and(|(world, curve)| !world.abs_diff_eq(curve, 1e-3))
        };
        if !placed.iter().all(is_plain)
            && is_plausible(Axes::Curve)
            && facing(Axes::World).zip(facing(Axes::Curve)).any(differs)
        {
            self.note(fault!(
                AmbiguousDirections,
                item,
                "Axis and RefDirection are read in the item's coordinates; along the curve they would also be plausible"
            ));
        }
        Axes::World
    }
}
