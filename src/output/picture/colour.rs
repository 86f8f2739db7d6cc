//! Colours in sRGB, as files and pictures have them, and in linear light, in which they are lit and averaged.

use crate::model::Colour;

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
