//! Cross sections, alone or on a sheet.

mod dimensions;
mod faces;

use glam::{DMat3, DVec2, dvec2};

use super::axes::{Plot, figure, fixed, level_gutter, multiples, unit_name};
use super::board::{Board, Window};
use super::furniture::{Footer, SIDE};
use crate::base::error::Error;
use crate::output::picture::camera::Camera;
use crate::output::picture::measure::cut::{BEYOND, Cut};
use crate::output::picture::measure::route::Route;
use crate::output::picture::paper::rect::Rect;

pub(crate) use faces::add_schedule;
pub(super) use faces::draw_faces;

/// Ems between a plot's frame and its subject: at each side, below it, and above it, where the dimensions stand.
const BESIDE: f64 = 0.8;
const BELOW: f64 = 0.7;
const ABOVE: f64 = 3.3;
/// Ems: the height of the offset axis, and the least distance between its figures.
const OFFSET_AXIS: f64 = 1.4;
const OFFSET_SPACING: f64 = 2.6;
/// Metres that a subject is taken to be wide and high at least.
const LEAST_SIZE: f64 = 1e-4;
/// Metres that a section shows where there is nothing to cut.
const EMPTY_WIDTH: f64 = 20.0;
/// Pixels before the plane, and around what lies beyond it, that the GPU draws too.
const SLACK: f64 = 4.0;

/// A picture of one section. Where there is nothing to cut it shows the alignment alone, and has a notice.
pub(super) fn lay_out(board: &mut Board<'_>) -> Result<(), Error> {
    let Board { survey, view, style, .. } = *board;
    let route = Route::require(survey.plan, view.alignment.as_deref())?;
    let station = view.station.ok_or_else(|| Error::Usage("`Viewpoint::Section` needs `View::station`".to_owned()))?;
    let distance = route.locate(station)?;
    let cut = Cut::at(survey, route, distance)?;
    let is_empty = cut.framed(survey, view.width).is_empty();
    board.notice = is_empty.then(|| route.nothing(survey.plan, &format!("to cut at station {station}")));
    let framed = framed(board, &cut);
    let stationing = route.stationing();
    let title = format!("Cross section at {}", stationing.label(distance));
    board.about.facts = vec![("station", stationing.label(distance)), ("distance", format!("{distance:.3}"))];
    board.about.title.clone_from(&title);

    let mut area = board.page;
    if !board.has_labels() {
        let plot = fitted(area, area.grown(-board.margin()), framed);
        draw_cut(board, cut, &plot);
        if is_empty {
            dimensions::level_mark(board, plot.place(DVec2::ZERO));
        }
        return Ok(());
    }
    let shown = cut.outlines.iter().filter(|(_, outline)| outline.bounds.overlaps(framed));
    let legend = board.palette.legend(shown.map(|(&occurrence, _)| occurrence));
    let footer = Footer::new(board, &mut area, &legend);
    area.take_left(SIDE * style.em);
    area.take_right(SIDE * style.em);
    area.take_top(0.04 * area.size().y);
    let unit = unit_name(stationing.notation);
    let notes = [format!("Levels and offsets in {unit}, offsets positive to the right"), format!("in {unit}")];
    board.heading(&mut area, &title, &notes);
    panel(board, area, route, distance, cut);
    if is_empty {
        let place = area.centre() + DVec2::Y * area.size().y / 4.0;
        board.drawing.text(style.callout("Nothing is modelled at this station", style.ink).bold().at(place, 0.5));
    }
    let place = route.title().map_or_else(String::new, |name| format!(" of {name}"));
    let caption = format!("Looking forward, {} m from the start{place}", fixed(distance - route.range()[0], 3));
    footer.finish(board, &caption, None, stationing.notation);
    Ok(())
}

/// What a section's picture frames. If that is nothing, it is some room around the alignment.
fn framed(board: &Board<'_>, cut: &Cut) -> Rect {
    let width = board.view.width;
    let around = Rect::centred(DVec2::ZERO, dvec2(1.0, 0.25) * width.unwrap_or(EMPTY_WIDTH));
    Some(cut.framed(board.survey, width)).filter(|framed| !framed.is_empty()).unwrap_or(around)
}

