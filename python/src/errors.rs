//! The library's errors as the exceptions of directrix/_errors.py.

use std::any::Any;

use directrix::{Diagnostic, Error};
use pyo3::prelude::*;

fn exception(py: Python<'_>, class: &str, message: &str, diagnostics: &[Diagnostic]) -> PyErr {
    let diagnostics = serde_json::json!(diagnostics).to_string();
    let made = py
        .import("directrix._errors")
        .and_then(|module| module.getattr(class)?.call_method1("_from_native", (message, diagnostics)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn raised(py: Python<'_>, error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Refused(diagnostic) => exception(py, "ModelError", &message, &[*diagnostic]),
        Error::Usage(_) => exception(py, "OptionError", &message, &[]),
        Error::Device(_) => exception(py, "DeviceError", &message, &[]),
        // Python programs expect FileNotFoundError and its kin.
        Error::Io(cause) => cause.into(),
        _ => exception(py, "Error", &message, &[]),
    }
}

/// What a panic left behind, as an `InternalError`.
pub fn panicked(py: Python<'_>, payload: &(dyn Any + Send)) -> PyErr {
    let cause = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
    let message = format!("this is a bug in Directrix, please report it: {}", cause.unwrap_or("a panic"));
    exception(py, "InternalError", &message, &[])
}
