//! Which records go, and which change, when items become meshes.

use std::collections::{BTreeMap, BTreeSet};

use super::face_sets::Dialect;
use super::kinds::attribute::{REPRESENTATION_ITEMS, REPRESENTATION_TYPE, SET_ELEMENTS, STYLED_ITEM};
use super::kinds::{ItemClass, is_set, item_list};
use super::splice::with_attribute;
use super::usage::{FreeIds, Usage};
use crate::read::step::{File, Record, Value};

/// Whether a mesh may stand wherever the item is used. It may not as, say, the reference surface of a sweep.
pub(super) fn can_replace(file: &File, usage: &Usage<'_>, item: u64, is_closed: bool, dialect: Dialect) -> bool {
    let kind = |id: u64| file.kind(id).unwrap_or_default();
    let presents =
        |&user: &u64| usage.can_change(user) && (item_list(kind(user)).is_some() || kind(user) == "IFCSTYLEDITEM");
    let accepts = |user: &u64| {
        presents(user)
            || is_set(kind(*user)) && usage.can_change(*user) && usage.users(*user).iter().all(presents)
            // An operand must be closed, and that of a clipping must be swept.
            || kind(*user) == "IFCBOOLEANRESULT" && is_closed && dialect != Dialect::Faceted
    };
    usage.can_change(item) && usage.users(item).iter().all(accepts)
}

fn members(record: &Record<'_>, attribute: usize) -> Vec<u64> {
    record.get(attribute).list().into_iter().flatten().filter_map(Value::as_reference).collect()
}

fn spelled(list: &[u64]) -> String {
    format!("({})", list.iter().map(|id| format!("#{id}")).collect::<Vec<_>>().join(","))
}

/// The RepresentationType that the schema allows for these entities, among which is a new mesh.
fn representation_type(kinds: &[&str], dialect: Dialect) -> &'static str {
    use ItemClass::{FaceSet, FacetedBrep, Solid, SurfaceModel};
    let are_all = |classes: &[ItemClass]| kinds.iter().all(|kind| classes.contains(&ItemClass::of(kind)));
    match dialect {
        Dialect::Faceted if are_all(&[FacetedBrep]) => "Brep",
        Dialect::Faceted if are_all(&[FacetedBrep, SurfaceModel]) => "SurfaceModel",
        Dialect::Faceted if are_all(&[FacetedBrep, Solid]) => "SolidModel",
        Dialect::Faceted => "Mixed",
        _ if are_all(&[FaceSet]) => "Tessellation",
        _ if are_all(&[FaceSet, SurfaceModel]) => "SurfaceModel",
        _ if are_all(&[FaceSet, SurfaceModel, FacetedBrep, Solid]) => "SurfaceOrSolidModel",
        // No listed type fits. The schema requires one, and leaves the list open.
        _ => "Mixed",
    }
}

#[derive(Default)]
pub(super) struct Changes {
    /// The new text of each record that changes. It is empty for one that goes.
    pub records: BTreeMap<u64, Vec<u8>>,
    pub added: Vec<Vec<u8>>,
    /// The new items of representations and layers.
    lists: BTreeMap<u64, Vec<u64>>,
}

impl Changes {
    /// `items` tells of each item to be replaced whether its mesh is closed.
    pub fn new(
        file: &File,
        text: &[u8],
        usage: &mut Usage<'_>,
        items: &BTreeMap<u64, bool>,
        dialect: Dialect,
        ids: &mut FreeIds<'_>,
    ) -> Self {
        let mut changes = Self::default();
        // Each item goes, with all that only it used.
        for &item in items.keys() {
            changes.records.extend(usage.release(item).into_iter().chain([item]).map(|id| (id, Vec::new())));
        }
        let users: BTreeSet<u64> = items.keys().flat_map(|&item| usage.users(item)).copied().collect();
        let users = || users.iter().filter_map(|&id| file.record(id).ok());
        for set in users().filter(|user| is_set(user.kind)) {
            changes.lift_out_of(&set, file, text, usage, items, ids);
        }
        // A representation that lists a mesh needs a new type, even where its list stays.
        for representation in users().filter(|user| user.kind == "IFCSHAPEREPRESENTATION") {
            changes.lists.entry(representation.id).or_insert_with(|| members(&representation, REPRESENTATION_ITEMS));
        }
        for (&id, list) in &changes.lists {
            let (Ok(record), Some(span)) = (file.record(id), file.span(id)) else { continue };
            let mut new = text[span].to_vec();
            let attribute = item_list(record.kind).unwrap_or_default();
            if *list != members(&record, attribute) {
                new = with_attribute(&new, attribute, &spelled(list));
            }
            if attribute == REPRESENTATION_ITEMS {
                let kind = |id: &u64| items.get(id).map(|&is_closed| dialect.entity(is_closed)).or(file.kind(*id));
                let kinds: Vec<&str> = list.iter().filter_map(kind).collect();
                new = with_attribute(&new, REPRESENTATION_TYPE, &format!("'{}'", representation_type(&kinds, dialect)));
            }
            changes.records.insert(id, new);
        }
        changes
    }

    /// A geometric set cannot hold a mesh. Its meshes go beside it wherever it is listed, and take its style.
    fn lift_out_of(
        &mut self,
        set: &Record<'_>,
        file: &File,
        text: &[u8],
        usage: &Usage<'_>,
        items: &BTreeMap<u64, bool>,
        ids: &mut FreeIds<'_>,
    ) {
        let text_of = |id: u64| &text[file.span(id).unwrap_or_default()];
        let (lifted, left): (Vec<u64>, Vec<u64>) =
            members(set, SET_ELEMENTS).into_iter().partition(|id| items.contains_key(id));
        let new =
            if left.is_empty() { Vec::new() } else { with_attribute(text_of(set.id), SET_ELEMENTS, &spelled(&left)) };
        self.records.insert(set.id, new);
        for user in usage.users(set.id).iter().filter_map(|&id| file.record(id).ok()) {
            if let Some(attribute) = item_list(user.kind) {
                let list = self.lists.entry(user.id).or_insert_with(|| members(&user, attribute));
                let known: BTreeSet<u64> = list.iter().copied().collect();
                list.retain(|&id| id != set.id || !left.is_empty());
                list.extend(lifted.iter().filter(|id| !known.contains(id)));
                continue;
            }
            // Any other user styles the set. A copy of it, under a new number, styles each mesh that has no style.
            let is_styled = |item: u64| usage.users(item).iter().any(|&id| file.kind(id) == Some("IFCSTYLEDITEM"));
            for item in lifted.iter().filter(|&&item| !is_styled(item)) {
                let copy = with_attribute(text_of(user.id), STYLED_ITEM, &format!("#{item}"));
                let digits = copy[1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
                self.added.push([format!("#{}", ids.take()).as_bytes(), &copy[1 + digits..]].concat());
            }
            if left.is_empty() {
                self.records.insert(user.id, Vec::new());
            }
        }
    }
}
