//! A block of the model in 3D, cut open at a cross section.

use glam::{DVec2, DVec3};

use super::board::{Board, Window};
use super::section::draw_faces;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::output::picture::camera::{Camera, looking};
use crate::output::picture::measure::crop::Crop;
use crate::output::picture::measure::cut::Cut;
use crate::output::picture::measure::route::Route;
use crate::output::picture::paper::rect::Rect;

/// The block's length, and how far it reaches beyond the works sideways and upwards, in sizes of their section.
const LENGTH: f64 = 1.8;
const ASIDE: f64 = 0.2;
const ABOVE: f64 = 1.0;
/// Degrees by which the camera looks to the left of the alignment, and down on it.
const TURN: f64 = 32.0;
const ELEVATION: f64 = 28.0;
/// Points of the alignment that the block is widened to follow.
const FOLLOWED: u32 = 8;

/// The length of the block behind a section, in metres.
pub(super) fn length(cut: &Cut) -> f64 {
    LENGTH * cut.works.size().max_element()
}

pub(super) fn panel(
    board: &mut Board<'_>,
    frame: Rect,
    route: Route<'_>,
    distance: f64,
    cut: &Cut,
) -> Result<(), Error> {
    let size = cut.works.size().max_element();
    let mut crop = Crop { to_block: cut.frame.affine().inverse(), bounds: Bounds::EMPTY };
    let along =
        (0..=FOLLOWED).map(|index| route.frame(distance + length(cut) * f64::from(index) / f64::from(FOLLOWED)));
    let corners = cut.works.corners().map(|corner| DVec3::new(0.0, -corner.x, corner.y));
    let swept = crop.bounds_of(along.flat_map(|frame| corners.map(|corner| frame.to_world(corner))));
    let margin = DVec3::new(0.0, ASIDE, ABOVE) * size;
    crop.bounds = Bounds { low: (swept.low - margin).with_x(0.0), high: swept.high + margin };

    let mut points = crop.points(board.survey)?;
    let has_depth = !points.is_empty();
    points.extend(cut.works.corners().map(|corner| cut.to_model(corner)).into_iter().filter(|_| !has_depth));
    let heading = DVec2::from_angle(TURN.to_radians()).rotate(cut.frame.ahead().truncate().normalize_or(DVec2::X));
    let camera =
        Camera::fit(looking(heading, ELEVATION), &points, frame.grown(-board.style.hairline()), 0.7 * board.style.em);
    if has_depth {
        board.windows.push(Window { crop: Some(crop), ..Window::new(camera) });
    }

    // All of the block lies behind its cut faces, so they can be drawn over it.
    let count = board.drawing.marks.len();
    let survey = board.survey;
    draw_faces(
        board,
        cut,
        cut.works,
        |occurrence| cut.is_work(survey, occurrence),
        |point| camera.place(cut.to_model(point)),
    );
    board.drawing.clip_since(count, frame);
    board.drawing.outline(frame, board.style.frame_pen());
    Ok(())
}
