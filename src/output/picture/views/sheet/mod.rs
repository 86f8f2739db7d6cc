//! A sheet: the title, the plan, the long section, a close view and some cross sections.

mod samples;

use glam::{DVec2, dvec2};

use self::samples::Sample;
use super::axes::{length, unit_name};
use super::board::Board;
use super::furniture::Legend;
use super::{close_up, plan, profile, section};
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::output::picture::measure::route::Route;
use crate::output::picture::measure::survey::Survey;
use crate::output::picture::paper::drawing::Mark;
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::paper::text::Text;
use crate::output::picture::view::{Size, View};

/// Pixels. A smaller picture has no room for the panels.
const SMALLEST: Size = Size { width: 384, height: 216 };
/// A model is too thin for a view of all of it if it is so many times as large as its section.
const THIN: f64 = 40.0;
/// Metres. A shorter sweep that belongs to no alignment is a bar or a pipe, and no route.
const SHORTEST_ROUTE: f64 = 100.0;
/// Sections that are tried to learn how large the works are.
const SIZE_SAMPLES: u32 = 5;
/// Ems that a cross section's panel is wide at least, and the most panels.
const LEAST_PANEL: f64 = 17.0;
const MOST_SECTIONS: usize = 3;
/// Of the sheet below its title: the height of the row of sections, and the width of the close view.
const SECTIONS_HEIGHT: f64 = 0.33;
const CLOSE_UP_WIDTH: f64 = 0.36;
/// Of the height that the two share, the plan's.
const PLAN_HEIGHT: f64 = 0.46;
/// Ems. A sheet that is lower has its title on one line, and no legend.
const ROOMY: f64 = 32.0;

pub(super) fn fits(view: &View) -> bool {
    view.size.width >= SMALLEST.width && view.size.height >= SMALLEST.height
}

/// The usual width or height of the works along a stretch, whichever is greater, in metres.
fn section_size(survey: Survey<'_>, route: Route<'_>, [from, to]: [f64; 2]) -> Result<Option<f64>, Error> {
    let share = |index: u32| (f64::from(index) + 0.5) / f64::from(SIZE_SAMPLES);
    let distances: Vec<f64> = (0..SIZE_SAMPLES).map(|index| from + (to - from) * share(index)).collect();
    let samples = samples::cuts(survey, route, &distances, None)?;
    let mut sizes: Vec<f64> = samples.iter().map(|sample| sample.cut.works.size().max_element()).collect();
    sizes.sort_by(f64::total_cmp);
    Ok(sizes.get(sizes.len() / 2).copied())
}

/// Whether the works would be a mere line, or a speck, in a view of the whole model.
pub(super) fn is_too_thin(survey: Survey<'_>, route: Route<'_>) -> Result<bool, Error> {
    let plan = survey.plan;
    let range @ [from, to] = route.occupied(plan);
    if route.0.global_id.is_none() && to - from < SHORTEST_ROUTE {
        return Ok(false);
    }
    let whole = plan.occurrences.iter().fold(Bounds::EMPTY, |whole, one| whole.union(plan.rough_bounds(one)));
    let span = whole.size().length();
    Ok(match section_size(survey, route, range)? {
        Some(size) => span > THIN * size,
        // Things that only stand beside the line, such as signals, are specks if they lie far apart.
        None => plan.occurrences.iter().all(|one| THIN * plan.rough_bounds(one).size().length() < span),
    })
}

/// Metres of the model in a pixel of a cross section, roughly.
pub(super) fn pixel_size(survey: Survey<'_>, view: &View) -> Result<f64, Error> {
    let route = Route::require(survey.plan, view.alignment.as_deref())?;
    let size = section_size(survey, route, route.stretch(survey.plan, view.from, view.to)?)?;
    Ok(size.unwrap_or(f64::MAX) / (f64::from(view.size.width) / MOST_SECTIONS as f64))
}

pub(super) fn lay_out(board: &mut Board<'_>) -> Result<(), Error> {
    let Board { survey, view, style, .. } = *board;
    if !fits(view) {
        let Size { width, height } = SMALLEST;
        return Err(Error::Usage(format!("`Viewpoint::Sheet` needs a picture of at least {width}x{height} pixels")));
    }
    let route = Route::require(survey.plan, view.alignment.as_deref())?;
    let range = route.stretch(survey.plan, view.from, view.to)?;
    let is_roomy = board.page.size().y >= ROOMY * style.em;
    let gap = if is_roomy { 0.9 } else { 0.4 } * style.em;
    let mut area = board.page.grown(-gap - 0.3 * style.em).rounded();

    let most = ((area.size().x / (LEAST_PANEL * style.em)) as usize).clamp(1, MOST_SECTIONS);
    let tried = samples::cuts(survey, route, &samples::candidates(survey, route, range), view.width)?;
    let mut sections = samples::distinct(survey, tried, most);
    let typical = sections.first().map(|typical| (typical.distance, typical.cut.works.size().x));
    sections.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let marks: Vec<(f64, char)> = sections.iter().map(|sample| sample.distance).zip('A'..).collect();

    title(board, &mut area, route, range, is_roomy, sections.is_empty());
    area.take_top(gap / 2.0);
    if is_roomy {
        let shown = |sample: &Sample| -> Vec<usize> {
            let outlines = sample.cut.outlines.iter().filter(|(_, outline)| outline.bounds.overlaps(sample.cut.works));
            outlines.map(|(&occurrence, _)| occurrence).collect()
        };
        let entries = board.palette.legend(sections.iter().flat_map(shown));
        Legend::new(board, &entries, area.across(), 1).draw(board, &mut area);
    }
    let Panels { mut plan, profile, close_up, sections: panels } = Panels::new(area, sections.len(), gap);

    board.heading(&mut plan, "Plan", &[]);
    plan::panel(board, plan, route, range, typical.map_or(0.0, |(_, width)| width), &marks);
    profile::panel(board, profile, route, range, "Long section", &marks)?;
    let opened = sections.iter().zip(&marks).find(|(sample, _)| Some(sample.distance) == typical.map(|(at, _)| at));
    if let Some((mut frame, (Sample { distance, cut }, (_, letter)))) = close_up.zip(opened) {
        let notation = route.stationing().notation;
        let stretch = length((close_up::length(cut) / notation.unit()).round().max(1.0) * notation.unit(), notation)
            .replace(".00", "");
        board.heading(
            &mut frame,
            "Close view",
            &[format!("{stretch} on from section {letter}"), format!("from {letter}")],
        );
        close_up::panel(board, frame, route, *distance, cut)?;
    }
    for ((Sample { distance, cut }, mut panel), (_, letter)) in sections.into_iter().zip(panels).zip(marks) {
        let mut heading = panel.take_top(1.5 * style.em);
        let corner = heading.take_left(1.5 * style.em);
        plan::badge(board, corner.centre() + dvec2(-0.15, 0.1) * style.em, letter);
        let unit = unit_name(route.stationing().notation);
        let notes = [format!("levels and offsets in {unit}"), format!("in {unit}")];
        board.heading(&mut heading, &format!("Section at {}", route.stationing().short_label(distance)), &notes);
        section::panel(board, panel, route, distance, cut);
    }
    if view.bare {
        board.drawing.marks.retain(|mark| !matches!(mark, Mark::Text(_)));
    }
    Ok(())
}

