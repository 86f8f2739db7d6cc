//! One input to its files, and what there is to say about it.

use std::io::Write;

use super::conversions::Conversion;
use crate::app::cli::arguments::{cannot_write, is_stream, output_name};
use crate::app::cli::console::{Exit, about};
use crate::app::cli::diagnostics::{self, printable};
use crate::app::wording::Wording;
use crate::base::error::Error;
use crate::engine::{Engine, MeshFiles, Options, Plan, Run};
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

/// What became of one input.
pub(super) struct Converted {
    pub status: FileStatus,
    pub exit: Exit,
    /// For stderr, each without its last line end.
    pub messages: Vec<String>,
    /// `None` where the elements were never known, or their mesh could not be written.
    pub tally: Option<Tally>,
    pub report: Option<FileReport>,
}

impl Converted {
    pub fn is_worth_reporting(&self) -> bool {
        self.status != FileStatus::Skipped && (self.exit != Exit::Unusable || self.tally.is_some())
    }
}

impl Converter {
    pub fn convert(&self, conversion: &Conversion) -> Converted {
        let name = conversion.input.name();
        let is_done =
            self.skips_existing && conversion.files(self.format).all(|path| !is_stream(&path) && path.is_file());
        let status = if is_done { FileStatus::Skipped } else { FileStatus::Failed };
        let report = self.measures.then(|| FileReport::unread(&name, status));
        let mut converted = Converted { status, exit: Exit::Done, messages: Vec::new(), tally: None, report };
        if is_done && !self.is_batch {
            converted
                .messages
                .push(printable(&format!("{name}: skipped, since {} exists", conversion.output.display())));
        } else if !is_done && let Err(error) = self.write(conversion, &name, &mut converted) {
            let error = Wording::Flags.error(error);
            converted.exit = Exit::from(&error);
            // A plan with nothing in it has said so itself.
            if converted.tally.as_ref().is_none_or(|tally| tally.triangles + tally.failed > 0) {
                converted.messages.push(diagnostics::render_error(&name, &error));
            }
            converted.report.iter_mut().for_each(|report| report.fail(converted.status, &error));
        }
        if let Some(report) = converted.report.as_mut().filter(|_| converted.status != FileStatus::Failed) {
            report.output = Some(conversion.output.display().to_string());
        }
        converted
    }

    fn create(&self, conversion: &Conversion) -> Result<(MeshFiles, Option<WholeFile>), Error> {
        let output = &conversion.output;
        let mesh = match output.parent().filter(|_| self.is_batch) {
            _ if is_stream(output) => MeshFiles::to_standard_output(self.format),
            Some(folder) => std::fs::create_dir_all(folder).and_then(|()| MeshFiles::create(output, self.format)),
            None => MeshFiles::create(output, self.format),
        };
        let mesh = mesh.map_err(cannot_write(output))?;
        let preview = conversion.preview.as_deref().map(|path| WholeFile::create(path).map_err(cannot_write(path)));
        Ok((mesh, preview.transpose()?))
    }

    fn write(&self, conversion: &Conversion, name: &str, converted: &mut Converted) -> Result<(), Error> {
        let files = self.create(conversion)?;
        let plan = Wording::Flags.plan(Plan::new(conversion.input.open(&self.options.limits)?, &self.options)?);
        let found = diagnostics::render(name, plan.diagnostics());
        converted.messages.extend(found.strip_suffix('\n').map(str::to_owned));
        let result = self.write_planned(conversion, name, &plan, files, converted);
        if !self.is_batch {
            // The process is about to end, which frees the plan faster than its destructors do.
            std::mem::forget(plan);
        }
        result
    }

    fn write_planned(
        &self,
        conversion: &Conversion,
        name: &str,
        plan: &Plan,
        (mut mesh, preview): (MeshFiles, Option<WholeFile>),
        converted: &mut Converted,
    ) -> Result<(), Error> {
        if let Err(error) = plan.mesh.require_a_mesh() {
            converted.report = self.measures.then(|| plan.report(name, &[], None));
            converted.tally = Some(Tally::new(plan, None));
            return Err(error);
        }
        let filled = mesh.fill(&self.engine, plan, self.measures);
        let (quantities, run) = filled.map_err(about("write", output_name(&conversion.output)))?;
        let run = Wording::Flags.run(run);
        mesh.finish().map_err(cannot_write(&conversion.output))?;

        converted.report = self.measures.then(|| plan.report(name, &quantities, Some(&run)));
        converted.tally = Some(Tally::new(plan, Some(&run)));
        (converted.status, converted.exit) =
            if plan.is_complete() { (FileStatus::Meshed, Exit::Done) } else { (FileStatus::Partial, Exit::Faulty) };
        converted.messages.extend(run.warnings.iter().map(|warning| printable(&format!("warning: {name}: {warning}"))));
        if self.options.center {
            let [x, y, z] = plan.offset();
            let offset = format!("{name}: offset {x} {y} {z} m; add it to x, y and z (Z up) for project coordinates");
            converted.messages.push(printable(&offset));
        }
        let Some((mut file, path)) = preview.zip(conversion.preview.as_deref()) else { return Ok(()) };
        let png = super::preview::draw(&self.engine, plan)?;
        file.file.write_all(&png).and_then(|()| file.finish()).map_err(cannot_write(path))
    }
}
