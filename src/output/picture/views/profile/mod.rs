//! The long section: levels along the alignment, unrolled.

mod bands;

use std::collections::BTreeMap;

use glam::{DVec2, dvec2};

use self::bands::Bands;
use super::axes::{Plot, figure, fixed, level_gutter, round_down, unit_name};
use super::board::Board;
use super::furniture::SIDE;
use super::plan::{LINE_TOLERANCE, badge};
use super::style::{SURROUNDINGS, tint};
use crate::base::error::Error;
use crate::output::picture::colour::standing_out;
use crate::output::picture::measure::curtain::long_section;
use crate::output::picture::measure::outline::Outline;
use crate::output::picture::measure::route::Route;
use crate::output::picture::measure::skyline::{Top, skyline};
use crate::output::picture::measure::stretch;
use crate::output::picture::paper::drawing::{Mark, Pen};
use crate::output::picture::paper::rect::Rect;

/// An automatic exaggeration makes the steepest grade look no steeper than this, and is never more than so much.
const STEEPEST_LOOK: f64 = 8.0;
const MOST_EXAGGERATION: f64 = 500.0;
/// An alignment is taken to rise by at least this share of its length, so that a level one keeps a sensible axis.
const LEAST_RISE: f64 = 0.0005;
/// Where the works are higher than this share of the length, as at a bridge, they are not exaggerated beyond so much.
const TALL_WORKS: f64 = 0.02;
const MOST_FOR_TALL_WORKS: f64 = 2.0;
/// The share of its length by which the alignment may be off, when it is only framed.
const FRAMING_TOLERANCE: f64 = 1e-6;
/// Of the longest piece of ground: the least length of another that is terrain too.
const TERRAIN_SHARE: f64 = 0.9;
/// Points at which the ground is tried, when it is only framed.
const FRAMING_COLUMNS: usize = 2000;
/// Ems between the frame and what it holds, above and below.
const PADDING: f64 = 1.2;

/// A picture of the long section alone.
pub(super) fn lay_out(board: &mut Board<'_>) -> Result<(), Error> {
    let Board { survey, view, style, .. } = *board;
    let route = Route::require(survey.plan, view.alignment.as_deref())?;
    let range = route.stretch(survey.plan, view.from, view.to)?;
    let title = route.title().map_or_else(|| "Long section".to_owned(), |name| format!("Long section of {name}"));
    board.about.title.clone_from(&title);
    if board.has_labels() {
        let margin = (SIDE * style.em).min(board.margin());
        return panel(board, board.page.grown(-margin).rounded(), route, range, &title, &[]);
    }
    let profile = Profile::new(board, route, range)?;
    let plot = profile.plot(board, board.page.grown(-board.margin()), 0.0);
    profile.draw(board, &plot);
    Ok(())
}

/// The long section with its heading, axes and bands. Each mark is the distance of a cross section, and its letter.
pub(super) fn panel(
    board: &mut Board<'_>,
    mut area: Rect,
    route: Route<'_>,
    range: [f64; 2],
    title: &str,
    marks: &[(f64, char)],
) -> Result<(), Error> {
    let style = board.style;
    let notation = route.stationing().notation;
    let datum = board.survey.plan.offset.z;
    let profile = Profile::new(board, route, range)?;

    // The heading states the exaggeration, which is known only once all else has its room.
    let mut heading = area.take_top(1.5 * style.em);
    let whole = area;
    let bands = Bands::new(board, route, range, area, !profile.ground.is_empty());
    let levels = [profile.bounds.low.y + datum, profile.bounds.high.y + datum];
    area.take_left(level_gutter(board, levels, notation).max(bands.gutter(board)));
    area.take_bottom(bands.height(board));
    let plot = profile.plot(board, area, (PADDING * style.em).min(area.size().y / 8.0));

    let exaggeration = format!("×{}", figure(plot.scale.y / plot.scale.x));
    let stated = format!("vertical exaggeration {exaggeration}");
    let steepest = if route.0.directrix.is_3d {
        format!("Steepest grade {}%", fixed(100.0 * profile.steepest, 2))
    } else {
        "The alignment has no heights".to_owned()
    };
    let notes = [
        format!("{steepest} · levels in {} · {stated}", unit_name(notation)),
        format!("{steepest} · {stated}"),
        stated,
        format!("heights {exaggeration}"),
        exaggeration,
    ];
    board.heading(&mut heading, title, &notes);
    board.about.facts = vec![("exaggeration", figure(plot.scale.y / plot.scale.x))];

    bands.draw(board, &plot, whole, &profile.ground_line(&plot));
    plot.level_axis(board, datum, notation);
    profile.draw(board, &plot);
    for &(distance, letter) in marks {
        profile.draw_mark(board, &plot, distance, letter);
    }
    if holds_nothing(board, route, range)? {
        let [from, to] = range;
        board.notice = Some(route.nothing(board.survey.plan, &format!("between stations {from:.3} and {to:.3}")));
        let words = style.callout("Nothing is modelled in this stretch", style.ink).bold();
        board.drawing.text(words.at(plot.frame.centre().with_y(plot.frame.high.y - style.em), 0.5));
    }
    profile.draw_extremes(board, &plot);
    board.drawing.outline(plot.frame, style.frame_pen());
    Ok(())
}

