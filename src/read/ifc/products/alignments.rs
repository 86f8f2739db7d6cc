//! The alignments of a file, for views by station.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::model::Alignment;
use crate::read::ifc::alignments::directrix;
use crate::read::ifc::placements::object_placement;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::representations::{enter_project_of, representations};
use crate::read::ifc::schema::kinds;
use crate::read::step::Value;

/// Each IfcAlignment, or else each directrix in `swept`. The one that most is swept along comes first.
pub(crate) fn alignments(reader: &mut Reader<'_>, swept: Vec<Alignment>) -> Vec<Alignment> {
    let mut uses = HashMap::<u64, usize>::new();
    let mut directrices = Vec::new();
    for sweep in swept {
        let count = uses.entry(sweep.directrix.id).or_default();
        *count += 1;
        if *count == 1 {
            directrices.push(sweep);
        }
    }
    let ids = reader.document.file.ids_of("IFCALIGNMENT");
    let named: Vec<Alignment> = ids.into_iter().filter_map(|id| named_alignment(reader, id)).collect();
    let mut alignments = if named.is_empty() { directrices } else { named };
    alignments.sort_by_key(|alignment| Reverse(uses.get(&alignment.directrix.id)));
    alignments
}

/// An IfcAlignment with the fullest curve that it has, if that can be evaluated.
fn named_alignment(reader: &mut Reader<'_>, id: u64) -> Option<Alignment> {
    enter_project_of(reader, id);
    let file = &reader.document.file;
    let record = file.record(id).ok()?;
    // Before the final IFC 4.3 the curve is an attribute, Axis.
    let [_global_id, _history, name, _description, _object_type, placement, _shape, axis] = record.attributes();
    let mut candidates = Vec::new();
    for representation in representations(reader, &record).into_iter().flatten().flatten() {
        let [_context, _identifier, _type, items] = representation.attributes();
        candidates.extend(items.list().into_iter().flatten().filter_map(Value::as_reference));
    }
    candidates.extend(axis.as_reference());
    let layers = |id: &u64| match file.kind(*id) {
        Some("IFCSEGMENTEDREFERENCECURVE") => 3,
        Some("IFCGRADIENTCURVE" | "IFCALIGNMENTCURVE") => 2,
        _ => 1,
    };
    let curves = candidates.into_iter().filter(|&id| file.kind(id).is_some_and(|kind| kinds::CURVES.has(kind)));
    let directrix = directrix(reader, id, curves.max_by_key(layers)?).ok()?;
    let name = name.text().filter(|name| !name.is_empty()).map_or_else(|| format!("#{id}"), Into::into);
    Some(Alignment { name, directrix, placement: object_placement(reader, placement).ok()? })
}
