//! What is written on a section: its centre line and level, its width and its crossfalls.

use glam::{DVec2, dvec2};

use crate::model::Notation;
use crate::output::picture::measure::cut::Cut;
use crate::output::picture::measure::skyline::{Fall, falls, skyline};
use crate::output::picture::measure::survey::Survey;
use crate::output::picture::paper::drawing::Pen;
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::views::axes::{Plot, fixed, unit_name};
use crate::output::picture::views::board::Board;

/// Slopes up to the first are given in percent, and from there to the second as rise to run. Steeper ones are walls.
const STEEPEST_CROSSFALL: f64 = 0.15;
const STEEPEST_BATTER: f64 = 2.01;
/// A slope below this rounds to 0.0%, and has no arrow.
const LEVEL: f64 = 0.0005;
/// Of its label's width: the shortest fall that gets one.
const SHORTEST_FALL: f64 = 0.8;
/// Ems above the works at which the width is given.
const WIDTH_HEIGHT: f64 = 2.3;

pub(super) struct Dimensions {
    works: Rect,
    falls: Vec<Fall>,
    /// The top of the works at their left edge, on the alignment, and at their right edge.
    tops: [Option<f64>; 3],
}

impl Dimensions {
    pub fn of(survey: Survey<'_>, cut: &Cut, plot: &Plot) -> Self {
        let shown = plot.shown();
        // A clearance envelope is no surface that water runs off.
        let is_matter =
            |occurrence: usize| cut.is_work(survey, occurrence) && survey.plan.occurrences[occurrence].colour[3] >= 1.0;
        let outlines = cut.outlines.iter().filter(|(occurrence, _)| is_matter(**occurrence));
        let segments =
            outlines.flat_map(|(_, outline)| outline.segments()).filter(|[start, _]| cut.works.contains(*start));
        let skyline = skyline(segments, shown.across(), plot.frame.size().x.max(1.0) as usize);
        let mut tops = skyline.iter().flatten().map(|top| top.point);
        let on_the_axis = tops.clone().find(|top| top.x.abs() * plot.scale.x <= 1.0);
        let tops = [tops.clone().next(), on_the_axis, tops.next_back()].map(|top| top.map(|point| point.y));
        Self { works: cut.works, falls: falls(&skyline), tops }
    }

    /// `datum` is the alignment's level.
    pub fn draw(mut self, board: &mut Board<'_>, plot: &Plot, datum: f64, notation: Notation) {
        let style = board.style;
        let axis = plot.place(DVec2::ZERO);
        if plot.frame.contains(axis.with_y(plot.frame.low.y)) {
            board.drawing.upright(axis.x, [plot.frame.low.y, plot.frame.high.y], style.chain_pen());
        }
        self.draw_width(board, plot, notation);
        if plot.frame.contains(axis) {
            level_mark(board, axis);
            // Clear of the works if the alignment lies just inside them.
            let top = self.tops[1].map_or(axis.y, |top| plot.place(dvec2(0.0, top)).y);
            let y = if (axis.y..axis.y + style.em).contains(&top) { top } else { axis.y };
            let text = style.callout(&fixed(datum / notation.unit(), 3), style.red);
            // Works that are narrower than the figure would hide behind it, so it then stands beside them.
            let is_narrow = !self.works.is_empty() && self.works.size().x * plot.scale.x < text.width();
            let beside = dvec2(plot.x(self.works.high.x.max(0.0)) + 0.6 * style.em, axis.y);
            let text = if is_narrow { text.at(beside, 0.0) } else { text.at(dvec2(axis.x, y + 1.05 * style.em), 0.5) };
            board.drawing.label(text, plot.frame);
        }
        // The widest first, so that the carriageway's has its place before a verge's.
        self.falls.sort_by(|a, b| (b.end.x - b.start.x).total_cmp(&(a.end.x - a.start.x)));
        for fall in &self.falls {
            draw_fall(board, plot, fall);
        }
    }

