//! Which openings an element has.

use std::collections::HashSet;

use crate::base::diagnostic::Outcome;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::representations::{OBJECT_PLACEMENT, REPRESENTATION, representations};
use crate::read::step::Record;

/// Its own, then those of the whole that it is a part of, and so on upward; each once.
pub(super) fn openings_of(reader: &Reader<'_>, element: u64) -> Vec<u64> {
    let relations = &reader.document.relations;
    if relations.openings.is_empty() {
        return Vec::new();
    }
    // The depth ends a chain of wholes that runs in a circle.
    let chain = std::iter::successors(Some(element), |part| relations.wholes.get(part).copied());
    let hosts = chain.take(reader.meter.limits.reference_depth);
    let mut seen = HashSet::from([element]);
    let openings = hosts.filter_map(|host| relations.openings.get(&host)).flatten().copied();
    // A part that has the very shape of an opening in its whole is the matter that is dug out, and is shown.
    let is_own = |opening: &u64| relations.openings.get(&element).is_some_and(|own| own.contains(opening));
    let is_dug_out = |opening: &u64| has_same_body(reader, element, *opening) && !is_own(opening);
    openings.filter(|&opening| seen.insert(opening)).filter(|opening| !is_dug_out(opening)).collect()
}

/// Whether two products share their placement and their shape.
fn has_same_body(reader: &Reader<'_>, first: u64, second: u64) -> bool {
    let body = |id: u64| {
        let product = reader.document.file.record(id).ok()?;
        Some((product.get(OBJECT_PLACEMENT).as_reference(), product.get(REPRESENTATION).as_reference()?))
    };
    body(first).is_some_and(|own| body(second) == Some(own))
}

/// Whether an opening is to be taken from its host. One without a shape is not, nor one whose shape is only a
/// `Reference`: that describes a hole which the host's body has already.
pub(super) fn is_to_be_cut(reader: &mut Reader<'_>, opening: &Record<'_>) -> Outcome<bool> {
    if opening.get(REPRESENTATION).given().is_none() {
        return Ok(false);
    }
    let is_reference = |representation: &Record<'_>| {
        let [_context, identifier] = representation.attributes();
        identifier.text().is_some_and(|name| name.eq_ignore_ascii_case("Reference"))
    };
    Ok(!representations(reader, opening)?.iter().all(|listed| listed.as_ref().is_ok_and(is_reference)))
}
