//! Which of an element's representations make its body.

use std::collections::HashSet;

use super::items::items_of;
use crate::base::diagnostic::{Fault, Outcome, Rule, Severity, fault};
use crate::model::ItemUse;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::representations::representations;
use crate::read::ifc::schema::kinds::is_sectioned;
use crate::read::ifc::solids::solid;
use crate::read::step::Record;

/// Representations that are never a body, though a sectioned item in one is still meshed if there is no body.
#[rustfmt::skip]
const NOT_BODIES: [&str; 12] = [
    "AXIS", "FOOTPRINT", "BOX", "ANNOTATION", "PROFILE", "CLEARANCE", "COG", "LIGHTING", "REFERENCE", "SURVEYPOINTS",
    "PLAN", "ROW",
];
const BODY: &str = "BODY";
const FALLBACK: &str = "BODY-FALLBACK";

type Uses = Vec<Outcome<ItemUse>>;

/// A shape representation that has something to mesh, or to lose.
struct Candidate<'d> {
    record: Record<'d>,
    /// RepresentationIdentifier, in upper case.
    name: String,
    uses: Uses,
}

impl Candidate<'_> {
    fn context_id(&self) -> Option<u64> {
        let [context] = self.record.attributes();
        context.as_reference()
    }
}

/// The items of an element's body, in the element's coordinates. An item that fails is an `Err` of its own.
/// `wanted` names the context to prefer.
pub(super) fn body(reader: &mut Reader<'_>, product: &Record<'_>, wanted: Option<&str>) -> Outcome<Uses> {
    let mut unreadable = Vec::new();
    let mut candidates = Vec::new();
    let mut has_body = false;
    // Made only for an element with several items. An item that is listed twice in one context counts once.
    let mut listed = HashSet::new();
    let representations = representations(reader, product)?;
    let is_alone = representations.len() == 1;
    for representation in representations {
        match representation {
            Ok(record) if record.kind == "IFCSHAPEREPRESENTATION" => {
                let name = identifier(&record);
                has_body |= name == BODY;
                let uses = items_of(reader, &record, (name == BODY && !is_alone).then_some(&mut listed))?;
                candidates.extend((!uses.is_empty()).then_some(Candidate { record, name, uses }));
            }
            Ok(_) => {}
            Err(fault) => unreadable.push(Err(fault)),
        }
    }
    drop_alternatives(reader, product.id, &mut candidates, wanted);

    let is_body = |name: &str| if has_body { name == BODY } else { !NOT_BODIES.contains(&name) };
    let mut uses = take_uses(&mut candidates, is_body);
    let fallback = take_uses(&mut candidates, |name| name == FALLBACK);
    if !fallback.is_empty() && needs_fallback(reader, product.id, &uses)? {
        uses = fallback;
    }
    for used in candidates.into_iter().flat_map(|candidate| candidate.uses).flatten() {
        if is_meshed_anywhere(reader, &used, has_body, &uses) {
            uses.push(Ok(used));
        }
    }
    // What cannot be decoded may have been the body. Beside one, the audit of the file reports it.
    if !has_body {
        uses.append(&mut unreadable);
    }
    Ok(uses)
}

fn identifier(representation: &Record<'_>) -> String {
    let [_context, identifier] = representation.attributes();
    identifier.text().unwrap_or_default().to_ascii_uppercase()
}

/// Takes the items out of the candidates whose name is wanted.
fn take_uses(candidates: &mut [Candidate<'_>], is_wanted: impl Fn(&str) -> bool) -> Uses {
    let mut uses = Vec::new();
    for candidate in candidates.iter_mut().filter(|candidate| is_wanted(&candidate.name)) {
        uses.append(&mut candidate.uses);
    }
    uses
}

/// Representations of one name in different contexts are alternatives. Keeps those in the best context: the one that
/// is wanted, else the model view's, and among those the one of the finest scale, and then the first.
fn drop_alternatives(reader: &mut Reader<'_>, product: u64, candidates: &mut Vec<Candidate<'_>>, wanted: Option<&str>) {
    if candidates.len() < 2 {
        return;
    }
    let contexts = &reader.document.contexts;
    let rank = |candidate: &Candidate<'_>| {
        let Some(context) = contexts.of(&candidate.record) else { return (false, false, false, 0.0) };
        let has_items = candidate.uses.iter().any(Result::is_ok);
        (has_items, wanted.is_some_and(|name| context.is_called(name)), context.is_model_view, context.scale)
    };
    let mut best = std::collections::HashMap::new();
    for candidate in candidates.iter() {
        let own = (rank(candidate), candidate.context_id());
        let leader = best.entry(candidate.name.clone()).or_insert(own);
        if own.0 > leader.0 {
            *leader = own;
        }
    }
    candidates.retain(|candidate| {
        let (best_rank, best_context) = best[&candidate.name];
        let is_kept = candidate.context_id() == best_context;
        if !is_kept && rank(candidate) == best_rank && !NOT_BODIES.contains(&candidate.name.as_str()) {
            reader.note(fault!(
                AssumedReading,
                product,
                "the element has bodies in contexts of equal rank; #{} is left out, and `Options::context` chooses",
                candidate.record.id
            ));
        }
        is_kept
    });
}

/// Whether Body-Fallback has to stand in, as the Body is empty or some of it cannot be read. Says why.
fn needs_fallback(reader: &mut Reader<'_>, product: u64, body: &Uses) -> Outcome<bool> {
    let notes_before = reader.notes.len();
    let failure: Option<Fault> = body.iter().find_map(|used| match used {
        Ok(used) => solid(reader, used.item, product).err(),
        Err(fault) => Some(fault.clone()),
    });
    // The items that are meshed are read again, and give their findings then.
    reader.notes.truncate(notes_before);
    let Some(failure) = failure else { return Ok(body.is_empty()) };
    if failure.rule == Rule::LimitExceeded {
        return Err(failure);
    }
    reader.note(fault!(AssumedReading, product, "Body-Fallback is meshed, as the Body fails: {}", failure.message));
    if failure.rule.severity() == Severity::Error {
        reader.note(failure);
    }
    Ok(true)
}

/// Whether an item is meshed though its representation is no body. `before` are the items that are meshed so far.
fn is_meshed_anywhere(reader: &Reader<'_>, used: &ItemUse, has_body: bool, before: &[Outcome<ItemUse>]) -> bool {
    let kind = reader.document.file.kind(used.item).unwrap_or_default();
    let is_wanted = kind == "IFCSECTIONEDSURFACE" || !has_body && is_sectioned(kind);
    is_wanted && !before.iter().flatten().any(|other| other.item == used.item)
}
