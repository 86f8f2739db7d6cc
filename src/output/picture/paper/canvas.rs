//! The picture in memory, and the flat drawing that labels need. Coordinates are pixels, y up from the lower edge.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::DVec2;

use crate::model::Colour;
use crate::output::picture::view::{Background, Size};

static FONT: LazyLock<FontRef<'static>> =
    LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is valid"));

/// Pixels that a text takes, in letters `em` pixels high.
pub(crate) fn text_width(text: &str, em: f64) -> f64 {
    let font = FONT.as_scaled(em as f32);
    text.chars().map(|letter| f64::from(font.h_advance(font.glyph_id(letter)))).sum()
}

/// A text on one line, cut short with an ellipsis if it is wider than `room`.
pub(crate) fn shortened(text: &str, em: f64, room: f64) -> String {
    let mut kept = String::new();
    for letter in text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }) {
        kept.push(letter);
        if text_width(&kept, em) > room {
            while text_width(&kept, em) > room - em && kept.pop().is_some() {}
            return kept + "…";
        }
    }
    kept
}

pub(crate) struct Canvas {
    size: Size,
    /// sRGB and straight alpha, the top row first.
    pixels: Vec<[u8; 4]>,
}

impl Canvas {
    pub fn new(size: Size, background: Background) -> Self {
        Self { size, pixels: vec![background.0; size.width as usize * size.height as usize] }
    }

    pub fn bytes(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    fn index(&self, x: u32, y: u32) -> usize {
        (self.size.height - 1 - y) as usize * self.size.width as usize + x as usize
    }

    /// Replaces part of a row.
    pub fn paste(&mut self, x: u32, y: u32, row: &[u8]) {
        let start = self.index(x, y);
        self.pixels[start..].as_flattened_mut()[..row.len()].copy_from_slice(row);
    }

    fn blend(&mut self, x: i64, y: i64, colour: Colour, coverage: f32) {
        let over = colour[3] * coverage.min(1.0);
        if over <= 0.0 || !(0..self.size.width.into()).contains(&x) || !(0..self.size.height.into()).contains(&y) {
            return;
        }
        let index = self.index(x as u32, y as u32);
        let old = self.pixels[index].map(|channel| f32::from(channel) / 255.0);
        let under = old[3] * (1.0 - over);
        let [red, green, blue] = [0, 1, 2].map(|i| (colour[i] * over + old[i] * under) / (over + under));
        self.pixels[index] = [red, green, blue, over + under].map(|channel| (channel * 255.0).round() as u8);
    }

    /// Fills a convex polygon whose corners run anticlockwise.
    pub fn polygon(&mut self, corners: &[DVec2], colour: Colour) {
        let low = corners.iter().copied().fold(DVec2::MAX, DVec2::min).floor().max(DVec2::ZERO);
        let high = corners.iter().copied().fold(DVec2::MIN, DVec2::max).ceil();
        let high = high.min(DVec2::new(self.size.width.into(), self.size.height.into()));
        let ends = corners.iter().zip(corners.iter().cycle().skip(1));
        let edges: Vec<(DVec2, DVec2)> = ends.map(|(&a, &b)| (a, (b - a).normalize_or_zero())).collect();
        for (x, y) in (low.y as i64..high.y as i64).flat_map(|y| (low.x as i64..high.x as i64).map(move |x| (x, y))) {
            let centre = DVec2::new(x as f64, y as f64) + 0.5;
            let inside = edges.iter().map(|(start, along)| along.perp_dot(centre - *start)).fold(f64::MAX, f64::min);
            self.blend(x, y, colour, inside as f32 + 0.5);
        }
    }

    /// Fills a rectangle, moved to whole pixels so that it is sharp.
    pub fn rectangle(&mut self, corner: DVec2, size: DVec2, colour: Colour) {
        let low = corner.round();
        let high = (corner + size).round().max(low + 1.0);
        self.polygon(&[low, high.with_y(low.y), high, low.with_y(high.y)], colour);
    }

    /// Writes on a baseline. `anchor` is 0 to start at the place, 0.5 to centre on it and 1 to end there.
    pub fn text(&mut self, text: &str, place: DVec2, anchor: f64, em: f64, colour: Colour) {
        let font = FONT.as_scaled(em as f32);
        let mut pen = (place.x - anchor * text_width(text, em)).round() as f32;
        for id in text.chars().map(|letter| font.glyph_id(letter)) {
            if let Some(outline) = font.outline_glyph(id.with_scale_and_position(em as f32, (pen, 0.0))) {
                let corner = outline.px_bounds().min;
                let (left, top) = (corner.x as i64, place.y.round() as i64 - 1 - corner.y as i64);
                // The face is a light one, which reads better with more weight.
                outline
                    .draw(|x, y, covered| self.blend(left + i64::from(x), top - i64::from(y), colour, 1.4 * covered));
            }
            pen += font.h_advance(id);
        }
    }
}
