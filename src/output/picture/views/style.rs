//! The inks, pens and letters of a drawing.

use crate::model::Colour;
use crate::output::picture::colour::opaque;
use crate::output::picture::paper::drawing::Pen;
use crate::output::picture::paper::text::Text;
use crate::output::picture::view::View;

/// Pixels: the height of a line of text at the default size, and the least that can be read.
const EM: f64 = 23.0;
const LEAST_EM: f64 = 12.0;
const LEAST_SMALL_EM: f64 = 10.0;
/// Of an em: the figures on axes.
const SMALL: f64 = 0.87;

/// The opacity of a solid that only surrounds the works.
pub(super) const SURROUNDINGS: f32 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Style {
    /// Pixels: the height of a line of text, of which all else is a multiple.
    pub em: f64,
    pub small_em: f64,
    pub ink: Colour,
    pub paper: Colour,
    /// The alignment's.
    pub red: Colour,
    /// That of cross sections and dimensions.
    pub blue: Colour,
    pub earth: Colour,
}

impl Style {
    pub fn new(view: &View) -> Self {
        let em = (EM * view.zoom()).max(LEAST_EM).round();
        let inks = if view.background.is_dark() {
            [0xE6E8ED, 0xFF7A6B, 0x7DB8F5, 0xC9A36B]
        } else {
            [0x292E36, 0xC92A21, 0x1D5FA8, 0x8A6A35]
        };
        let [ink, red, blue, earth] = inks.map(opaque);
        let paper = view.background.colour();
        Self { em, small_em: (SMALL * em).max(LEAST_SMALL_EM).round(), ink, paper, red, blue, earth }
    }

    /// The width of the finest line, in whole pixels.
    pub fn hairline(&self) -> f64 {
        (self.em / 20.0).round().max(1.0)
    }

    /// For frames and ticks.
    pub fn frame_pen(&self) -> Pen {
        Pen::new(tint(self.ink, 0.55), self.hairline())
    }

    pub fn grid_pen(&self) -> Pen {
        Pen::new(tint(self.ink, 0.1), self.hairline())
    }

    /// A pen that is so many ems wide, though never finer than a pixel.
    pub fn pen(&self, colour: Colour, ems: f64) -> Pen {
        Pen::new(colour, (ems * self.em).max(1.0))
    }

    /// The long and short dashes of a centre line.
    pub fn chain_pen(&self) -> Pen {
        Pen { dashes: Some([1.0, 0.25, 0.12, 0.25].map(|ems| ems * self.em)), ..Pen::new(self.red, self.hairline()) }
    }

    pub fn text(&self, words: &str) -> Text {
        Text::new(words, self.em, self.ink)
    }

    pub fn small(&self, words: &str) -> Text {
        Text::new(words, self.small_em, self.ink)
    }

    /// Small, and of less weight than the figures.
    pub fn note(&self, words: &str) -> Text {
        self.small(words).coloured(tint(self.ink, 0.72))
    }

    /// Small, for a place among lines.
    pub fn callout(&self, words: &str, colour: Colour) -> Text {
        Text { backing: (self.paper[3] > 0.0).then_some(tint(self.paper, 0.92)), ..self.small(words).coloured(colour) }
    }
}

pub(super) fn tint([red, green, blue, _]: Colour, opacity: f32) -> Colour {
    [red, green, blue, opacity]
}
