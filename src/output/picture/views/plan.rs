//! The plan of an alignment: its line, its stations and its radii.

use glam::{DVec2, DVec3, dvec2};

use super::axes::{fixed, round_stations, station_width};
use super::board::{Board, Window};
use super::furniture::{north_arrow, scale_bar};
use super::style::tint;
use crate::output::picture::camera::{Camera, looking};
use crate::output::picture::measure::long_axis::long_axis;
use crate::output::picture::measure::route::{Route, constant_parts};
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::paper::text::Text;
use crate::output::picture::scene::Cover;
use crate::tessellate::plan::TO_Z_UP;

/// Ems that the labels need around an alignment.
pub(super) const LABEL_ROOM: f64 = 2.6;
/// Pixels by which a drawn line may leave its curve.
pub(super) const LINE_TOLERANCE: f64 = 0.1;
/// The share of its length by which an alignment's outline may be off, when it is only framed.
const FRAMING_TOLERANCE: f64 = 1e-4;
/// Ems. Works that are narrower hide under a bold line; wider ones get a centre line.
const NARROW: f64 = 0.35;
const BOLD_LINE: f64 = 0.17;
/// Places along a line that are visited, at most. A line that needs more is a tangle.
const MOST_PLACES: f64 = 50_000.0;
/// Ems between the labels of stations, and between ticks, at least.
const LABEL_GAP: f64 = 1.6;
const LEAST_TICK_GAP: f64 = 0.7;
/// The share by which an arc's curvature may vary, and the radius in metres from which on a curve is straight.
pub(super) const SAME_CURVATURE: f64 = 1e-3;
pub(super) const LARGEST_RADIUS: f64 = 1e6;

/// The model's other alignments, but for those that only stand in.
fn others<'a>(board: &Board<'a>, route: Route<'a>) -> impl Iterator<Item = Route<'a>> + use<'a> {
    let declared = board.survey.plan.alignments.iter().filter(|other| other.global_id.is_some());
    declared.filter(move |other| !std::ptr::eq(*other, route.0)).map(Route)
}

/// Points that outline a stretch. Unless the view asks for that stretch or alignment, they take in the others.
pub(super) fn alignment_points<'a>(board: &Board<'a>, route: Route<'a>, range: [f64; 2]) -> Vec<DVec3> {
    let outline = |route: Route<'_>, range: [f64; 2]| {
        let line = route.polyline(range, FRAMING_TOLERANCE * (range[1] - range[0]));
        line.into_iter().map(|(_, point)| point)
    };
    let mut points: Vec<DVec3> = outline(route, range).collect();
    let view = board.view;
    if view.from.is_none() && view.to.is_none() && view.alignment.is_none() {
        let plan = board.survey.plan;
        let mut more: Vec<DVec3> = Vec::new();
        if plan.chunks.is_empty() {
            more.extend(others(board, route).flat_map(|other| outline(other, other.range())));
        }
        let works = plan.occurrences.iter().enumerate().filter(|(index, _)| !board.survey.is_ground(*index));
        more.extend(works.map(|(_, one)| TO_Z_UP.transform_point3(plan.rough_bounds(one).centre())));
        // A stray thing at the map's origin must not shrink all else to a dot.
        let near = Rect::around(points.iter().map(|point| point.truncate())).grown((range[1] - range[0]) / 2.0);
        points.extend(more.into_iter().filter(|point| near.contains(point.truncate())));
    }
    points
}

