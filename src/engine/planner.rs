//! Reads, checks and plans every element, in parallel, keeping only the plans.

mod accounts;

use std::collections::BTreeMap;
use std::time::Instant;

use glam::DAffine3;

use self::accounts::Accounts;
use super::Options;
use super::assemble::{self, PlannedElement, PlannedItem};
use super::clock::{Clock, PlanTimes, Stage};
use super::items::{ItemPlanner, ItemTask};
use super::openings::{Extents, Openings};
use crate::base::diagnostic::{Fault, Outcome, Rule, fault};
use crate::base::error::Error;
use crate::base::limits::Meter;
use crate::geometry::transform::largest_stretch;
use crate::model::{Alignment, Product};
use crate::read::ifc::{Document, Reader};
use crate::tessellate::plan::MeshPlan;

/// Metres. However much a mapped shape is enlarged, it is planned no finer than this.
const FINEST_MAPPED_TOLERANCE: f64 = 1e-7;

#[derive(Clone, Copy)]
struct Planner<'a> {
    document: &'a Document,
    options: &'a Options,
    /// The job's, or while an element is planned, that element's.
    meter: &'a Meter,
    clock: &'a Clock,
    extents: &'a Extents,
}

pub(super) fn plan(document: &Document, options: &Options) -> Result<(MeshPlan, PlanTimes), Error> {
    let started = Instant::now();
    let meter = Meter::new(&options.limits, document.source().text().len(), &options.cancel);
    let clock = &Clock::new(options.wants_times);
    let planner = Planner { document, options, meter: &meter, clock, extents: &Extents::default() };
    let plan = planner.whole_model().map_err(|fault| Error::Refused(Box::new(document.located(&fault))))?;
    Ok((plan, planner.clock.divide(started.elapsed())))
}

