//! A sheet: the title, the plan, the long section, a close view and some cross sections.

mod panels;
mod samples;
mod title;

use glam::dvec2;

use self::panels::Panels;
use self::samples::Sample;
use self::title::title;
use super::axes::{length, unit_name};
use super::board::Board;
use super::furniture::Legend;
use super::{close_up, plan, profile, section};
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::output::picture::measure::route::Route;
use crate::output::picture::measure::survey::Survey;
use crate::output::picture::view::{Size, View};
use crate::tessellate::plan::MeshPlan;

/// Pixels. A smaller picture has no room for the panels.
const SMALLEST: Size = Size { width: 384, height: 216 };
/// A model is too thin for a view of all of it if it is so many times as large as its section.
const THIN: f64 = 40.0;
/// Metres. A shorter sweep that belongs to no alignment is a bar or a pipe, and no route.
const SHORTEST_ROUTE: f64 = 100.0;
/// A sweep that is so many times as long as the alignment is not set out from it.
const FAR_LONGER: f64 = 4.0;
/// The close view is not of a section that another is so many times as wide as.
const SLIGHT: f64 = 4.0;
/// Sections that are tried to learn how large the works are.
const SIZE_SAMPLES: u32 = 5;
/// Ems that a cross section's panel is wide at least, and the most panels.
const LEAST_PANEL: f64 = 17.0;
const MOST_SECTIONS: usize = 3;
/// Ems. A sheet that is lower has its title on one line, and no legend.
const ROOMY: f64 = 32.0;

pub(super) fn fits(view: &View) -> bool {
    view.size.width >= SMALLEST.width && view.size.height >= SMALLEST.height
}

/// The line that a sheet follows. That is the view's, unless the view leaves it open and the works run far beyond the
/// model's alignment, along a curve of their own.
fn route<'a>(plan: &'a MeshPlan, view: &View) -> Result<Route<'a>, Error> {
    let usual = Route::require(plan, view.alignment.as_deref())?;
    let is_open = view.alignment.is_none() && view.from.is_none() && view.to.is_none();
    let length = |[from, to]: [f64; 2]| to - from;
    let swept = plan.alignments.iter().find(|alignment| alignment.global_id.is_none()).map(Route);
    let is_far_longer = |swept: &Route<'_>| length(swept.occupied(plan)) > FAR_LONGER * length(usual.range());
    Ok(swept.filter(|swept| is_open && is_far_longer(swept)).unwrap_or(usual))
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
pub(super) fn is_too_thin(survey: Survey<'_>, view: &View) -> Result<bool, Error> {
    let plan = survey.plan;
    let route = route(plan, view)?;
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
    let route = route(survey.plan, view)?;
    let size = section_size(survey, route, route.stretch(survey.plan, view.from, view.to)?)?;
    Ok(size.unwrap_or(f64::MAX) / (f64::from(view.size.width) / MOST_SECTIONS as f64))
}

pub(super) fn lay_out(board: &mut Board<'_>) -> Result<(), Error> {
    let Board { survey, view, style, .. } = *board;
    if !fits(view) {
        let Size { width, height } = SMALLEST;
        return Err(Error::Usage(format!("`Viewpoint::Sheet` needs a picture of at least {width}x{height} pixels")));
    }
    let route = route(survey.plan, view)?;
    let range = route.stretch(survey.plan, view.from, view.to)?;
    let is_roomy = board.page.size().y >= ROOMY * style.em;
    let gap = if is_roomy { 0.9 } else { 0.4 } * style.em;
    let mut area = board.page.grown(-gap - 0.3 * style.em).rounded();

    let most = ((area.size().x / (LEAST_PANEL * style.em)) as usize).clamp(1, MOST_SECTIONS);
    let tried = samples::cuts(survey, route, &samples::candidates(survey, route, range), view.width)?;
    let mut sections = samples::distinct(survey, tried, most);
    // A marker that stands at every round station is typical, but is not what the model is about.
    let widest = sections.iter().map(|sample| sample.cut.works.size().x).fold(0.0, f64::max);
    let typical = sections
        .iter()
        .find(|sample| SLIGHT * sample.cut.works.size().x >= widest)
        .map(|typical| (typical.distance, typical.cut.works.size().x));
    sections.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let marks: Vec<(f64, char)> = sections.iter().map(|sample| sample.distance).zip('A'..).collect();

    title(board, &mut area, route, range, is_roomy);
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
        let stretch = length((close_up::length(cut) / notation.unit()).round().max(1.0) * notation.unit(), notation);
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
        board.drawing.remove_text();
    }
    Ok(())
}