/// The plan on a sheet. The works are about `width` metres wide, and each mark is a distance with its letter.
pub(super) fn panel<'a>(
    board: &mut Board<'a>,
    frame: Rect,
    route: Route<'a>,
    range: [f64; 2],
    width: f64,
    marks: &[(f64, char)],
) {
    let style = board.style;
    let plan = board.survey.plan;
    let points = alignment_points(board, route, range);
    let axis = long_axis(&points, route.heading(range).unwrap_or(DVec2::X));
    let rotation = looking(axis.perp(), 90.0);
    let sides = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].map(|side| (side * width / 2.0).extend(0.0));
    let widened: Vec<DVec3> = points.iter().flat_map(|point| sides.map(|side| point + side)).collect();
    let margin = (LABEL_ROOM * style.em).min(frame.size().y / 4.0);
    let camera = Camera::fit(rotation, &widened, frame.grown(-style.hairline()), margin);
    let half_width = width / 2.0 * camera.pixels_a_metre;
    let is_bold = 2.0 * half_width < NARROW * style.em;
    if !plan.chunks.is_empty() {
        let cover = is_bold.then(|| Cover::new(along(route, range, &camera, 1.0), BOLD_LINE * style.em));
        board.windows.push(Window { cover, ..Window::new(camera) });
    }
    draw_alignments(board, route, range, &camera, is_bold);
    // The arrow and the bar each take the first corner that the line leaves free.
    let free_corner = |board: &Board<'_>, size: DVec2, order: [usize; 4]| {
        let centres = Rect::centred(frame.centre(), frame.size() - size).corners();
        order.map(|corner| Rect::centred(centres[corner], size)).into_iter().find(|&rect| board.drawing.is_free(rect))
    };
    if let Some(corner) = free_corner(board, DVec2::splat(3.2 * style.em), [2, 3, 1, 0]) {
        north_arrow(board, corner.centre(), (rotation * plan.georeference.north.extend(0.0)).truncate());
    }
    let longest = 0.2 * frame.size().x;
    if let Some(corner) = free_corner(board, dvec2(longest + 3.0 * style.em, 2.0 * style.em), [0, 1, 3, 2]) {
        let start = corner.low + dvec2(0.9, 0.5) * style.em;
        scale_bar(board, start, longest, camera.pixels_a_metre, route.stationing().notation);
    }
    for &(distance, letter) in marks {
        draw_mark(board, route, distance, letter, &camera, half_width);
    }
    draw_stations(board, route, range, &camera, half_width);
    draw_radii(board, route, range, &camera, half_width);
    board.drawing.outline(frame, style.frame_pen());
}

/// Draws a stretch of the route over the model's other alignments, and keeps labels off it.
pub(super) fn draw_alignments<'a>(
    board: &mut Board<'a>,
    route: Route<'a>,
    range: [f64; 2],
    camera: &Camera,
    is_bold: bool,
) {
    let style = board.style;
    let line = |route: Route<'_>, range: [f64; 2]| -> Vec<DVec2> {
        let points = route.polyline(range, LINE_TOLERANCE / camera.pixels_a_metre);
        points.into_iter().map(|(_, point)| camera.place(point)).collect()
    };
    let count = board.drawing.marks.len();
    for other in others(board, route).chain(is_bold.then_some(route)) {
        board.drawing.line(line(other, other.range()), style.pen(tint(style.ink, 0.5), 0.07));
    }
    let pen = if is_bold { style.pen(style.red, BOLD_LINE) } else { style.chain_pen() };
    board.drawing.line(line(route, range), pen);
    board.drawing.clip_since(count, camera.frame());

    for place in along(route, range, camera, style.em / 2.0) {
        board.drawing.reserve(Rect::centred(place, DVec2::splat(style.em / 4.0)));
    }
}

/// Places in the picture along a stretch, at most so many pixels apart.
fn along(route: Route<'_>, [from, to]: [f64; 2], camera: &Camera, apart: f64) -> impl Iterator<Item = DVec2> {
    let steps = ((to - from) * camera.pixels_a_metre / apart).ceil().clamp(1.0, MOST_PLACES);
    (0..=steps as usize).map(move |step| camera.place(route.frame(from + (to - from) * step as f64 / steps).origin))
}

/// A distance's place in the picture, and the unit vector to the left of the line there.
fn place_and_left(route: Route<'_>, distance: f64, camera: &Camera) -> (DVec2, DVec2) {
    let frame = route.frame(distance);
    (camera.place(frame.origin), (camera.rotation * frame.ahead()).truncate().normalize_or(DVec2::X).perp())
}

/// Writes a text so many pixels from a point, in the first of some directions in which there is room.
fn label_towards(board: &mut Board<'_>, text: &Text, point: DVec2, directions: &[DVec2], gap: f64, room: Rect) -> bool {
    let half = text.bounds().size() / 2.0;
    directions.iter().any(|&direction| {
        // By this much the text's nearest corner lies back from its middle.
        let reach = half.dot(direction.abs());
        board.drawing.label(text.clone().at(point + direction * (gap + reach), 0.5), room)
    })
}

