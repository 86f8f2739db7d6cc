//! What /v1/mesh can give: each format of the command's, and its report.

use std::io::Write;

use super::spool::Spool;
use crate::app::options::Choice;
use crate::base::error::Error;
use crate::engine::{Engine, Plan, Run};
use crate::output::{Format, ReportFormat};

/// What the commands call a model that has no path.
pub(super) const INPUT_NAME: &str = "<stdin>";

#[derive(Clone, Copy)]
pub(super) enum Product {
    Mesh(Format),
    Report(ReportFormat),
}

impl Product {
    pub fn all() -> impl Iterator<Item = Self> {
        let reports = ReportFormat::ALL.iter().copied().map(Self::Report);
        Format::ALL.iter().copied().map(Self::Mesh).chain(reports)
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
