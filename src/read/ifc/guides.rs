//! Finds the IfcOffsetCurveByDistances that each tag of a section refers to.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::Reader;
use crate::base::diagnostic::{Outcome, fault};
use crate::geometry::curve::{Directrix, Tag};
use crate::geometry::solid::{Guide, GuidePath, Section};
use crate::read::step::{File, Value};

/// By tag: each offset curve with its basis curve.
pub(super) type GuideIndex = HashMap<Tag, Vec<(u64, Option<u64>)>>;

fn index(file: &File) -> GuideIndex {
    let mut index = GuideIndex::new();
    for record in file.ids_of("IFCOFFSETCURVEBYDISTANCES").into_iter().filter_map(|id| file.record(id).ok()) {
        if let Some(tag) = record.get(2).text() {
            index.entry(Tag::from(&*tag)).or_default().push((record.id, record.get(0).as_reference()));
        }
    }
    index
}

/// A test of an offset curve, given by its id and that of its basis.
type Search<'a> = &'a dyn Fn(&&(u64, Option<u64>)) -> bool;

impl Reader<'_> {
    pub(super) fn guides(
        &mut self,
        item: u64,
        product: u64,
        directrix: &Directrix,
        sections: &[Section],
    ) -> Outcome<Vec<Guide>> {
        let document = self.document;
        let index = document.guides.get_or_init(|| index(&document.file));
        if index.is_empty() {
            return Ok(Vec::new());
        }
        let tags =
            sections.iter().flat_map(|section| &section.profile.loops).flat_map(|part| part.tags.iter().flatten());
        let tags: BTreeSet<&Tag> = tags.filter(|tag| index.contains_key(*tag)).collect();
        let own = if tags.is_empty() { BTreeSet::new() } else { self.curves_of(product)? };
        let mut guides = Vec::new();
        for tag in tags {
            let all = &index[tag];
            self.spend(all.len())?;
            let searches: [Search<'_>; 3] =
                [&|(id, _)| own.contains(id), &|(_, basis)| *basis == Some(directrix.id), &|_| true];
            let mut found = searches.iter().map(|search| all.iter().filter(search).collect::<Vec<_>>());
            match found.find(|found| !found.is_empty()).unwrap_or_default()[..] {
                [&(id, basis)] => {
                    let path = if basis == Some(directrix.id) {
                        let offsets = self.offsets(&document.file.record(id)?, directrix)?;
                        GuidePath::Beside(directrix.track.clone(), Arc::new(offsets))
                    } else {
                        GuidePath::Apart(self.directrix(item, id)?.track.clone())
                    };
                    guides.push(Guide { id, tag: tag.clone(), path });
                }
                ref several => self.note(fault!(
                    GuideCurve,
                    item,
                    "{} curves are tagged '{tag}', allowed is 1; that point moves linearly",
                    several.len()
                )),
            }
        }
        Ok(guides)
    }

    /// The items of all of a product's representations, with the members of its curve sets.
    fn curves_of(&mut self, product: u64) -> Outcome<BTreeSet<u64>> {
        let mut curves = BTreeSet::new();
        let product = self.document.file.record(product)?;
        for representation in self.representations(&product)? {
            for item in representation.get(3).list()? {
                if self.kind_of(item).starts_with("IFCGEOMETRIC") {
                    curves.extend(self.follow(item)?.get(0).list()?.filter_map(Value::as_reference));
                }
                curves.extend(item.as_reference());
            }
        }
        Ok(curves)
    }
}
