//! One input to its files, and what there is to say about it.

use std::io::Write;
use std::path::Path;

use super::conversions::Conversion;
use super::preview;
use super::summary::{Converted, Tally};
use crate::app::cli::arguments::{cannot_write, is_stream, output_name};
use crate::app::cli::console::{Exit, about};
use crate::app::cli::diagnostics::{self, printable};
use crate::app::wording::Wording;
use crate::base::error::Error;
use crate::engine::{Engine, MeshFiles, Options, Plan};
use crate::output::{FileReport, FileStatus, Format, ReportFormat, WholeFile};

pub(super) struct Converter {
    pub engine: Engine,
    pub options: Options,
    pub format: Format,
    /// `None` if no report is wanted.
    pub report_format: Option<ReportFormat>,
    pub is_batch: bool,
}

/// What is done with the files of a conversion.
pub(super) enum Goal<'a> {
    /// They are written. This is called just before they take their names.
    Write(&'a mut dyn FnMut()),
    /// They stay as they are, and the report gets the entry that writing them would give.
    Report,
}

/// An input's outputs, under temporary names.
#[derive(Default)]
struct Files<'a> {
    mesh: Option<(MeshFiles, &'a Path)>,
    preview: Option<(WholeFile, &'a Path)>,
}

/// What is known of an input so far. An error may come at any point.
struct Findings {
    converted: Converted,
    report: Option<FileReport>,
}

impl Converter {
    pub fn convert(&self, conversion: &Conversion, goal: Goal<'_>) -> Converted {
        let name = conversion.input.name();
        let report = self.report_format.map(|_| FileReport::unread(&name, FileStatus::Failed));
        let mut findings = Findings { converted: Converted::new(name, FileStatus::Failed), report };
        let result = self.read_and_write(conversion, goal, &mut findings);
        let Findings { mut converted, mut report } = findings;
        if let Err(error) = result {
            let error = Wording::Flags.error(error);
            converted.exit = Exit::from(&error);
            // A plan with nothing in it has said so itself.
            if converted.tally.as_ref().is_none_or(|tally| tally.triangles + tally.failed > 0) {
                converted.messages.push(diagnostics::render_error(&converted.name, &error));
            }
            report.iter_mut().for_each(|report| report.fail(converted.status, &error));
        }
        if let Some((mut report, format)) = report.zip(self.report_format) {
            let output = conversion.output.as_deref().filter(|_| converted.status != FileStatus::Failed);
            report.output = output.map(|path| path.display().to_string());
            converted.entry = Some(format.entry(&report));
        }
        converted
    }

    /// Before the work, so that a bad path costs nothing.
    fn create<'a>(&self, conversion: &'a Conversion, goal: &Goal<'_>) -> Result<Files<'a>, Error> {
        // Other formats have warnings that only writing them brings out, so they are written and thrown away.
        let needs_no_file = matches!(goal, Goal::Report) && matches!(self.format, Format::Glb | Format::Obj);
        let Some(output) = conversion.output.as_deref().filter(|_| !needs_no_file) else { return Ok(Files::default()) };
        let mesh = match output.parent().filter(|_| self.is_batch) {
            _ if is_stream(output) => MeshFiles::to_standard_output(self.format),
            Some(folder) => std::fs::create_dir_all(folder).and_then(|()| MeshFiles::create(output, self.format)),
            None => MeshFiles::create(output, self.format),
        };
        let mut files = Files { mesh: Some((mesh.map_err(cannot_write(output))?, output)), preview: None };
        if let (Some(path), Goal::Write(_)) = (&conversion.preview, goal) {
            files.preview = Some((WholeFile::create(path).map_err(cannot_write(path))?, path));
        }
        Ok(files)
    }

    fn read_and_write(&self, conversion: &Conversion, goal: Goal<'_>, findings: &mut Findings) -> Result<(), Error> {
        let files = self.create(conversion, &goal)?;
        let plan = Wording::Flags.plan(Plan::new(conversion.input.open(&self.options.limits)?, &self.options)?);
        let found = diagnostics::render(&findings.converted.name, plan.diagnostics());
        findings.converted.messages.extend(found.strip_suffix('\n').map(str::to_owned));
        let result = self.write(&plan, files, goal, findings);
        if !self.is_batch {
            // The process is about to end, which frees the plan faster than its destructors do.
            std::mem::forget(plan);
        }
        result
    }

    fn write(&self, plan: &Plan, mut files: Files<'_>, goal: Goal<'_>, findings: &mut Findings) -> Result<(), Error> {
        let Findings { converted, report } = findings;
        let name = &converted.name;
        let measures = self.report_format.is_some();
        if let Err(error) = plan.mesh.require_a_mesh() {
            *report = measures.then(|| plan.report(name, &[], None));
            converted.tally = Some(Tally::new(plan, None));
            return Err(error);
        }
        let (quantities, run) = match &mut files.mesh {
            Some((mesh, path)) => mesh.fill(&self.engine, plan, measures).map_err(about("write", output_name(path)))?,
            None => self.engine.measure(plan)?,
        };
        let run = Wording::Flags.run(run);
        // A picture that fails does not cost the mesh, so its error waits.
        let preview = files.preview.map(|(file, path)| (file, path, preview::draw(&self.engine, plan)));
        if let Goal::Write(before_finishing) = goal {
            before_finishing();
            files.mesh.map_or(Ok(()), |(mesh, path)| mesh.finish().map_err(cannot_write(path)))?;
        }

        *report = measures.then(|| plan.report(name, &quantities, Some(&run)));
        converted.tally = Some(Tally::new(plan, Some(&run)));
        converted.status = if plan.is_complete() { FileStatus::Meshed } else { FileStatus::Partial };
        converted.exit = if plan.is_complete() { Exit::Done } else { Exit::Faulty };
        converted.messages.extend(run.warnings.iter().map(|warning| printable(&format!("warning: {name}: {warning}"))));
        if self.options.center || self.options.origin.is_some() {
            let [x, y, z] = plan.offset();
            let of = if plan.mesh.georeference.is_on_map { "map" } else { "project" };
            let offset = format!("{name}: offset {x} {y} {z} m; add it to x, y and z (Z up) for {of} coordinates");
            converted.messages.push(printable(&offset));
        }
        let Some((mut file, path, png)) = preview else { return Ok(()) };
        file.file.write_all(&png?).and_then(|()| file.finish()).map_err(cannot_write(path))
    }
}
