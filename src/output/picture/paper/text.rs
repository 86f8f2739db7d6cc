//! A line of text: its size, and the outlines of its letters.

use ab_glyph::{Font, FontArc, OutlineCurve};
use glam::{DVec2, dvec2};
use tiny_skia::{Path, PathBuilder};

use super::fonts::font_for;
use super::rect::Rect;
use crate::model::Colour;

/// Of an em, which is the height of a line: the size of the font, and how far letters reach up and down.
pub(super) const FONT_SIZE: f64 = 0.89;
const CAPITALS: f64 = 0.62;
const DESCENDERS: f64 = 0.15;

#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub words: String,
    /// On the baseline.
    pub place: DVec2,
    /// 0 to start at the place, 0.5 to centre on it and 1 to end there.
    pub anchor: f64,
    /// Pixels.
    pub em: f64,
    pub colour: Colour,
    pub is_bold: bool,
    /// A patch behind the letters, which keeps them clear of what they stand on.
    pub backing: Option<Colour>,
}

impl Text {
    pub fn new(words: &str, em: f64, colour: Colour) -> Self {
        let words = words.trim().replace(char::is_control, " ");
        Self { words, place: DVec2::ZERO, anchor: 0.0, em, colour, is_bold: false, backing: None }
    }

    pub fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    /// With the middle of its capitals at the height of a point.
    pub fn at(self, point: DVec2, anchor: f64) -> Self {
        Self { place: point - DVec2::Y * CAPITALS * self.em / 2.0, anchor, ..self }
    }

    /// Moved sideways as far as it must be to lie between two x.
    pub fn kept_between(mut self, [left, right]: [f64; 2]) -> Self {
        // A pixel more, so that rounding cannot leave it just outside.
        let bounds = self.bounds().grown(1.0);
        self.place.x += (left - bounds.low.x).max(0.0) - (bounds.high.x - right).max(0.0);
        self
    }

    /// Cut short with an ellipsis if it is wider than `room`.
    pub fn within(mut self, room: f64) -> Self {
        let mut width = 0.0;
        let mut fitting = 0;
        for (index, letter) in self.words.char_indices() {
            if width + self.em <= room {
                fitting = index;
            }
            width += advance(&font_for(letter), letter, self.em);
            if width > room {
                self.words = format!("{}…", self.words[..fitting].trim_end());
                break;
            }
        }
        self
    }

    pub fn width(&self) -> f64 {
        self.words.chars().map(|letter| advance(&font_for(letter), letter, self.em)).sum()
    }

    pub fn bounds(&self) -> Rect {
        let width = self.width();
        let left = self.place.x - self.anchor * width;
        Rect::new([left, left + width], [self.place.y - DESCENDERS * self.em, self.place.y + CAPITALS * self.em])
    }

    /// Where its baseline starts: on a whole pixel, so that the same word always looks the same.
    pub(super) fn start(&self) -> DVec2 {
        dvec2(self.bounds().low.x, self.place.y).round()
    }

    /// From its [`start`](Self::start). `None` if no letter has one.
    pub(super) fn outline(&self) -> Option<Path> {
        let mut path = PathBuilder::new();
        let mut pen = DVec2::ZERO;
        for letter in self.words.chars() {
            let font = font_for(letter);
            let scale = scale(&font, self.em);
            let at = |point: ab_glyph::Point| (pen + dvec2(point.x.into(), point.y.into()) * scale).as_vec2();
            let mut last = None;
            for curve in font.outline(font.glyph_id(letter)).into_iter().flat_map(|outline| outline.curves) {
                let (OutlineCurve::Line(start, end)
                | OutlineCurve::Quad(start, _, end)
                | OutlineCurve::Cubic(start, _, _, end)) = curve;
                // A curve that does not start where the last one ended starts a contour.
                if last.replace(end) != Some(start) {
                    path.close();
                    path.move_to(at(start).x, at(start).y);
                }
                let end = at(end);
                match curve {
                    OutlineCurve::Line(..) => path.line_to(end.x, end.y),
                    OutlineCurve::Quad(_, a, _) => path.quad_to(at(a).x, at(a).y, end.x, end.y),
                    OutlineCurve::Cubic(_, a, b, _) => path.cubic_to(at(a).x, at(a).y, at(b).x, at(b).y, end.x, end.y),
                }
            }
            path.close();
            pen.x += advance(&font, letter, self.em);
        }
        path.finish()
    }
}

/// Pixels in a unit of a font.
fn scale(font: &FontArc, em: f64) -> f64 {
    FONT_SIZE * em / f64::from(font.units_per_em().unwrap_or_else(|| font.height_unscaled()))
}

fn advance(font: &FontArc, letter: char, em: f64) -> f64 {
    f64::from(font.h_advance_unscaled(font.glyph_id(letter))) * scale(font, em)
}
