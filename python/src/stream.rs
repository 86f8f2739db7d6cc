//! Each element's mesh as arrays, made while Python works on the ones before.

use std::sync::Arc;

use directrix::{Cancel, Element, ElementMesh, Engine, Error, Plan};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::worker::Worker;

/// Meshes that may wait for Python. A few keep both sides busy, and more would only take memory.
const MESHES_AHEAD: usize = 4;

/// An element's parts, placed and joined.
struct Joined {
    element: Element,
    vertices: Vec<[f64; 3]>,
    normals: Vec<[f32; 3]>,
    triangles: Vec<[u32; 3]>,
    /// For each part: the number of its triangles, its colour, and whether it is closed.
    parts: Vec<(usize, [f32; 4], bool)>,
}

impl Joined {
    fn new(mesh: &ElementMesh<'_>) -> Result<Self, Error> {
        let vertex_count: usize = mesh.parts.iter().map(|part| part.positions().len()).sum();
        if u32::try_from(vertex_count).is_err() {
            let id = &mesh.element.global_id;
            return Err(Error::Usage(format!("{id} has more vertices than 32 bits can number: raise `tolerance`")));
        }
        let mut joined = Self {
            element: mesh.element.clone(),
            vertices: Vec::with_capacity(vertex_count),
            normals: Vec::with_capacity(vertex_count),
            triangles: Vec::with_capacity(mesh.element.triangles as usize),
            parts: Vec::with_capacity(mesh.parts.len()),
        };
        for part in mesh.parts {
            let first = joined.vertices.len() as u32;
            joined.vertices.extend(part.positions());
            joined.normals.extend(part.normals());
            joined.triangles.extend(part.triangles().map(|corners| corners.map(|corner| first + corner)));
            joined.parts.push((part.triangles().len(), part.colour, part.shape.is_closed));
        }
        Ok(joined)
    }

    /// The fields of a `Mesh`.
    fn into_fields(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let fields = PyDict::new(py);
        fields.set_item("global_id", self.element.global_id)?;
        fields.set_item("ifc_type", self.element.ifc_type)?;
        fields.set_item("name", self.element.name)?;
        fields.set_item("step_id", self.element.step_id)?;
        fields.set_item("vertices", rows(py, self.vertices)?)?;
        fields.set_item("normals", rows(py, self.normals)?)?;
        fields.set_item("triangles", rows(py, self.triangles)?)?;
        fields.set_item("parts", self.parts)?;
        Ok(fields)
    }
}

/// An array of three columns, which takes over the memory without a copy.
fn rows<T: numpy::Element>(py: Python<'_>, rows: Vec<[T; 3]>) -> PyResult<Bound<'_, PyArray2<T>>> {
    let count = rows.len();
    PyArray1::from_vec(py, rows.into_flattened()).reshape([count, 3])
}

enum Event {
    Mesh(Box<Joined>),
    Warning(String),
}

/// Yields the fields of each mesh as a dict, and then each warning of the run as a string. Dropping it ends the run.
#[pyclass(frozen)]
pub struct Stream(Worker<Event>);

impl Stream {
    pub fn start(engine: Arc<Engine>, plan: Arc<Plan>, threads: usize, cancel: Cancel) -> PyResult<Self> {
        let worker = Worker::start(threads, MESHES_AHEAD, cancel, move |outbox| {
            let run = engine.visit(&plan, |mesh| outbox.send(Event::Mesh(Joined::new(&mesh)?.into())))?;
            run.warnings.into_iter().try_for_each(|warning| outbox.send(Event::Warning(warning)))
        });
        worker.map(Self)
    }
}

#[pymethods]
impl Stream {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        Ok(match self.0.next(py)? {
            Some(Event::Mesh(joined)) => Some(joined.into_fields(py)?.into_any()),
            Some(Event::Warning(text)) => Some(text.into_pyobject(py)?.into_any()),
            None => None,
        })
    }
}
