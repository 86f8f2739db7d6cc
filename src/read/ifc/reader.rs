//! One thread's way through the records: references, depth, units and the simplest values.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Directions, Document};
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::base::limits::Meter;
use crate::geometry::profile::Profile;
use crate::geometry::solid::Solid;
use crate::model::{Colour, Purpose};
use crate::read::step::{Record, Value};

/// No coordinate or length on Earth is larger, in metres, and f64 still holds a micrometre here.
pub(super) const LARGEST_LENGTH: f64 = 1e9;
/// Radii and spiral constants grow without bound as a curve straightens.
const LARGEST_RADIUS: f64 = 1e18;
/// Work is passed to the shared meter in lots, to keep threads from contending for it.
const WORK_LOT: usize = 4096;

pub(crate) struct Reader<'d> {
    pub(super) document: &'d Document,
    pub(super) meter: &'d Meter,
    pub(super) directions: Directions,
    /// Findings that did not stop the reading, for the caller to take.
    pub notes: Vec<Fault>,
    /// Where the element that is being read is placed along a curve, in metres.
    pub(super) station: Option<f64>,
    /// The records that are being read, outermost first.
    pub(super) path: Vec<u64>,
    unreported_work: usize,
    /// With the length of the chain above each, so that the depth limit does not depend on what is cached.
    pub(super) placements: HashMap<u64, (DAffine3, usize)>,
    pub(super) profiles: HashMap<u64, Arc<Profile>>,
    /// By entity: the purpose and the default colour of its elements.
    pub(super) types: HashMap<&'d str, (Purpose, Colour)>,
}

impl<'d> Reader<'d> {
    /// A reader for one thread of one plan, which pays for its work.
    pub fn new(document: &'d Document, meter: &'d Meter, directions: Directions) -> Self {
        Self {
            document,
            meter,
            directions,
            notes: Vec::new(),
            station: None,
            path: Vec::new(),
            unreported_work: 0,
            placements: HashMap::new(),
            profiles: HashMap::new(),
            types: HashMap::new(),
        }
    }

    /// Reads one representation item. Guide curves are looked for in `product` first.
    pub fn solid(&mut self, item: u64, product: u64) -> Outcome<Solid> {
        self.profiles.clear();
        let record = self.document.file.record(item)?;
        self.spend(record.token_count())?;
        match record.kind {
            "IFCSECTIONEDSOLIDHORIZONTAL" | "IFCSECTIONEDSURFACE" => self.sectioned(&record, product).map(Solid::Sweep),
            "IFCSECTIONEDSPINE" => self.spine(&record).map(Solid::Sweep),
            _ => match self.swept(&record)? {
                Some(sweep) => Ok(Solid::Sweep(sweep)),
                None => self.faces(&record).map(Solid::Faces),
            },
        }
        .map_err(|fault| fault.on(item))
    }

