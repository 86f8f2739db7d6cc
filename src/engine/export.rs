//! Runs a plan into a file or into memory.

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use super::backend::{Engine, Run};
use super::model::Plan;
use super::options::Options;
use crate::base::error::Error;
use crate::base::limits::Meter;
use crate::output::{
    Destination, Feed, FileReport, Format, Quantities, ReportFormat, Survey, WholeFile, gltf, ifc, obj, stl,
};
use crate::read::ifc::Reader;

impl Plan {
    /// `quantities` is empty, and `run` is `None`, if the plan did not run.
    pub(crate) fn report(&self, file: &str, quantities: &[Quantities], run: Option<&Run>) -> FileReport {
        let mut report = FileReport::new(file, &self.mesh, quantities);
        let Self { mesh, options, model, .. } = self;
        let meter = Meter::new(&options.limits, model.document().source().text().len(), &options.cancel);
        let stationings = Reader::new(model.document(), &meter, options.directions).stationings();
        report.add_model_stations(|element| match mesh.places.get(&element) {
            Some(place) => stationings.of_curve(place.directrix.id),
            None => {
                let mut occurrences = mesh.occurrences[mesh.elements[element].occurrences.clone()].iter();
                occurrences.find_map(|occurrence| stationings.of_item(mesh.shapes[occurrence.shape].item))
            }
        });
        if let Some(run) = run {
            report.backend = Some(run.backend_name().to_owned());
            report.warnings.clone_from(&run.warnings);
        }
        report
    }
}

/// A mesh file and its side file, under temporary names until both are written.
pub(crate) struct MeshFiles {
    mesh: WholeFile,
    /// With the name that the mesh calls it by.
    side: Option<(WholeFile, String)>,
    format: Format,
}

impl MeshFiles {
    pub fn create(path: &Path, format: Format) -> std::io::Result<Self> {
        let mesh = WholeFile::create(path)?;
        let create = |path: PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let named = |cause: std::io::Error| std::io::Error::new(cause.kind(), format!("{name}: {cause}"));
            WholeFile::create(&path).map_err(named).map(|file| (file, name))
        };
        Ok(Self { mesh, side: format.side_file(path).map(create).transpose()?, format })
    }

    pub fn to_standard_output(format: Format) -> std::io::Result<Self> {
        Ok(Self { mesh: WholeFile::standard_output()?, side: None, format })
    }

    /// Runs the plan. With `measures`, the same pass gives each element's quantities.
    pub fn fill(&mut self, engine: &Engine, plan: &Plan, measures: bool) -> Result<(Vec<Quantities>, Run), Error> {
        let library = self.side.as_ref().map(|(_, name)| name.as_str());
        let result = engine.export(plan, self.format, library, measures, &mut self.mesh.file)?;
        if let Some((side, _)) = &mut self.side {
            side.file.write_all(obj::library(&plan.mesh).as_bytes())?;
        }
        Ok(result)
    }

    /// The mesh comes last, so that where it exists its side file does too.
    pub fn finish(self) -> std::io::Result<()> {
        self.side.map_or(Ok(()), |(side, _)| side.finish())?;
        self.mesh.finish()
    }
}

impl Engine {
    /// Runs a plan and writes its mesh to a file, which appears whole or not at all. An OBJ gets an MTL beside it.
    /// A tileset is a ZIP, unless the path ends in `.json`.
    pub fn write(&self, plan: &Plan, format: Format, path: impl AsRef<Path>) -> Result<Run, Error> {
        #[cfg(feature = "tiles")]
        if format == Format::Tiles {
            return self.write_tileset(&[plan], path);
        }
        let mut files = MeshFiles::create(path.as_ref(), format)?;
        let (_, run) = files.fill(self, plan, false)?;
        files.finish()?;
        Ok(run)
    }

    /// Runs a plan and returns its mesh in memory. An OBJ comes without materials, and a tileset as a ZIP.
    pub fn to_bytes(&self, plan: &Plan, format: Format) -> Result<(Vec<u8>, Run), Error> {
        let mut out = Cursor::new(Vec::new());
        let run = self.write_to(plan, format, &mut out)?;
        Ok((out.into_inner(), run))
    }

    pub(crate) fn write_to(&self, plan: &Plan, format: Format, out: &mut impl Destination) -> Result<Run, Error> {
        Ok(self.export(plan, format, None, false, out)?.1)
    }

    /// Runs a plan for its quantities alone.
    pub(crate) fn measure(&self, plan: &Plan) -> Result<(Vec<Quantities>, Run), Error> {
        self.attempt(plan, |runner| {
            let mut survey = Survey::new(&plan.mesh);
            Feed { runner, survey: Some(&mut survey) }.stream(&plan.mesh, &mut |_| Ok(()))?;
            Ok(survey.finish(&plan.mesh))
        })
    }

    /// Runs a plan for its report alone. `file` is what the report calls the input.
    pub(crate) fn report(&self, plan: &Plan, file: &str, format: ReportFormat) -> Result<(Vec<u8>, Run), Error> {
        let (quantities, run) = self.measure(plan)?;
        let mut bytes = Vec::new();
        let files = [plan.report(file, &quantities, Some(&run))];
        format.write(&files, plan.options.tolerance, &mut bytes)?;
        Ok((bytes, run))
    }

    fn export(
        &self,
        plan: &Plan,
        format: Format,
        library: Option<&str>,
        measures: bool,
        out: &mut impl Destination,
    ) -> Result<(Vec<Quantities>, Run), Error> {
        plan.options.check_for(format)?;
        plan.mesh.require_a_mesh()?;
        #[cfg(feature = "tiles")]
        if format == Format::Tiles {
            let run = self.zip_tileset(&[plan], out)?;
            return Ok((if measures { self.measure(plan)?.0 } else { Vec::new() }, run));
        }
        if format == Format::Ifc && plan.model.document().has_cuts() {
            // The file keeps its booleans and openings, so its items must go in uncut. Its quantities are still cut.
            let bare = plan.model.plan(&Options { wants_bare_items: true, ..plan.options.clone() })?;
            let (_, run) = self.stream_into(&bare, format, library, false, out)?;
            return Ok((if measures { self.measure(plan)?.0 } else { Vec::new() }, run));
        }
        self.stream_into(plan, format, library, measures, out)
    }

    fn stream_into(
        &self,
        plan: &Plan,
        format: Format,
        library: Option<&str>,
        measures: bool,
        out: &mut impl Destination,
    ) -> Result<(Vec<Quantities>, Run), Error> {
        let mesh = &plan.mesh;
        let annotations = plan.annotations()?;
        let ((survey, warnings), mut run) = self.attempt(plan, |runner| {
            out.clear()?;
            let mut survey = measures.then(|| Survey::new(mesh));
            let mut warnings = Vec::new();
            let feed = Feed { runner, survey: survey.as_mut() };
            match format {
                #[cfg(feature = "compress")]
                Format::Glb if plan.options.compress => gltf::write_compressed(mesh, &annotations, feed, &mut *out),
                Format::Glb => gltf::write(mesh, &annotations, feed, out),
                Format::Obj => obj::write(mesh, feed, library, out),
                Format::Stl => stl::write(mesh, feed, out, &mut warnings),
                Format::Ifc => ifc::write(mesh, plan.model.document(), feed, out, &mut warnings),
                Format::Tiles => unreachable!("a tileset was written or refused above"),
            }?;
            Ok((survey, warnings))
        })?;
        run.warnings.extend(warnings);
        Ok((survey.map(|survey| survey.finish(&plan.mesh)).unwrap_or_default(), run))
    }
}
