//! What the options of one command or request amount to.

use std::path::Path;

use crate::base::error::Error;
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
    /// The format that was given, or else that the file's extension names. The other options must suit it.
    pub fn format_for(&self, file: Option<&Path>) -> Result<Format, Error> {
        let format = match (self.format.or(file.and_then(Format::of_path)), file.and_then(Path::extension)) {
            (Some(format), _) => format,
            (None, None) => Format::default(),
            (None, Some(end)) => {
                return Err(Error::Usage(format!(
                    "no format ends in .{}: use .glb, .obj, .stl or .ifc, .json or .zip for tiles, or give `Format`",
                    end.display()
                )));
            }
        };
        self.options.check_for(format)?;
        if format == Format::Ifc && self.options.center {
            let cause = "`Options::center` does not apply to IFC output, in which every element keeps its placement";
            return Err(Error::Usage(cause.to_owned()));
        }
        Ok(format)
    }

    /// The tolerance, if one was given.
    pub fn given_tolerance(&self) -> Option<f64> {
        self.has_tolerance.then_some(self.options.tolerance)
    }
}
