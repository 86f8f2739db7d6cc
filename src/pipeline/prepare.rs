//! Reads, checks and plans every element, in parallel, keeping only the plans.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::assemble::Assembly;
use crate::diagnostic::{Fault, Outcome, Rule, fault};
use crate::ifc::{Document, Reader, is_a};
use crate::limits::Meter;
use crate::loft::Loft;
use crate::model::{Alignment, Geometry, Identity, ItemUse};
use crate::plan::{Chunk, Plan, PlanTimes, plan_faces, plan_sweep};
use crate::step::File;
use crate::{Error, Limits, Options, Source, validate};

/// Stack for each level of references. A limit above the default gets threads with stacks to match.
const STACK_BYTES_A_LEVEL: usize = 16 << 10;

pub(super) struct ItemPlan {
    pub chunks: Vec<Chunk>,
    pub is_closed: bool,
    pub stations: Option<[f64; 2]>,
    /// The directrix, where alignments are wanted.
    alignment: Option<Alignment>,
}

/// An item's plan, unless it failed, and all that was found on the way.
pub(super) struct PlannedItem {
    pub plan: Option<ItemPlan>,
    pub findings: Vec<Fault>,
}

pub(super) struct ReadElement {
    pub identity: Identity,
    /// Each with its own plan, or `None` if it is mapped and shares one.
    pub items: Vec<(ItemUse, Option<PlannedItem>)>,
    pub findings: Vec<Fault>,
    /// Some of the body could not even be listed.
    pub has_losses: bool,
    pub station: Option<f64>,
}

/// Nanoseconds that all threads spent reading, validating and planning.
#[derive(Default)]
struct Clock([AtomicU64; 3]);

impl Clock {
    const READ: usize = 0;
    const VALIDATE: usize = 1;
    const PLAN: usize = 2;

    fn time<T>(&self, stage: usize, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.0[stage].fetch_add(started.elapsed().as_nanos() as u64, Relaxed);
        result
    }

    fn divide(&self, wall: Duration) -> [Duration; 3] {
        let spent = self.0.each_ref().map(|stage| stage.load(Relaxed) as f64);
        spent.map(|stage| wall.mul_f64(stage / spent.iter().sum::<f64>().max(1.0)))
    }
}

struct Job<'a> {
    options: &'a Options,
    meter: &'a Meter,
    clock: Clock,
}

impl Job<'_> {
    fn element(&self, reader: &mut Reader<'_>, id: u64) -> Option<ReadElement> {
        self.meter.verdict().ok()?;
        let (identity, body) = self.clock.time(Clock::READ, || {
            let (identity, record) = reader.identity(id)?;
            // An opening is not a body of its own. Its host carries the warning.
            let is_opening = identity.ifc_type.starts_with("IfcOpening") || identity.ifc_type == "IfcVoidingFeature";
            let is_asked_for =
                || self.options.include.iter().any(|f| *f == identity.global_id || is_a(f, "IfcFeatureElement"));
            let is_wanted =
                self.options.selects(&identity.global_id, &identity.ifc_type) && (!is_opening || is_asked_for());
            is_wanted.then(|| (identity, record.and_then(|record| reader.body(&record))))
        })?;
        let (findings, station) = (std::mem::take(&mut reader.notes), reader.station.take());
        let mut element = ReadElement { identity, items: Vec::new(), findings, has_losses: false, station };
        for used in body.unwrap_or_else(|fault| vec![Err(fault)]) {
            match used {
                Ok(used) if used.is_mapped => element.items.push((used, None)),
                Ok(used) => {
                    let planned = self.item(reader, used.item, id, &used.transform, self.options.tolerance);
                    element.items.push((used, Some(planned)));
                }
                Err(fault) => {
                    element.findings.push(fault);
                    element.has_losses = true;
                }
            }
        }
        (element.has_losses || !element.items.is_empty()).then_some(element)
    }

    fn item(
        &self,
        reader: &mut Reader<'_>,
        item: u64,
        product: u64,
        placement: &DAffine3,
        tolerance: f64,
    ) -> PlannedItem {
        let geometry =
            self.clock.time(Clock::READ, || self.meter.verdict().and_then(|()| reader.geometry(item, product)));
        let mut findings = std::mem::take(&mut reader.notes);
        let plan = geometry.and_then(|geometry| self.plan(&geometry, placement, tolerance, &mut findings));
        PlannedItem { plan: plan.map_err(|fault| findings.push(fault.on(item))).ok(), findings }
    }

    fn plan(
        &self,
        geometry: &Geometry,
        placement: &DAffine3,
        tolerance: f64,
        findings: &mut Vec<Fault>,
    ) -> Outcome<ItemPlan> {
        let (meter, most_vertices) = (self.meter, self.options.chunk_vertices);
        match geometry {
            Geometry::Faces(faces) => self.clock.time(Clock::PLAN, || {
                let (chunks, is_closed) = plan_faces(faces, placement, tolerance, most_vertices, meter, findings)?;
                Ok(ItemPlan { chunks, is_closed, stations: None, alignment: None })
            }),
            Geometry::Sweep(sweep) => {
                let loft = self.clock.time(Clock::PLAN, || Loft::new(sweep, tolerance, meter, findings))?;
                self.clock.time(Clock::VALIDATE, || validate::sweep(sweep, &loft, findings));
                let chunks = self
                    .clock
                    .time(Clock::PLAN, || plan_sweep(sweep, &loft, placement, most_vertices, meter, findings))?;
                let is_closed = sweep.is_solid && sweep.sections[0].profile.loops.iter().all(|part| part.is_closed());
                let alignment =
                    sweep.directrix.as_ref().filter(|_| self.options.wants_alignments).map(|directrix| Alignment {
                        name: format!("#{}", directrix.id),
                        directrix: directrix.clone(),
                        placement: *placement * sweep.position,
                    });
                Ok(ItemPlan {
                    chunks,
                    is_closed,
                    stations: sweep.directrix.is_some().then(|| sweep.range()),
                    alignment,
                })
            }
        }
    }

    /// Plans each mapped item once, finely enough for the occurrence that enlarges it most.
    fn shared_items(&self, document: &Document<'_>, elements: &[ReadElement]) -> BTreeMap<u64, PlannedItem> {
        let mut wanted = BTreeMap::<u64, (u64, f64)>::new();
        for element in elements {
            for (used, _) in element.items.iter().filter(|(used, _)| used.is_mapped) {
                let (_, scale) = wanted.entry(used.item).or_insert((element.identity.step_id, 0.0));
                *scale = scale.max(largest_stretch(&used.transform));
            }
        }
        let plan = |reader: &mut Reader<'_>, (item, (product, scale)): (u64, (u64, f64))| {
            (item, self.item(reader, item, product, &DAffine3::IDENTITY, (self.options.tolerance / scale).max(1e-7)))
        };
        wanted.into_par_iter().map_init(|| document.reader(), plan).collect()
    }
}

