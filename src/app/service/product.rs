//! What /v1/mesh can give: each format of the command's, and its report.

use std::io::Write;

use clap::ValueEnum;

use super::job::INPUT_NAME;
use super::spool::Spool;
use crate::base::error::Error;
use crate::engine::{Engine, Plan, Run};
use crate::output::{Format, ReportFormat};

#[derive(Clone, Copy)]
pub(super) enum Product {
    Mesh(Format),
    Report(ReportFormat),
}

impl Default for Product {
    fn default() -> Self {
        Self::Mesh(Format::default())
    }
}

impl Product {
    pub fn all() -> impl Iterator<Item = Self> {
        let reports = ReportFormat::value_variants().iter().copied().map(Self::Report);
        Format::value_variants().iter().copied().map(Self::Mesh).chain(reports)
    }

    /// The values of the parameter `format`.
    pub fn by_name() -> impl Iterator<Item = (&'static str, Self)> {
        let meshes = Format::value_variants().iter().map(|&format| (format.extension(), Self::Mesh(format)));
        meshes.chain([("report", Self::Report(ReportFormat::default()))])
    }

    pub fn named(text: &str) -> Result<Self, String> {
        let names = || Self::by_name().map(|(name, _)| name).collect::<Vec<_>>().join(", ");
        let found = Self::by_name().find_map(|(name, product)| (name == text).then_some(product));
        found.ok_or_else(|| format!("give one of {}", names()))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Mesh(format) => format.extension(),
            Self::Report(format) => format.extension(),
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Mesh(format) => format.media_type(),
            Self::Report(format) => format.media_type(),
        }
    }

    pub fn write(self, engine: &Engine, plan: &Plan, out: &mut Spool) -> Result<Run, Error> {
        match self {
            Self::Mesh(format) => engine.write_to(plan, format, out),
            Self::Report(format) => {
                let (report, run) = engine.report(plan, INPUT_NAME, format)?;
                out.write_all(&report)?;
                Ok(run)
            }
        }
    }
}
