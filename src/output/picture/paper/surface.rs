//! Paints marks on premultiplied pixels.

use glam::DVec2;
use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::drawing::{Mark, Pen};
use super::rect::Rect;
use super::stencils::{Stencil, Stencils};
use super::text::Text;
use crate::model::Colour;

/// Pixels. Coordinates are held to this, so that what lies far outside the picture stays within the reach of f32.
const FARTHEST: f64 = 1e7;
/// Pixels by which smoothing may spread ink, with room for rounding to whole ones.
const SOFT_EDGE: f64 = 2.0;
/// Pixels. An edge this near to a whole number lies on it.
const ROUNDING: f64 = 1e-9;

/// The canvas, or a rectangle of it.
pub(super) struct Surface<'a> {
    pub pixmap: tiny_skia::PixmapMut<'a>,
    /// In the picture's coordinates.
    pub top_left: DVec2,
}

impl Surface<'_> {
    pub fn paint(&mut self, marks: &[Mark], stencils: &mut Stencils) {
        for mark in marks {
            match mark {
                Mark::Fill(loops, colour) => path(loops).iter().for_each(|path| self.fill(path, *colour)),
                Mark::Lines(lines, pen) => match whole_pixels(lines, *pen) {
                    Some(rect) => self.tint(rect, pen.colour),
                    None => path(lines).iter().for_each(|path| self.stroke(path, *pen)),
                },
                Mark::Text(text) => self.text(text, stencils),
                Mark::Clipped(rect, marks) => self.clipped(*rect, marks, stencils),
                Mark::Grouped(_, marks) => self.paint(marks, stencils),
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

    fn text(&mut self, text: &Text, stencils: &mut Stencils) {
        let Some(Stencil { rect, coverage }) = stencils.of(text) else { return };
        let start = text.start();
        let placed = Rect { low: rect.low + start, high: rect.high + start };
        let shown = placed.intersection(self.rect());
        if shown.is_empty() {
            return;
        }
        let ink = Ink::new(text.colour);
        let cut_off_left = (shown.low.x - placed.low.x) as usize;
        let covered_rows = coverage.chunks(rect.size().x as usize).skip((placed.high.y - shown.high.y) as usize);
        for (row, covered) in self.rows(shown).zip(covered_rows) {
            let pixels = row.as_chunks_mut().0.iter_mut().zip(&covered[cut_off_left..]);
            pixels.filter(|(_, share)| **share > 0).for_each(|(pixel, &share)| ink.lay_over(pixel, share));
        }
    }

    /// What it covers of the picture.
    fn rect(&self) -> Rect {
        let size = DVec2::new(self.pixmap.width().into(), self.pixmap.height().into());
        Rect { low: self.top_left - size.with_x(0.0), high: self.top_left + size.with_y(0.0) }
    }

    /// The bytes of each row of a rectangle of whole pixels within it, from the top.
    fn rows(&mut self, rect: Rect) -> impl Iterator<Item = &mut [u8]> {
        let [left, right] = rect.across().map(|x| 4 * (x - self.top_left.x) as usize);
        let above = (self.top_left.y - rect.high.y) as usize;
        let row_bytes = 4 * self.pixmap.width() as usize;
        let rows = self.pixmap.data_mut().chunks_mut(row_bytes).skip(above).take(rect.size().y as usize);
        rows.map(move |row| &mut row[left..right])
    }

    /// Lays a colour over whole pixels. The rasteriser would take a long way round for each pixel of a grid's line.
    fn tint(&mut self, rect: Rect, colour: Colour) {
        let rect = rect.intersection(self.rect());
        if rect.is_empty() {
            return;
        }
        let ink = Ink::new(colour);
        for row in self.rows(rect) {
            row.as_chunks_mut().0.iter_mut().for_each(|pixel| ink.lay_over(pixel, u8::MAX));
        }
    }

    /// Marks that reach out of the rectangle are drawn on a copy of the part of it that they cover, which is much
    /// faster than drawing through a mask.
    fn clipped(&mut self, rect: Rect, marks: &[Mark], stencils: &mut Stencils) {
        let inked = Mark::bounds_of_all(marks).grown(SOFT_EDGE).rounded();
        if rect.union(inked) == rect {
            return self.paint(marks, stencils);
        }
        let rect = rect.intersection(inked).intersection(self.rect());
        let Some(mut copy) = Pixmap::new(rect.size().x as u32, rect.size().y as u32) else { return };
        let row_bytes = 4 * copy.width() as usize;
        copy.data_mut().chunks_mut(row_bytes).zip(self.rows(rect)).for_each(|(row, own)| row.copy_from_slice(own));
        Surface { pixmap: copy.as_mut(), top_left: rect.low.with_y(rect.high.y) }.paint(marks, stencils);
        copy.data().chunks(row_bytes).zip(self.rows(rect)).for_each(|(row, own)| own.copy_from_slice(row));
    }
}

/// A colour in whole numbers from 0 to 255.
struct Ink {
    /// Red, green, blue, and a full alpha.
    channels: [u32; 4],
    opacity: u32,
}

impl Ink {
    const FULL: u32 = u8::MAX as u32;

    fn new([red, green, blue, opacity]: Colour) -> Self {
        let whole = |share: f32| (share.clamp(0.0, 1.0) * Self::FULL as f32).round() as u32;
        Self { channels: [red, green, blue, 1.0].map(whole), opacity: whole(opacity) }
    }

    /// Blends it into a premultiplied pixel, of which it covers so many 255ths.
    #[inline]
    fn lay_over(&self, pixel: &mut [u8; 4], coverage: u8) {
        let divided = |sum: u32| (sum + Self::FULL / 2) / Self::FULL;
        let share = divided(self.opacity * u32::from(coverage));
        for (own, ink) in pixel.iter_mut().zip(self.channels) {
            *own = divided(u32::from(*own) * (Self::FULL - share) + ink * share) as u8;
        }
    }
}

/// What a line covers, if it is level or upright, unbroken, and has all its edges between pixels.
fn whole_pixels(lines: &[Vec<DVec2>], pen: Pen) -> Option<Rect> {
    let [line] = lines else { return None };
    let [from, to] = line[..] else { return None };
    let across = (to - from).try_normalize()?.perp() * pen.width / 2.0;
    let rect = Rect::around([from - across, to + across]);
    let follows_an_axis = from.x == to.x || from.y == to.y;
    let is_sharp =
        rect.low.abs_diff_eq(rect.low.round(), ROUNDING) && rect.high.abs_diff_eq(rect.high.round(), ROUNDING);
    (follows_an_axis && is_sharp && pen.dashes.is_none()).then(|| rect.rounded())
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