/// A bound on the factor by which a transform lengthens any vector; exact unless it shears.
fn largest_stretch(transform: &DAffine3) -> f64 {
    let squared = transform.matrix3.transpose() * transform.matrix3;
    let largest = [squared.x_axis, squared.y_axis, squared.z_axis]
        .map(|row| row.abs().element_sum())
        .into_iter()
        .fold(0.0, f64::max);
    // Rounded, so that a mere rotation leaves the tolerance as it is.
    (largest.sqrt() * (1.0 - 1e-9) * 1e6).ceil() / 1e6
}

impl Plan {
    /// Reads and checks a model, and plans its mesh. A bad element costs only itself: see [`Plan::diagnostics`].
    ///
    /// The work runs on the current rayon pool. The result does not depend on its number of threads.
    pub fn new(source: Source, options: &Options) -> Result<Self, Error> {
        options.check()?;
        let depth = options.limits.reference_depth;
        if depth <= Limits::default().reference_depth {
            return rayon::scope(|_| prepare(source, options));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
        let pool = pool.stack_size(depth.saturating_mul(STACK_BYTES_A_LEVEL)).build();
        let pool =
            pool.map_err(|cause| Error::Usage(format!("there is no stack for a reference depth of {depth}: {cause}")))?;
        pool.install(|| prepare(source, options))
    }
}

fn prepare(source: Source, options: &Options) -> Result<Plan, Error> {
    let started = Instant::now();
    let meter = Meter::new(&options.limits, source.text().len(), &options.cancel);
    let file = File::index(source.text(), options.limits.nesting);
    let refused = |fault: Fault| match options.cancel.check() {
        Ok(()) => Error::Refused(Box::new(super::assemble::located(&file, &fault))),
        Err(cancelled) => cancelled,
    };
    let document = Document::new(&file, &meter, options.tolerance, options.directions).map_err(refused)?;
    let indexed = Instant::now();

    let job = Job { options, meter: &meter, clock: Clock::default() };
    let candidates = document.product_candidates().into_par_iter();
    let elements = candidates.map_init(|| document.reader(), |reader, id| job.element(reader, id));
    let elements: Vec<ReadElement> = elements.flatten_iter().collect();
    let shared = job.shared_items(&document, &elements);
    let mut findings = job.clock.time(Clock::VALIDATE, || file.audit());
    meter.verdict().map_err(refused)?;
    if elements.is_empty() {
        let is_filtered = !options.include.is_empty() || !options.exclude.is_empty();
        let cause =
            if is_filtered { "no element with body geometry is selected" } else { "no element has body geometry" };
        findings.push(Fault::of_file(Rule::NothingToMesh, format!("there is nothing to mesh: {cause}")));
    }
    let own_plans =
        elements.iter().flat_map(|element| &element.items).filter_map(|(_, own)| own.as_ref()?.plan.as_ref());
    let swept: Vec<Alignment> = own_plans.filter_map(|plan| plan.alignment.clone()).collect();
    let assembly = Assembly::new(&file, findings, elements, shared);
    let (triangles, most) =
        (assembly.elements.iter().map(|element| element.triangles).sum::<u64>(), options.limits.triangles);
    if triangles > most {
        let first =
            assembly.elements.iter().max_by_key(|element| element.triangles).map_or(0, |element| element.step_id);
        return Err(refused(fault!(
            LimitExceeded,
            first,
            "the mesh needs {triangles} triangles, allowed are {most} (--max-triangles)"
        )));
    }
    let mut reader = document.reader();
    let georeference = reader.georeference();
    let alignments = if options.wants_alignments { reader.alignments(swept) } else { Vec::new() };
    let [read, validate, plan] = job.clock.divide(indexed.elapsed());
    let times = PlanTimes { read: read + (indexed - started), validate, plan };
    drop(reader);
    drop(document);

    let Assembly { elements, occurrences, shapes, chunks, diagnostics, .. } = assembly;
    let (offset, options) = (DVec3::ZERO, options.clone());
    let mut plan = Plan {
        source,
        elements,
        occurrences,
        shapes,
        chunks,
        diagnostics,
        georeference,
        alignments,
        offset,
        options,
        times,
    };
    if plan.options.center {
        super::assemble::center(&mut plan);
    }
    Ok(plan)
}
