//! The alignments of a file, with their curves and their stationing.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use super::nesting::Nesting;
use super::referents::{Referent, referents, start_dist_along, stationing};
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::model::{Alignment, Stationing};
use crate::read::ifc::alignments::directrix;
use crate::read::ifc::placements::object_placement;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::representations::{enter_project_of, representations};
use crate::read::ifc::schema::kinds;
use crate::read::step::{File, Record, Value};

/// References that are followed from a curve or a cut, at most, so that a cycle ends.
const LONGEST_CHAIN: usize = 4096;

/// What all the alignments of a file are read with.
struct Context<'d> {
    nesting: Nesting<'d>,
    referents: Vec<Referent>,
    /// The file has one IfcAlignment, so that any referent is its own.
    is_alone: bool,
}

/// Each IfcAlignment, the one that most is swept along first, and a warning for each that has no usable curve. Unless
/// something is swept along one of them, each directrix in `swept` stands in for one more.
pub(crate) fn alignments(reader: &mut Reader<'_>, swept: Vec<Alignment>) -> (Vec<Alignment>, Vec<Fault>) {
    let mut uses = HashMap::<u64, usize>::new();
    let mut stand_ins = Vec::new();
    for sweep in swept {
        let count = uses.entry(sweep.directrix.id).or_default();
        *count += 1;
        if *count == 1 {
            stand_ins.push(sweep);
        }
    }

    let file = &reader.document.file;
    let ids = file.ids_of("IFCALIGNMENT");
    let nesting = Nesting::read(file);
    let context = Context { referents: referents(reader, &nesting), nesting, is_alone: ids.len() == 1 };
    let mut alignments = Vec::new();
    let mut warnings = Vec::new();
    for id in ids {
        match file.record(id).and_then(|record| declared(reader, &context, &record)) {
            Ok(alignment) => alignments.push(alignment),
            Err(cause) => {
                warnings.push(fault!(UnsupportedGeometry, id, "the alignment is left out: {}", cause.message));
            }
        }
    }
    // A curve that is built from design parameters has the id of its alignment.
    let is_built = |alignment: &Alignment| file.kind(alignment.directrix.id) == Some("IFCALIGNMENT");
    alignments.sort_by_key(|one| {
        (Reverse(uses.get(&one.directrix.id)), is_built(one) && !one.directrix.is_3d, is_built(one))
    });
    if !alignments.iter().any(|alignment| uses.contains_key(&alignment.directrix.id)) {
        stand_ins.sort_by_key(|stand_in| Reverse(uses.get(&stand_in.directrix.id)));
        for mut stand_in in stand_ins {
            let curve = stand_in.directrix.id;
            let own: Vec<&Referent> = context.referents.iter().filter(|one| one.belongs_to(&[], &[curve])).collect();
            let start = start_dist_along(reader, curve, None);
            stand_in.stationing = stationing(reader, &stand_in, &own, start);
            alignments.push(stand_in);
        }
    }
    (alignments, warnings)
}

fn declared<'d>(reader: &mut Reader<'d>, context: &Context<'d>, record: &Record<'_>) -> Outcome<Alignment> {
    let Context { nesting, referents, is_alone } = context;
    let id = record.id;
    enter_project_of(reader, id);
    let [global_id, _history, name, _description, _object_type, placement] = record.attributes();
    let curves = curves(reader, record);
    // An alignment that shares its parent's plan shares its stations too.
    let horizontal = nesting.horizontal(id);
    let owners = [id, horizontal.and_then(|layout| nesting.alignment_of(layout)).unwrap_or(id)];
    let is_own = |referent: &&Referent| referent.belongs_to(&owners, &curves) || *is_alone && referent.is_loose();
    let own: Vec<&Referent> = referents.iter().filter(is_own).collect();
    let start = start_dist_along(reader, curves.last().copied().unwrap_or(id), horizontal);

    let drawn = curves.last().map(|&curve| directrix(reader, id, curve));
    let directrix = match drawn {
        Some(Ok(drawn)) if drawn.is_3d || nesting.vertical(id).is_none() => drawn,
        // The design parameters serve where the curve is missing, broken, or only a plan.
        drawn => {
            let first_station = own.first().map(|referent| referent.station_at_zero()).or(start).unwrap_or(0.0);
            let design = nesting.design(reader, id);
            let built = design.and_then(|design| design.map(|d| d.directrix(reader, id, first_station)).transpose());
            match (built, drawn) {
                (Ok(Some(built)), _) => Arc::new(built),
                (_, Some(drawn)) => drawn?,
                (Err(fault), None) => return Err(fault),
                (Ok(None), None) => refuse!(UnsupportedGeometry, id, "it has neither a curve nor a horizontal layout"),
            }
        }
    };
    let text_or_id =
        |value: Value<'_>| value.text().filter(|text| !text.is_empty()).map_or_else(|| format!("#{id}"), Into::into);
    let mut alignment = Alignment {
        name: text_or_id(name),
        global_id: Some(text_or_id(global_id)),
        step_id: id,
        ifc_type: "IfcAlignment",
        directrix,
        placement: object_placement(reader, placement)?,
        stationing: Stationing::default(),
    };
    alignment.stationing = stationing(reader, &alignment, &own, start);
    Ok(alignment)
}