    fn draw_width(&self, board: &mut Board<'_>, plot: &Plot, notation: Notation) {
        let style = board.style;
        let [left, right] = self.works.across().map(|offset| plot.x(offset));
        let top = plot.place(self.works.high).y;
        let y = (top + WIDTH_HEIGHT * style.em).min(plot.frame.high.y - 0.6 * style.em);
        // The width of works that run out of the frame would be a guess.
        if self.works.is_empty() || left < plot.frame.low.x - 1.0 || right > plot.frame.high.x + 1.0 || y < top {
            return;
        }
        let pen = Pen::new(style.blue, style.hairline());
        let width = format!("{} {}", fixed(self.works.size().x / notation.unit(), 2), unit_name(notation));
        let text = style.callout(&width, style.blue).bold();
        let gap = text.width() / 2.0 + 0.3 * style.em;
        let middle = (left + right) / 2.0;
        if right - left > 2.0 * (gap + style.em) {
            board.drawing.rule([left, middle - gap], y, pen);
            board.drawing.rule([middle + gap, right], y, pen);
            board.drawing.text(text.at(dvec2(middle, y), 0.5));
        } else {
            board.drawing.rule([left, right], y, pen);
            board.drawing.label(text.at(dvec2(right + 0.6 * style.em, y), 0.0), plot.frame);
        }
        for (x, edge) in [(left, self.tops[0]), (right, self.tops[2])] {
            let foot = edge.map_or(top, |edge| plot.place(dvec2(0.0, edge)).y).max(plot.frame.low.y);
            board.drawing.upright(x, [(foot + 0.25 * style.em).min(y), y + 0.3 * style.em], pen);
            let slash = DVec2::splat(0.2 * style.em);
            board.drawing.line([dvec2(x, y) - slash, dvec2(x, y) + slash], style.pen(style.blue, 0.08));
        }
    }
}

/// A triangle that points at the alignment.
pub(super) fn level_mark(board: &mut Board<'_>, place: DVec2) {
    let mark = [DVec2::ZERO, dvec2(0.25, 0.45), dvec2(-0.25, 0.45)].map(|corner| place + corner * board.style.em);
    board.drawing.fill(mark, board.style.red);
    board.drawing.reserve(Rect::around(mark));
}

/// A slope's figure above it, with an arrow that points downhill.
fn draw_fall(board: &mut Board<'_>, plot: &Plot, fall: &Fall) {
    let style = board.style;
    let steepness = fall.slope.abs();
    let words = match steepness {
        ..=STEEPEST_CROSSFALL => format!("{}%", fixed(100.0 * steepness, 1)),
        ..=STEEPEST_BATTER => format!("1:{}", fixed(steepness.recip(), 1).trim_end_matches(".0")),
        _ => return,
    };
    let text = style.callout(&words, style.blue);
    let [start, end] = [fall.start, fall.end].map(|point| plot.place(point));
    let is_batter = steepness > STEEPEST_CROSSFALL;
    if start.distance(end) < text.width() * if is_batter { 1.5 } else { SHORTEST_FALL } {
        return;
    }
    let along = dvec2(1.0, fall.slope).normalize();
    let has_arrow = !is_batter && steepness >= LEVEL;
    let lift = if has_arrow { 0.65 } else { 0.3 } * style.em + text.bounds().size().dot(along.perp().abs()) / 2.0;
    let half = (0.45 * text.width()).min(start.distance(end) / 2.0);
    // In the middle, or else to one side of whatever stands there.
    let mut places = [0.5, 0.25, 0.75].into_iter().map(|share| start.lerp(end, share));
    let placed =
        places.find(|&place| board.drawing.label(text.clone().at(place + along.perp() * lift, 0.5), plot.frame));
    if let Some(middle) = placed.filter(|_| has_arrow) {
        let downhill = -along * fall.slope.signum();
        let centre = middle + along.perp() * 0.35 * style.em;
        let tip = centre + downhill * half;
        let neck = tip - downhill * 0.45 * style.em;
        let barb = along.perp() * 0.14 * style.em;
        board.drawing.line([centre - downhill * half, neck], style.pen(style.blue, 0.05));
        board.drawing.fill([tip, neck + barb, neck - barb], style.blue);
    }
}
