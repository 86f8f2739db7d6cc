//! Makes tagged points follow their guide curves, by adding rings between two sections.
//!
//! Without a guide a point moves in a line from one section to the next, in the moving frame. A guide adds its own
//! *departure* from such a line. That is zero at both sections, so they stay as they were authored:
//!
//! ```text
//!            . - guide - .
//!        . '       |       ' .
//!      o - - - departure - - - o      the point's path = its line + the guide's departure
//!   section                 section
//! ```

use glam::DVec3;

use super::budget::Budget;
use super::course::Course;
use super::leg::Leg;
use super::sections::{End, Source};
use crate::base::diagnostic::{COARSEST_JUDGED, Fault, Outcome, fault};
use crate::base::figure::Figure;
use crate::base::limits::Meter;
use crate::geometry::solid::{GuidePath, Sweep};

/// A stretch shorter than this, in metres, is not divided further: the guide jumps there.
const SHORTEST: f64 = 1e-3;
/// Shares of a stretch at which a guide is compared with its chord. The middle comes first, as it fails most often.
const SAMPLES: [f64; 5] = [0.5, 0.1, 0.3, 0.7, 0.9];
/// The share of the allowed error that a sample may show, which allows for a peak between two samples.
const MARGIN: f64 = 0.9;
/// Work charged for each piece of a guide on another basis, all of which are searched for the nearest point.
const STEPS_A_GUIDE_PIECE: usize = 16;
/// Work charged for sampling one guide over one stretch.
const STEPS_A_TEST: usize = 200;
/// Work charged for each point of an added ring, in proportion to its memory.
const STEPS_A_POINT: usize = 3;

/// How strongly one point of a leg follows one guide: fully at its tagged corner, and less along the edges beside it.
pub(super) struct Pull {
    point: usize,
    guide: usize,
    weight: f64,
    /// Whether the start and the end section have this very corner.
    is_authored: [bool; 2],
}

/// For each point of an outline, the guides that pull at it with their weights.
fn pulls_on(sweep: &Sweep, end: &End<'_>) -> Vec<Vec<(usize, f64)>> {
    let mut pulls = vec![Vec::new(); end.outline.points.len()];
    for (index, part) in end.profile.loops.iter().enumerate() {
        let points = &end.outline.loops[index].points;
        let count = points.len();
        let corners = part.corners.len();
        let point_of = |corner: usize| end.outline.point_of_corner(index, corner % corners);
        for (corner, tag) in part.tags.iter().enumerate() {
            // The guides are sorted by tag.
            let guide = tag.as_ref().and_then(|tag| sweep.guides.binary_search_by(|guide| guide.tag.cmp(tag)).ok());
            let Some(guide) = guide else { continue };

            // The weight falls from 1 at the corner to 0 at its neighbours, so a curved edge follows its two ends.
            let at = point_of(corner);
            let chords_ahead = ((point_of(corner + 1) + count - at) % count).max(1);
            let chords_back = (at + count - point_of(corner + corners - 1)) % count;
            let mut pull = |point: usize, steps: usize, chords: usize| {
                pulls[points.start + point % count].push((guide, 1.0 - steps as f64 / chords as f64));
            };
            (0..chords_ahead).for_each(|steps| pull(at + steps, steps, chords_ahead));
            (1..chords_back).for_each(|steps| pull(at + count - steps, steps, chords_back));
        }
    }
    pulls
}

