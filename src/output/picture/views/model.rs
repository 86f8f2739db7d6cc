//! The model, or a stretch of it, from above, from the side or from anywhere between.

use glam::{DVec2, DVec3};

use super::board::{Board, Window};
use super::furniture::Footer;
use super::{plan, ruler};
use crate::base::error::Error;
use crate::model::Notation;
use crate::output::picture::camera::{self, Camera};
use crate::output::picture::measure::route::Route;
use crate::output::picture::measure::stretch;
use crate::output::picture::view::{ColourBy, Viewpoint};

/// The sine of the camera's elevation from which on a view is from above, and has a north arrow.
const FROM_ABOVE: f64 = 0.99;

pub(super) fn lay_out(board: &mut Board<'_>, viewpoint: Viewpoint) -> Result<(), Error> {
    let Board { survey, view, .. } = *board;
    let plan = survey.plan;
    let has_bodies = !plan.chunks.is_empty();
    let is_stretch = view.from.is_some() || view.to.is_some();
    let name = view.alignment.as_deref();
    let route = if is_stretch { Some(Route::require(plan, name)?) } else { Route::choose(plan, name)? };
    let along = route.map(|route| route.stretch(plan, view.from, view.to).map(|range| (route, range))).transpose()?;
    let points = match along {
        Some((route, range)) if !has_bodies => plan::alignment_points(board, route, range),
        Some((route, range)) if is_stretch => stretch_points(board, route, range)?,
        _ => survey.framing_points(&survey.select(|_, _| true))?,
    };
    let forward = along.and_then(|(route, range)| route.heading(range)).unwrap_or(DVec2::X);
    let rotation = camera::rotation(view, viewpoint, &points, plan.georeference.north, forward);
    let is_from_above = rotation.z_axis.z > FROM_ABOVE;

    // The labels take their room first, by the camera that would do if there were none.
    let mut area = board.page;
    let mut footer = None;
    let mut ruled = None;
    if board.has_labels() {
        let has_legend = has_bodies && matches!(view.color_by, ColourBy::Type | ColourBy::Status);
        let legend = if has_legend { board.palette.legend(0..plan.occurrences.len()) } else { Vec::new() };
        footer = Some(Footer::new(board, &mut area, &legend));
        let roughly = Camera::fit(rotation, &points, board.page, board.margin());
        let crossing = along.filter(|_| has_bodies).and_then(|(route, range)| {
            // The whole model's rule also runs under what reaches past its sweeps, such as an abutment.
            ruler::crossing(route, if is_stretch { range } else { ruler::widened(route, range) }, &roughly)
        });
        ruled = crossing.map(|range| (area.take_bottom(ruler::HEIGHT * board.style.em), range));
    }
    // Where no rule can tell the stations of a plan, they stand on the line.
    let is_ticked = board.has_labels() && ruled.is_none() && (is_from_above || !has_bodies);
    let margin = board.margin().max(if has_bodies || !is_ticked { 0.0 } else { plan::LABEL_ROOM * board.style.em });
    let mut camera = Camera::fit(rotation, &points, area, margin.min(area.size().min_element() / 4.0));
    if is_stretch {
        // The model runs on out of the picture, but a distant part of it must not hide the stretch.
        let depth = camera.framed.high.z + camera.window.size().truncate().length();
        camera = camera.clipped(-depth, depth);
    }
    board.pixels_a_metre = camera.pixels_a_metre;
    if has_bodies {
        board.windows.push(Window::new(camera));
    }

    let mut caption = String::new();
    if let Some((route, range)) = along {
        let is_ticked = is_ticked && route.0.global_id.is_some();
        if is_ticked || !has_bodies {
            plan::draw_alignments(board, route, range, &camera, !has_bodies);
        }
        if is_ticked {
            plan::draw_stations(board, route, range, &camera, 0.0);
        }
        if let Some((row, range)) = ruled {
            ruler::draw(board, row, route, range, &camera);
        }
        if is_ticked || ruled.is_some() {
            caption = route.title().map_or_else(|| "Stations".to_owned(), |name| format!("Stations along {name}"));
        }
    }
    if let Some(footer) = footer {
        let north = is_from_above.then(|| (rotation * plan.georeference.north.extend(0.0)).truncate());
        footer.finish(board, &caption, north, route.map_or(Notation::Metric, |route| route.stationing().notation));
    }
    Ok(())
}

/// The points to frame: those of the works, or of the ground if the stretch has nothing else.
fn stretch_points(board: &Board<'_>, route: Route<'_>, range @ [from, to]: [f64; 2]) -> Result<Vec<DVec3>, Error> {
    let survey = board.survey;
    for with_ground in [false, true] {
        let points = stretch::outline(survey, route, range, |occurrence| with_ground || !survey.is_ground(occurrence))?;
        if !points.is_empty() {
            return Ok(points);
        }
    }
    Err(Error::Usage(route.nothing(survey.plan, &format!("between stations {from:.3} and {to:.3}"))))
}