    pub(super) fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.unreported_work += steps;
        if self.unreported_work < WORK_LOT {
            return Ok(());
        }
        self.meter.spend(std::mem::take(&mut self.unreported_work))
    }

    #[inline]
    pub(super) fn follow(&mut self, value: Value<'_>) -> Outcome<Record<'d>> {
        let record = self.document.file.follow(value)?;
        self.spend(8 + record.token_count())?;
        Ok(record)
    }

    /// Follows a reference to an entity whose name starts with `kind`.
    #[inline]
    pub(super) fn follow_to(&mut self, value: Value<'_>, kind: &str) -> Outcome<Record<'d>> {
        let record = self.follow(value)?;
        if record.kind.starts_with(kind) { Ok(record) } else { Err(wrong_entity(value, &record, kind)) }
    }

    /// The upper-case entity name that a value refers to, or "".
    pub(super) fn kind_of(&self, value: Value<'_>) -> &'d str {
        value.as_reference().and_then(|id| self.document.file.kind(id)).unwrap_or_default()
    }

    /// Runs `read` for a record that may contain its own kind.
    pub(super) fn nested<T>(&mut self, id: u64, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.path.contains(&id) {
            refuse!(ReferenceCycle, id, "#{id} depends on itself");
        }
        self.require_depth(id, self.path.len())?;
        self.path.push(id);
        let result = read(self);
        self.path.pop();
        result
    }

    pub(super) fn require_depth(&self, id: u64, depth: usize) -> Outcome<()> {
        let most = self.meter.limits.reference_depth;
        if depth >= most {
            refuse!(LimitExceeded, id, "references are chained more than {most} deep (`Limits::reference_depth`)");
        }
        Ok(())
    }

    pub(super) fn note(&mut self, fault: Fault) {
        if self.notes.last() != Some(&fault) {
            self.notes.push(fault);
        }
    }

    #[inline(always)]
    fn metres_within(&self, value: Value<'_>, largest: f64) -> Outcome<f64> {
        let metres = value.number()? * self.document.units.metres;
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
            size => refuse!(Degenerate, value.owner(), "{} is {size} m, and must not be negative", value.place()),
        }
    }

    /// A signed radius or spiral constant, in metres; zero where unset.
    pub(super) fn signed_radius(&self, value: Value<'_>) -> Outcome<f64> {
        value.given().map_or(Ok(0.0), |value| self.metres_within(value, LARGEST_RADIUS))
    }

    pub(super) fn radius(&self, value: Value<'_>) -> Outcome<f64> {
        match self.metres_within(value, LARGEST_RADIUS)? {
            radius if radius > 1e-9 => Ok(radius),
            radius => refuse!(Degenerate, value.owner(), "{} is {radius} m, and must be above zero", value.place()),
        }
    }

    /// In radians.
    pub(super) fn angle(&self, value: Value<'_>) -> Outcome<f64> {
        match value.number()? * self.document.units.radians {
            radians if radians.abs() < 1e6 => Ok(radians),
            radians => refuse!(Degenerate, value.owner(), "{} is {radians:e} rad, allowed is under 1e6", value.place()),
        }
    }

    /// A list of two or three lengths, and whether it has three.
    #[inline]
    pub(super) fn coordinates(&self, list: Value<'_>) -> Outcome<(DVec3, bool)> {
        vector(list, |value| self.length(value))
    }

    /// An IfcCartesianPoint, and whether it is 3D.
    pub(super) fn point_with_dimension(&mut self, value: Value<'_>) -> Outcome<(DVec3, bool)> {
        let record = self.follow_to(value, "IFCCARTESIANPOINT")?;
        self.coordinates(record.get(0))
    }

    pub(super) fn point(&mut self, value: Value<'_>) -> Outcome<DVec3> {
        Ok(self.point_with_dimension(value)?.0)
    }

    /// An IfcDirection as a unit vector.
    pub(super) fn direction(&mut self, value: Value<'_>) -> Outcome<DVec3> {
        let record = self.follow_to(value, "IFCDIRECTION")?;
        let (ratios, _) = vector(record.get(0), Value::number)?;
        let unit = (ratios / ratios.abs().max_element()).try_normalize();
        unit.ok_or_else(|| fault!(Degenerate, record.id, "the direction has zero length"))
    }

    pub(super) fn optional_direction(&mut self, value: Value<'_>) -> Outcome<Option<DVec3>> {
        value.optional(|value| self.direction(value))
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        // The job reads the meter's verdict at its end.
        let _ = self.meter.spend(self.unreported_work);
    }
}

#[inline]
fn vector<'v>(list: Value<'v>, read: impl Fn(Value<'v>) -> Outcome<f64>) -> Outcome<(DVec3, bool)> {
    let (items, mut vector) = (list.list()?, [0.0; 3]);
    let count = items.len();
    if !(2..=3).contains(&count) {
        refuse!(WrongType, list.owner(), "{} has {count} coordinates where 2 or 3 belong", list.place());
    }
    for (slot, item) in vector.iter_mut().zip(items) {
        *slot = read(item)?;
    }
    Ok((vector.into(), count == 3))
}

#[cold]
fn too_long(value: Value<'_>, metres: f64, largest: f64) -> Fault {
    fault!(Degenerate, value.owner(), "{} is {metres:e} m, allowed is at most {largest:e} m", value.place())
}

#[cold]
pub(super) fn wrong_entity(value: Value<'_>, found: &Record<'_>, wanted: &str) -> Fault {
    fault!(WrongType, value.owner(), "{} is #{}, an {}, where {wanted} belongs", value.place(), found.id, found.kind)
}
