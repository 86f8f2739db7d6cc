//! Takes an element's openings from the items of its body.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use glam::DAffine3;

use super::assemble::PlannedItem;
use super::items::{ItemPlanner, ItemTask};
use crate::base::diagnostic::{Fault, Outcome, Rule};
use crate::cut::{OpeningItem, Remains};
use crate::geometry::bounds::Bounds;
use crate::geometry::solid::Solid;
use crate::geometry::transform::is_rigid;
use crate::model::ItemUse;
use crate::read::ifc::Reader;

/// By item: a box around it in its own coordinates, or `None` if it has none that is known. The openings of a whole
/// are tried on each of its parts, and most of them miss, so each item is measured once for all threads.
#[derive(Default)]
pub(super) struct Extents(Mutex<HashMap<u64, Option<Bounds>>>);

/// The openings of one element.
pub(super) struct Openings<'a> {
    planner: ItemPlanner<'a>,
    extents: &'a Extents,
    element: u64,
    /// Each item of their bodies, with the id of its opening.
    items: Vec<(u64, Outcome<ItemUse>)>,
}

impl<'a> Openings<'a> {
    pub fn read(
        planner: ItemPlanner<'a>,
        extents: &'a Extents,
        reader: &mut Reader<'_>,
        element: u64,
        openings: &[u64],
    ) -> Self {
        let mut items = Vec::new();
        for &opening in openings {
            let body = reader.opening(opening, planner.options.selection());
            items.extend(body.into_iter().map(|item| (opening, item)));
        }
        // An opening is no body, so all that its host needs to hear of it is whether it was cut.
        reader.notes.clear();
        Self { planner, extents, element, items }
    }

    /// An item of the element with the openings taken from it, as a shape of the element's own. `None` if they leave
    /// it as it is, so that a mapped item goes on sharing its shape. Openings that fail are added to `of_element`.
    pub fn cut(
        &self,
        reader: &mut Reader<'_>,
        used: &ItemUse,
        of_element: &mut Vec<Fault>,
    ) -> Option<(ItemUse, PlannedItem)> {
        let near = self.near(reader, used);
        if near.is_empty() {
            return None;
        }
        // The cut is made in the item's own coordinates, unless a mapping scales or mirrors those.
        let (frame, item_to_frame) = match is_rigid(&used.transform) {
            true => (used.transform, DAffine3::IDENTITY),
            false => {
                let frame = DAffine3::from_translation(used.transform.translation);
                (frame, DAffine3::from_mat3(used.transform.matrix3))
            }
        };
        let openings: Vec<OpeningItem> =
            near.into_iter().map(|(opening, item)| self.opening_item(reader, *opening, item, &frame)).collect();

        let tolerance = self.planner.options.tolerance;
        let task = ItemTask { item: used.item, product: self.element, placement: frame, tolerance };
        let solid = self.planner.read(reader, used.item, self.element).ok();
        let mut findings = self.planner.take_findings(reader);
        // An item without a shape fails in the usual way.
        let solid = solid?;
        let cut = self
            .planner
            .with_cutter(&task, |cutter| cutter.cut(used.item, &solid, item_to_frame, &openings, &mut findings));
        if cut.as_ref().is_ok_and(|cut| matches!(cut.remains, Remains::Host)) {
            // The caller plans the item, and finds its other faults again.
            of_element.extend(findings.into_iter().filter(|fault| fault.rule == Rule::OpeningsNotCut));
            return None;
        }
        let plan = cut.and_then(|cut| self.planner.remains(cut, &task, &mut findings));
        let own = ItemUse { transform: frame, is_mapped: false, ..used.clone() };
        Some((own, PlannedItem::new(used.item, plan, findings)))
    }

    /// The items of openings that may reach an item of the host.
    fn near(&self, reader: &mut Reader<'_>, host: &ItemUse) -> Vec<&(u64, Outcome<ItemUse>)> {
        if self.items.is_empty() {
            return Vec::new();
        }
        let of_host = self.extent(reader, host.item, self.element);
        let may_reach = |(opening, item): &&(u64, Outcome<ItemUse>)| {
            let (Some(of_host), Ok(item)) = (of_host, item) else { return true };
            let to_host = relative(&item.transform, &host.transform);
            self.extent(reader, item.item, *opening).is_none_or(|own| own.transformed(&to_host).overlaps(of_host))
        };
        self.items.iter().filter(may_reach).collect()
    }

    fn extent(&self, reader: &mut Reader<'_>, item: u64, product: u64) -> Option<Bounds> {
        let known = || self.extents.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&extent) = known().get(&item) {
            return extent;
        }
        // Measured without the lock, since that may wait for other threads.
        let task = ItemTask { item, product, placement: DAffine3::IDENTITY, tolerance: self.planner.options.tolerance };
        let solid = self.read_quietly(reader, item, product).ok();
        let extent = solid.and_then(|solid| self.planner.with_cutter(&task, |cutter| cutter.extent(&solid)));
        known().insert(item, extent);
        extent
    }

    fn opening_item(
        &self,
        reader: &mut Reader<'_>,
        opening: u64,
        item: &Outcome<ItemUse>,
        frame: &DAffine3,
    ) -> OpeningItem {
        match item {
            Ok(used) => OpeningItem {
                opening,
                item: used.item,
                solid: self.read_quietly(reader, used.item, opening),
                transform: relative(&used.transform, frame),
            },
            Err(fault) => OpeningItem { opening, item: opening, solid: Err(fault.clone()), transform: *frame },
        }
    }

    fn read_quietly(&self, reader: &mut Reader<'_>, item: u64, product: u64) -> Outcome<Solid> {
        let solid = self.planner.read(reader, item, product);
        reader.notes.clear();
        solid
    }
}

/// A placement as seen from a frame. Their origins are subtracted first, so that nothing is lost at map coordinates.
fn relative(placement: &DAffine3, frame: &DAffine3) -> DAffine3 {
    let inverse = frame.matrix3.inverse();
    let origin = inverse * (placement.translation - frame.translation);
    DAffine3::from_mat3_translation(inverse * placement.matrix3, origin)
}
