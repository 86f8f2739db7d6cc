//! Models, plans, and the jobs that make and run them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use directrix::{Engine, Error, Request, Source, Task};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::stream::Stream;
use crate::{errors, worker};

/// A back end's name, and the adapter if one was chosen.
type EngineKey = (String, Option<String>);

/// Engines are kept, so that a device is opened once and not for each call.
static ENGINES: Mutex<BTreeMap<EngineKey, Arc<Engine>>> = Mutex::new(BTreeMap::new());

#[pyclass(frozen)]
pub struct Model(directrix::Model);

#[pyclass(frozen)]
pub struct Plan(Arc<directrix::Plan>);

#[pymethods]
impl Plan {
    /// Every finding, as JSON.
    fn diagnostics(&self) -> String {
        serde_json::json!(self.0.diagnostics()).to_string()
    }

    /// The GlobalIds of the elements that have no mesh, or only part of one.
    fn incomplete(&self) -> Vec<&str> {
        let elements = self.0.elements().iter().filter(|element| element.status != directrix::Status::Meshed);
        elements.map(|element| element.global_id.as_str()).collect()
    }

    fn offset(&self) -> (f64, f64, f64) {
        self.0.offset().into()
    }
}

/// The options of one call. Each method waits without the GIL, and stops on Ctrl-C.
#[pyclass(frozen)]
#[derive(Clone)]
pub struct Job {
    request: Request,
    adapter: Option<String>,
    threads: usize,
}

impl Job {
    fn engine(&self) -> Result<Arc<Engine>, Error> {
        let backend = self.request.backend();
        let key = (format!("{backend:?}"), self.adapter.clone());
        let mut engines = ENGINES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(engine) = engines.get(&key) {
            return Ok(engine.clone());
        }
        let engine = match &self.adapter {
            Some(choice) => Engine::on_adapter(backend, choice)?,
            None => Engine::new(backend),
        };
        Ok(engines.entry(key).or_insert(Arc::new(engine)).clone())
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let job = self.clone();
        worker::run(py, self.threads, self.request.options().cancel.clone(), move || work(&job))
    }
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        py: Python<'_>,
        task: &str,
        options: Vec<(String, String)>,
        adapter: Option<String>,
        threads: usize,
    ) -> PyResult<Self> {
        let task = match task {
            "mesh" => Task::Mesh,
            "render" => Task::Render,
            "check" => Task::Check,
            other => return Err(PyValueError::new_err(format!("there is no task {other}"))),
        };
        let options = options.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let request = Request::new(task, options).map_err(|error| errors::raised(py, error))?;
        Ok(Self { request, adapter, threads })
    }

    fn read_path(&self, py: Python<'_>, path: PathBuf) -> PyResult<Model> {
        self.run(py, move |job| job.request.read(|limits| Source::open(path, limits))).map(Model)
    }

    fn read_bytes(&self, py: Python<'_>, bytes: PyBackedBytes) -> PyResult<Model> {
        let bytes = py.detach(|| bytes.to_vec());
        self.run(py, move |job| job.request.read(|limits| Source::from_bytes(bytes, limits))).map(Model)
    }

    fn plan(&self, py: Python<'_>, model: &Model) -> PyResult<Plan> {
        let model = model.0.clone();
        self.run(py, move |job| job.request.plan(&model)).map(|plan| Plan(plan.into()))
    }

    /// Returns the run's warnings.
    fn write(&self, py: Python<'_>, plan: &Plan, path: PathBuf) -> PyResult<Vec<String>> {
        let plan = plan.0.clone();
        self.run(py, move |job| job.request.write(&*job.engine()?, &plan, &path)).map(|run| run.warnings)
    }

    /// The report as JSON, which holds the run's warnings.
    fn report(&self, py: Python<'_>, plan: &Plan) -> PyResult<Vec<u8>> {
        let plan = plan.0.clone();
        self.run(py, move |job| job.request.report(&*job.engine()?, &plan))
    }

    /// Also writes the picture, if there is a path.
    fn draw(&self, py: Python<'_>, plan: &Plan, path: Option<PathBuf>) -> PyResult<Vec<u8>> {
        let plan = plan.0.clone();
        self.run(py, move |job| job.request.draw(&*job.engine()?, &plan, path.as_deref()))
    }

    fn stream(&self, py: Python<'_>, plan: &Plan) -> PyResult<Stream> {
        let engine = self.run(py, Self::engine)?;
        Stream::start(engine, plan.0.clone(), self.threads, self.request.options().cancel.clone())
    }
}
