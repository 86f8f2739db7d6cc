//! What points at an element or an item rather than from it, and so has to be indexed.

use std::collections::HashMap;

use super::styles::Styles;
use crate::base::limits::Meter;
use crate::geometry::curve::Tag;
use crate::read::step::File;

pub(super) struct Relations {
    pub styles: Styles,
    /// By element: the elements that are its openings, in file order.
    pub openings: HashMap<u64, Vec<u64>>,
    /// By part: the whole that aggregates it. Read only if there are openings, which a part inherits.
    pub wholes: HashMap<u64, u64>,
}

impl Relations {
    /// A record that cannot be read is passed over here; the audit of the file reports it.
    pub fn read(file: &File, meter: &Meter) -> Self {
        let mut openings = HashMap::<u64, Vec<u64>>::new();
        for voiding in file.ids_of("IFCRELVOIDSELEMENT").into_iter().filter_map(|id| file.record(id).ok()) {
            let [_global_id, _history, _name, _description, host, opening] = voiding.attributes();
            if let Some((host, opening)) = host.as_reference().zip(opening.as_reference()) {
                openings.entry(host).or_default().push(opening);
            }
        }
        let wholes = if openings.is_empty() { HashMap::new() } else { wholes(file) };
        Self { styles: Styles::read(file, meter), openings, wholes }
    }
}

fn wholes(file: &File) -> HashMap<u64, u64> {
    let mut wholes = HashMap::new();
    for aggregate in file.ids_of("IFCRELAGGREGATES").into_iter().filter_map(|id| file.record(id).ok()) {
        let [_global_id, _history, _name, _description, whole, parts] = aggregate.attributes();
        let Some(whole) = whole.as_reference() else { continue };
        let parts = parts.list().into_iter().flatten().filter_map(|part| part.as_reference());
        wholes.extend(parts.map(|part| (part, whole)));
    }
    wholes
}

/// An IfcOffsetCurveByDistances that has a tag.
#[derive(Clone, Copy)]
pub(super) struct TaggedCurve {
    pub id: u64,
    pub basis: Option<u64>,
}

/// The curves that may guide the points with each tag.
pub(super) type GuideIndex = HashMap<Tag, Vec<TaggedCurve>>;

pub(super) fn guide_index(file: &File) -> GuideIndex {
    let mut index = GuideIndex::new();
    for record in file.ids_of("IFCOFFSETCURVEBYDISTANCES").into_iter().filter_map(|id| file.record(id).ok()) {
        let [basis, _offset_values, tag] = record.attributes();
        if let Some(tag) = tag.text() {
            let curve = TaggedCurve { id: record.id, basis: basis.as_reference() };
            index.entry(Tag::from(&*tag)).or_default().push(curve);
        }
    }
    index
}
