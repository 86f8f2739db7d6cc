//! Draws a plan as a PNG, with no window, straight from the buffers that the compute passes write.
//!
//! The processor only measures: it runs the kernels' twins a chunk at a time to frame the model, to find what is too
//! thin to see, and to cut a section. Everything here is Z up.

mod camera;
mod canvas;
mod labels;
mod palette;
mod passes;
mod pipelines;
mod records;
mod scene;
mod section;
mod stand_in;
mod station;
mod subject;
mod survey;
#[cfg(test)]
mod tests;
mod thin;
mod view;
mod visible;

use image::ImageEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};

use self::canvas::Canvas;
use self::subject::Subject;
use crate::gpu::Gpu;
use crate::{Engine, Error, Options, Plan, Source};

pub(crate) use station::alignments;
pub(crate) use view::{ColourBy, View, Viewpoint};

/// Metres. With a coarser mesh, pavement layers 4 cm apart could show through one another, however large the pixels.
const COARSEST_TOLERANCE: f64 = 0.02;
const TOLERANCE_IN_PIXELS: f64 = 0.25;

/// A plan at the given tolerance, or else at one that follows the size of the view's pixels.
pub(crate) fn plan_for(source: Source, options: &Options, tolerance: Option<f64>, view: &View) -> Result<Plan, Error> {
    view.check()?;
    let at = |tolerance: f64| Options { tolerance, wants_alignments: true, ..options.clone() };
    let first = Plan::new(source, &at(tolerance.unwrap_or(COARSEST_TOLERANCE)))?;
    if tolerance.is_some() || first.chunks.is_empty() {
        return Ok(first);
    }
    // A section is measured from, so it is never coarser than a mesh is by default.
    let coarsest = if view.station.is_some() { Options::DEFAULT_TOLERANCE } else { COARSEST_TOLERANCE };
    let pixel = 1.0 / Subject::new(&first, view)?.camera.pixels_a_metre;
    // Halved step by step, so that rounding in the camera cannot change the mesh.
    let mut wanted = coarsest;
    while wanted > TOLERANCE_IN_PIXELS * pixel && Options::TOLERANCES.contains(&(wanted / 2.0)) {
        wanted /= 2.0;
    }
    if wanted == COARSEST_TOLERANCE {
        return Ok(first);
    }
    match Plan::new(first.source.clone(), &at(wanted)) {
        // A tolerance that nobody asked for must not cost an element, nor pass a limit.
        Ok(finer) if finer.occurrences.len() < first.occurrences.len() => Ok(first),
        Err(Error::Refused(_)) => Ok(first),
        finer => finer,
    }
}

/// The PNG of a plan. Views by station need one that was made with its alignments.
pub(crate) fn draw(engine: &Engine, plan: &Plan, view: &View) -> Result<Vec<u8>, Error> {
    view.check()?;
    plan.require_a_mesh()?;
    let canvas = paint(&*engine.gpu()?, plan, view)?;
    let mut png = Vec::new();
    PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive)
        .write_image(canvas.bytes(), view.size.width, view.size.height, image::ExtendedColorType::Rgba8)
        .map_err(std::io::Error::other)?;
    Ok(png)
}

fn paint(gpu: &Gpu, plan: &Plan, view: &View) -> Result<Canvas, Error> {
    let subject = Subject::new(plan, view)?;
    let scene = scene::compose(plan, view, &subject, gpu.tuning.batch_bytes)?;
    let mut canvas = Canvas::new(view.size, view.background);
    passes::draw(gpu, plan, view, &subject.camera, &scene, &mut canvas)?;
    subject.labels.draw(&subject.camera, &mut canvas);
    Ok(canvas)
}
