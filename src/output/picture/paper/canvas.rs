//! The picture in memory.

use glam::DVec2;
use image::ImageEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::drawing::{Mark, Pen};
use super::rect::Rect;
use super::text::Text;
use crate::base::error::Error;
use crate::model::Colour;
use crate::output::picture::view::{Background, Size};

/// Ems. The built-in face is a light one, which reads better with a line of this width around its letters.
const REGULAR_WEIGHT: f64 = 0.018;
const BOLD_WEIGHT: f64 = 0.05;
/// Pixels. Coordinates are held to this, so that what lies far outside the picture stays within the reach of f32.
const FARTHEST: f64 = 1e7;

pub(crate) struct Canvas {
    size: Size,
    background: Background,
    /// sRGB and straight alpha, the top row first.
    pixels: Vec<[u8; 4]>,
}

impl Canvas {
    pub fn new(size: Size, background: Background) -> Self {
        Self { size, background, pixels: vec![background.0; size.width as usize * size.height as usize] }
    }

    pub fn bytes(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// Replaces part of a row.
    pub fn paste(&mut self, x: u32, y: u32, row: &[u8]) {
        let start = (self.size.height - 1 - y) as usize * self.size.width as usize + x as usize;
        self.pixels[start..].as_flattened_mut()[..row.len()].copy_from_slice(row);
    }

    /// Draws marks over what is there.
    pub fn paint(&mut self, marks: &[Mark]) {
        // The rasteriser blends premultiplied colours, which differ from ours only where the picture is not opaque.
        let is_opaque = self.background.0[3] == u8::MAX;
        if marks.is_empty() {
            return;
        } else if !is_opaque {
            self.pixels.iter_mut().for_each(|pixel| *pixel = premultiplied(*pixel));
        }
        let Size { width, height } = self.size;
        if let Some(pixmap) = tiny_skia::PixmapMut::from_bytes(self.pixels.as_flattened_mut(), width, height) {
            Surface { pixmap, top_left: DVec2::new(0.0, height.into()) }.paint(marks);
        }
        if !is_opaque {
            self.pixels.iter_mut().for_each(|pixel| *pixel = straight(*pixel).unwrap_or(self.background.0));
        }
    }

    /// A flat drawing packs well enough by the fast method, which takes a tenth of the time.
    pub fn png(&self, is_flat: bool) -> Result<Vec<u8>, Error> {
        let (compression, filter) = if is_flat {
            (CompressionType::Fast, FilterType::Up)
        } else {
            (CompressionType::Default, FilterType::Adaptive)
        };
        let mut png = Vec::new();
        PngEncoder::new_with_quality(&mut png, compression, filter)
            .write_image(self.bytes(), self.size.width, self.size.height, image::ExtendedColorType::Rgba8)
            .map_err(std::io::Error::other)?;
        Ok(png)
    }
}

fn premultiplied([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let colour = tiny_skia::ColorU8::from_rgba(red, green, blue, alpha).premultiply();
    [colour.red(), colour.green(), colour.blue(), alpha]
}

/// `None` for a clear pixel, which has no colour.
fn straight([red, green, blue, alpha]: [u8; 4]) -> Option<[u8; 4]> {
    let colour =
        tiny_skia::PremultipliedColorU8::from_rgba(red, green, blue, alpha).filter(|_| alpha > 0)?.demultiply();
    Some([colour.red(), colour.green(), colour.blue(), alpha])
}

/// The canvas, or a rectangle of it.
struct Surface<'a> {
    pixmap: tiny_skia::PixmapMut<'a>,
    /// In the picture's coordinates.
    top_left: DVec2,
}

impl Surface<'_> {
    fn paint(&mut self, marks: &[Mark]) {
        for mark in marks {
            match mark {
                Mark::Fill(loops, colour) => path(loops).iter().for_each(|path| self.fill(path, *colour)),
                Mark::Lines(lines, pen) => path(lines).iter().for_each(|path| self.stroke(path, *pen)),
                Mark::Text(text) => self.text(text),
                Mark::Clipped(rect, marks) => self.clipped(*rect, marks),
                Mark::Grouped(_, marks) => self.paint(marks),
            }
        }
    }

    /// From the picture's coordinates to rows that run downwards.
    fn transform(&self) -> Transform {
        Transform::from_row(1.0, 0.0, 0.0, -1.0, -self.top_left.x as f32, self.top_left.y as f32)
    }

    fn fill(&mut self, path: &Path, colour: Colour) {
        self.pixmap.fill_path(path, &paint(colour), FillRule::Winding, self.transform(), None);
    }

    fn stroke(&mut self, path: &Path, pen: Pen) {
        let dash = pen.dashes.and_then(|dashes| StrokeDash::new(dashes.map(|length| length as f32).into(), 0.0));
        let stroke = Stroke { width: pen.width as f32, line_join: LineJoin::Round, dash, ..Stroke::default() };
        self.pixmap.stroke_path(path, &paint(pen.colour), &stroke, self.transform(), None);
    }

    fn text(&mut self, text: &Text) {
        let Some(outline) = text.outline() else { return };
        self.fill(&outline, text.colour);
        let weight = if text.is_bold { BOLD_WEIGHT } else { REGULAR_WEIGHT };
        self.stroke(&outline, Pen::new(text.colour, weight * text.em));
    }

    /// Draws on a copy of the rectangle and puts that back, which is much faster than drawing through a mask.
    fn clipped(&mut self, rect: Rect, marks: &[Mark]) {
        let size = DVec2::new(self.pixmap.width().into(), self.pixmap.height().into());
        let whole = Rect { low: self.top_left - size.with_x(0.0), high: self.top_left + size.with_y(0.0) };
        let rect = rect.intersection(whole);
        let Some(mut copy) = Pixmap::new(rect.size().x as u32, rect.size().y as u32) else { return };
        let row_bytes = 4 * copy.width() as usize;
        let whole_row_bytes = 4 * self.pixmap.width() as usize;
        let first = (whole.high.y - rect.high.y) as usize * whole_row_bytes + 4 * (rect.low.x - whole.low.x) as usize;
        for (row, own) in
            copy.data_mut().chunks_mut(row_bytes).zip(self.pixmap.data_mut()[first..].chunks(whole_row_bytes))
        {
            row.copy_from_slice(&own[..row_bytes]);
        }
        Surface { pixmap: copy.as_mut(), top_left: rect.low.with_y(rect.high.y) }.paint(marks);
        for (row, own) in copy.data().chunks(row_bytes).zip(self.pixmap.data_mut()[first..].chunks_mut(whole_row_bytes))
        {
            own[..row_bytes].copy_from_slice(row);
        }
    }
}

fn paint([red, green, blue, opacity]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color(tiny_skia::Color::from_rgba(red, green, blue, opacity).unwrap_or(tiny_skia::Color::BLACK));
    paint
}

/// A line that returns to its start is closed, so that it has a corner there.
fn path(lines: &[Vec<DVec2>]) -> Option<Path> {
    let mut path = PathBuilder::new();
    for line in lines {
        for (index, point) in line.iter().enumerate() {
            let point = point.clamp(DVec2::splat(-FARTHEST), DVec2::splat(FARTHEST)).as_vec2();
            if index == 0 { path.move_to(point.x, point.y) } else { path.line_to(point.x, point.y) }
        }
        if line.first() == line.last() {
            path.close();
        }
    }
    path.finish()
}
