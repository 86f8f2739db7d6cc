//! The simplest values, in metres and radians: lengths, angles, points and directions.

pub(super) mod plain;

use glam::DVec3;

use super::reader::Reader;
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::base::figure::Figure;
use crate::read::step::Value;

/// Metres. No coordinate or length on Earth is larger, and f64 still holds a micrometre here.
pub(super) const LARGEST_LENGTH: f64 = 1e9;
/// Metres. Radii and spiral constants grow without bound as a curve straightens.
const LARGEST_RADIUS: f64 = 1e18;
/// Metres. A smaller radius is a zero that was rounded badly.
const SMALLEST_RADIUS: f64 = 1e-9;
/// Radians. Beyond this a sine has lost the digits that a mesh needs.
const LARGEST_ANGLE: f64 = 1e6;
/// Steps for finding a point or a direction, and reading its numbers.
const STEPS_A_VECTOR: usize = 12;

impl Reader<'_> {
    #[inline(always)]
    fn metres_within(&self, value: Value<'_>, largest: f64) -> Outcome<f64> {
        let metres = value.number()? * self.units.metres;
        if metres.abs() <= largest { Ok(metres) } else { Err(too_long(value, metres, largest)) }
    }

    /// In metres.
    #[inline]
    pub(super) fn length(&self, value: Value<'_>) -> Outcome<f64> {
        self.metres_within(value, LARGEST_LENGTH)
    }

    /// Zero where unset.
    pub(super) fn length_or_zero(&self, value: Value<'_>) -> Outcome<f64> {
        value.given().map_or(Ok(0.0), |value| self.length(value))
    }

    /// A dimension, which may shrink to zero but no further.
    pub(super) fn size(&self, value: Value<'_>) -> Outcome<f64> {
        match self.length(value)? {
            size if size >= 0.0 => Ok(size),
            size => refuse!(
                Degenerate,
                value.owner(),
                "{} is {size} m, and must not be negative",
                value.place(),
                size = Figure(size)
            ),
        }
    }

    /// Zero where unset.
    pub(super) fn size_or_zero(&self, value: Value<'_>) -> Outcome<f64> {
        value.given().map_or(Ok(0.0), |value| self.size(value))
    }

    /// A signed radius or spiral constant, in metres; zero where unset.
    pub(super) fn signed_radius(&self, value: Value<'_>) -> Outcome<f64> {
        value.given().map_or(Ok(0.0), |value| self.metres_within(value, LARGEST_RADIUS))
    }

    /// In metres, and above zero.
    pub(super) fn radius(&self, value: Value<'_>) -> Outcome<f64> {
        match self.metres_within(value, LARGEST_RADIUS)? {
            radius if radius > SMALLEST_RADIUS => Ok(radius),
            radius => refuse!(
                Degenerate,
                value.owner(),
                "{} is {radius} m, and must be above zero",
                value.place(),
                radius = Figure(radius)
            ),
        }
    }

    /// In radians.
    pub(super) fn angle(&self, value: Value<'_>) -> Outcome<f64> {
        let radians = value.number()? * self.units.radians;
        if radians.abs() >= LARGEST_ANGLE {
            let place = value.place();
            refuse!(Degenerate, value.owner(), "{place} is {radians:e} rad, allowed is under {LARGEST_ANGLE:e}");
        }
        Ok(radians)
    }

    /// A list of two or three lengths, and whether it has three.
    #[inline]
    pub(super) fn coordinates(&self, list: Value<'_>) -> Outcome<(DVec3, bool)> {
        vector(list, |value| self.length(value))
    }

    /// An IfcCartesianPoint, and whether it is 3D.
    pub(super) fn point_with_dimension(&mut self, value: Value<'_>) -> Outcome<(DVec3, bool)> {
        const KIND: &str = "IFCCARTESIANPOINT";
        if let Some(point) = plain::one_vector(&self.document.file, value, KIND, self.units.metres, LARGEST_LENGTH) {
            return self.spend(STEPS_A_VECTOR).map(|()| point);
        }
        let record = self.follow_to(value, KIND)?;
        let [coordinates] = record.attributes();
        self.coordinates(coordinates)
    }

    pub(super) fn point(&mut self, value: Value<'_>) -> Outcome<DVec3> {
        Ok(self.point_with_dimension(value)?.0)
    }

    /// An IfcDirection as a unit vector.
    pub(super) fn direction(&mut self, value: Value<'_>) -> Outcome<DVec3> {
        const KIND: &str = "IFCDIRECTION";
        let (ratios, _) = match plain::one_vector(&self.document.file, value, KIND, 1.0, f64::MAX) {
            Some(ratios) => self.spend(STEPS_A_VECTOR).map(|()| ratios)?,
            None => {
                let record = self.follow_to(value, KIND)?;
                let [ratios] = record.attributes();
                vector(ratios, Value::number)?
            }
        };
        let id = value.reference()?;
        // Scaled first, so that squaring neither overflows nor underflows.
        let unit = (ratios / ratios.abs().max_element()).try_normalize();
        unit.ok_or_else(|| fault!(Degenerate, id, "the direction has zero length"))
    }

    pub(super) fn optional_direction(&mut self, value: Value<'_>) -> Outcome<Option<DVec3>> {
        value.optional(|value| self.direction(value))
    }
}

/// The items of a list that may be unset.
pub(super) fn optional_list(value: Value<'_>) -> Outcome<impl Iterator<Item = Value<'_>>> {
    Ok(value.optional(Value::list)?.into_iter().flatten())
}

#[inline]
fn vector<'v>(list: Value<'v>, read: impl Fn(Value<'v>) -> Outcome<f64>) -> Outcome<(DVec3, bool)> {
    let items = list.list()?;
    let count = items.len();
    if !(2..=3).contains(&count) {
        refuse!(WrongType, list.owner(), "{} has {count} coordinates where 2 or 3 belong", list.place());
    }
    let mut vector = [0.0; 3];
    for (slot, item) in vector.iter_mut().zip(items) {
        *slot = read(item)?;
    }
    Ok((vector.into(), count == 3))
}

#[cold]
fn too_long(value: Value<'_>, metres: f64, largest: f64) -> Fault {
    fault!(Degenerate, value.owner(), "{} is {metres:e} m, allowed is at most {largest:e} m", value.place())
}
