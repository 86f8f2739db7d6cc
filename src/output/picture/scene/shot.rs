//! One camera's look at the model.

use glam::{DVec2, I64Vec2};
use rustc_hash::FxHashSet;

use crate::geometry::bounds::Bounds;
use crate::output::picture::camera::Camera;
use crate::output::picture::measure::crop::Crop;
use crate::output::picture::measure::cut::Cut;
use crate::output::picture::palette::Palette;
use crate::output::picture::view::View;

/// All that decides how the model is drawn in one window of a picture.
#[derive(Clone, Copy)]
pub(crate) struct Shot<'a> {
    pub camera: &'a Camera,
    pub view: &'a View,
    pub palette: &'a Palette<'a>,
    /// The section that the camera looks at. What it cuts is left out, and the rest is drawn faintly.
    pub cut: Option<&'a Cut>,
    /// Only what lies in this block is drawn.
    pub crop: Option<&'a Crop>,
    /// A line that will be drawn over the model.
    pub cover: Option<&'a Cover>,
}

/// The pixels of a bold line. A chunk that is no larger than a speck on it need not be drawn, which spares a long
/// road's plan nearly all of its mesh.
pub(crate) struct Cover {
    pixels: FxHashSet<I64Vec2>,
    /// Pixels across the largest box that counts as a speck. Boxes have room to spare, and lie askew to the line.
    largest: f64,
}

impl Cover {
    /// Of a line that is so many pixels wide, and whose points are at most a pixel apart.
    pub fn new(points: impl Iterator<Item = DVec2>, width: f64) -> Self {
        let reach = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].map(|side| side * width / 4.0);
        let pixels = points.flat_map(|point| reach.map(|side| (point + side).floor().as_i64vec2())).collect();
        Self { pixels, largest: 2.0 * width }
    }

    pub fn hides(&self, bounds: Bounds) -> bool {
        let middle = bounds.centre().truncate().floor().as_i64vec2();
        bounds.size().truncate().max_element() <= self.largest && self.pixels.contains(&middle)
    }
}
