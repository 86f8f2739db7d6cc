//! Finds the IfcOffsetCurveByDistances that each tag of a section refers to.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::base::diagnostic::{Outcome, fault};
use crate::geometry::curve::{Directrix, Tag};
use crate::geometry::solid::{Guide, GuidePath, Section};
use crate::read::ifc::alignments;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::relations::{TaggedCurve, guide_index};
use crate::read::ifc::representations::representations;
use crate::read::ifc::schema::kinds;
use crate::read::step::Value;

pub(super) fn guides(
    reader: &mut Reader<'_>,
    item: u64,
    product: u64,
    directrix: &Directrix,
    sections: &[Section],
) -> Outcome<Vec<Guide>> {
    let document = reader.document;
    let index = document.guides.get_or_init(|| guide_index(&document.file));
    if index.is_empty() {
        return Ok(Vec::new());
    }
    let loops = sections.iter().flat_map(|section| &section.profile.loops);
    let tags = loops.flat_map(|part| part.tags.iter().flatten());
    let tags: BTreeSet<&Tag> = tags.filter(|tag| index.contains_key(*tag)).collect();
    let own = if tags.is_empty() { BTreeSet::new() } else { curves_of(reader, product)? };
    let mut guides = Vec::new();
    for tag in tags {
        reader.spend(index[tag].len())?;
        let found = nearest_kin(&index[tag], &own, directrix.id);
        let [TaggedCurve { id, basis }] = found[..] else {
            let count = found.len();
            let fault =
                fault!(GuideCurve, item, "{count} curves are tagged '{tag}', allowed is 1; that point moves linearly");
            reader.note(fault);
            continue;
        };
        let path = if basis == Some(directrix.id) {
            let offsets = alignments::offsets(reader, &document.file.record(id)?, directrix)?;
            GuidePath::Beside(directrix.track.clone(), Arc::new(offsets))
        } else {
            GuidePath::Apart(alignments::directrix(reader, item, id)?.track.clone())
        };
        guides.push(Guide { id, tag: tag.clone(), path });
    }
    Ok(guides)
}

/// Of the curves with one tag: the product's own, else those on the same basis, else all.
fn nearest_kin(all: &[TaggedCurve], own: &BTreeSet<u64>, basis: u64) -> Vec<TaggedCurve> {
    let mut found: Vec<TaggedCurve> = all.iter().copied().filter(|curve| own.contains(&curve.id)).collect();
    if found.is_empty() {
        found.extend(all.iter().filter(|curve| curve.basis == Some(basis)));
    }
    if found.is_empty() {
        found.extend(all);
    }
    found
}

/// The items of all of a product's representations, with the members of its curve sets.
fn curves_of(reader: &mut Reader<'_>, product: u64) -> Outcome<BTreeSet<u64>> {
    let mut curves = BTreeSet::new();
    let product = reader.document.file.record(product)?;
    for representation in representations(reader, &product)?.into_iter().flatten() {
        let [_context, _identifier, _type, items] = representation.attributes();
        for item in items.list().into_iter().flatten() {
            if kinds::GEOMETRIC_SETS.has(reader.kind_of(item)) {
                let set = reader.follow(item)?;
                let [elements] = set.attributes();
                curves.extend(elements.list().into_iter().flatten().filter_map(Value::as_reference));
            }
            curves.extend(item.as_reference());
        }
    }
    Ok(curves)
}
