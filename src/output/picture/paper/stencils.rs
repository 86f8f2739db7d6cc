//! Texts as the share of each pixel that they cover. A series of sections has the same figures on every picture, and
//! rasterising them would take half of its time.

use std::collections::HashMap;

use glam::{DVec2, dvec2};
use tiny_skia::{FillRule, LineJoin, Paint, Pixmap, Stroke, Transform};

use super::rect::Rect;
use super::text::Text;

/// Ems. The built-in face is a light one, which reads better with a line of this width around its letters.
const REGULAR_WEIGHT: f64 = 0.018;
const BOLD_WEIGHT: f64 = 0.05;
/// Pixels around the letters, for their smoothed edges.
const MARGIN: f64 = 2.0;
/// Pixels from a text's start beyond which it has no ink: twice the side of the largest picture.
const REACH: Rect = Rect { low: DVec2::splat(-32_768.0), high: DVec2::splat(32_768.0) };
/// With more bytes of stencils than this, all are forgotten.
const MOST_BYTES: usize = 4 << 20;

pub(super) struct Stencil {
    /// Whole pixels, from the text's [`start`](Text::start).
    pub rect: Rect,
    /// From 0 to 255, the top row first.
    pub coverage: Vec<u8>,
}

impl Stencil {
    /// `None` for a text without ink.
    fn of(text: &Text) -> Option<Self> {
        let outline = text.outline()?;
        let weight = text.em * if text.is_bold { BOLD_WEIGHT } else { REGULAR_WEIGHT };
        let bounds = outline.bounds();
        let corners =
            [dvec2(bounds.left().into(), bounds.top().into()), dvec2(bounds.right().into(), bounds.bottom().into())];
        let rect = Rect::around(corners).grown(weight + MARGIN).intersection(REACH).rounded();
        let DVec2 { x: width, y: height } = rect.size();
        let mut pixmap = Pixmap::new(width as u32, height as u32)?;
        let to_rows = Transform::from_row(1.0, 0.0, 0.0, -1.0, -rect.low.x as f32, rect.high.y as f32);
        let stroke = Stroke { width: weight as f32, line_join: LineJoin::Round, ..Stroke::default() };
        pixmap.fill_path(&outline, &Paint::default(), FillRule::Winding, to_rows, None);
        pixmap.stroke_path(&outline, &Paint::default(), &stroke, to_rows, None);
        Some(Self { rect, coverage: pixmap.pixels().iter().map(|pixel| pixel.alpha()).collect() })
    }
}

#[derive(Default)]
pub(crate) struct Stencils {
    /// By the words, the bits of their size, and whether they are bold.
    known: HashMap<(String, u64, bool), Option<Stencil>>,
    bytes: usize,
}

impl Stencils {
    pub(super) fn of(&mut self, text: &Text) -> Option<&Stencil> {
        if self.bytes > MOST_BYTES {
            *self = Self::default();
        }
        let make = || Stencil::of(text).inspect(|stencil| self.bytes += stencil.coverage.len());
        self.known.entry((text.words.clone(), text.em.to_bits(), text.is_bold)).or_insert_with(make).as_ref()
    }
}
