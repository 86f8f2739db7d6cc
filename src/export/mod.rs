//! Writes a plan's mesh, chunk by chunk as the kernels deliver it.

mod decompose;
mod glb;
mod glb_json;
mod whole_file;

use std::io::{Cursor, Seek, Write};
use std::path::Path;

use crate::{Engine, Error, Plan, Run};

pub(crate) use whole_file::{WholeFile, abandon_and_exit};

/// What a mesh is written as. docs/formats.md describes each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Binary glTF 2.0.
    #[default]
    Glb,
}

/// Somewhere to write that can be emptied, for a second attempt after a GPU fails.
pub(crate) trait Output: Write + Seek + Send {
    fn clear(&mut self) -> std::io::Result<()>;
}

impl Output for std::fs::File {
    fn clear(&mut self) -> std::io::Result<()> {
        // Truncating even an empty file makes some file systems flush it when it is closed.
        if self.stream_position()? > 0 {
            self.set_len(0)?;
        }
        self.rewind()
    }
}

impl Output for Cursor<Vec<u8>> {
    fn clear(&mut self) -> std::io::Result<()> {
        self.get_mut().clear();
        self.rewind()
    }
}

impl Engine {
    /// Runs a plan and writes its mesh to a file, which appears whole or not at all.
    pub fn write(&self, plan: &Plan, format: Format, path: impl AsRef<Path>) -> Result<Run, Error> {
        let mut out = WholeFile::create(path.as_ref())?;
        let run = self.write_to(plan, format, &mut out.file)?;
        out.finish()?;
        Ok(run)
    }

    /// Runs a plan and returns its mesh in memory.
    pub fn to_bytes(&self, plan: &Plan, format: Format) -> Result<(Vec<u8>, Run), Error> {
        let mut out = Cursor::new(Vec::new());
        let run = self.write_to(plan, format, &mut out)?;
        Ok((out.into_inner(), run))
    }

    pub(crate) fn write_to(&self, plan: &Plan, format: Format, out: &mut impl Output) -> Result<Run, Error> {
        plan.require_a_mesh()?;
        let ((), run) = self.attempt(plan, |runner| {
            out.clear()?;
            match format {
                Format::Glb => glb::write(plan, runner, out),
            }
        })?;
        Ok(run)
    }
}
