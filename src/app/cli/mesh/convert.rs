//! One input to its files, and what there is to say about it.

use std::io::Write;

use super::jobs::Job;
use super::{cannot_write, output_name};
use crate::app::cli::arguments::is_stream;
use crate::app::cli::diagnostics::printable;
use crate::app::cli::{Exit, about, diagnostics};
use crate::app::wording::Wording;
use crate::base::error::Error;
use crate::engine::{Engine, MeshFiles, Options, Plan, Run};
use crate::output::picture::View;
use crate::output::{FileReport, FileStatus, Format, WholeFile};
use crate::tessellate::plan::Status;

pub(super) struct Converter {
    pub engine: Engine,
    pub options: Options,
    pub format: Format,
    /// A report is wanted.
    pub measures: bool,
    pub skips_existing: bool,
    pub is_batch: bool,
}

/// What the summary counts of one file.
pub(super) struct Tally {
    pub meshed: u64,
    pub partial: u64,
    pub failed: u64,
    pub triangles: u64,
    pub backend: Option<String>,
}

impl Tally {
    fn new(plan: &Plan, run: Option<&Run>) -> Self {
        let count = |status: Status| plan.elements().iter().filter(|element| element.status == status).count() as u64;
        Self {
            meshed: count(Status::Meshed),
            partial: count(Status::Partial),
            failed: count(Status::Failed),
            triangles: plan.triangles(),
            backend: run.map(|run| run.backend_name().to_owned()),
        }
    }
}

pub(super) struct Outcome {
    pub status: FileStatus,
    pub exit: Exit,
    /// For stderr, each without its last line end.
    pub messages: Vec<String>,
    /// `None` where the elements were never known, or their mesh could not be written.
    pub tally: Option<Tally>,
    pub report: Option<FileReport>,
}

impl Outcome {
    pub fn is_worth_reporting(&self) -> bool {
        self.status != FileStatus::Skipped && (self.exit != Exit::Unusable || self.tally.is_some())
    }
}

impl Converter {
    pub fn convert(&self, job: &Job) -> Outcome {
        let name = job.input.name();
        let is_done = self.skips_existing && job.files(self.format).all(|path| !is_stream(&path) && path.is_file());
        let status = if is_done { FileStatus::Skipped } else { FileStatus::Failed };
        let report = self.measures.then(|| FileReport::unread(&name, status));
        let mut outcome = Outcome { status, exit: Exit::Done, messages: Vec::new(), tally: None, report };
        if is_done && !self.is_batch {
            outcome.messages.push(printable(&format!("{name}: skipped, since {} exists", job.output.display())));
        } else if !is_done && let Err(error) = self.write(job, &name, &mut outcome) {
            let error = Wording::Flags.error(error);
            outcome.exit = Exit::from(&error);
            // A plan with nothing in it has said so itself.
            if outcome.tally.as_ref().is_none_or(|tally| tally.triangles + tally.failed > 0) {
                outcome.messages.push(diagnostics::render_error(&name, &error));
            }
            outcome.report.iter_mut().for_each(|report| report.fail(outcome.status, &error));
        }
        if let Some(report) = outcome.report.as_mut().filter(|_| outcome.status != FileStatus::Failed) {
            report.output = Some(job.output.display().to_string());
        }
        outcome
    }

    fn create(&self, job: &Job) -> Result<(MeshFiles, Option<WholeFile>), Error> {
        let output = &job.output;
        let mesh = match output.parent().filter(|_| self.is_batch) {
            _ if is_stream(output) => MeshFiles::to_standard_output(self.format),
            Some(folder) => std::fs::create_dir_all(folder).and_then(|()| MeshFiles::create(output, self.format)),
            None => MeshFiles::create(output, self.format),
        };
        let mesh = mesh.map_err(cannot_write(output))?;
        let preview = job.preview.as_deref().map(|path| WholeFile::create(path).map_err(cannot_write(path)));
        Ok((mesh, preview.transpose()?))
    }

    fn write(&self, job: &Job, name: &str, outcome: &mut Outcome) -> Result<(), Error> {
        let files = self.create(job)?;
        let plan = Wording::Flags.plan(Plan::new(job.input.open(&self.options.limits)?, &self.options)?);
        let found = diagnostics::render(name, plan.diagnostics());
        outcome.messages.extend(found.strip_suffix('\n').map(str::to_owned));
        let result = self.write_planned(job, name, &plan, files, outcome);
        if !self.is_batch {
            // The process is about to end, which frees the plan faster than its destructors do.
            std::mem::forget(plan);
        }
        result
    }

    fn write_planned(
        &self,
        job: &Job,
        name: &str,
        plan: &Plan,
        (mut mesh, preview): (MeshFiles, Option<WholeFile>),
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        if let Err(error) = plan.mesh.require_a_mesh() {
            outcome.report = self.measures.then(|| plan.report(name, &[], None));
            outcome.tally = Some(Tally::new(plan, None));
            return Err(error);
        }
        let filled = mesh.fill(&self.engine, plan, self.measures);
        let (quantities, run) = filled.map_err(about("write", output_name(&job.output)))?;
        let run = Wording::Flags.run(run);
        mesh.finish().map_err(cannot_write(&job.output))?;

        outcome.report = self.measures.then(|| plan.report(name, &quantities, Some(&run)));
        outcome.tally = Some(Tally::new(plan, Some(&run)));
        (outcome.status, outcome.exit) =
            if plan.is_complete() { (FileStatus::Meshed, Exit::Done) } else { (FileStatus::Partial, Exit::Faulty) };
        outcome.messages.extend(run.warnings.iter().map(|warning| printable(&format!("warning: {name}: {warning}"))));
        if self.options.center {
            let [x, y, z] = plan.offset();
            let offset = format!("{name}: offset {x} {y} {z} m; add it to x, y and z (Z up) for project coordinates");
            outcome.messages.push(printable(&offset));
        }
        let Some((mut file, path)) = preview.zip(job.preview.as_deref()) else { return Ok(()) };
        // Planned again to suit the pixels: a mesh to the millimetre would take far longer to draw.
        let view = View::default();
        let png = self.engine.draw(&plan.model.plan_for_picture(&self.options, None, &view)?, &view)?;
        file.file.write_all(&png).and_then(|()| file.finish()).map_err(cannot_write(path))
    }
}