/// A plot whose `room` is just large enough for what is framed.
fn fitted(frame: Rect, room: Rect, framed: Rect) -> Plot {
    let scale = (room.size().max(DVec2::ONE) / framed.size().max(DVec2::splat(LEAST_SIZE))).min_element();
    Plot { frame, centre: framed.centre() + (frame.centre() - room.centre()) / scale, scale: DVec2::splat(scale) }
}

/// A section with its axes and dimensions.
pub(super) fn panel(board: &mut Board<'_>, mut area: Rect, route: Route<'_>, distance: f64, cut: Cut) {
    let Board { survey, view, style, .. } = *board;
    let notation = route.stationing().notation;
    let datum = route.frame(distance).origin.z + survey.plan.offset.z;
    let mut framed = framed(board, &cut);
    // The alignment is shown too, unless that would shrink the works much.
    if framed.grown(framed.size().max_element() / 2.0).contains(DVec2::ZERO) {
        framed = framed.union(Rect::around([DVec2::ZERO]));
    }

    let whole = area;
    area.take_left(level_gutter(board, [framed.low.y + datum, framed.high.y + datum], notation));
    area.take_bottom(OFFSET_AXIS * style.em);
    let mut room = area;
    room.take_top((ABOVE * style.em).min(0.4 * area.size().y));
    room.take_bottom((BELOW * style.em).min(0.1 * area.size().y));
    if view.width.is_none() {
        room.take_left(BESIDE * style.em);
        room.take_right(BESIDE * style.em);
    }
    let mut plot = fitted(area, room, framed);
    if let Some(width) = view.width {
        // Where the height sets the scale, the frame narrows to the width that was asked for.
        plot.frame = Rect::centred(area.centre(), dvec2(width * plot.scale.x, area.size().y).max(DVec2::ONE)).rounded();
    }

    let frame = plot.frame;
    for offset in multiples(plot.shown().across(), OFFSET_SPACING * style.em / plot.scale.x, notation) {
        plot.tick_below(board, offset, &figure(offset / notation.unit()), whole.grown(style.em / 2.0));
    }
    plot.level_axis(board, datum, notation);
    let notes = dimensions::Dimensions::of(survey, &cut, &plot);
    draw_cut(board, cut, &plot);
    notes.draw(board, &plot, datum, notation);
    board.drawing.outline(frame, style.frame_pen());
}

/// Draws the cut faces, and has the GPU draw what lies just beyond them.
fn draw_cut(board: &mut Board<'_>, cut: Cut, plot: &Plot) {
    board.pixels_a_metre = plot.scale.x;
    let shown = match board.view.width {
        Some(width) => plot.shown().intersection(Rect::centred(DVec2::ZERO, dvec2(width, f64::MAX))),
        None => plot.shown(),
    };
    let in_picture = |rect: Rect| Rect { low: plot.place(rect.low), high: plot.place(rect.high) };
    let frame = in_picture(shown).intersection(plot.frame).rounded();
    let count = board.drawing.marks.len();
    board.areas = draw_faces(board, &cut, shown, |_| true, |point| plot.place(point));
    board.drawing.clip_since(count, frame);

    let visible = cut.beyond.iter().map(|(_, bounds)| bounds.intersection(shown)).filter(|bounds| !bounds.is_empty());
    let Some(beyond) = visible.reduce(Rect::union) else { return };
    let window = in_picture(beyond).grown(SLACK * board.view.zoom().max(1.0)).intersection(frame).rounded();
    if window.size().min_element() >= 1.0 {
        let rotation = DMat3::from_cols(-cut.frame.left(), cut.frame.up(), -cut.frame.ahead()).transpose();
        let camera = Camera::aimed(rotation, plot.scale.x, cut.frame.origin, plot.place(DVec2::ZERO), window);
        let camera = camera.clipped(-BEYOND * plot.scale.x, SLACK);
        board.windows.push(Window { cut: Some(cut), ..Window::new(camera) });
    }
}
