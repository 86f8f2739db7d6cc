//! The native part of the Python package. It holds no geometry: it hands requests to the library, away from Python's
//! thread. The classes that users see are in directrix/.

mod errors;
mod model;
mod stream;
mod worker;

use pyo3::prelude::*;

// Planning makes many small, short-lived allocations on every thread.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use directrix::Engine;
    use pyo3::prelude::*;

    use crate::errors;
    #[pymodule_export]
    use crate::model::{Job, Model, Plan};
    #[pymodule_export]
    use crate::stream::Stream;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The machine's adapters, as JSON.
    #[pyfunction]
    fn adapters(py: Python<'_>) -> PyResult<String> {
        let adapters = py.detach(Engine::adapters).map_err(|error| errors::raised(py, error))?;
        Ok(serde_json::json!(adapters).to_string())
    }

    /// The environment variables that the command wants set before it starts.
    #[pyfunction]
    fn driver_settings() -> Vec<(&'static str, String)> {
        directrix::cli::driver_settings()
    }

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| directrix::cli::run(arguments))
    }
}
