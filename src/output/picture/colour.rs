//! Colours in sRGB, as files and pictures have them, and in linear light, in which they are lit and averaged.

use glam::Vec3;

use crate::model::Colour;

/// The luminance of linear red, green and blue.
const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);
/// A line shows against a dark background from this luminance on, and against a light one up to this.
const DIMMEST_ON_DARK: f32 = 0.3;
const BRIGHTEST_ON_LIGHT: f32 = 0.16;

/// From 0xRRGGBB.
pub(super) const fn opaque(rgb: u32) -> Colour {
    let [_, red, green, blue] = rgb.to_be_bytes();
    [red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0, 1.0]
}

/// From sRGB to linear light, by the transfer function of IEC 61966-2-1.
pub(super) fn linear([red, green, blue, opacity]: Colour) -> [f32; 4] {
    let decode = |value: f32| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    [decode(red), decode(green), decode(blue), opacity]
}

/// A colour in linear light, made dark or light enough for a line to show against the background.
pub(super) fn standing_out_linear([red, green, blue, _]: [f32; 4], is_on_dark: bool) -> [f32; 3] {
    let colour = Vec3::new(red, green, blue);
    let luminance = colour.dot(LUMINANCE);
    let shown = if is_on_dark {
        colour + (DIMMEST_ON_DARK - luminance).max(0.0)
    } else {
        colour * (BRIGHTEST_ON_LIGHT / luminance).min(1.0)
    };
    shown.to_array()
}

/// The same in sRGB.
pub(super) fn standing_out(colour: Colour, is_on_dark: bool) -> Colour {
    let encode = |light: f32| if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    let [red, green, blue] = standing_out_linear(linear(colour), is_on_dark).map(|light| encode(light).min(1.0));
    [red, green, blue, 1.0]
}
