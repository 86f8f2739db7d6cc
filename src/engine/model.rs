//! A model that is read once, and the plans that are made of it.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::clock::PlanTimes;
use super::panics::contained;
use super::{Options, locate};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::limits::{Cancel, Limits, Meter};
use crate::read::ifc::Document;
use crate::read::step::Source;
use crate::tessellate::plan::{Element, MeshPlan};

/// Stack for each level of references. A limit above the default gets threads with stacks to match.
const STACK_BYTES_A_LEVEL: usize = 16 << 10;

/// What one file describes: elements, their solids and openings, alignments and the georeference.
///
/// It knows no tolerance, and serves any number of plans. Solids are decoded when a plan asks for them, so a model
/// takes little more memory than its file. Clones share it.
#[derive(Clone)]
pub struct Model {
    document: Arc<Document>,
    read_time: Duration,
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model").field("source", self.document.source()).finish_non_exhaustive()
    }
}

impl Model {
    /// Reads an .ifc or .ifczip file.
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, Error> {
        Self::read(Source::open(path, limits)?, limits)
    }

    /// Indexes a file's text, and reads its units and relations.
    pub fn read(source: Source, limits: &Limits) -> Result<Self, Error> {
        Self::read_until(source, limits, &Cancel::default())
    }

    pub(crate) fn read_until(source: Source, limits: &Limits, cancel: &Cancel) -> Result<Self, Error> {
        let started = Instant::now();
        let meter = Meter::new(limits, source.text().len(), cancel);
        let document = contained(|| rayon::scope(|_| Document::read(source, &meter)))?;
        cancel.check()?;
        Ok(Self { document: Arc::new(document?), read_time: started.elapsed() })
    }

    /// Checks the selected elements, and plans their mesh. A bad element costs only itself: see
    /// [`Plan::diagnostics`].
    ///
    /// The work runs on the current rayon pool. The result does not depend on its number of threads.
    pub fn plan(&self, options: &Options) -> Result<Plan, Error> {
        options.check()?;
        options.context.as_deref().map_or(Ok(()), |name| self.document.require_context(name))?;
        let planned = with_stack_for(&options.limits, || contained(|| locate::plan(&self.document, options))?)?;
        // The planner learns of a cancel as it does of a limit, so the flag tells which it was.
        let (mesh, mut times) = planned.map_err(|error| options.cancel.check().err().unwrap_or(error))?;
        times.read += self.read_time;
        Ok(Plan { model: self.clone(), options: options.clone(), mesh, times })
    }

    pub(crate) fn document(&self) -> &Document {
        &self.document
    }
}

/// Does `work` on threads whose stacks hold the deepest chain of references that the limits allow.
fn with_stack_for<T: Send>(limits: &Limits, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    let depth = limits.reference_depth;
    if depth <= Limits::default().reference_depth {
        return Ok(rayon::scope(|_| work()));
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(rayon::current_num_threads())
        .stack_size(depth.saturating_mul(STACK_BYTES_A_LEVEL))
        .build()
        .map_err(|cause| Error::Usage(format!("there is no stack for a reference depth of {depth}: {cause}")))?;
    Ok(pool.install(work))
}

/// A model that is checked and ready to run at one tolerance. Its size follows the input's, not the mesh's.
#[derive(Debug)]
pub struct Plan {
    pub(crate) model: Model,
    /// The options that it was made with.
    pub(crate) options: Options,
    /// All that the layers below the engine see of it.
    pub(crate) mesh: MeshPlan,
    pub(crate) times: PlanTimes,
}

impl Plan {
    /// [`Model::read`] and [`Model::plan`] in one step.
    pub fn new(source: Source, options: &Options) -> Result<Self, Error> {
        options.check()?;
        Model::read_until(source, &options.limits, &options.cancel)?.plan(options)
    }

    /// Every element that has body geometry, meshed or not, in file order.
    pub fn elements(&self) -> &[Element] {
        &self.mesh.elements
    }

    /// All findings: those about the file first, then element by element.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.mesh.diagnostics
    }

    /// The triangles that a viewer will draw, each occurrence of a mapped shape counted.
    pub fn triangles(&self) -> u64 {
        self.mesh.triangles()
    }

    /// Whether there is a mesh, the input has no error, and every element is meshed whole.
    pub fn is_complete(&self) -> bool {
        self.mesh.is_complete()
    }

    /// Metres to add to the output's x, y and z (Z up) to get project coordinates. Zero unless
    /// [`Options::center`] is set.
    pub fn offset(&self) -> [f64; 3] {
        self.mesh.offset()
    }
}