/// Where each part of a sheet goes, with its heading.
struct Panels {
    plan: Rect,
    profile: Rect,
    close_up: Option<Rect>,
    sections: Vec<Rect>,
}

impl Panels {
    fn new(mut area: Rect, section_count: usize, gap: f64) -> Self {
        let DVec2 { x: width, y: height } = area.size();
        let is_upright = width < height;
        let mut sections = Vec::new();
        let mut close_up = None;
        if section_count > 1 || section_count == 1 && is_upright {
            let mut row = area.take_bottom(if is_upright { 0.7 } else { 1.0 } * SECTIONS_HEIGHT * height);
            area.take_bottom(gap / 2.0);
            let each = (width + gap) / section_count as f64 - gap;
            for _ in 0..section_count {
                sections.push(row.take_left(each));
                row.take_left(gap);
            }
        }
        if section_count > 0 && is_upright {
            close_up = Some(area.take_bottom(area.size().y / 3.0));
            area.take_bottom(gap / 2.0);
        } else if section_count > 0 {
            let mut column = area.take_right(CLOSE_UP_WIDTH * width);
            area.take_right(gap);
            // A lone section stands below the close view, and leaves the whole height to the plan and the long section.
            if section_count == 1 {
                sections.push(column.take_bottom((1.0 - PLAN_HEIGHT) * height - gap / 2.0));
                column.take_bottom(gap / 2.0);
            }
            close_up = Some(column);
        }
        let plan = area.take_top(PLAN_HEIGHT * area.size().y);
        area.take_top(gap / 2.0);
        Self { plan, profile: area, close_up, sections }
    }
}

/// The project and the alignment on the left, and the facts on the right. The area keeps the rest.
fn title(
    board: &mut Board<'_>,
    area: &mut Rect,
    route: Route<'_>,
    [from, to]: [f64; 2],
    is_roomy: bool,
    has_no_section: bool,
) {
    let style = board.style;
    let plan = board.survey.plan;
    let stationing = route.stationing();
    let mut names: Vec<&str> = plan.project_name.as_deref().map(str::trim).into_iter().chain(route.title()).collect();
    names.dedup();
    let name = if names.is_empty() { "Unnamed project".to_owned() } else { names.join(" · ") };

    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let declared = plan.alignments.iter().filter(|alignment| alignment.global_id.is_some()).count();
    let is_stretch = board.view.from.is_some() || board.view.to.is_some();
    let contents = match plan.elements.len() {
        0 => format!("{}, no bodies", counted(declared, "alignment")),
        _ if has_no_section && is_stretch => "nothing to cut in this stretch".to_owned(),
        count => counted(count, "element"),
    };
    let stations = format!("{} to {}", stationing.short_label(from), stationing.short_label(to));
    let whole_length = length(to - from, stationing.notation);

    let strip = area.take_top(if is_roomy { 2.5 } else { 1.5 } * style.em);
    let y = strip.centre().y + 0.1 * style.em;
    let large = if is_roomy { 1.75 } else { 1.15 } * style.em;
    let name = Text::new(&name, large, style.ink).bold();
    // The facts give way to the name, but always keep the length and a third of the room.
    let room = (strip.size().x - name.width() - style.em).max(strip.size().x * 0.6);
    let forms =
        [format!("{whole_length} · {stations} · {contents}"), format!("{whole_length} · {contents}"), whole_length];
    let facts = forms.map(|words| Text::new(&words, if is_roomy { 1.3 * style.em } else { style.small_em }, style.ink));
    let facts = facts.iter().find(|facts| facts.width() <= room).unwrap_or(&facts[2]).clone();
    board.drawing.text(name.within(strip.size().x - facts.width() - style.em).at(dvec2(strip.low.x, y), 0.0));
    board.drawing.text(facts.at(dvec2(strip.high.x, y), 1.0));
    board.drawing.rule(strip.across(), strip.low.y, style.pen(style.ink, 2.0 * style.hairline() / style.em));
}
