//! Lays a picture out: where the model is to be drawn, and every line and label over it.

mod axes;
mod board;
mod close_up;
mod furniture;
mod model;
mod plan;
mod profile;
mod ruler;
mod section;
mod sheet;
mod style;

use super::measure::survey::Survey;
use super::view::{View, Viewpoint};
use crate::base::error::Error;

pub(super) use board::Board;
pub(super) use section::add_schedule;

/// The viewpoint that a view names or implies, or else the one that suits the model.
pub(super) fn viewpoint(survey: Survey<'_>, view: &View) -> Result<Viewpoint, Error> {
    if let Some(viewpoint) = view.stated_viewpoint() {
        return Ok(viewpoint);
    }
    let has_bodies = !survey.plan.chunks.is_empty();
    let is_aimed = view.azimuth.is_some() || view.elevation.is_some();
    // These options ask for a look at the mesh itself.
    let wants_the_mesh = has_bodies && (view.from.is_some() || view.to.is_some() || view.wireframe);
    if is_aimed || wants_the_mesh || view.bare || !sheet::fits(view) {
        return Ok(if has_bodies || is_aimed { Viewpoint::Iso } else { Viewpoint::Plan });
    }
    let has_a_line = !survey.plan.alignments.is_empty();
    Ok(if has_a_line && (!has_bodies || sheet::is_too_thin(survey, view)?) { Viewpoint::Sheet } else { Viewpoint::Iso })
}

pub(super) fn lay_out<'a>(survey: Survey<'a>, view: &'a View) -> Result<Board<'a>, Error> {
    let mut board = Board::new(survey, view);
    match viewpoint(survey, view)? {
        Viewpoint::Section => section::lay_out(&mut board)?,
        Viewpoint::Profile => profile::lay_out(&mut board)?,
        Viewpoint::Sheet => sheet::lay_out(&mut board)?,
        viewpoint => model::lay_out(&mut board, viewpoint)?,
    }
    Ok(board)
}

/// Metres of the model in one pixel, where the view is closest.
pub(super) fn pixel_size(survey: Survey<'_>, view: &View) -> Result<f64, Error> {
    match viewpoint(survey, view)? {
        Viewpoint::Sheet => sheet::pixel_size(survey, view),
        _ => Ok(1.0 / lay_out(survey, view)?.pixels_a_metre),
    }
}
