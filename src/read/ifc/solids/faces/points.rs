//! The points that the indices of a face set count, and their normals.

use glam::DVec3;
use rayon::prelude::*;

use crate::base::diagnostic::{Fault, Outcome, fault};
use crate::read::ifc::reader::{Reader, wrong_entity};
use crate::read::ifc::schema::kinds;
use crate::read::ifc::values::{LARGEST_LENGTH, optional_list};
use crate::read::step::{Cursor, Value};

/// Fewer indices do not repay handing them to another thread.
pub(super) const TASK_INDICES: usize = 1 << 16;

pub(super) struct Points {
    /// In metres. One that cannot be read is NaN.
    positions: Vec<DVec3>,
    /// What is wrong with the first of those.
    fault: Option<Fault>,
    /// One for each point, or none.
    pub normals: Vec<DVec3>,
}

/// A coordinate in metres, given the metres in the file's unit. `None` if it is out of range.
#[inline(always)]
pub(super) fn in_metres(number: Option<f64>, metres: f64) -> Option<f64> {
    Some(number? * metres).filter(|length| length.abs() <= LARGEST_LENGTH)
}

impl Points {
    /// Reads an IfcCartesianPointList.
    pub fn read(reader: &mut Reader<'_>, coordinates: Value<'_>) -> Outcome<Self> {
        const COORD_LIST: usize = 0;
        let metres = reader.units.metres;
        let mut rows = None;
        let record = reader.document.file.follow_taking(coordinates, |attribute, list| {
            attribute == COORD_LIST && {
                rows = list.triples(|item: &mut Cursor<'_>| in_metres(item.number(), metres));
                rows.is_some()
            }
        })?;
        if !kinds::POINT_LISTS.has(record.kind) {
            return Err(wrong_entity(coordinates, &record, kinds::POINT_LISTS.name));
        }
        let positions: Vec<DVec3> = bytemuck::cast_vec(rows.unwrap_or_default());
        reader.spend(record.token_count() + 3 * positions.len())?;
        let mut points = Self { positions, fault: None, normals: Vec::new() };
        // The list is empty here unless it has something unusual in it.
        for row in record.get(COORD_LIST).list()? {
            points.push(reader.coordinates(row).map(|(point, _)| point));
        }
        Ok(points)
    }

    fn push(&mut self, point: Outcome<DVec3>) {
        self.positions.push(point.unwrap_or_else(|fault| {
            self.fault.get_or_insert(fault);
            DVec3::NAN
        }));
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// Makes the indices count the entries of PnIndex, if that is given. `normals` are kept if there is one for each
    /// entry or for each point, and else returned.
    pub fn renumber(&mut self, pn_index: Value<'_>, mut normals: Vec<DVec3>) -> Outcome<Vec<DVec3>> {
        // The first release of IFC4 has lists of normal indices in that place.
        let entries: Vec<Value<'_>> = optional_list(pn_index)?.filter(|entry| !entry.is_list()).collect();
        if !entries.is_empty() {
            let listed = std::mem::take(&mut self.positions);
            let indices: Vec<_> = entries.iter().map(|entry| entry.index(listed.len())).collect();
            if normals.len() != entries.len() && normals.len() == listed.len() {
                normals = indices.iter().map(|index| index.as_ref().map_or(DVec3::ZERO, |&at| normals[at])).collect();
            }
            indices.into_iter().for_each(|index| self.push(index.map(|at| listed[at])));
        }
        if normals.len() == self.len() {
            self.normals = std::mem::take(&mut normals);
        }
        Ok(normals)
    }

    /// Whether each of these indices from 1 is that of a good point.
    pub fn has_all(&self, indices: &[u32]) -> bool {
        let count = u32::try_from(self.len()).unwrap_or(u32::MAX);
        // Zero wraps round to the highest number. With no early exit, several indices are tested at once.
        let are_good =
            |indices: &[u32]| indices.iter().fold(true, |good, index| good & (index.wrapping_sub(1) < count));
        self.fault.is_none() && indices.par_chunks(TASK_INDICES).all(are_good)
    }

    /// An index from 1 as one from 0, if it is that of a good point. `list` is where the index stands.
    #[inline(always)]
    pub fn check(&self, index: u32, list: Value<'_>) -> Outcome<u32> {
        match (self.positions.get((index as usize).wrapping_sub(1)), &self.fault) {
            (None, _) => Err(self.out_of_range(index, list)),
            (Some(point), Some(fault)) if point.is_nan() => Err(fault.clone()),
            _ => Ok(index - 1),
        }
    }

    #[cold]
    fn out_of_range(&self, index: u32, list: Value<'_>) -> Fault {
        fault!(Degenerate, list.owner(), "{} has index {index}, allowed are 1 to {}", list.place(), self.len())
    }

    /// The same for an index that is not yet read.
    pub fn read_index(&self, index: Value<'_>) -> Outcome<u32> {
        self.check(index.index(self.len())? as u32 + 1, index)
    }

    /// No face uses a bad point, but its place must be filled with one that is finite.
    pub fn into_positions(mut self) -> Vec<DVec3> {
        if self.fault.is_some() {
            let good = self.positions.iter().copied().find(|point| !point.is_nan()).unwrap_or_default();
            self.positions.iter_mut().filter(|point| point.is_nan()).for_each(|point| *point = good);
        }
        self.positions
    }
}
