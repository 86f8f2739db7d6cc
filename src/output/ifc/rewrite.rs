//! Writes a file back with its sectioned items replaced by triangles, and all else as it was.
//!
//! A face set takes the number of the item that it replaces, so styles, layers and maps go on pointing at it.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};

use super::changes::Changes;
use super::face_sets::Dialect;
use super::splice::Splicer;
use super::usage::{FreeIds, Usage};
use super::weld::Triangles;
use super::{changes, face_sets};
use crate::base::error::Error;
use crate::read::ifc::{Document, is_sectioned};
use crate::read::step::File;

/// Items that a warning names before it only counts the rest.
const NAMED_ITEMS: usize = 5;

/// A file that is being written: [`begin`](Self::begin), [`put`](Self::put) for each item that it
/// [`replaces`](Self::replaces), then [`finish`](Self::finish).
pub(super) struct Rewrite<'a, W: Write> {
    file: &'a File,
    out: Splicer<'a, W>,
    dialect: Dialect,
    /// Metres in the unit of length, by item: a file may hold projects with different ones.
    metres: Box<dyn Fn(u64) -> f64 + Send + 'a>,
    /// Whether each is closed.
    items: BTreeMap<u64, bool>,
    ids: FreeIds<'a>,
}

impl<'a, W: Write> Rewrite<'a, W> {
    /// Writes all that comes before the new records. `meshed` gives each item that has a mesh, and whether that is
    /// closed. Records whose number is `repeated` are left alone.
    pub fn begin(
        document: &'a Document,
        meshed: impl Iterator<Item = (u64, bool)>,
        repeated: &HashSet<u64>,
        out: W,
    ) -> Result<Self, Error> {
        let file = &document.file;
        let source = file.source();
        let dialect = Dialect::of(file);
        let mut items: BTreeMap<u64, bool> =
            meshed.filter(|(id, _)| file.kind(*id).is_some_and(is_sectioned)).collect();
        let (mut usage, mut ids) = Usage::count(file, source.text(), repeated);
        items.retain(|&item, &mut is_closed| changes::can_replace(file, &usage, item, is_closed, dialect));
        let changes = Changes::new(file, source.text(), &mut usage, &items, dialect, &mut ids);
        // The new records go where the last item stood. The end of the data would not do: it may be damaged.
        let place = items.keys().filter_map(|&item| file.span(item)).max_by_key(|span| span.start);
        let edits = changes.records.into_iter().filter_map(|(id, text)| Some((file.span(id)?, text))).collect();
        let mut out = Splicer::begin(source, edits, place, out)?;
        changes.added.iter().try_for_each(|record| out.record().map(|text| text.extend_from_slice(record)))?;
        Ok(Self { file, out, dialect, metres: Box::new(document.metres_by_item()), items, ids })
    }

    pub fn replaces(&self, item: u64) -> bool {
        self.items.contains_key(&item)
    }

    pub fn put(&mut self, item: u64, mesh: &Triangles) -> io::Result<()> {
        let item = face_sets::Item { id: item, is_closed: self.items[&item], mesh, metres: (self.metres)(item) };
        item.write(self.dialect, &mut self.ids, &mut self.out)
    }

    /// Writes the rest of the file, and returns a warning if it is not what its user will expect.
    pub fn finish(self) -> io::Result<Option<String>> {
        self.out.finish()?;
        let mut left = self.file.ids_where(is_sectioned);
        left.retain(|item| !self.items.contains_key(item));
        let named: Vec<String> = left.iter().take(NAMED_ITEMS).map(|item| format!("#{item}")).collect();
        Ok(match left.len() {
            0 if self.items.is_empty() => Some("the model has no sectioned item, and is written unchanged".to_owned()),
            0 => None,
            count => Some(format!(
                "{count} of {} sectioned items stay as they are ({}{}): each has no mesh, is not in the body of a \
                 selected element, or is used where a mesh cannot stand",
                count + self.items.len(),
                named.join(", "),
                if count > NAMED_ITEMS { ", …" } else { "" }
            )),
        })
    }
}
