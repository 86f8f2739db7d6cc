//! Round numbers, and the axes of a plot.

use glam::{DVec2, dvec2};

use super::board::Board;
use crate::model::Notation;
use crate::output::picture::measure::route::Route;
use crate::output::picture::paper::rect::Rect;

/// Ems: the length of a tick, and the least distance between the figures of a level axis.
pub(super) const TICK: f64 = 0.3;
const LEVEL_SPACING: f64 = 1.7;
/// An axis that would have fewer figures than this has them closer, down to so many ems.
const FEWEST_LEVELS: usize = 3;
const TIGHT_LEVEL_SPACING: f64 = 0.9;
/// Metres from which on a length is given in kilometres.
const KILOMETRES_FROM: f64 = 10_000.0;
/// Ticks on one axis, at most. It bounds the work where a subject is too small for its coordinates to tell apart.
const MOST_TICKS: usize = 1000;

/// The greatest of 1, 2 and 5 times a power of ten that is at most `most`.
pub(super) fn round_down(most: f64) -> f64 {
    let power = 10_f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&length| length <= most).unwrap_or(power)
}

/// The least such number that is at least `least`. Their reciprocals are such numbers too.
pub(super) fn round_up(least: f64) -> f64 {
    round_down(least.recip()).recip()
}

/// A number with no more decimals than it needs.
pub(super) fn figure(value: f64) -> String {
    format!("{}", (value * 1e6).round() / 1e6 + 0.0).replace('-', "−")
}

/// A number with so many decimals, and no sign if they are all zero.
pub(super) fn fixed(value: f64, decimals: usize) -> String {
    let scale = 10_f64.powi(decimals as i32);
    format!("{:.decimals$}", (value * scale).round() / scale + 0.0).replace('-', "−")
}

pub(super) fn unit_name(notation: Notation) -> &'static str {
    if notation == Notation::Metric { "m" } else { "ft" }
}

/// A length in metres as the model's people write it, to two decimals at most, with its unit.
pub(super) fn length(metres: f64, notation: Notation) -> String {
    let is_long = notation == Notation::Metric && metres >= KILOMETRES_FROM;
    let (value, unit) = if is_long { (metres / 1000.0, "km") } else { (metres / notation.unit(), unit_name(notation)) };
    format!("{} {unit}", figure((value * 100.0).round() / 100.0))
}

/// The distances of round stations that lie at least so many metres apart.
pub(super) fn round_stations(route: Route<'_>, range: [f64; 2], least_apart: f64) -> Vec<f64> {
    let unit = route.stationing().notation.unit();
    route.stationing().multiples(round_up(least_apart / unit) * unit, range).take(MOST_TICKS).collect()
}

/// The width of the longest label that a round station in a range will have, in pixels.
pub(super) fn station_width(board: &Board<'_>, route: Route<'_>, range: [f64; 2]) -> f64 {
    let stationing = route.stationing();
    let whole = |distance: f64| stationing.label(distance).split('.').next().unwrap_or_default().to_owned();
    range.map(|end| board.style.small(&whole(end)).width()).into_iter().fold(0.0, f64::max)
}

/// A rectangle of the picture with coordinates of its own, in metres.
#[derive(Clone, Copy)]
pub(super) struct Plot {
    pub frame: Rect,
    /// The point in the middle of the frame.
    pub centre: DVec2,
    /// Pixels in a metre.
    pub scale: DVec2,
}

impl Plot {
    pub fn place(&self, point: DVec2) -> DVec2 {
        self.frame.centre() + (point - self.centre) * self.scale
    }

    pub fn x(&self, x: f64) -> f64 {
        self.place(dvec2(x, 0.0)).x
    }

    /// What the frame holds, in the plot's coordinates.
    pub fn shown(&self) -> Rect {
        Rect::centred(self.centre, self.frame.size() / self.scale)
    }

    /// Grid lines and figures at round levels, left of the frame. The level of y = 0 is `datum`.
    pub fn level_axis(&self, board: &mut Board<'_>, datum: f64, notation: Notation) {
        let style = board.style;
        let shown = self.shown();
        let levels =
            |ems: f64| multiples([shown.low.y + datum, shown.high.y + datum], ems * style.em / self.scale.y, notation);
        let levels =
            levels(if levels(LEVEL_SPACING).count() < FEWEST_LEVELS { TIGHT_LEVEL_SPACING } else { LEVEL_SPACING });
        let left = self.frame.low.x;
        for level in levels {
            let y = self.place(dvec2(0.0, level - datum)).y;
            board.drawing.rule(self.frame.across(), y, style.grid_pen());
            board.drawing.rule([left - TICK * style.em, left], y, style.frame_pen());
            let text = style.small(&figure(level / notation.unit()));
            board.drawing.label(text.at(dvec2(left - 1.6 * TICK * style.em, y), 1.0), board.page);
        }
    }

    /// A grid line at an x, with a figure below the frame.
    pub fn tick_below(&self, board: &mut Board<'_>, x: f64, words: &str, room: Rect) {
        let style = board.style;
        let x = self.x(x);
        let bottom = self.frame.low.y;
        board.drawing.upright(x, [bottom, self.frame.high.y], style.grid_pen());
        board.drawing.upright(x, [bottom - TICK * style.em, bottom], style.frame_pen());
        board
            .drawing
            .label(style.small(words).at(dvec2(x, bottom - 0.85 * style.em), 0.5).kept_between(room.across()), room);
    }
}

/// The pixels that the figures of a level axis need beside it, for levels in a range.
pub(super) fn level_gutter(board: &Board<'_>, levels: [f64; 2], notation: Notation) -> f64 {
    // A low subject may be given figures with a decimal.
    let decimals = usize::from((levels[1] - levels[0]) / notation.unit() < 10.0);
    let widths = levels.map(|level| board.style.small(&fixed(level / notation.unit(), decimals)).width());
    widths[0].max(widths[1]) + 2.0 * TICK * board.style.em
}

/// The lengths in a range that are round in the model's unit, and at least so many metres apart.
pub(super) fn multiples([low, high]: [f64; 2], least_apart: f64, notation: Notation) -> impl Iterator<Item = f64> {
    let step = round_up(least_apart / notation.unit()) * notation.unit();
    ((low / step).ceil() as i64..=(high / step).floor() as i64).take(MOST_TICKS).map(move |count| count as f64 * step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_numbers_are_one_two_and_five() {
        for (given, below, above) in
            [(0.034, 0.02, 0.05), (1.0, 1.0, 1.0), (1.99, 1.0, 2.0), (7.0, 5.0, 10.0), (420.0, 200.0, 500.0)]
        {
            assert!((round_down(given) / below - 1.0).abs() < 1e-12, "{given}");
            assert!((round_up(given) / above - 1.0).abs() < 1e-12, "{given}");
        }
    }
}