/// Whether a stretch that the view asks for lies between the model's elements, or beyond them.
fn holds_nothing(board: &Board<'_>, route: Route<'_>, range: [f64; 2]) -> Result<bool, Error> {
    let Board { survey, view, .. } = *board;
    let is_stretch = view.from.is_some() || view.to.is_some();
    let is_work = |occurrence: usize| !survey.is_ground(occurrence);
    Ok(is_stretch && !survey.plan.chunks.is_empty() && stretch::outline(survey, route, range, is_work)?.is_empty())
}

/// What a long section shows, with the distance as x and the model's z as y.
struct Profile<'a> {
    route: Route<'a>,
    range: [f64; 2],
    works: BTreeMap<usize, Outline>,
    ground: BTreeMap<usize, Outline>,
    bounds: Rect,
    /// The greatest grade either way.
    steepest: f64,
}

impl<'a> Profile<'a> {
    fn new(board: &Board<'_>, route: Route<'a>, range: [f64; 2]) -> Result<Self, Error> {
        let survey = board.survey;
        let outlines = long_section(survey, route, range)?.into_iter();
        let (ground, works) = outlines.partition(|(occurrence, _)| survey.is_ground(*occurrence));
        let steepest = route
            .grades(range)
            .iter()
            .flat_map(|trend| trend.values)
            .fold(0.0, |most: f64, grade| most.max(grade.abs()));
        let mut profile = Self { route, range, works, ground, bounds: Rect::EMPTY, steepest };
        let line = profile.line(FRAMING_TOLERANCE * (range[1] - range[0]));
        // Only the top of the ground counts, since it may be a block of any depth.
        let tops = profile.ground_tops(range, FRAMING_COLUMNS).into_iter().flatten().map(|top| top.point);
        let around = Rect::around(line.into_iter().chain(tops));
        let framed = profile
            .works
            .iter()
            .filter(|(occurrence, outline)| !(survey.is_solid(**occurrence) && outline.is_massive()));
        profile.bounds =
            framed.map(|(_, outline)| outline).fold(around, |bounds, outline| bounds.union(outline.bounds));
        Ok(profile)
    }

    fn line(&self, tolerance: f64) -> Vec<DVec2> {
        self.route
            .polyline(self.range, tolerance)
            .into_iter()
            .map(|(distance, point)| dvec2(distance, point.z))
            .collect()
    }

    fn ground_tops(&self, range: [f64; 2], columns: usize) -> Vec<Option<Top>> {
        // What reaches farthest is the terrain. A shorter thing, such as a river, counts only where that has a gap.
        let longest = self.ground.values().map(|outline| outline.bounds.size().x).fold(0.0, f64::max);
        let terrain = self.ground.values().filter(|outline| outline.bounds.size().x >= TERRAIN_SHARE * longest);
        let of_terrain = skyline(terrain.flat_map(Outline::segments), range, columns);
        let of_all = skyline(self.ground.values().flat_map(Outline::segments), range, columns);
        of_terrain.into_iter().zip(of_all).map(|(terrain, any)| terrain.or(any)).collect()
    }

    /// The top of the ground at each pixel of a plot.
    fn ground_line(&self, plot: &Plot) -> Vec<Option<Top>> {
        self.ground_tops(self.range, ((self.range[1] - self.range[0]) * plot.scale.x).max(1.0) as usize)
    }

    /// The stretch fills the frame's width, unless it would then be too high for it.
    fn plot(&self, board: &mut Board<'_>, frame: Rect, padding: f64) -> Plot {
        let length = self.range[1] - self.range[0];
        let room = (frame.size() - 2.0 * padding * DVec2::Y).max(DVec2::ONE);
        let rise = self.bounds.size().y.max(LEAST_RISE * length);
        let exaggeration = board.view.exaggerate.unwrap_or_else(|| {
            let above_the_line = |outline: &Outline| outline.bounds.size().y - self.steepest * outline.bounds.size().x;
            let has_tall_works = self.works.values().any(|outline| above_the_line(outline) > TALL_WORKS * length);
            let most = if has_tall_works { MOST_FOR_TALL_WORKS } else { MOST_EXAGGERATION };
            let fitting = (room.y / rise) / (room.x / length);
            round_exaggeration(fitting.min(STEEPEST_LOOK / self.steepest).min(most))
        });
        let across = (room.x / length).min(room.y / (self.bounds.size().y * exaggeration));
        let scale = dvec2(across, across * exaggeration);
        board.pixels_a_metre = scale.x;
        Plot { frame, centre: dvec2((self.range[0] + self.range[1]) / 2.0, self.bounds.centre().y), scale }
    }

