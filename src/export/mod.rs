//! Writes a plan's mesh, chunk by chunk as the kernels deliver it.

mod decompose;
mod glb;
mod glb_json;
mod ifc;
mod obj;
mod placed;
mod quantities;
mod report;
mod stl;
mod whole_file;

use std::io::{Cursor, Seek, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::mesh::Sink;
use crate::pipeline::Runner;
use crate::{Engine, Error, Plan, Run};
use quantities::Survey;

pub(crate) use quantities::Quantities;
pub(crate) use report::{FileReport, FileStatus, ReportFormat};
pub(crate) use whole_file::{WholeFile, abandon_and_exit};

/// What a mesh is written as. docs/formats.md describes each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Binary glTF 2.0, Y up.
    #[default]
    Glb,
    /// Wavefront OBJ in double precision, Z up.
    Obj,
    /// Binary STL in single precision, Z up.
    Stl,
    /// The input, with each sectioned item replaced by its triangles.
    Ifc,
}

impl Format {
    /// The usual ending of a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Glb => "glb",
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Ifc => "ifc",
        }
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Glb => "model/gltf-binary",
            Self::Obj => "model/obj",
            Self::Stl => "model/stl",
            Self::Ifc => "application/x-step",
        }
    }

    /// The format that a path's extension names, in any case.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }

    /// The file that goes beside a mesh at `path`: an OBJ's materials. A device or a pipe has none.
    pub(crate) fn side_file(self, path: &Path) -> Option<PathBuf> {
        let is_wanted = self == Self::Obj && std::fs::metadata(path).map_or(true, |metadata| metadata.is_file());
        is_wanted.then(|| obj::library_path(path))
    }
}

/// Somewhere to write that can be emptied, for a second attempt after a GPU fails.
pub(crate) trait Output: Write + Seek + Send {
    fn clear(&mut self) -> std::io::Result<()>;

    /// A hint that exactly so many bytes will be written.
    fn reserve(&mut self, _bytes: u64) {}
}

impl Output for std::fs::File {
    fn clear(&mut self) -> std::io::Result<()> {
        // Truncating even an empty file makes some file systems flush it when it is closed.
        if self.stream_position()? > 0 {
            self.set_len(0)?;
        }
        self.rewind()
    }

    /// Blocks that are allocated at once are quicker to write. Any real failure shows again in the writing.
    #[cfg(target_os = "linux")]
    fn reserve(&mut self, bytes: u64) {
        _ = rustix::fs::fallocate(&*self, rustix::fs::FallocateFlags::KEEP_SIZE, 0, bytes);
    }
}

impl Output for Cursor<Vec<u8>> {
    fn clear(&mut self) -> std::io::Result<()> {
        self.get_mut().clear();
        self.rewind()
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
            side.file.write_all(obj::library(plan).as_bytes())?;
        }
        Ok(result)
    }

    /// The mesh comes last, so that where it exists its side file does too.
    pub fn finish(self) -> std::io::Result<()> {
        self.side.map_or(Ok(()), |(side, _)| side.finish())?;
        self.mesh.finish()
    }
}

/// A run of the kernels, whose batches are measured on their way to a writer if a report is wanted.
struct Feed<'a> {
    runner: Runner<'a>,
    survey: Option<&'a mut Survey>,
}

impl Feed<'_> {
    fn stream(self, plan: &Plan, sink: Sink<'_>) -> Result<(), Error> {
        let Some(survey) = self.survey else { return self.runner.stream(plan, sink) };
        self.runner.stream(plan, &mut |batch| {
            let same = crate::mesh::Batch { chunks: batch.chunks.clone(), ..batch };
            rayon::join(|| sink(batch), || survey.add(&same)).0
        })
    }
}

impl Engine {
    /// Runs a plan and writes its mesh to a file, which appears whole or not at all. An OBJ gets an MTL beside it.
    pub fn write(&self, plan: &Plan, format: Format, path: impl AsRef<Path>) -> Result<Run, Error> {
        let mut files = MeshFiles::create(path.as_ref(), format)?;
        let (_, run) = files.fill(self, plan, false)?;
        files.finish()?;
        Ok(run)
    }

    /// Runs a plan and returns its mesh in memory. An OBJ comes without materials.
    pub fn to_bytes(&self, plan: &Plan, format: Format) -> Result<(Vec<u8>, Run), Error> {
        let mut out = Cursor::new(Vec::new());
        let run = self.write_to(plan, format, &mut out)?;
        Ok((out.into_inner(), run))
    }

    pub(crate) fn write_to(&self, plan: &Plan, format: Format, out: &mut impl Output) -> Result<Run, Error> {
        Ok(self.export(plan, format, None, false, out)?.1)
    }

    /// Runs a plan for its report alone. `file` is what the report calls the input.
    pub(crate) fn report(&self, plan: &Plan, file: &str, format: ReportFormat) -> Result<(Vec<u8>, Run), Error> {
        let (quantities, run) = self.attempt(plan, |runner| {
            let mut survey = Survey::new(plan);
            Feed { runner, survey: Some(&mut survey) }.stream(plan, &mut |_| Ok(()))?;
            Ok(survey.finish(plan))
        })?;
        let mut bytes = Vec::new();
        let files = [FileReport::new(file, plan, &quantities, Some(&run))];
        format.write(&files, plan.options.tolerance, &mut bytes)?;
        Ok((bytes, run))
    }

    fn export(
        &self,
        plan: &Plan,
        format: Format,
        library: Option<&str>,
        measures: bool,
        out: &mut impl Output,
    ) -> Result<(Vec<Quantities>, Run), Error> {
        plan.require_a_mesh()?;
        let ((survey, warnings), mut run) = self.attempt(plan, |runner| {
            out.clear()?;
            let (mut survey, mut warnings) = (measures.then(|| Survey::new(plan)), Vec::new());
            let feed = Feed { runner, survey: survey.as_mut() };
            match format {
                Format::Glb => glb::write(plan, feed, out),
                Format::Obj => obj::write(plan, feed, library, out),
                Format::Stl => stl::write(plan, feed, out, &mut warnings),
                Format::Ifc => ifc::write(plan, feed, out, &mut warnings),
            }?;
            Ok((survey, warnings))
        })?;
        run.warnings.extend(warnings);
        Ok((survey.map(|survey| survey.finish(plan)).unwrap_or_default(), run))
    }
}
