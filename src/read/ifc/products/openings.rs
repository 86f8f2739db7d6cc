//! Which openings an element has.

use std::collections::HashSet;

use crate::base::diagnostic::Outcome;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::representations::{REPRESENTATION, representations};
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
    openings.filter(|&opening| seen.insert(opening)).collect()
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
