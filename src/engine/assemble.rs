//! Puts the plans of all items in output order, and ties each finding to its line and element.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::DAffine3;

use super::repeats::Repeats;
use crate::base::diagnostic::{Diagnostic, Fault, Outcome, Rule, fault};
use crate::geometry::bounds::Bounds;
use crate::model::{Alignment, Identity, ItemUse, LinearPlace};
use crate::read::ifc::Document;
use crate::tessellate::plan::{Chunk, Element, MeshPlan, Occurrence, Shape, Status, TO_Y_UP, TO_Z_UP};

/// Findings that a solid passes through itself, is not closed, or lacks a cut. No tolerance bounds its volume then.
const SPOIL_VOLUME: [Rule; 6] = [
    Rule::ProfileSelfIntersects,
    Rule::SectionsIntersect,
    Rule::MitreTooSharp,
    Rule::DirectrixSelfIntersects,
    Rule::NotClosed,
    Rule::OpeningsNotCut,
];

#[derive(Default)]
pub(super) struct ItemPlan {
    /// Empty for an item that is cut away.
    pub chunks: Vec<Chunk>,
    pub is_closed: bool,
    /// Some of its faces or operands are left out.
    pub has_losses: bool,
    /// The first and last station of a sweep along a curve of the file, in metres.
    pub stations: Option<[f64; 2]>,
    /// The directrix, where alignments are wanted.
    pub alignment: Option<Alignment>,
}

/// An item's plan, unless it failed, and all that was found on the way.
pub(super) struct PlannedItem {
    pub plan: Option<ItemPlan>,
    pub findings: Vec<Fault>,
}

impl PlannedItem {
    pub fn new(item: u64, plan: Outcome<ItemPlan>, mut findings: Vec<Fault>) -> Self {
        Self { plan: plan.map_err(|fault| findings.push(fault.on(item))).ok(), findings }
    }
}

pub(super) struct PlannedElement {
    pub identity: Identity,
    /// Each with its own plan, or `None` if it is mapped and shares one.
    pub items: Vec<(ItemUse, Option<PlannedItem>)>,
    pub findings: Vec<Fault>,
    /// Some of the body could not even be listed.
    pub has_losses: bool,
    pub place: Option<LinearPlace>,
}

/// What an element needs to know of a shape that is in the plan.
#[derive(Clone, Copy)]
struct AddedShape {
    /// `None` for an item that is cut away.
    index: Option<usize>,
    triangles: u64,
    has_losses: bool,
    stations: Option<[f64; 2]>,
}

struct Assembly<'a> {
    document: &'a Document,
    plan: MeshPlan,
    /// Mapped items. The first element that uses one takes its plan, and leaves its findings for the others.
    shared: BTreeMap<u64, PlannedItem>,
    shared_shapes: HashMap<u64, AddedShape>,
    repeats: Repeats,
}

/// Elements keep the file's order and shapes that of their first use, so the result does not depend on the threads.
pub(super) fn assemble(
    document: &Document,
    of_file: Vec<Fault>,
    elements: Vec<PlannedElement>,
    shared: BTreeMap<u64, PlannedItem>,
) -> MeshPlan {
    // A fault that an element reports, with its name, is not reported for the file as well.
    let own_items = elements.iter().flat_map(|element| &element.items).flat_map(|(_, own)| own);
    let of_items = own_items.chain(shared.values()).flat_map(|planned| &planned.findings);
    let of_elements = elements.iter().flat_map(|element| &element.findings);
    let reported: HashSet<(Rule, Option<u64>)> =
        of_items.chain(of_elements).map(|fault| (fault.rule, fault.entity)).collect();
    let unreported = of_file.iter().filter(|fault| !reported.contains(&(fault.rule, fault.entity)));

    let diagnostics = unreported.map(|fault| document.located(fault)).collect();
    let plan = MeshPlan { diagnostics, ..with_room_for(&elements) };
    let mut assembly = Assembly { document, plan, shared, shared_shapes: HashMap::new(), repeats: Repeats::default() };
    elements.into_iter().for_each(|element| assembly.add_element(element));
    assembly.repeats.count_in(&mut assembly.plan.diagnostics);
    assembly.plan
}

/// An empty plan whose lists will seldom have to grow, which would copy them.
fn with_room_for(elements: &[PlannedElement]) -> MeshPlan {
    let items = || elements.iter().flat_map(|element| &element.items);
    let own_plans = || items().filter_map(|(_, own)| own.as_ref()?.plan.as_ref());
    let places = elements.iter().filter(|element| element.place.is_some());
    MeshPlan {
        elements: Vec::with_capacity(elements.len()),
        places: HashMap::with_capacity(places.count()),
        occurrences: Vec::with_capacity(items().count()),
        shapes: Vec::with_capacity(own_plans().count()),
        chunks: Vec::with_capacity(own_plans().map(|plan| plan.chunks.len()).sum()),
        ..MeshPlan::default()
    }
}

