//! Reads and plans one representation item, whatever its kind of solid.

use glam::DAffine3;

use super::assemble::{ItemPlan, PlannedItem};
use super::clock::{Clock, Stage};
use super::options::Options;
use crate::base::diagnostic::{Fault, Outcome, fault};
use crate::base::limits::Meter;
use crate::cut::{Cut, Cutter, Remains};
use crate::geometry::faces::Faces;
use crate::geometry::solid::{Solid, Sweep};
use crate::model::Alignment;
use crate::read::ifc::Reader;
use crate::tessellate::loft::Loft;
use crate::tessellate::{brep_faces, plan_faces, plan_sweep, validate};

/// One item to plan, and where.
#[derive(Clone, Copy)]
pub(super) struct ItemTask {
    pub item: u64,
    /// An element that uses the item. Guide curves are looked for in it first.
    pub product: u64,
    /// From the item's coordinates to the shape's. It is rigid.
    pub placement: DAffine3,
    /// In the item's own metres.
    pub tolerance: f64,
}

#[derive(Clone, Copy)]
pub(super) struct ItemPlanner<'a> {
    pub options: &'a Options,
    pub meter: &'a Meter,
    pub clock: &'a Clock,
}

impl ItemPlanner<'_> {
    pub fn item(self, reader: &mut Reader<'_>, task: &ItemTask) -> PlannedItem {
        let solid = self.read(reader, task.item, task.product);
        let mut findings = self.take_findings(reader);
        let plan = solid.and_then(|solid| self.solid(solid, task, &mut findings));
        PlannedItem::new(task.item, plan, findings)
    }

    pub fn read(self, reader: &mut Reader<'_>, item: u64, product: u64) -> Outcome<Solid> {
        self.clock.time(Stage::Read, || self.meter.verdict().and_then(|()| reader.solid(item, product)))
    }

    /// What the reader has noted since it was last asked, less the misses that are within the tolerance.
    pub fn take_findings(self, reader: &mut Reader<'_>) -> Vec<Fault> {
        reader.notes.drain(..).filter_map(|fault| fault.judged(self.options.tolerance)).collect()
    }

    fn solid(self, solid: Solid, task: &ItemTask, findings: &mut Vec<Fault>) -> Outcome<ItemPlan> {
        match solid {
            Solid::Sweep(sweep) => self.sweep(&sweep, task, findings),
            Solid::Faces(faces) => self.clock.time(Stage::Plan, || {
                let most_vertices = self.options.chunk_vertices;
                let Faces { id, is_solid, has_losses, .. } = faces;
                let (chunks, is_closed) =
                    plan_faces(faces, &task.placement, task.tolerance, most_vertices, self.meter, findings)?;
                // Where faces are lost, that has been said, and is the cause.
                if is_solid && !is_closed && !has_losses {
                    findings.push(fault!(NotClosed, id, "the solid's faces leave gaps, and so enclose no volume"));
                }
                Ok(ItemPlan { chunks, is_closed, has_losses, ..ItemPlan::default() })
            }),
            Solid::Brep(brep) => {
                let faces = self.clock.time(Stage::Plan, || brep_faces(&brep, task.tolerance, self.meter, findings))?;
                self.solid(Solid::Faces(faces), task, findings)
            }
            Solid::Boolean(_) => {
                let cut =
                    self.with_cutter(task, |cutter| cutter.cut(task.item, &solid, DAffine3::IDENTITY, &[], findings))?;
                self.remains(cut, task, findings)
            }
        }
    }

    fn sweep(self, sweep: &Sweep, task: &ItemTask, findings: &mut Vec<Fault>) -> Outcome<ItemPlan> {
        let loft = self.clock.time(Stage::Plan, || Loft::new(sweep, task.tolerance, self.meter, findings))?;
        self.clock.time(Stage::Validate, || validate::sweep(sweep, &loft, findings));
        let chunks = self.clock.time(Stage::Plan, || {
            plan_sweep(sweep, &loft, &task.placement, self.options.chunk_vertices, self.meter, findings)
        })?;
        let is_closed = sweep.is_solid && sweep.sections[0].profile.loops.iter().all(|part| part.is_closed());
        Ok(self.along_directrix(ItemPlan { chunks, is_closed, ..ItemPlan::default() }, sweep, &task.placement))
    }

    /// Adds where a sweep lies along a curve of the file, if it does.
    fn along_directrix(self, plan: ItemPlan, sweep: &Sweep, placement: &DAffine3) -> ItemPlan {
        let wanted = sweep.directrix.as_ref().filter(|_| self.options.wants_alignments);
        let alignment = wanted.map(|directrix| Alignment::stand_in(directrix.clone(), *placement * sweep.position));
        ItemPlan { stations: sweep.directrix.is_some().then(|| sweep.range()), alignment, ..plan }
    }

    /// Lends out a cutter at the task's tolerance, whose operands are planned like any other solid.
    pub fn with_cutter<T>(self, task: &ItemTask, work: impl FnOnce(&Cutter<'_>) -> T) -> T {
        // All the cutter's time counts as planning, so that of its operands is not counted again.
        let untimed = ItemPlanner { clock: &Clock::default(), ..self };
        let tessellate = |solid: Solid, tolerance: f64, notes: &mut Vec<Fault>| {
            let operand = ItemTask { placement: DAffine3::IDENTITY, tolerance, ..*task };
            untimed.solid(solid, &operand, notes).map(|plan| plan.chunks)
        };
        let cutter = Cutter { tolerance: task.tolerance, meter: self.meter, tessellate: &tessellate };
        self.clock.time(Stage::Plan, || work(&cutter))
    }

    /// Plans what a cut has left. It keeps the stations of the solid that it was cut from.
    pub fn remains(self, cut: Cut<'_>, task: &ItemTask, findings: &mut Vec<Fault>) -> Outcome<ItemPlan> {
        let mut plan = match cut.remains {
            Remains::Host => self.solid(cut.host.clone(), task, findings)?,
            Remains::Solid(solid) => self.solid(solid, task, findings)?,
            Remains::Nothing => ItemPlan::default(),
        };
        plan.has_losses |= cut.is_partial;
        Ok(match cut.host {
            Solid::Sweep(sweep) => self.along_directrix(plan, sweep, &task.placement),
            _ => plan,
        })
    }
}