/// The pulls on the points of a leg. Each point takes those of its source in one of the two sections.
pub(super) fn pulls(sweep: &Sweep, ends: &[End<'_>; 2], sources: &[Source]) -> Vec<Pull> {
    let by_side = [pulls_on(sweep, &ends[0]), pulls_on(sweep, &ends[1])];
    let mut pulls = Vec::new();
    for (point, source) in sources.iter().enumerate() {
        let [at_start, at_end] = [0, 1].map(|side| source[side].map_or(&[][..], |i| &by_side[side][i]));
        // Where a line branches, the section that has it as a point of its own names its guide.
        let starts_alike = |other: usize| sources.get(other).is_some_and(|other| other[0] == source[0]);
        let branches = starts_alike(point.wrapping_sub(1)) || starts_alike(point + 1);
        let chosen = if at_start.is_empty() || branches && !at_end.is_empty() { at_end } else { at_start };
        for &(guide, weight) in chosen {
            let is_authored = [at_start, at_end].map(|pulls| pulls.contains(&(guide, 1.0)));
            pulls.push(Pull { point, guide, weight, is_authored });
        }
    }
    pulls
}

/// Divides a leg into legs that are short enough to follow the guides in straight lines.
pub(super) fn follow(
    sweep: &Sweep,
    mut leg: Leg,
    pulls: &[Pull],
    budget: &Budget,
    meter: &Meter,
    notes: &mut Vec<Fault>,
) -> Outcome<Vec<Leg>> {
    let courses = courses(sweep, &leg, pulls, budget.tolerance, meter, notes)?;

    // A ring stands at each corner of a guide, since halving would only close in on it. Those too near an end or
    // each other would make slivers.
    let mut corners: Vec<f64> = courses.iter().flatten().flat_map(Course::corners).collect();
    corners.retain(|&station| station > leg.start + budget.weld && station < leg.end - budget.weld);
    corners.sort_by(f64::total_cmp);
    corners.dedup_by(|next, last| *next - *last < budget.weld);

    // Between corners the guides are smooth, and more rings stand where they curve.
    let mut stations = vec![leg.start];
    for end in corners.into_iter().chain([leg.end]) {
        divide(&courses, end, budget.guides, meter, &mut stations)?;
    }

    // Each ring starts from the undivided leg, so that departures do not add up.
    meter.spend(stations.len() * STEPS_A_POINT * leg.from.len())?;
    let linear = leg.clone();
    let mut legs = Vec::with_capacity(stations.len());
    for &station in &stations[1..stations.len() - 1] {
        let departure = |course: &Option<Course<'_>>| course.as_ref().map_or(DVec3::ZERO, |c| c.departure(station));
        let departures: Vec<DVec3> = courses.iter().map(departure).collect();
        let mut ring = linear.ring_at(station);
        for pull in pulls {
            ring[pull.point] += departures[pull.guide] * pull.weight;
        }
        legs.push(leg.split_off_start(station, ring));
    }
    legs.push(leg);
    Ok(legs)
}

/// The course of each of the sweep's guides; `None` for one that pulls at nothing here, or cannot be followed.
fn courses<'a>(
    sweep: &'a Sweep,
    leg: &Leg,
    pulls: &[Pull],
    tolerance: f64,
    meter: &Meter,
    notes: &mut Vec<Fault>,
) -> Outcome<Vec<Option<Course<'a>>>> {
    let mut courses = Vec::new();
    for (index, guide) in sweep.guides.iter().enumerate() {
        let search = match &guide.path {
            GuidePath::Apart(curve) => STEPS_A_GUIDE_PIECE * curve.pieces().len(),
            GuidePath::Beside(..) => 1,
        };
        meter.spend(pulls.len() + search)?;
        let mut own = pulls.iter().filter(|pull| pull.guide == index).peekable();
        if own.peek().is_none() {
            courses.push(None);
            continue;
        }

        let tag = &guide.tag;
        let id = guide.id;
        let Some(course) = Course::new(guide, &sweep.track, leg) else {
            let fault =
                fault!(GuideCurve, sweep.id, "guide #{id} never meets the section plane; point '{tag}' moves linearly");
            notes.push(fault.at_station(leg.start));
            courses.push(None);
            continue;
        };
        let allowed = tolerance.min(COARSEST_JUDGED);
        if let Some((miss, station)) = worst_miss(&course, leg, own).filter(|(miss, _)| *miss > allowed) {
            let fault = fault!(
                GuideCurve,
                sweep.id,
                "point '{tag}' is {miss:.4} m from guide #{id}, allowed is {allowed} m; the section wins there",
                allowed = Figure(allowed)
            );
            notes.push(fault.at_station(station));
        }
        courses.push(Some(course));
    }
    Ok(courses)
}

/// The most metres by which a tagged corner of either section misses its guide, and the station of that section.
fn worst_miss<'p>(course: &Course<'_>, leg: &Leg, pulls: impl Iterator<Item = &'p Pull>) -> Option<(f64, f64)> {
    let rings = [&leg.from, &leg.to];
    let stations = [leg.start, leg.end];
    let misses = pulls.flat_map(|pull| {
        let authored_sides = (0..2).filter(|&side| pull.is_authored[side]);
        authored_sides.map(|side| (course.miss(side, rings[side][pull.point]), stations[side]))
    });
    misses.max_by(|a, b| a.0.total_cmp(&b.0))
}

/// Extends `stations` up to `end`, so that every guide is straight within `error` metres between neighbours.
fn divide(courses: &[Option<Course<'_>>], end: f64, error: f64, meter: &Meter, stations: &mut Vec<f64>) -> Outcome<()> {
    let start = stations[stations.len() - 1];
    meter.spend(STEPS_A_TEST * courses.len())?;
    let is_straight = |course: &Course<'_>| {
        let first = course.departure(start);
        let last = course.departure(end);
        let off_chord = |share: f64| course.departure(start + (end - start) * share).distance(first.lerp(last, share));
        SAMPLES.into_iter().all(|share| off_chord(share) <= MARGIN * error)
    };
    if end - start < SHORTEST || courses.iter().flatten().all(is_straight) {
        stations.push(end);
        return Ok(());
    }
    // The first half leaves the middle as the latest station, from which the second goes on.
    divide(courses, (start + end) / 2.0, error, meter, stations)?;
    divide(courses, end, error, meter, stations)
}
