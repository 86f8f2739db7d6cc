//! Puts the plans of all items in output order, and ties each finding to its line and element.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::DAffine3;

use super::colours;
use super::prepare::{ItemPlan, PlannedItem, ReadElement};
use crate::Diagnostic;
use crate::diagnostic::{Fault, Rule};
use crate::overlap::Bounds;
use crate::plan::{Chunk, Element, Occurrence, Plan, Shape, Status, TO_Y_UP, TO_Z_UP};
use crate::step::File;

pub(super) fn located(file: &File<'_>, fault: &Fault) -> Diagnostic {
    let (line, record) = file.locate(fault).unzip();
    Diagnostic { line, record: record.filter(|text| !text.is_empty()), ..fault.into() }
}

/// What an element needs to know of an item's shape.
#[derive(Clone, Copy)]
struct Added {
    shape: usize,
    triangles: u64,
    stations: Option<[f64; 2]>,
}

#[derive(Default)]
pub(super) struct Assembly {
    pub elements: Vec<Element>,
    pub occurrences: Vec<Occurrence>,
    pub shapes: Vec<Shape>,
    pub chunks: Vec<Chunk>,
    pub diagnostics: Vec<Diagnostic>,
    shared_shapes: HashMap<u64, Option<Added>>,
    type_colours: HashMap<String, crate::model::Colour>,
}

impl Assembly {
    pub fn new(
        file: &File<'_>,
        of_file: Vec<Fault>,
        elements: Vec<ReadElement>,
        mut shared: BTreeMap<u64, PlannedItem>,
    ) -> Self {
        // A fault that an element reports, with its name, is not reported for the file as well.
        let items =
            elements.iter().flat_map(|element| &element.items).flat_map(|(_, planned)| planned).chain(shared.values());
        let reported =
            items.flat_map(|planned| &planned.findings).chain(elements.iter().flat_map(|element| &element.findings));
        let reported: HashSet<(Rule, Option<u64>)> = reported.map(|fault| (fault.rule, fault.entity)).collect();
        let unreported = of_file.iter().filter(|fault| !reported.contains(&(fault.rule, fault.entity)));
        let mut assembly =
            Self { diagnostics: unreported.map(|fault| located(file, fault)).collect(), ..Self::default() };
        elements.into_iter().for_each(|element| assembly.add_element(file, element, &mut shared));
        assembly
    }

    fn add_shape(&mut self, item: u64, plan: ItemPlan, placement: DAffine3) -> Added {
        let (shape, first) = (self.shapes.len(), self.chunks.len());
        let triangles = plan.chunks.iter().map(|chunk| chunk.index_count as u64 / 3).sum();
        self.chunks.extend(plan.chunks.into_iter().map(|chunk| Chunk { shape, ..chunk }));
        let (chunks, to_item) = (first..self.chunks.len(), placement.inverse() * TO_Z_UP);
        self.shapes.push(Shape { item, chunks, is_closed: plan.is_closed, to_item, occurrences: Vec::new() });
        Added { shape, triangles, stations: plan.stations }
    }

    fn add_element(&mut self, file: &File<'_>, read: ReadElement, shared: &mut BTreeMap<u64, PlannedItem>) {
        let ReadElement { identity, items, mut findings, mut has_losses, station } = read;
        let (first_occurrence, first_diagnostic) = (self.occurrences.len(), self.diagnostics.len());
        let (mut triangles, mut stations) = (0, station.map(|station| [station; 2]));
        let mut seen = HashSet::new();
        for (used, own) in items {
            let added = match (own, shared.get_mut(&used.item)) {
                (Some(own), _) => {
                    findings.extend(own.findings);
                    own.plan.map(|plan| self.add_shape(used.item, plan, used.transform))
                }
                (None, Some(planned)) => {
                    if !planned.findings.is_empty() && seen.insert(used.item) {
                        findings.extend_from_slice(&planned.findings);
                    }
                    let added = planned.plan.take().map(|plan| self.add_shape(used.item, plan, DAffine3::IDENTITY));
                    *self.shared_shapes.entry(used.item).or_insert(added)
                }
                (None, None) => None,
            };
            let Some(added) = added else {
                has_losses = true;
                continue;
            };
            triangles += added.triangles;
            if let Some([from, to]) = added.stations.filter(|_| station.is_none()) {
                stations = Some(stations.map_or([from, to], |[first, last]| [first.min(from), last.max(to)]));
            }
            let colour =
                used.colour.or_else(|| self.type_colours.get(&identity.ifc_type).copied()).unwrap_or_else(|| {
                    *self.type_colours.entry(identity.ifc_type.clone()).or_insert(colours::by_type(&identity.ifc_type))
                });
            let transform = used.is_mapped.then(|| TO_Y_UP * used.transform * TO_Z_UP);
            self.shapes[added.shape].occurrences.push(self.occurrences.len());
            self.occurrences.push(Occurrence { element: self.elements.len(), shape: added.shape, transform, colour });
        }
        findings.dedup();
        for fault in &findings {
            let (global_id, name) = (Some(identity.global_id.clone()), identity.name.clone());
            self.diagnostics.push(Diagnostic { global_id, name, ..located(file, fault) });
        }
        let status = match (triangles, has_losses) {
            (0, _) => Status::Failed,
            (_, true) => Status::Partial,
            _ => Status::Meshed,
        };
        self.elements.push(Element {
            step_id: identity.step_id,
            global_id: identity.global_id,
            name: identity.name,
            ifc_type: identity.ifc_type,
            material: identity.material,
            status,
            triangles,
            stations,
            occurrences: first_occurrence..self.occurrences.len(),
            diagnostics: first_diagnostic..self.diagnostics.len(),
        });
    }
}

/// Moves the middle of the model to the origin, by whole metres so that every vertex stays on its grid.
pub(super) fn center(plan: &mut Plan) {
    let bounds =
        plan.occurrences.iter().fold(Bounds::EMPTY, |bounds, occurrence| bounds.union(plan.rough_bounds(occurrence)));
    if bounds.is_empty() {
        return;
    }
    let middle = bounds.centre().round();
    for occurrence in &mut plan.occurrences {
        if let Some(transform) = &mut occurrence.transform {
            transform.translation -= middle;
            continue;
        }
        let shape = &mut plan.shapes[occurrence.shape];
        shape.to_item *= DAffine3::from_translation(middle);
        for chunk in &mut plan.chunks[shape.chunks.clone()] {
            chunk.origin -= middle;
            chunk.bounds = Bounds { low: chunk.bounds.low - middle, high: chunk.bounds.high - middle };
        }
    }
    plan.offset = TO_Z_UP.transform_vector3(middle) + 0.0;
    plan.alignments.iter_mut().for_each(|alignment| alignment.placement.translation -= plan.offset);
}