impl Planner<'_> {
    fn reader(&self) -> Reader<'_> {
        Reader::new(self.document, self.meter, self.options.directions)
    }

    fn items(&self) -> ItemPlanner<'_> {
        ItemPlanner { options: self.options, meter: self.meter, clock: self.clock }
    }

    fn whole_model(&self) -> Outcome<MeshPlan> {
        let mut accounts = Accounts::new(self.document, self.options.directions, self.meter);
        let elements = self.elements(&mut accounts);
        let shared = self.shared_items(&mut accounts, &elements);
        // Last, so that it decodes only the records that no element has.
        let mut of_file = self.clock.time(Stage::Validate, || self.document.audit());
        self.meter.verdict()?;
        of_file.extend(self.document.unknown_names(self.options.selection()));

        let own_items = elements.iter().flat_map(|element| &element.items).filter_map(|(_, own)| own.as_ref());
        let swept: Vec<Alignment> = own_items.filter_map(|own| own.plan.as_ref()?.alignment.clone()).collect();
        let reads_alignments = self.options.wants_alignments || self.options.alignments;
        let (alignments, left_out) =
            if reads_alignments { self.reader().alignments(swept) } else { Default::default() };
        let has_lines = self.options.alignments && alignments.iter().any(|alignment| alignment.global_id.is_some());
        if self.options.alignments {
            of_file.extend(left_out);
        }
        if elements.is_empty() && !has_lines {
            of_file.push(self.nothing_to_mesh());
        }
        let mut plan = assemble::assemble(self.document, of_file, elements, shared);
        self.require_few_triangles(&plan)?;
        // With nothing else to show, the limit is why the whole file has no mesh.
        if let Some(limit) = accounts.first_runaway.filter(|_| plan.triangles() == 0) {
            return Err(limit);
        }

        let mut reader = self.reader();
        plan.tolerance = self.options.tolerance;
        plan.georeference = reader.georeference();
        plan.project_name = reads_alignments.then(|| reader.project_name()).flatten();
        plan.alignments = alignments;
        plan.has_lines = has_lines;
        if self.options.center {
            assemble::center(&mut plan);
        }
        Ok(plan)
    }

    fn nothing_to_mesh(&self) -> Fault {
        let is_filtered = !self.options.include.is_empty() || !self.options.exclude.is_empty();
        let cause =
            if is_filtered { "no element with body geometry is selected" } else { "no element has body geometry" };
        Fault::of_file(Rule::NothingToMesh, format!("there is nothing to mesh: {cause}"))
    }

    /// The meter has counted each mapped shape once. The limit is on all its occurrences.
    fn require_few_triangles(&self, plan: &MeshPlan) -> Outcome<()> {
        let triangles = plan.triangles();
        let most = self.options.limits.triangles;
        if triangles <= most {
            return Ok(());
        }
        let largest = plan.elements.iter().max_by_key(|element| element.triangles);
        Err(fault!(
            LimitExceeded,
            largest.map_or(0, |element| element.step_id),
            "the mesh needs {triangles} triangles, allowed are {most} (`Limits::triangles`)"
        ))
    }

    fn elements(&self, accounts: &mut Accounts<'_>) -> Vec<PlannedElement> {
        accounts.map(
            &self.document.product_candidates(),
            |meter, reader, &id| Planner { meter, ..*self }.element(reader, id),
            |reader, &id| {
                let identity = reader.identity(id)?;
                Some(PlannedElement {
                    identity,
                    items: Vec::new(),
                    findings: Vec::new(),
                    has_losses: true,
                    place: None,
                })
            },
            |element, fault| {
                element.items = Vec::new();
                element.findings = vec![fault.on(element.identity.step_id)];
                element.has_losses = true;
            },
        )
    }

    /// `None` for a record that is no selected element with a body.
    fn element(&self, reader: &mut Reader<'_>, id: u64) -> Option<PlannedElement> {
        self.meter.verdict().ok()?;
        let Product { identity, items, openings, place } =
            self.clock.time(Stage::Read, || reader.product(id, self.options.selection()))?;
        let findings = self.items().take_findings(reader);
        let openings = Openings::read(self.items(), self.extents, reader, id, &openings);
        let mut element = PlannedElement { identity, items: Vec::new(), findings, has_losses: false, place };
        // Most elements have one item, and a vector that grows would take room for four.
        element.items.reserve_exact(items.len());
        for used in items {
            if let Ok(used) = &used
                && let Some((own, cut)) = openings.cut(reader, used, &mut element.findings)
            {
                element.items.push((own, Some(cut)));
                continue;
            }
            match used {
                // Planned later, once for all the elements that share it.
                Ok(used) if used.is_mapped => element.items.push((used, None)),
                Ok(used) => {
                    let tolerance = self.options.tolerance;
                    let task = ItemTask { item: used.item, product: id, placement: used.transform, tolerance };
                    element.items.push((used, Some(self.items().item(reader, &task))));
                }
                Err(fault) => {
                    element.findings.push(fault);
                    element.has_losses = true;
                }
            }
        }
        (element.has_losses || !element.items.is_empty()).then_some(element)
    }

    /// Plans each mapped item once, finely enough for the occurrence that enlarges it most.
    fn shared_items(&self, accounts: &mut Accounts<'_>, elements: &[PlannedElement]) -> BTreeMap<u64, PlannedItem> {
        let mut tasks = BTreeMap::<u64, ItemTask>::new();
        for element in elements {
            for (used, _) in element.items.iter().filter(|(used, _)| used.is_mapped) {
                let tolerance =
                    (self.options.tolerance / largest_stretch(&used.transform)).max(FINEST_MAPPED_TOLERANCE);
                let product = element.identity.step_id;
                let first_use = ItemTask { item: used.item, product, placement: DAffine3::IDENTITY, tolerance };
                let task = tasks.entry(used.item).or_insert(first_use);
                task.tolerance = task.tolerance.min(tolerance);
            }
        }
        let planned = accounts.map(
            &Vec::from_iter(tasks.into_values()),
            |meter, reader, task| Some((task.item, Planner { meter, ..*self }.items().item(reader, task))),
            |_, task| Some((task.item, PlannedItem { plan: None, findings: Vec::new() })),
            |(item, planned), fault| *planned = PlannedItem { plan: None, findings: vec![fault.on(*item)] },
        );
        planned.into_iter().collect()
    }
}
