//! What the options of one command or request amount to.

use crate::engine::{Backend, Options};
use crate::output::{Format, ReportFormat};

/// A field is an `Option` where its default depends on the command, or on the server.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chosen {
    pub options: Options,
    /// Whether `options.tolerance` was given. If not, a picture takes what its pixels need.
    pub has_tolerance: bool,
    pub backend: Backend,
    pub format: Option<Format>,
    pub report_format: Option<ReportFormat>,
    #[cfg(feature = "render")]
    pub view: crate::output::picture::View,
    /// Only a request sets this, by `format=report`. A command names the report's file instead.
    pub is_report_only: bool,
    /// Only a request sets this: it wants a refusal rather than a partial result.
    pub is_strict: bool,
}

impl Chosen {
    /// The tolerance, if one was given.
    pub fn given_tolerance(&self) -> Option<f64> {
        self.has_tolerance.then_some(self.options.tolerance)
    }
}
