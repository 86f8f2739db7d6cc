//! One camera's look at the model.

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
}