/// Ticks at round stations and at the ends, with labels beyond works that reach so many pixels from the line.
pub(super) fn draw_stations(
    board: &mut Board<'_>,
    route: Route<'_>,
    range: [f64; 2],
    camera: &Camera,
    half_width: f64,
) {
    let style = board.style;
    let room = camera.frame();
    let spacing = |ems: f64, more: f64| (ems * style.em + more) / camera.pixels_a_metre;
    let labelled = round_stations(route, range, spacing(LABEL_GAP, station_width(board, route, range)));
    let tick = |board: &mut Board<'_>, distance: f64, [behind, ahead]: [f64; 2]| {
        let (point, left) = place_and_left(route, distance, camera);
        if room.contains(point) {
            board.drawing.line([point - left * behind, point + left * ahead], style.pen(style.ink, 0.05));
        }
    };
    // Only a step that divides the labelled one gives ticks that can be counted.
    if let [first, second, ..] = labelled[..] {
        let step = [10.0, 5.0]
            .map(|parts| (second - first) / parts)
            .into_iter()
            .find(|&step| step >= spacing(LEAST_TICK_GAP, 0.0));
        let is_round = route.stationing().runs([first, second]).len() == 1;
        for distance in step.filter(|_| is_round).into_iter().flat_map(|step| route.stationing().multiples(step, range))
        {
            tick(board, distance, [0.2 * style.em; 2]);
        }
    }
    let long = half_width + 0.4 * style.em;
    for (index, distance) in range.into_iter().chain(labelled).enumerate() {
        let is_end = index < 2;
        if !is_end && range.iter().any(|end| (end - distance).abs() * camera.pixels_a_metre < 1.0) {
            continue;
        }
        tick(board, distance, [long; 2]);
        let (point, left) = place_and_left(route, distance, camera);
        let text = style.callout(&route.stationing().short_label(distance), style.ink);
        let text = if is_end { text.bold() } else { text };
        let slants = if is_end { vec![left, -left, DVec2::Y, DVec2::NEG_Y] } else { vec![left, -left] };
        if !label_towards(board, &text, point, &slants, long + 0.25 * style.em, room) && is_end {
            // At the edge of the frame, an end's label runs inwards from its tick.
            let anchor = if point.x < room.centre().x { 0.0 } else { 1.0 };
            let shifts = [1.0, -1.0].map(|side| dvec2((2.0 * anchor - 1.0) * style.em, side * (long + style.em)));
            _ = shifts.iter().any(|shift| board.drawing.label(text.clone().at(point + shift, anchor), room));
        }
    }
}

/// The radius of each arc that is long enough for it, on the inside.
fn draw_radii(board: &mut Board<'_>, route: Route<'_>, range: [f64; 2], camera: &Camera, half_width: f64) {
    let style = board.style;
    for arc in constant_parts(&route.curvatures(range), |curvature| SAME_CURVATURE * curvature.abs()) {
        let [from, to] = arc.range;
        let radius = arc.values[0].recip();
        let text =
            style.callout(&format!("R {}", fixed(radius.abs() / route.stationing().notation.unit(), 0)), style.red);
        if radius.abs() < LARGEST_RADIUS && (to - from) * camera.pixels_a_metre > 0.4 * text.width() {
            let (point, left) = place_and_left(route, (from + to) / 2.0, camera);
            let inwards = left * radius.signum();
            label_towards(board, &text, point, &[inwards, -inwards], half_width + 0.6 * style.em, camera.frame());
        }
    }
}

/// The line of a cross section, with its letter in a disk to the right.
fn draw_mark(board: &mut Board<'_>, route: Route<'_>, distance: f64, letter: char, camera: &Camera, half_width: f64) {
    let style = board.style;
    let (point, left) = place_and_left(route, distance, camera);
    let mut centres = [1.3, 2.6]
        .into_iter()
        .flat_map(|ems| [-left, left].map(|side| (side, point + side * (half_width + ems * style.em))));
    let is_free = |centre: DVec2| {
        let disk = Rect::centred(centre, DVec2::splat(1.2 * style.em));
        board.drawing.is_free(disk) && camera.frame().union(disk) == camera.frame()
    };
    let (side, centre) = centres.find(|(_, centre)| is_free(*centre)).unwrap_or((-left, point - left * style.em));
    board.drawing.line([point - side * (half_width + 0.4 * style.em), centre], style.pen(style.blue, 0.09));
    badge(board, centre, letter);
}

/// The letter of a cross section.
pub(super) fn badge(board: &mut Board<'_>, centre: DVec2, letter: char) {
    const SIDES: u32 = 32;
    let style = board.style;
    let radius = 0.58 * style.em;
    let corner =
        |index: u32| centre + DVec2::from_angle(std::f64::consts::TAU * f64::from(index) / f64::from(SIDES)) * radius;
    board.drawing.fill((0..SIDES).map(corner), style.blue);
    board.drawing.text(style.small(&letter.to_string()).bold().coloured(tint(style.paper, 1.0)).at(centre, 0.5));
    board.drawing.reserve(Rect::centred(centre, DVec2::splat(2.0 * radius)));
}
