//! The rule below a view of the model, with a tick straight below each round station.

use glam::dvec2;

use super::axes::{round_stations, station_width};
use super::board::Board;
use crate::output::picture::camera::Camera;
use crate::output::picture::measure::route::Route;
use crate::output::picture::paper::rect::Rect;

/// Ems: the height of its row, and the least gap between its labels.
pub(super) const HEIGHT: f64 = 2.2;
const GAP: f64 = 1.5;
/// Points at which the alignment is tried, to find the part of it that the picture shows.
const PROBES: usize = 2000;
/// Of the picture's width. A wiggle that turns back by less than this, about a label's width, misleads nobody.
const WIGGLE: f64 = 0.02;
/// The least that the stations must cross of the picture's width, and of the model's.
const OF_THE_PICTURE: f64 = 0.4;
const OF_THE_MODEL: f64 = 0.7;

fn x_at(route: Route<'_>, camera: &Camera, distance: f64) -> f64 {
    camera.place(route.frame(distance).origin).x
}

/// A range with a little more at each end, as far as the alignment goes.
pub(super) fn widened(route: Route<'_>, [from, to]: [f64; 2]) -> [f64; 2] {
    let [first, last] = route.range();
    let more = WIGGLE * (to - from);
    [(from - more).max(first), (to + more).min(last)]
}

/// The part of a range that lies beside what is framed, if it crosses much of the picture and never turns back.
pub(super) fn crossing(route: Route<'_>, [from, to]: [f64; 2], camera: &Camera) -> Option<[f64; 2]> {
    let wiggle = WIGGLE * camera.window.size().x;
    let beside = camera.framed.low.x - wiggle..=camera.framed.high.x + wiggle;
    let distances = (0..=PROBES).map(|index| from + (to - from) * index as f64 / PROBES as f64);
    let placed = distances.map(|distance| (distance, x_at(route, camera, distance)));
    let shown: Vec<(f64, f64)> = placed.filter(|(_, x)| beside.contains(x)).collect();
    let &(first, first_x) = shown.first()?;
    let &(last, last_x) = shown.last()?;

    let way = (last_x - first_x).signum();
    let mut farthest = f64::MIN;
    let is_one_way = shown.iter().all(|(_, x)| {
        farthest = farthest.max(x * way);
        farthest - x * way < wiggle
    });
    let least = (OF_THE_PICTURE * camera.window.size().x).max(OF_THE_MODEL * camera.framed.size().x);
    (is_one_way && (last_x - first_x).abs() > least).then_some([first, last])
}

pub(super) fn draw(board: &mut Board<'_>, row: Rect, route: Route<'_>, range: [f64; 2], camera: &Camera) {
    let style = board.style;
    let [start, end] = range.map(|distance| x_at(route, camera, distance));
    let y = row.high.y - 0.6 * style.em;
    board.drawing.rule([start, end], y, style.frame_pen());
    let metres_a_pixel = (range[1] - range[0]) / (end - start).abs();
    let least_apart = (station_width(board, route, range) + GAP * style.em) * metres_a_pixel;
    for distance in round_stations(route, range, least_apart) {
        let x = x_at(route, camera, distance);
        board.drawing.upright(x, [y, y + 0.4 * style.em], style.frame_pen());
        let text = style.small(&route.stationing().short_label(distance));
        board.drawing.label(text.at(dvec2(x, y - 0.7 * style.em), 0.5), board.page);
    }
}
