//! Chooses the cross sections of a sheet: the typical one, and those that differ most from it.

use std::collections::BTreeSet;

use crate::base::error::Error;
use crate::output::picture::measure::cut::Cut;
use crate::output::picture::measure::route::Route;
use crate::output::picture::measure::skyline::skyline;
use crate::output::picture::measure::survey::Survey;
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::views::axes::round_stations;

/// Round stations that are tried, at most; and places at which something stands, such as a pier.
const ROUND_STATIONS: f64 = 30.0;
const PLACES: usize = 6;
/// Metres that a thing must be high to deserve a section of its own.
const LEAST_STANDING: f64 = 2.0;
/// Offsets at which the tops and the undersides of two sections are compared.
const COLUMNS: usize = 96;
/// Sections whose outlines lie nearer than this share of their size, on average, look the same.
const ALIKE: f64 = 0.002;
/// A column that only one of two sections has counts as so large a share of their size.
const MISSING: f64 = 0.1;
/// So much is added where one cuts a kind of element that the other does not, such as a sleeper in its ballast.
const OTHER_KINDS: f64 = 2.0 * ALIKE;

pub(super) struct Sample {
    pub distance: f64,
    pub cut: Cut,
}

/// The sections at some distances that have any works, within a `width` if there is one.
pub(super) fn cuts(
    survey: Survey<'_>,
    route: Route<'_>,
    distances: &[f64],
    width: Option<f64>,
) -> Result<Vec<Sample>, Error> {
    let mut samples = Vec::new();
    for &distance in distances {
        let cut = Cut::at(survey, route, distance)?;
        if !cut.works.is_empty() && !cut.framed(survey, width).is_empty() {
            samples.push(Sample { distance, cut });
        }
    }
    Ok(samples)
}

/// The distances that are worth a try.
pub(super) fn candidates(survey: Survey<'_>, route: Route<'_>, range @ [from, to]: [f64; 2]) -> Vec<f64> {
    let mut distances = round_stations(route, range, (to - from) / ROUND_STATIONS);
    // The tallest of the elements that stand at one station, which a round station would mostly miss.
    let plan = survey.plan;
    let mut standing = Vec::new();
    for element in &plan.elements {
        if let Some([start, end]) = element.stations.filter(|&[start, _]| start > from && start < to) {
            let heights =
                plan.occurrences[element.occurrences.clone()].iter().map(|one| plan.rough_bounds(one).size().y);
            let height = heights.fold(0.0, f64::max);
            if height > (end - start).max(LEAST_STANDING) {
                standing.push((height, (start + end) / 2.0));
            }
        }
    }
    standing.sort_by(|a, b| b.0.total_cmp(&a.0));
    distances.extend(standing.into_iter().take(PLACES).map(|(_, distance)| distance));
    // An end shows less than the run of the works does.
    distances.retain(|&distance| distance > from && distance < to);
    distances.sort_by(f64::total_cmp);
    distances.dedup();
    distances
}

/// Up to `most` samples that differ from one another. The first is the most typical.
pub(super) fn distinct(survey: Survey<'_>, samples: Vec<Sample>, most: usize) -> Vec<Sample> {
    let all = samples.iter().fold(Rect::EMPTY, |all, sample| all.union(sample.cut.works));
    let shapes: Vec<Vec<Option<f64>>> = samples.iter().map(|sample| shape(survey, &sample.cut, all)).collect();
    let kinds_of = |cut: &Cut| -> BTreeSet<&str> {
        let near = cut.outlines.iter().filter(|(_, outline)| outline.bounds.overlaps(cut.works));
        near.map(|(&occurrence, _)| survey.element_of(occurrence).ifc_type.as_str()).collect()
    };
    let kinds: Vec<BTreeSet<&str>> = samples.iter().map(|sample| kinds_of(&sample.cut)).collect();
    let apart = |a: usize, b: usize| {
        let size = samples[a].cut.works.size().min(samples[b].cut.works.size()).max_element();
        let gaps = shapes[a].iter().zip(&shapes[b]).filter_map(|pair| match pair {
            (Some(one), Some(other)) => Some((one - other).abs() / size),
            (None, None) => None,
            _ => Some(MISSING),
        });
        let (sum, count) = gaps.fold((0.0, 0), |(sum, count), gap| (sum + gap, count + 1));
        sum / f64::from(count.max(1)) + if kinds[a] == kinds[b] { 0.0 } else { OTHER_KINDS }
    };

    // The typical one is the nearest to all the others. Among equals, it is the nearest to the middle.
    let mut order: Vec<usize> = (0..samples.len()).collect();
    order.sort_by_key(|index| index.abs_diff(samples.len() / 2));
    let total = |one: usize| ((0..samples.len()).map(|other| apart(one, other)).sum::<f64>() / ALIKE).round();
    let mut chosen: Vec<usize> =
        order.iter().copied().min_by(|&a, &b| total(a).total_cmp(&total(b))).into_iter().collect();
    // Each next one is the farthest from all that are chosen.
    while chosen.len() < most {
        let novelty = |one: usize| chosen.iter().map(|&other| apart(one, other)).fold(f64::MAX, f64::min);
        let novel = order.iter().copied().filter(|&one| novelty(one) > ALIKE);
        let Some(next) = novel.max_by(|&a, &b| novelty(a).total_cmp(&novelty(b))) else { break };
        chosen.push(next);
    }
    let mut samples: Vec<Option<Sample>> = samples.into_iter().map(Some).collect();
    chosen.into_iter().filter_map(|index| samples[index].take()).collect()
}

/// The heights of a section's top across some offsets, and then the depths of its underside.
fn shape(survey: Survey<'_>, cut: &Cut, across: Rect) -> Vec<Option<f64>> {
    let side = |sign: f64| {
        let outlines = cut.outlines.iter().filter(|(occurrence, _)| cut.is_work(survey, **occurrence));
        let segments = outlines.flat_map(|(_, outline)| outline.segments());
        let tops = skyline(segments.map(|ends| ends.map(|end| end.with_y(sign * end.y))), across.across(), COLUMNS);
        tops.into_iter().map(|top| top.map(|top| top.point.y))
    };
    side(1.0).chain(side(-1.0)).collect()
}
