//! One thread's way through the records: references, depth, work and notes.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::DAffine3;

use super::directions::Directions;
use super::document::Document;
use super::schema::kinds::Family;
use super::units::Units;
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::base::limits::Meter;
use crate::geometry::profile::Profile;
use crate::model::{Colour, LinearPlace, Purpose};
use crate::read::step::{Record, Value};

/// Steps. Work is passed to the shared meter in lots, to keep threads from contending for it.
const WORK_LOT: usize = 4096;
/// Steps for finding a record, beyond one for each of its values.
const STEPS_A_REFERENCE: usize = 8;

/// What a placement and all those above it amount to.
#[derive(Clone)]
pub(super) struct Chain {
    pub transform: DAffine3,
    /// The links, so that the depth limit does not depend on what is cached.
    pub depth: usize,
    /// Of the lowest link that lies along a curve.
    pub place: Option<LinearPlace>,
}

pub(crate) struct Reader<'d> {
    pub(super) document: &'d Document,
    pub(super) meter: &'d Meter,
    pub(super) directions: Directions,
    /// The units of the records that are being read.
    pub(super) units: Units,
    /// Findings that did not stop the reading, for the caller to take.
    pub notes: Vec<Fault>,
    /// Where the element that is being read is placed along a curve.
    pub(super) place: Option<LinearPlace>,
    /// The records that are being read, outermost first.
    pub(super) path: Vec<u64>,
    unreported_work: usize,
    pub(super) placements: HashMap<u64, Chain>,
    pub(super) profiles: HashMap<u64, Arc<Profile>>,
    /// Curves that were found too long to read for each sweep along them.
    pub(super) long_curves: HashSet<u64>,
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
            units: document.units,
            notes: Vec::new(),
            place: None,
            path: Vec::new(),
            unreported_work: 0,
            placements: HashMap::new(),
            profiles: HashMap::new(),
            long_curves: HashSet::new(),
            types: HashMap::new(),
        }
    }

    /// Passes on the work that the meter has not heard of. Whoever owns the meter reads its verdict.
    pub fn report_work(&mut self) {
        _ = self.meter.spend(std::mem::take(&mut self.unreported_work));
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
        self.spend(STEPS_A_REFERENCE + record.token_count())?;
        Ok(record)
    }

    /// Follows a reference that must lead to the entity `kind`.
    #[inline]
    pub(super) fn follow_to(&mut self, value: Value<'_>, kind: &str) -> Outcome<Record<'d>> {
        let record = self.follow(value)?;
        if record.kind == kind { Ok(record) } else { Err(wrong_entity(value, &record, kind)) }
    }

    /// Follows a reference that must lead to a member of `family`.
    #[inline]
    pub(super) fn follow_in(&mut self, value: Value<'_>, family: &Family) -> Outcome<Record<'d>> {
        let record = self.follow(value)?;
        if family.has(record.kind) { Ok(record) } else { Err(wrong_entity(value, &record, family.name)) }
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

    /// Records a finding that does not stop the reading.
    pub(super) fn note(&mut self, fault: Fault) {
        if self.notes.last() != Some(&fault) {
            self.notes.push(fault);
        }
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.report_work();
    }
}

#[cold]
pub(super) fn wrong_entity(value: Value<'_>, found: &Record<'_>, wanted: &str) -> Fault {
    fault!(WrongType, value.owner(), "{} is #{}, an {}, where {wanted} belongs", value.place(), found.id, found.kind)
}
