//! Failures that stop a whole job.

use crate::base::diagnostic::{Diagnostic, Fault};

/// Why a job gave no result. A fault in one element is a [`Diagnostic`] instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is not an IFC model, or is past a limit.
    #[error("{}", .0.message)]
    Refused(Box<Diagnostic>),
    /// A file or stream could not be read or written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// There is no usable GPU, or it failed.
    #[error("{0}")]
    Device(String),
    /// An option is out of range, or does not suit the model.
    #[error("{0}")]
    Usage(String),
    /// The job was stopped through [`Cancel`](crate::Cancel).
    #[error("the job was cancelled")]
    Cancelled,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Refused(Box::new((&fault).into()))
    }
}