impl Assembly<'_> {
    /// `placement` is what was baked into the chunks. The IFC writer undoes it.
    fn add_shape(&mut self, item: u64, planned: ItemPlan, placement: DAffine3) -> AddedShape {
        let ItemPlan { has_losses, stations, .. } = planned;
        if planned.chunks.is_empty() {
            return AddedShape { index: None, triangles: 0, has_losses, stations };
        }
        let index = self.plan.shapes.len();
        let first_chunk = self.plan.chunks.len();
        let triangles = planned.chunks.iter().map(|chunk| chunk.index_count as u64 / 3).sum();
        self.plan.chunks.extend(planned.chunks.into_iter().map(|chunk| Chunk { shape: index, ..chunk }));
        self.plan.shapes.push(Shape {
            item,
            chunks: first_chunk..self.plan.chunks.len(),
            is_closed: planned.is_closed,
            to_item: placement.inverse() * TO_Z_UP,
            occurrences: Vec::new(),
        });
        AddedShape { index: Some(index), triangles, has_losses, stations }
    }

    /// The shape of a mapped item, which is added at its first use. `None` if the item failed.
    fn shared_shape(&mut self, item: u64) -> Option<AddedShape> {
        if let Some(planned) = self.shared.get_mut(&item)?.plan.take() {
            let added = self.add_shape(item, planned, DAffine3::IDENTITY);
            self.shared_shapes.insert(item, added);
        }
        self.shared_shapes.get(&item).copied()
    }

    fn add_occurrence(&mut self, shape: usize, used: &ItemUse, identity: &Identity) {
        // A shape of the element's own is already where it belongs. A shared one is moved there, between Y-up axes.
        let transform = used.is_mapped.then(|| TO_Y_UP * used.transform * TO_Z_UP);
        let colour = used.colour.unwrap_or(identity.default_colour);
        self.plan.shapes[shape].occurrences.push(self.plan.occurrences.len());
        self.plan.occurrences.push(Occurrence { element: self.plan.elements.len(), shape, transform, colour });
    }

    fn add_element(&mut self, element: PlannedElement) {
        let PlannedElement { identity, items, mut findings, mut has_losses, place } = element;
        let first_occurrence = self.plan.occurrences.len();
        let mut triangles = 0;
        let mut swept_stations: Option<[f64; 2]> = None;
        let mut reported_items = HashSet::new();
        for (used, own) in items {
            let added = if let Some(own) = own {
                findings.extend(own.findings);
                own.plan.map(|planned| self.add_shape(used.item, planned, used.transform))
            } else {
                // An element that uses a mapped item many times hears of its faults once.
                let shared = self.shared.get(&used.item).map_or(&[][..], |planned| &planned.findings);
                if !shared.is_empty() && reported_items.insert(used.item) {
                    findings.extend_from_slice(shared);
                }
                self.shared_shape(used.item)
            };
            let Some(added) = added else {
                has_losses = true;
                continue;
            };
            triangles += added.triangles;
            has_losses |= added.has_losses;
            if let Some([from, to]) = added.stations {
                let [first, last] = swept_stations.unwrap_or([from, to]);
                swept_stations = Some([first.min(from), last.max(to)]);
            }
            if let Some(shape) = added.index {
                self.add_occurrence(shape, &used, &identity);
            }
        }
        if triangles == 0 && !has_losses {
            findings.push(fault!(NothingLeft, identity.step_id, "its cuts leave nothing of the element"));
        }

        let first_diagnostic = self.plan.diagnostics.len();
        findings.dedup();
        // Before repeated findings are dropped, since they hold for this element too.
        let has_sure_volume = !has_losses && !findings.iter().any(|fault| SPOIL_VOLUME.contains(&fault.rule));
        self.repeats.drop_known(&mut findings, self.plan.elements.len(), first_diagnostic, has_losses);
        self.plan.diagnostics.extend(findings.iter().map(|fault| Diagnostic {
            global_id: Some(identity.global_id.clone()),
            name: identity.name.clone(),
            ..self.document.located(fault)
        }));
        let status = match (triangles, has_losses) {
            (0, true) => Status::Failed,
            (_, true) => Status::Partial,
            _ => Status::Meshed,
        };
        // The sweeps of an element that is placed along a curve count their stations from that place.
        let stations = place.as_ref().filter(|place| place.is_own).map(|place| [place.station; 2]).or(swept_stations);
        self.plan.places.extend(place.map(|place| (self.plan.elements.len(), place)));
        self.plan.elements.push(Element {
            step_id: identity.step_id,
            global_id: identity.global_id,
            name: identity.name,
            ifc_type: identity.ifc_type,
            has_sure_volume,
            purpose: identity.purpose,
            material: identity.material,
            status,
            triangles,
            stations,
            occurrences: first_occurrence..self.plan.occurrences.len(),
            diagnostics: first_diagnostic..self.plan.diagnostics.len(),
        });
    }
}

/// Moves the middle of the model to the origin, by whole metres so that every vertex stays on its grid.
pub(super) fn center(plan: &mut MeshPlan) {
    plan.is_centred = true;
    let boxes = plan.occurrences.iter().map(|occurrence| plan.rough_bounds(occurrence));
    // A model without bodies is centred by its lines.
    let of_lines = || {
        let points = plan.lines().flat_map(|(_, alignment)| alignment.polyline(alignment.range(), plan.tolerance));
        Bounds::around(points.map(|(_, point)| TO_Z_UP.inverse().transform_point3(point)))
    };
    let bounds = boxes.reduce(Bounds::union).unwrap_or_else(of_lines);
    if bounds.is_empty() {
        return;
    }
    let middle = bounds.centre().round();
    for occurrence in &mut plan.occurrences {
        // A shared shape stays, and its occurrence moves.
        if let Some(transform) = &mut occurrence.transform {
            transform.translation -= middle;
            continue;
        }
        // Any other shape has this one occurrence. Its vertices count from the chunks' origins, so only those move.
        let shape = &mut plan.shapes[occurrence.shape];
        shape.to_item *= DAffine3::from_translation(middle);
        for chunk in &mut plan.chunks[shape.chunks.clone()] {
            chunk.origin -= middle;
            chunk.bounds = Bounds { low: chunk.bounds.low - middle, high: chunk.bounds.high - middle };
        }
    }
    // Adding zero turns -0 into 0, which reads better in a report.
    plan.offset = TO_Z_UP.transform_vector3(middle) + 0.0;
    plan.alignments.iter_mut().for_each(|alignment| alignment.placement.translation -= plan.offset);
}
