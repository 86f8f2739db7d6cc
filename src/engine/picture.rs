//! Plans a model to suit a picture, and draws it.

use super::{Engine, Model, Options, Plan};
use crate::base::error::Error;
use crate::output::picture::{self, View};

/// Metres. With a coarser mesh, pavement layers 4 cm apart could show through one another, however large the pixels.
const COARSEST_TOLERANCE: f64 = 0.02;
const TOLERANCE_IN_PIXELS: f64 = 0.25;

impl Model {
    /// A plan at the given tolerance, or else at one that follows the size of the view's pixels.
    pub(crate) fn plan_for_picture(
        &self,
        options: &Options,
        tolerance: Option<f64>,
        view: &View,
    ) -> Result<Plan, Error> {
        view.check()?;
        let at = |tolerance: f64| Options { tolerance, wants_alignments: true, ..options.clone() };
        let first = self.plan(&at(tolerance.unwrap_or(COARSEST_TOLERANCE)))?;
        if tolerance.is_some() || first.mesh.chunks.is_empty() {
            return Ok(first);
        }
        // A section is measured from, so it is never coarser than a mesh is by default.
        let coarsest = if view.station.is_some() { Options::DEFAULT_TOLERANCE } else { COARSEST_TOLERANCE };
        let pixel = picture::pixel_size(&first.mesh, &options.cancel, view)?;
        // Halved step by step, so that rounding in the camera cannot change the mesh.
        let mut wanted = coarsest;
        while wanted > TOLERANCE_IN_PIXELS * pixel && Options::TOLERANCES.contains(&(wanted / 2.0)) {
            wanted /= 2.0;
        }
        if wanted == COARSEST_TOLERANCE {
            return Ok(first);
        }
        match self.plan(&at(wanted)) {
            // A tolerance that nobody asked for must not cost an element, nor pass a limit.
            Ok(finer) if finer.mesh.occurrences.len() < first.mesh.occurrences.len() => Ok(first),
            Err(Error::Refused(_)) => Ok(first),
            finer => finer,
        }
    }
}

impl Engine {
    /// The PNG of a plan from [`Model::plan_for_picture`].
    pub(crate) fn draw(&self, plan: &Plan, view: &View) -> Result<Vec<u8>, Error> {
        view.check()?;
        plan.mesh.require_a_mesh()?;
        picture::draw(&*self.gpu()?, &plan.mesh, &plan.options.cancel, view)
    }
}