    fn draw(&self, board: &mut Board<'_>, plot: &Plot) {
        let style = board.style;
        let count = board.drawing.marks.len();
        let placed = |outline: &Outline| -> Vec<Vec<DVec2>> {
            outline.lines.iter().map(|line| line.iter().map(|&point| plot.place(point)).collect()).collect()
        };
        let under = |line: &[DVec2]| -> Vec<DVec2> {
            let feet = [line[line.len() - 1], line[0]].map(|end| end.with_y(plot.frame.low.y));
            line.iter().copied().chain(feet).collect()
        };
        let line: Vec<DVec2> =
            self.line(LINE_TOLERANCE / plot.scale.y).into_iter().map(|point| plot.place(point)).collect();
        // A line alone is hard to see in a thumbnail, so it gets a tint unless ground or works give it body.
        let is_slight = |outline: &Outline| outline.thickness() * plot.scale.y < style.em / 2.0;
        if self.ground.is_empty() && self.works.values().all(is_slight) {
            board.drawing.fill(under(&line), tint(style.red, 0.07));
        }

        let tops = self.ground_line(plot);
        for run in tops.split(Option::is_none).filter(|run| !run.is_empty()) {
            let top: Vec<DVec2> = run.iter().flatten().map(|top| plot.place(top.point)).collect();
            board.drawing.fill(under(&top), tint(style.earth, 0.18));
        }
        for (&occurrence, outline) in &self.ground {
            let colour = standing_out(board.palette.colour(occurrence), board.view.background.is_dark());
            board.drawing.marks.push(Mark::Lines(placed(outline), style.pen(colour, 0.09)));
        }
        for (&occurrence, outline) in &self.works {
            if board.survey.is_solid(occurrence) {
                let colour = board.palette.colour(occurrence);
                let colour = if outline.is_massive() { tint(colour, SURROUNDINGS) } else { colour };
                board.drawing.marks.push(Mark::Fill(placed(outline), colour));
            }
            board
                .drawing
                .marks
                .push(Mark::Lines(placed(outline), Pen::new(tint(style.ink, 0.8), 0.8 * style.hairline())));
        }
        board.drawing.line(line, style.pen(style.red, if self.ground.is_empty() { 0.13 } else { 0.1 }));
        board.drawing.clip_since(count, plot.frame);
    }

    fn place_of(&self, plot: &Plot, distance: f64) -> DVec2 {
        plot.place(dvec2(distance, self.route.frame(distance).origin.z))
    }

    /// A cross section's letter, at whichever edge of the frame is farther from the line.
    fn draw_mark(&self, board: &mut Board<'_>, plot: &Plot, distance: f64, letter: char) {
        let style = board.style;
        let point = self.place_of(plot, distance);
        let inner = plot.frame.grown(-0.8 * style.em);
        let [edge, inwards] = if point.y > inner.centre().y { [inner.low.y, 1.0] } else { [inner.high.y, -1.0] };
        let places = (0..3).map(|row| point.with_y(edge + inwards * 1.3 * style.em * f64::from(row)));
        let is_free = |centre: &DVec2| board.drawing.is_free(Rect::centred(*centre, DVec2::splat(style.em)));
        let centre = places.into_iter().find(is_free).unwrap_or(point.with_y(edge));
        board.drawing.upright(point.x, [point.y, centre.y], Pen::new(style.blue, style.hairline()));
        badge(board, centre, letter);
    }

    /// The levels of the highest and of the lowest point.
    fn draw_extremes(&self, board: &mut Board<'_>, plot: &Plot) {
        let style = board.style;
        let line = self.line(LINE_TOLERANCE / plot.scale.y / 10.0);
        let by_level = |a: &&DVec2, b: &&DVec2| a.y.total_cmp(&b.y);
        let Some((highest, lowest)) = line.iter().max_by(by_level).zip(line.iter().min_by(by_level)) else { return };
        if (highest.y - lowest.y) * plot.scale.y < style.em {
            return;
        }
        for (point, side) in [(highest, 1.0), (lowest, -1.0)] {
            let level = (point.y + board.survey.plan.offset.z) / self.route.stationing().notation.unit();
            let text = style.callout(&fixed(level, 2), style.red);
            let place = plot.place(*point) + DVec2::Y * side * 0.65 * style.em;
            board
                .drawing
                .label(text.at(place, 0.5).kept_between(plot.frame.grown(-0.3 * style.em).across()), plot.frame);
        }
    }
}

/// The greatest usual exaggeration that is at most `most`, and at least 1.
fn round_exaggeration(most: f64) -> f64 {
    let round = round_down(most.max(1.0));
    // From 2 to 5 is a long step, which would leave over half of the frame empty.
    let between =
        [2.0, 1.5].map(|factor| factor * round).into_iter().find(|value| *value <= most && value.fract() == 0.0);
    between.unwrap_or(round)
}
