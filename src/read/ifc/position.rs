//! Positions along a curve as they are written, in the forms of every schema version.

use glam::DVec3;

use super::reader::{Reader, wrong_entity};
use crate::base::diagnostic::Outcome;
use crate::geometry::curve::Offset;
use crate::read::step::{Record, Value};

/// Radians. Directions that are this near are the same.
pub(super) const SAME_DIRECTION: f64 = 1e-6;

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
    /// Whether any offset is set at all, be it zero, which is what the WHERE rules ask.
    pub has_offset: bool,
    pub has_longitudinal_offset: bool,
    /// The curve, in the forms that name it.
    pub basis: Option<u64>,
    pub axis: Option<DVec3>,
    /// RefDirection, which is a section's normal.
    pub normal: Option<DVec3>,
    pub is_ifc4x1: bool,
}

impl Position {
    pub fn at(id: u64, distance: Distance) -> Self {
        Self {
            id,
            distance,
            offset: Offset::default(),
            has_offset: false,
            has_longitudinal_offset: false,
            basis: None,
            axis: None,
            normal: None,
            is_ifc4x1: false,
        }
    }

    pub fn is_plumb(&self) -> bool {
        self.axis.is_some_and(|axis| axis.distance(DVec3::Z) < SAME_DIRECTION)
    }
}

/// A bare distance, a distance expression, or an IfcAxis2PlacementLinear.
pub(super) fn position(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Position> {
    if value.as_reference().is_none() {
        return Ok(Position::at(value.owner(), distance(reader, value)?));
    }
    let record = reader.follow(value)?;
    if record.kind != "IFCAXIS2PLACEMENTLINEAR" {
        return distance_expression(reader, value, &record);
    }
    let [location, axis, ref_direction] = record.attributes();
    let expression = reader.follow(location)?;
    let axis = reader.optional_direction(axis)?;
    let normal = reader.optional_direction(ref_direction)?;
    Ok(Position { id: record.id, axis, normal, ..distance_expression(reader, location, &expression)? })
}

pub(super) fn positions(reader: &mut Reader<'_>, list: Value<'_>) -> Outcome<Vec<Position>> {
    list.list()?.map(|value| position(reader, value)).collect()
}

fn distance(reader: &Reader<'_>, value: Value<'_>) -> Outcome<Distance> {
    // Also for a parameter, as that may turn out to be a length.
    let length = reader.length(value)?;
    if value.is_typed("IFCPARAMETERVALUE") {
        return Ok(Distance::Parameter(value.number()?));
    }
    Ok(Distance::Station(length))
}

fn distance_expression(reader: &Reader<'_>, from: Value<'_>, record: &Record<'_>) -> Outcome<Position> {
    let is_ifc4x1 = match record.kind {
        "IFCDISTANCEEXPRESSION" => true,
        "IFCPOINTBYDISTANCEEXPRESSION" => false,
        _ => return Err(wrong_entity(from, record, "a position along a curve")),
    };
    // The last is AlongHorizontal in IFC 4.1, and BasisCurve in IFC 4.3.
    let [distance_along, lateral, vertical, longitudinal, last] = record.attributes();
    let height = reader.length_or_zero(vertical)?;
    let distance = match last.boolean() {
        Some(false) => Distance::Length3d(reader.length(distance_along)?),
        _ => distance(reader, distance_along)?,
    };
    let ahead = reader.length_or_zero(longitudinal)?;
    let left = reader.length_or_zero(lateral)?;
    // IFC 4.1 measures the height along world z, and IFC 4.3 along the frame's up.
    let offset = match is_ifc4x1 {
        true => Offset { local: DVec3::new(ahead, left, 0.0), rise: height },
        false => Offset { local: DVec3::new(ahead, left, height), rise: 0.0 },
    };
    Ok(Position {
        offset,
        has_offset: [lateral, vertical, longitudinal].iter().any(|value| value.given().is_some()),
        has_longitudinal_offset: longitudinal.given().is_some(),
        basis: last.as_reference(),
        is_ifc4x1,
        ..Position::at(record.id, distance)
    })
}
