//! The scale bar, the north arrow and the legend.

use glam::{DVec2, dvec2};

use super::axes::{figure, round_down};
use super::board::Board;
use super::style::tint;
use crate::model::{Colour, Notation};
use crate::output::picture::paper::drawing::Pen;
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::paper::text::Text;

/// Ems: the height of the row with the scale bar, and of each of the legend's.
const SCALE_ROW: f64 = 3.4;
const LEGEND_ROW: f64 = 1.5;
/// Ems, in the legend: a swatch with its gap, the gap between entries, the longest name, and the room for "+9 more".
const SWATCH: f64 = 1.3;
const BETWEEN_ENTRIES: f64 = 1.4;
const LONGEST_NAME: f64 = 20.0;
const COUNT: f64 = 5.0;
/// Of the picture: the most that the legend takes of its height, and the scale bar of its width.
const LEGEND_SHARE: f64 = 0.12;
const SCALE_BAR_SHARE: f64 = 0.22;
/// Ems that stay empty at the sides of the picture.
pub(super) const SIDE: f64 = 2.0;

/// A bar of a round length, at most so many pixels long, from its lower left corner. Returns the x at which it ends.
pub(super) fn scale_bar(
    board: &mut Board<'_>,
    corner: DVec2,
    longest: f64,
    pixels_a_metre: f64,
    notation: Notation,
) -> f64 {
    let style = board.style;
    let units = round_down(longest / pixels_a_metre / notation.unit());
    let size = dvec2(units * notation.unit() * pixels_a_metre, 0.3 * style.em);
    let bar = Rect { low: corner, high: corner + size }.rounded();
    let parts = if figure(units).contains('2') { 4 } else { 5 };
    for part in 0..parts {
        let [left, right] = [part, part + 1].map(|end| corner.x + size.x * f64::from(end) / f64::from(parts));
        let colour = if part % 2 == 0 { style.ink } else { style.paper };
        board.drawing.fill(Rect::new([left, right], [bar.low.y, bar.high.y]).rounded().corners(), colour);
    }
    board.drawing.outline(bar, Pen::new(style.ink, style.hairline()));
    board.drawing.reserve(bar);
    let words = match (notation, units) {
        (Notation::Feet(_), _) => format!("{} ft", figure(units)),
        (_, 1000.0..) => format!("{} km", figure(units / 1000.0)),
        (_, 1.0..) => format!("{} m", figure(units)),
        _ => format!("{} mm", figure(units * 1000.0)),
    };
    let y = bar.high.y + 0.6 * style.em;
    board.drawing.text(style.callout(&words, style.ink).at(dvec2(bar.high.x, y), 0.5));
    board.drawing.label(style.callout("0", style.ink).at(dvec2(bar.low.x, y), 0.5), board.page);
    bar.high.x
}

/// `north` is a unit vector in the picture's axes.
pub(super) fn north_arrow(board: &mut Board<'_>, centre: DVec2, north: DVec2) {
    let style = board.style;
    let at = |along: f64, left: f64| centre + (north * along + north.perp() * left) * style.em;
    let tip = at(0.5, 0.0);
    let notch = at(-0.75, 0.0);
    board.drawing.fill([tip, at(-1.15, 0.48), notch], style.ink);
    board.drawing.fill([tip, notch, at(-1.15, -0.48)], tint(style.ink, 0.45));
    board.drawing.text(style.callout("N", style.ink).bold().at(at(1.0, 0.0), 0.5));
    board.drawing.reserve(Rect::centred(centre, DVec2::splat(2.4 * style.em)));
}

/// Names with their colours, in rows.
pub(super) struct Legend {
    /// Each entry has its distance from the left edge.
    rows: Vec<Vec<(f64, Text, Option<Colour>)>>,
    row_height: f64,
}

impl Legend {
    /// What does not fit into `most_rows` between two x is counted at the end.
    pub fn new(board: &Board<'_>, entries: &[(String, Colour)], [left, right]: [f64; 2], most_rows: usize) -> Self {
        let em = board.style.em;
        let mut rows = Vec::<Vec<_>>::new();
        let mut x = f64::INFINITY;
        for (index, (name, colour)) in entries.iter().enumerate() {
            let name = board.style.small(name).within((LONGEST_NAME * em).min((right - left) / 2.0));
            let width = SWATCH * em + name.width();
            let is_last_row = rows.len() == most_rows;
            let kept_for_the_count = if is_last_row && index + 1 < entries.len() { COUNT * em } else { 0.0 };
            if x + width + kept_for_the_count > right {
                if is_last_row {
                    rows[most_rows - 1].push((x, board.style.note(&format!("+{} more", entries.len() - index)), None));
                    break;
                }
                x = left;
                rows.push(Vec::new());
            }
            let row = rows.len() - 1;
            rows[row].push((x, name, Some(*colour)));
            x += width + BETWEEN_ENTRIES * em;
        }
        Self { rows, row_height: LEGEND_ROW * em }
    }

    /// Draws it along the bottom of an area, which keeps the rest.
    pub fn draw(self, board: &mut Board<'_>, area: &mut Rect) {
        let style = board.style;
        for row in self.rows.into_iter().rev() {
            let y = area.take_bottom(self.row_height).centre().y;
            for (mut x, name, colour) in row {
                if let Some(colour) = colour {
                    let side = 0.8 * style.em;
                    let swatch = Rect::centred(dvec2(x + side / 2.0, y), DVec2::splat(side)).rounded();
                    board.drawing.fill(swatch.corners(), tint(colour, 1.0));
                    board.drawing.outline(swatch, Pen::new(style.ink, style.hairline()));
                    x += SWATCH * style.em;
                }
                board.drawing.text(name.at(dvec2(x, y), 0.0));
            }
        }
    }
}

/// The band at the foot of a picture of one view: a legend, and below it the scale bar, a caption and the north arrow.
pub(super) struct Footer {
    row: Rect,
}

impl Footer {
    /// Draws the legend, and sets the row aside until the scale is known. The area keeps the rest.
    pub fn new(board: &mut Board<'_>, area: &mut Rect, legend: &[(String, Colour)]) -> Self {
        let em = board.style.em;
        let sides = [area.low.x + SIDE * em, area.high.x - SIDE * em];
        let row = area.take_bottom(SCALE_ROW * em);
        let most_rows = (LEGEND_SHARE * board.page.size().y / (LEGEND_ROW * em)) as usize;
        Legend::new(board, legend, sides, most_rows.max(1)).draw(board, area);
        Self { row: Rect::new(sides, [row.low.y, row.high.y]) }
    }

    pub fn finish(mut self, board: &mut Board<'_>, caption: &str, north: Option<DVec2>, notation: Notation) {
        let em = board.style.em;
        let longest = SCALE_BAR_SHARE * board.page.size().x;
        let left = scale_bar(board, self.row.low + DVec2::Y * em, longest, board.pixels_a_metre, notation) + 2.0 * em;
        if let Some(north) = north {
            let corner = self.row.take_right(4.0 * em);
            north_arrow(board, dvec2(corner.high.x - em, corner.centre().y), north);
        }
        let caption = board.style.text(caption).within(self.row.high.x - left);
        board.drawing.text(caption.at(dvec2(self.row.high.x, self.row.low.y + 1.3 * em), 1.0));
    }
}