/// The curves that represent an alignment, the fullest last.
fn curves(reader: &mut Reader<'_>, record: &Record<'_>) -> Vec<u64> {
    let file = &reader.document.file;
    let mut curves = Vec::new();
    for representation in representations(reader, record).into_iter().flatten().flatten() {
        let [_context, _identifier, _type, items] = representation.attributes();
        curves.extend(items.list().into_iter().flatten().filter_map(Value::as_reference));
    }
    // Before the final IFC 4.3 the curve is an attribute, Axis.
    let [_global_id, _history, _name, _description, _object_type, _placement, _shape, axis] = record.attributes();
    curves.extend(axis.as_reference());
    curves.retain(|&id| file.kind(id).is_some_and(|kind| kinds::CURVES.has(kind)));
    curves.sort_by_key(|&id| match file.kind(id) {
        Some("IFCSEGMENTEDREFERENCECURVE") => 3,
        Some("IFCGRADIENTCURVE" | "IFCALIGNMENTCURVE") => 2,
        _ => 1,
    });
    curves
}

/// Tells which of a file's stationings the distances along a curve, or those of a swept item, belong to.
pub(crate) struct Stationings<'d> {
    file: &'d File,
    /// By the lowest curve of each alignment that has stations of its own.
    by_base: HashMap<u64, Alignment>,
}

impl<'d> Reader<'d> {
    pub fn stationings(&mut self) -> Stationings<'d> {
        let file = &self.document.file;
        let mut by_base = HashMap::new();
        // Most files have nothing that could give a station, and then need no alignment read.
        let gives_stations =
            |kind: &str| matches!(kind, "IFCREFERENT" | "IFCALIGNMENTCURVE" | "IFCALIGNMENTHORIZONTAL");
        if !file.ids_where(gives_stations).is_empty() {
            for alignment in
                alignments(self, Vec::new()).0.into_iter().filter(|one| !one.stationing.restarts.is_empty())
            {
                by_base.entry(base(file, alignment.directrix.id)).or_insert(alignment);
            }
        }
        Stationings { file, by_base }
    }
}

impl Stationings<'_> {
    pub fn of_curve(&self, curve: u64) -> Option<&Stationing> {
        let alignment = self.by_base.get(&base(self.file, curve))?;
        // The offset of a curve that is not measured in plan has distances of its own.
        (alignment.directrix.is_alignment || alignment.directrix.id == curve).then_some(&alignment.stationing)
    }

    /// By the directrix of a sweep, which may be what a cut starts from.
    pub fn of_item(&self, item: u64) -> Option<&Stationing> {
        let file = self.file;
        let is_boolean = |id: u64| file.kind(id).is_some_and(|kind| kinds::BOOLEANS.has(kind));
        let first_operand = |&id: &u64| {
            let record = file.record(Some(id).filter(|&id| is_boolean(id))?).ok()?;
            let [_operator, first] = record.attributes();
            first.as_reference()
        };
        if self.by_base.is_empty() {
            return None;
        }
        let sweep = std::iter::successors(Some(item), first_operand).take(LONGEST_CHAIN).last()?;
        self.of_curve(curve_in(file, sweep)?)
    }
}

/// The first curve that a record refers to directly.
fn curve_in(file: &File, id: u64) -> Option<u64> {
    let record = file.record(id).ok()?;
    let mut references = (0..record.len()).filter_map(|index| record.get(index).as_reference());
    references.find(|&id| file.kind(id).is_some_and(|kind| kinds::CURVES.has(kind)))
}

/// The curve beneath all heights, cants and offsets, whose distances they share.
fn base(file: &File, curve: u64) -> u64 {
    let below = |&id: &u64| match file.kind(id)? {
        "IFCGRADIENTCURVE" | "IFCSEGMENTEDREFERENCECURVE" | "IFCOFFSETCURVEBYDISTANCES" => curve_in(file, id),
        _ => None,
    };
    std::iter::successors(Some(curve), below).take(LONGEST_CHAIN).last().unwrap_or(curve)
}

/// The name of the project, if it has one.
pub(crate) fn project_name(reader: &Reader<'_>) -> Option<String> {
    let file = &reader.document.file;
    let project = file.record(*file.ids_of("IFCPROJECT").first()?).ok()?;
    let [_global_id, _history, name, _description, _object_type, long_name] = project.attributes();
    [name, long_name].into_iter().filter_map(Value::text).find(|name| !name.trim().is_empty()).map(Into::into)
}
