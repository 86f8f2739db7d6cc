//! What is nested in an alignment: its layouts, their segments and its referents.

use std::collections::HashMap;

use crate::base::diagnostic::Outcome;
use crate::read::ifc::alignments::{Design, Layout};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::values::optional_list;
use crate::read::step::{File, Value};

pub(super) struct Nesting<'d> {
    file: &'d File,
    /// By whole: its parts, in order.
    parts: HashMap<u64, Vec<u64>>,
    wholes: HashMap<u64, u64>,
}

impl<'d> Nesting<'d> {
    /// A record that cannot be read is passed over here; the audit of the file reports it.
    pub fn read(file: &'d File) -> Self {
        let mut nesting = Self { file, parts: HashMap::new(), wholes: HashMap::new() };
        for id in file.ids_where(|kind| matches!(kind, "IFCRELNESTS" | "IFCRELAGGREGATES")) {
            let Ok(relation) = file.record(id) else { continue };
            let [_global_id, _history, _name, _description, whole, parts] = relation.attributes();
            let Some(whole) = whole.as_reference() else { continue };
            for part in parts.list().into_iter().flatten().filter_map(Value::as_reference) {
                nesting.parts.entry(whole).or_default().push(part);
                nesting.wholes.entry(part).or_insert(whole);
            }
        }
        nesting
    }

    fn parts_of(&self, whole: u64, kind: &str) -> impl Iterator<Item = u64> {
        self.parts.get(&whole).into_iter().flatten().copied().filter(move |&id| self.file.kind(id) == Some(kind))
    }

    /// The alignment that something is a part of, itself or through a layout.
    pub fn alignment_of(&self, part: u64) -> Option<u64> {
        let wholes = std::iter::successors(self.wholes.get(&part), |whole| self.wholes.get(whole));
        wholes.take(2).copied().find(|&id| self.file.kind(id) == Some("IFCALIGNMENT"))
    }

    /// An alignment's horizontal layout. Alignments that differ only in height share that of their parent.
    pub fn horizontal(&self, alignment: u64) -> Option<u64> {
        let own = |whole: u64| self.parts_of(whole, "IFCALIGNMENTHORIZONTAL").next();
        own(alignment).or_else(|| own(self.alignment_of(alignment)?))
    }

    pub fn vertical(&self, alignment: u64) -> Option<u64> {
        self.parts_of(alignment, "IFCALIGNMENTVERTICAL").next()
    }

    /// The design parameters of an alignment, if it has any.
    pub fn design(&self, reader: &mut Reader<'d>, alignment: u64) -> Outcome<Option<Design<'d>>> {
        let mut layout = |id: Option<u64>, kind: &str| id.map(|id| self.layout(reader, id, kind)).transpose();
        let horizontal = layout(self.horizontal(alignment), "IFCALIGNMENTHORIZONTALSEGMENT")?;
        let Some(horizontal) = horizontal.filter(|layout| !layout.segments.is_empty()) else { return Ok(None) };
        let vertical = layout(self.vertical(alignment), "IFCALIGNMENTVERTICALSEGMENT")?;
        let cant = layout(self.parts_of(alignment, "IFCALIGNMENTCANT").next(), "IFCALIGNMENTCANTSEGMENT")?;
        Ok(Some(Design { horizontal, vertical, cant }))
    }

    fn layout(&self, reader: &mut Reader<'d>, id: u64, segment_kind: &str) -> Outcome<Layout<'d>> {
        let record = self.file.record(id)?;
        let mut segments = Vec::new();
        for id in self.parts_of(id, "IFCALIGNMENTSEGMENT") {
            let segment = self.file.record(id)?;
            let [_global_id, _history, _name, _description, _object_type, _placement, _shape, parameters] =
                segment.attributes();
            segments.push(reader.follow_to(parameters, segment_kind)?);
        }
        // The second draft of IFC 4.3 lists the parameters in the layout's last attribute instead.
        let listed = record.get(record.len().saturating_sub(1));
        if segments.is_empty() && listed.is_list() {
            segments =
                optional_list(listed)?.map(|value| reader.follow_to(value, segment_kind)).collect::<Outcome<_>>()?;
        }
        Ok(Layout { record, segments })
    }
}
