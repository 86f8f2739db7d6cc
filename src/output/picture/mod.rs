//! Draws a plan as a PNG, with no window, straight from the buffers that the compute passes write.
//!
//! The processor only measures: it runs the kernels' twins a chunk at a time to frame the model, to find what is too
//! thin to see, and to cut a section. Everything here is Z up.

mod camera;
mod colour;
mod measure;
mod palette;
mod paper;
mod raster;
mod scene;
#[cfg(test)]
mod tests;
mod view;
mod views;

use image::ImageEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};

use self::measure::survey::Survey;
use self::paper::canvas::Canvas;
use self::raster::Rasteriser;
use self::scene::Shot;
use self::views::subject::Subject;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::gpu::Gpu;
use crate::tessellate::plan::MeshPlan;

pub(crate) use measure::route::alignments;
pub(crate) use view::{ColourBy, View, Viewpoint};

/// Metres of the model in one pixel of a view.
pub(crate) fn pixel_size(plan: &MeshPlan, cancel: &Cancel, view: &View) -> Result<f64, Error> {
    Ok(1.0 / Subject::new(Survey { plan, cancel }, view)?.camera.pixels_a_metre)
}

/// The PNG of a plan. Views by station need one that was made with its alignments.
pub(crate) fn draw(gpu: &Gpu, plan: &MeshPlan, cancel: &Cancel, view: &View) -> Result<Vec<u8>, Error> {
    let canvas = paint(gpu, plan, cancel, view)?;
    let mut png = Vec::new();
    PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive)
        .write_image(canvas.bytes(), view.size.width, view.size.height, image::ExtendedColorType::Rgba8)
        .map_err(std::io::Error::other)?;
    Ok(png)
}

fn paint(gpu: &Gpu, plan: &MeshPlan, cancel: &Cancel, view: &View) -> Result<Canvas, Error> {
    let survey = Survey { plan, cancel };
    let subject = Subject::new(survey, view)?;
    let shot = Shot { camera: &subject.camera, view, palette: &subject.palette, cut: subject.cut.as_ref() };
    let mut canvas = Canvas::new(view.size, view.background);
    Rasteriser::new(gpu).draw(survey, shot, &mut canvas)?;
    subject.labels.draw(&subject.camera, &mut canvas);
    Ok(canvas)
}
