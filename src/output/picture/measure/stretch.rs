//! What lies between two stations.

use glam::DVec3;

use super::cut::cut;
use super::route::{CORRIDOR, Route};
use super::survey::Survey;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::geometry::curve::Frame;

/// A stretch is followed by so many chords.
const CHORDS: usize = 64;

/// Points that outline the occurrences that count, between two stations.
pub(crate) fn outline(
    survey: Survey<'_>,
    route: Route<'_>,
    [from, to]: [f64; 2],
    counts: impl Fn(usize) -> bool + Sync,
) -> Result<Vec<DVec3>, Error> {
    let step = (to - from) / CHORDS as f64;
    let frames: Vec<Frame> = (0..=CHORDS).map(|index| route.frame(from + step * index as f64).plumb()).collect();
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
    // A straight sweep has no vertex between its ends.
    for frame in [frames[0], frames[CHORDS / 2], frames[CHORDS]] {
        let cut = cut(survey, frame)?;
        points.extend(cut.points(&counts).filter(|&point| frame.to_local(point).y.abs() <= 2.0 * CORRIDOR));
    }
    Ok(points)
}
