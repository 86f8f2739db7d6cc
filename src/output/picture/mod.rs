//! Draws a plan as a PNG or an SVG, with no window. Everything here is Z up.
//!
//! | Folder | Its job |
//! | --- | --- |
//! | `paper` | lines, fills and text, as pixels or as vectors |
//! | `measure` | frames the model and cuts it, on the processor, a chunk at a time |
//! | `scene` | lists what one camera sees |
//! | `raster` | draws that on the GPU, straight from the buffers that the compute passes write |
//! | `views` | lays out each kind of picture: its cameras, and the drawing that lies over them |

mod camera;
mod colour;
pub(crate) mod markup;
mod measure;
mod palette;
mod paper;
mod raster;
mod scene;
#[cfg(test)]
mod tests;
mod view;
mod views;

use self::measure::route::Route;
use self::measure::survey::Survey;
use self::paper::canvas::Canvas;
use self::paper::stencils::Stencils;
use self::paper::svg;
use self::raster::Rasteriser;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::gpu::Gpu;
use crate::model::Station;
use crate::tessellate::plan::MeshPlan;

pub use view::{Background, ColourBy, PictureFormat, Size, View, Viewpoint};

/// Sections in one series, at most. More are a slip in the step, and would fill a disk.
const LONGEST_SERIES: usize = 10_000;

/// A device that is set up to draw on. It keeps what the next picture can use again.
pub(crate) struct Easel<'a> {
    rasteriser: Rasteriser<'a>,
    stencils: Stencils,
    spare_pixels: Vec<[u8; 4]>,
}

impl<'a> Easel<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        Self { rasteriser: Rasteriser::new(gpu), stencils: Stencils::default(), spare_pixels: Vec::new() }
    }
}

/// A picture that is laid out, and ready to be drawn. Views by station need a plan that was made with its alignments.
pub(crate) struct Layout<'a> {
    survey: Survey<'a>,
    view: &'a View,
    board: views::Board<'a>,
}

impl<'a> Layout<'a> {
    pub fn new(plan: &'a MeshPlan, cancel: &'a Cancel, view: &'a View) -> Result<Self, Error> {
        let survey = Survey { plan, cancel };
        Ok(Self { survey, view, board: views::lay_out(survey, view)? })
    }

    /// Words that say so, if the model has nothing at the place that the picture shows.
    pub fn notice(&self) -> Option<&str> {
        self.board.notice.as_deref()
    }

    pub fn png(self, easel: &mut Easel<'_>) -> Result<Vec<u8>, Error> {
        let canvas = self.paint(easel)?;
        let png = canvas.png(self.view.station.is_some());
        easel.spare_pixels = canvas.into_pixels();
        png
    }

    fn paint(&self, easel: &mut Easel<'_>) -> Result<Canvas, Error> {
        let mut canvas = Canvas::new(self.view.size, self.view.background, std::mem::take(&mut easel.spare_pixels));
        for shot in self.board.shots() {
            easel.rasteriser.draw(self.survey, shot, &mut canvas)?;
        }
        canvas.paint(&self.board.drawing.marks, &mut easel.stencils);
        Ok(canvas)
    }

    /// It has the drawing alone, without what the GPU would add.
    pub fn svg(mut self) -> Vec<u8> {
        views::add_schedule(&mut self.board);
        let views::Board { page, about, drawing, .. } = &self.board;
        svg::document(*page, self.view.background.colour(), about, &drawing.marks).into_bytes()
    }
}

/// Metres of the model in one pixel, where a view is closest.
pub(crate) fn pixel_size(plan: &MeshPlan, cancel: &Cancel, view: &View) -> Result<f64, Error> {
    views::pixel_size(Survey { plan, cancel }, view)
}

/// The viewpoint that a view names or implies, or else the one that suits the model.
pub(crate) fn viewpoint(plan: &MeshPlan, cancel: &Cancel, view: &View) -> Result<Viewpoint, Error> {
    views::viewpoint(Survey { plan, cancel }, view)
}

/// Distances along a view's alignment.
pub(crate) struct Distances {
    /// The first and the last at which the model has something.
    pub occupied: [f64; 2],
    /// Those of the view's stretch; a section's twice.
    pub shown: [f64; 2],
}

/// `None` where the model has no alignment.
pub(crate) fn distances(plan: &MeshPlan, view: &View) -> Result<Option<Distances>, Error> {
    let Some(route) = Route::choose(plan, view.alignment.as_deref())? else { return Ok(None) };
    let shown = match view.station {
        Some(station) => [route.locate(station)?; 2],
        None => route.stretch(plan, view.from, view.to)?,
    };
    Ok(Some(Distances { occupied: route.occupied(plan), shown }))
}

/// The distance and the label of each station in a view's stretch that is a multiple of `step`.
pub(crate) fn series(plan: &MeshPlan, view: &View, step: Station) -> Result<Vec<(f64, String)>, Error> {
    let route = Route::require(plan, view.alignment.as_deref())?;
    let range @ [from, to] = route.stretch(plan, view.from, view.to)?;
    let stationing = route.stationing();
    let metres = stationing.metres(step);
    let distances: Vec<f64> = stationing.multiples(metres, range).take(LONGEST_SERIES + 1).collect();
    let stretch = format!("from {} to {}", stationing.label(from), stationing.label(to));
    match distances.len() {
        0 => Err(Error::Usage(format!("no station {stretch} is a multiple of {metres} m"))),
        1..=LONGEST_SERIES => {
            Ok(distances.into_iter().map(|distance| (distance, stationing.label(distance))).collect())
        }
        _ => {
            Err(Error::Usage(format!("a section every {metres} m {stretch} makes more than {LONGEST_SERIES} pictures")))
        }
    }
}
