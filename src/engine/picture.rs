//! Plans a model to suit a picture, and draws it.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::backend::Engine;
use super::model::{Model, Plan};
use super::options::Options;
use crate::base::error::Error;
use crate::output::picture::{self, Easel, Layout, PictureFormat, View, Viewpoint};

/// Metres. With a coarser mesh, pavement layers 4 cm apart could show through one another, however large the pixels.
const COARSEST_TOLERANCE: f64 = 0.02;
const TOLERANCE_IN_PIXELS: f64 = 0.25;
/// Bytes of mesh that a sheet may be refined to. Its close views want a fine mesh, but its plan must draw all of that.
const LARGEST_SHEET_MESH: f64 = 64e6;
/// Sections that are drawn at once, at most. Each holds a picture in memory.
const MOST_AT_ONCE: usize = 8;

impl Model {
    /// A plan with the alignments, which stand alone if the model has no bodies.
    pub(crate) fn plan_to_draw(&self, options: &Options, tolerance: f64) -> Result<Plan, Error> {
        let options = Options { tolerance, wants_alignments: true, ..options.clone() };
        let plan = self.plan(&options)?;
        let is_filtered = !options.include.is_empty() || !options.exclude.is_empty();
        if plan.elements().is_empty() && !is_filtered {
            self.plan(&Options { alignments: true, ..options })
        } else {
            Ok(plan)
        }
    }

    /// A plan at the given tolerance, or else at one that follows the size of the view's pixels.
    pub(crate) fn plan_for_picture(
        &self,
        options: &Options,
        tolerance: Option<f64>,
        view: &View,
    ) -> Result<Plan, Error> {
        view.check()?;
        let first = self.plan_to_draw(options, tolerance.unwrap_or(COARSEST_TOLERANCE))?;
        if tolerance.is_some() || first.mesh.chunks.is_empty() {
            return Ok(first);
        }
        let viewpoint = picture::viewpoint(&first.mesh, &options.cancel, view)?;
        let pixel = picture::pixel_size(&first.mesh, &options.cancel, &View { view: Some(viewpoint), ..view.clone() })?;
        // A mesh grows at most as fast as its tolerance shrinks.
        let finest = match viewpoint {
            Viewpoint::Sheet => COARSEST_TOLERANCE * first.mesh.output_bytes() as f64 / LARGEST_SHEET_MESH,
            _ => 0.0,
        };
        // A section is measured from, so it is never coarser than a mesh is by default.
        let mut wanted = if viewpoint == Viewpoint::Section { Options::DEFAULT_TOLERANCE } else { COARSEST_TOLERANCE };
        // Halved step by step, so that rounding in the camera cannot change the mesh.
        while wanted > TOLERANCE_IN_PIXELS * pixel
            && wanted / 2.0 >= finest
            && Options::TOLERANCES.contains(&(wanted / 2.0))
        {
            wanted /= 2.0;
        }
        if wanted == COARSEST_TOLERANCE {
            return Ok(first);
        }
        match self.plan_to_draw(options, wanted) {
            // A tolerance that nobody asked for must not cost an element, nor pass a limit.
            Ok(finer) if finer.mesh.occurrences.len() < first.mesh.occurrences.len() => Ok(first),
            Err(Error::Refused(_)) => Ok(first),
            finer => finer,
        }
    }
}

impl Engine {
    /// A picture of a model, as the bytes of a PNG or an SVG.
    ///
    /// The options select the elements and bound the work, but the tolerance is [`View::tolerance`]. An element that
    /// cannot be meshed is left out: [`Model::plan`] tells which, and why. A PNG needs an adapter whatever the engine's
    /// back end is, and a software one will do. An SVG needs none.
    ///
    /// ```
    /// use directrix::{Backend, Engine, Model, Options, PictureFormat, View};
    ///
    /// let options = Options::default();
    /// let model = Model::open("assets/viaduct.ifc", &options.limits)?;
    /// let mut view = View::default();
    /// view.station = Some("0+100".parse().unwrap());
    /// view.format = PictureFormat::Svg;
    /// let svg = Engine::new(Backend::Auto).render(&model, &options, &view)?;
    /// assert!(svg.starts_with(b"<svg"));
    /// # Ok::<(), directrix::Error>(())
    /// ```
    pub fn render(&self, model: &Model, options: &Options, view: &View) -> Result<Vec<u8>, Error> {
        self.draw(&model.plan_for_picture(options, view.tolerance, view)?, view)
    }

    /// The picture of a plan from [`Model::plan_for_picture`].
    pub(crate) fn draw(&self, plan: &Plan, view: &View) -> Result<Vec<u8>, Error> {
        Ok(self.draw_with_notice(plan, view)?.0)
    }

    /// The same, and words that say so if the model has nothing at the place that it shows.
    pub(crate) fn draw_with_notice(&self, plan: &Plan, view: &View) -> Result<(Vec<u8>, Option<String>), Error> {
        view.check()?;
        plan.mesh.require_a_mesh()?;
        let layout = Layout::new(&plan.mesh, &plan.options.cancel, view)?;
        let notice = layout.notice().map(str::to_owned);
        let bytes = match view.format {
            PictureFormat::Png => layout.png(&mut Easel::new(&*self.gpu()?))?,
            PictureFormat::Svg => layout.svg(),
        };
        Ok((bytes, notice))
    }

    /// Draws sections of one format side by side, and gives `take` each that holds something, with its index.
    #[cfg(feature = "cli")]
    pub(crate) fn draw_sections(
        &self,
        plan: &Plan,
        views: &[View],
        take: impl Fn(usize, &[u8]) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        plan.mesh.require_a_mesh()?;
        let gpu = views.iter().any(|view| view.format == PictureFormat::Png).then(|| self.gpu()).transpose()?;
        let next = AtomicUsize::new(0);
        let draw_some = || {
            let mut easel = gpu.as_deref().map(Easel::new);
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(view) = views.get(index) else { return Ok(()) };
                let layout = Layout::new(&plan.mesh, &plan.options.cancel, view)?;
                match &mut easel {
                    _ if layout.notice().is_some() => {}
                    Some(easel) => take(index, &layout.png(easel)?)?,
                    None => take(index, &layout.svg())?,
                }
            }
        };
        // A failure uses up the rest, so that the other threads stop too.
        let work = || draw_some().inspect_err(|_: &Error| next.store(views.len(), Ordering::Relaxed));
        // Threads of their own: one of the pool's, while it waited for a cut, would start section after section.
        std::thread::scope(|scope| {
            let count = rayon::current_num_threads().min(MOST_AT_ONCE).min(views.len());
            let others: Vec<_> =
                (1..count).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
            let results =
                others.into_iter().map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            results.fold(work(), Result::and)
        })
    }
}
