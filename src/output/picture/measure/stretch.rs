//! What lies between two stations.

use glam::DVec3;

use super::cut::Cut;
use super::route::{CORRIDOR, Route};
use super::survey::Survey;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::geometry::curve::Frame;

/// A stretch is followed by so many chords.
const CHORDS: usize = 64;
/// Metres at each end of a stretch, or a hundredth of it if that is less, that do not count as within it. What ends
/// at the first station still reaches past it, where its end leans with the gradient.
const THRESHOLD: f64 = 0.25;

/// Points that outline the occurrences that count, between two distances. None if the stretch holds nothing of them.
pub(crate) fn outline(
    survey: Survey<'_>,
    route: Route<'_>,
    [from, to]: [f64; 2],
    counts: impl Fn(usize) -> bool + Sync,
) -> Result<Vec<DVec3>, Error> {
    let threshold = THRESHOLD.min((to - from) / 100.0);
    let step = (to - from - 2.0 * threshold) / CHORDS as f64;
    let frame = |index: usize| route.frame(from + threshold + step * index as f64).plumb();
    let frames: Vec<Frame> = (0..=CHORDS).map(frame).collect();

    // The vertices that lie near a chord, and between the planes at its ends.
    let reach = DVec3::new(CORRIDOR + step, CORRIDOR + step, f64::INFINITY);
    let surroundings = |frame: &Frame| Bounds { low: frame.origin - reach, high: frame.origin + reach };
    let selected = survey.select(|occurrence, corners| {
        let bounds = Bounds::around(corners);
        frames.iter().any(|frame| surroundings(frame).overlaps(bounds)) && counts(occurrence)
    });
    let mut points = survey.framing_points(&selected)?;
    points.retain(|&point| {
        frames.windows(2).any(|ends| {
            point.truncate().distance_squared(ends[0].origin.truncate()) <= reach.x * reach.x
                && ends[0].to_local(point).x >= 0.0
                && ends[1].to_local(point).x <= 0.0
        })
    });

    // A straight sweep has no vertex between its ends. The sections at the ends are moved out to the very stations.
    for (index, shift) in [(0, -threshold), (CHORDS / 2, 0.0), (CHORDS, threshold)] {
        let cut = Cut::through(survey, frames[index])?;
        let outlines = cut.outlines.iter().filter(|(occurrence, _)| counts(**occurrence));
        let near =
            outlines.flat_map(|(_, outline)| outline.lines.iter().flatten()).filter(|at| at.x.abs() <= 2.0 * CORRIDOR);
        points.extend(near.map(|&point| cut.to_model(point) + shift * cut.frame.ahead()));
    }
    Ok(points)
}
