//! Lines, fills and text in the order in which they are drawn. It also keeps labels from covering one another.

use glam::{DVec2, dvec2};

use super::rect::Rect;
use super::text::Text;
use crate::model::Colour;

/// Ems that a label keeps clear around itself.
const LABEL_CLEARANCE: f64 = 0.2;
/// Ems by which the patch behind a text is larger than it.
const BACKING: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: Colour,
    /// Pixels.
    pub width: f64,
    /// Pixels of a dash, a gap, a second dash and a second gap.
    pub dashes: Option<[f64; 4]>,
}

impl Pen {
    pub fn new(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: None }
    }
}

/// What some marks show, for formats that can tell.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub title: String,
    /// Names and values.
    pub facts: Vec<(&'static str, String)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    /// Inside is what the loops wind around.
    Fill(Vec<Vec<DVec2>>, Colour),
    Lines(Vec<Vec<DVec2>>, Pen),
    Text(Text),
    /// Only what lies in the rectangle shows of these marks.
    Clipped(Rect, Vec<Mark>),
    Grouped(Group, Vec<Mark>),
}

impl Mark {
    /// A rectangle that holds all of their ink.
    pub fn bounds_of_all(marks: &[Self]) -> Rect {
        marks.iter().map(Self::bounds).fold(Rect::EMPTY, Rect::union)
    }

    fn bounds(&self) -> Rect {
        let around = |lines: &[Vec<DVec2>]| Rect::around(lines.iter().flatten().copied());
        match self {
            Self::Fill(loops, _) => around(loops),
            Self::Lines(lines, pen) => around(lines).grown(pen.width),
            // Accents and the letters of other scripts reach beyond the box of a text.
            Self::Text(text) => text.bounds().grown(text.em),
            Self::Clipped(rect, marks) => rect.intersection(Self::bounds_of_all(marks)),
            Self::Grouped(_, marks) => Self::bounds_of_all(marks),
        }
    }
}

#[derive(Default)]
pub(crate) struct Drawing {
    pub marks: Vec<Mark>,
    /// The places that labels have taken.
    taken: Vec<Rect>,
}

impl Drawing {
    pub fn fill(&mut self, corners: impl IntoIterator<Item = DVec2>, colour: Colour) {
        self.marks.push(Mark::Fill(vec![corners.into_iter().collect()], colour));
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = DVec2>, pen: Pen) {
        self.marks.push(Mark::Lines(vec![points.into_iter().collect()], pen));
    }

    /// A level line, moved onto whole pixels so that it is sharp.
    pub fn rule(&mut self, [left, right]: [f64; 2], y: f64, pen: Pen) {
        let y = sharp(y, pen);
        self.line([dvec2(left.round(), y), dvec2(right.round(), y)], pen);
    }

    /// The same, upright.
    pub fn upright(&mut self, x: f64, [bottom, top]: [f64; 2], pen: Pen) {
        let x = sharp(x, pen);
        self.line([dvec2(x, bottom.round()), dvec2(x, top.round())], pen);
    }

    pub fn outline(&mut self, rect: Rect, pen: Pen) {
        let corners = rect.corners().map(|corner| corner.map(|at| sharp(at, pen)));
        self.line(corners.into_iter().chain([corners[0]]), pen);
    }

    /// Writes a text whatever is there, and keeps later labels off it.
    pub fn text(&mut self, text: Text) {
        self.reserve(text.bounds());
        if let Some(colour) = text.backing {
            self.fill(text.bounds().grown(BACKING * text.em).rounded().corners(), colour);
        }
        self.marks.push(Mark::Text(text));
    }

    /// Writes a text if it lies within `room` and clear of every other. Returns whether it did.
    pub fn label(&mut self, text: Text, room: Rect) -> bool {
        let bounds = text.bounds();
        let fits = room.union(bounds) == room && self.is_free(bounds.grown(LABEL_CLEARANCE * text.em));
        if fits {
            self.text(text);
        }
        fits
    }

    /// Removes all text, and the patches behind it.
    pub fn remove_text(&mut self) {
        let mut kept: Vec<Mark> = Vec::new();
        for mark in self.marks.drain(..) {
            match mark {
                Mark::Text(text) if text.backing.is_some() => _ = kept.pop(),
                Mark::Text(_) => {}
                other => kept.push(other),
            }
        }
        self.marks = kept;
    }

    pub fn is_free(&self, rect: Rect) -> bool {
        !self.taken.iter().any(|taken| taken.overlaps(rect))
    }

    pub fn reserve(&mut self, rect: Rect) {
        self.taken.push(rect);
    }

    /// Puts all that was drawn since there were `count` marks within a rectangle.
    pub fn clip_since(&mut self, count: usize, rect: Rect) {
        let marks = self.marks.split_off(count);
        self.marks.push(Mark::Clipped(rect.rounded(), marks));
    }
}

/// The nearest place at which a line's edges lie between pixels.
fn sharp(at: f64, pen: Pen) -> f64 {
    (at - pen.width / 2.0).round() + pen.width / 2.0
}
