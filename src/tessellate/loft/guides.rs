//! Makes tagged points follow their guide curves, by adding rings between two sections.

use glam::DVec3;

use super::sections::End;
use super::{Budget, Leg};
use crate::base::diagnostic::{Fault, Outcome, fault};
use crate::base::limits::Meter;
use crate::geometry::curve::{Frame, Track};
use crate::geometry::solid::{Guide, GuidePath, Sweep};

/// A stretch shorter than this, in metres, is not divided further: the guide jumps there.
const SHORTEST: f64 = 1e-3;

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
        let (points, corners) = (&end.outline.loops[index].points, part.corners.len());
        for (corner, tag) in part.tags.iter().enumerate() {
            let Some(guide) = tag.as_ref().and_then(|tag| sweep.guides.binary_search_by(|g| g.tag.cmp(tag)).ok())
            else {
                continue;
            };
            let (at, count) = (end.outline.point_of_corner(index, corner), points.len());
            let ahead = (end.outline.point_of_corner(index, (corner + 1) % corners) + count - at) % count;
            let back = (at + count - end.outline.point_of_corner(index, (corner + corners - 1) % corners)) % count;
            let along = (0..ahead.max(1))
                .map(|k| (at + k, k, ahead.max(1)))
                .chain((1..back).map(|k| (at + count - k, k, back)));
            along.for_each(|(i, k, chords)| {
                pulls[points.start + i % count].push((guide, 1.0 - k as f64 / chords as f64))
            });
        }
    }
    pulls
}

pub(super) fn pulls(sweep: &Sweep, ends: &[End<'_>; 2], sources: &[[Option<usize>; 2]]) -> Vec<Pull> {
    let by_side = [pulls_on(sweep, &ends[0]), pulls_on(sweep, &ends[1])];
    let mut pulls = Vec::new();
    for (point, source) in sources.iter().enumerate() {
        let own = [0, 1].map(|side| source[side].map_or(&[][..], |i| &by_side[side][i]));
        // Where a line branches, the section that has it as a point of its own names its guide.
        let is_shared =
            [point.wrapping_sub(1), point + 1].iter().any(|&i| sources.get(i).is_some_and(|s| s[0] == source[0]));
        let chosen = own[usize::from(own[0].is_empty() || is_shared && !own[1].is_empty())];
        let is_authored = |guide: usize| own.map(|pulls| pulls.contains(&(guide, 1.0)));
        pulls.extend(chosen.iter().map(|&(guide, weight)| Pull {
            point,
            guide,
            weight,
            is_authored: is_authored(guide),
        }));
    }
    pulls
}

/// The station of `curve`, near `guess`, that lies in the plane across a frame.
fn cut(curve: &Track, frame: Frame, mut guess: f64) -> Option<f64> {
    for _ in 0..40 {
        let piece = curve.piece_at(guess);
        let (off, rate) =
            ((piece.point(guess) - frame.origin).dot(frame.ahead()), piece.velocity(guess).dot(frame.ahead()));
        if off.abs() < 1e-7 {
            return Some(guess);
        } else if rate.abs() < 1e-3 {
            return None;
        }
        guess -= off / rate;
    }
    None
}

/// One guide between two sections.
struct Course<'a> {
    guide: &'a Guide,
    track: &'a Track,
    stations: [f64; 2],
    /// The guide's own stations at the two sections.
    cuts: [f64; 2],
    /// Its points there, in the moving frame.
    ends: [DVec3; 2],
}

impl<'a> Course<'a> {
    fn new(guide: &'a Guide, track: &'a Track, leg: &Leg) -> Option<Self> {
        let stations = [leg.start, leg.end];
        let mut course = Self { guide, track, stations, cuts: stations, ends: [DVec3::ZERO; 2] };
        if let GuidePath::Apart(curve) = &guide.path {
            let [first, last] = stations
                .map(|station| course.frame(station))
                .map(|f| cut(curve, f, curve.nearest(f.origin, curve.start())));
            course.cuts = [first?, last?];
        }
        course.ends = [course.point(leg.start)?, course.point(leg.end)?];
        Some(course)
    }

    /// At the two sections, the frame on the side of the leg.
    fn frame(&self, station: f64) -> Frame {
        self.frame_of(self.track, station)
    }

    fn frame_of(&self, track: &Track, station: f64) -> Frame {
        let inside = 1e-4f64.min((self.stations[1] - self.stations[0]) / 4.0);
        track.piece_at(station.clamp(self.stations[0] + inside, self.stations[1] - inside)).frame(station)
    }

    fn share(&self, station: f64) -> f64 {
        (station - self.stations[0]) / (self.stations[1] - self.stations[0])
    }

    fn point(&self, station: f64) -> Option<DVec3> {
        let frame = self.frame(station);
        Some(
            frame.to_local(match &self.guide.path {
                GuidePath::Beside(basis, offsets) => {
                    let base = self.frame_of(basis, station);
                    base.origin + offsets.at(station).vector(base)
                }
                GuidePath::Apart(curve) => {
                    curve
                        .frame(cut(curve, frame, self.cuts[0] + (self.cuts[1] - self.cuts[0]) * self.share(station))?)
                        .origin
                }
            }),
        )
    }

    /// How far a point of the start or end section is from the guide. A skewed or plumb section meets the guide a
    /// little ahead of its station or behind it.
    fn miss(&self, side: usize, point: DVec3) -> f64 {
        let (station, end) = (self.stations[side], self.ends[side]);
        let (abreast, placed) = (station + point.x - end.x, self.frame(station).to_world(point));
        let there = self.point(abreast).map(|on_guide| self.frame(abreast).to_world(on_guide).distance(placed));
        there.unwrap_or(f64::INFINITY).min(end.distance(point))
    }

    /// How far the guide is from the straight line between its ends. Adding this to a point that moves linearly
    /// follows the guide, and blends any difference at the sections away.
    fn departure(&self, station: f64) -> DVec3 {
        self.point(station).map_or(DVec3::ZERO, |point| point - self.ends[0].lerp(self.ends[1], self.share(station)))
    }

    /// Stations at which the guide may change course.
    fn corners(&self) -> Vec<f64> {
        let ([start, end], [first, last]) = (self.stations, self.cuts);
        let curve = match &self.guide.path {
            GuidePath::Beside(_, offsets) => return offsets.stations_within(start, end).collect(),
            GuidePath::Apart(curve) => curve,
        };
        let abreast = |own: f64| {
            let (point, mut station) =
                (curve.frame(own).origin, start + (end - start) * (own - first) / (last - first));
            for _ in 0..12 {
                let piece = self.track.piece_at(station);
                let (local, motion) = (piece.frame(station).to_local(point), piece.motion(station));
                station = (station + local.x / motion.velocity_of(local, DVec3::ZERO).x.max(0.1)).clamp(start, end);
            }
            station
        };
        curve.between(first.min(last), first.max(last)).skip(1).map(|piece| abreast(piece.start)).collect()
    }
}

pub(super) fn follow(
    sweep: &Sweep,
    mut leg: Leg,
    pulls: &[Pull],
    budget: &Budget,
    meter: &Meter,
    notes: &mut Vec<Fault>,
) -> Outcome<Vec<Leg>> {
    let mut courses = Vec::new();
    for (index, guide) in sweep.guides.iter().enumerate() {
        meter.spend(
            pulls.len() + if let GuidePath::Apart(curve) = &guide.path { 16 * curve.pieces().len() } else { 1 },
        )?;
        let mut own = pulls.iter().filter(|pull| pull.guide == index).peekable();
        let course = own.peek().map(|_| Course::new(guide, &sweep.track, &leg));
        let (tag, id) = (&guide.tag, guide.id);
        if let Some(None) = course {
            let fault =
                fault!(GuideCurve, sweep.id, "guide #{id} never meets the section plane; point '{tag}' moves linearly");
            notes.push(fault.at_station(leg.start));
        }
        let course = course.flatten();
        let misses =
            own.flat_map(|pull| [0, 1].map(|side| (pull, side))).filter(|(pull, side)| pull.is_authored[*side]);
        let misses = misses.filter_map(|(pull, side)| {
            Some((course.as_ref()?.miss(side, [&leg.from, &leg.to][side][pull.point]), side))
        });
        if let Some((miss, side)) =
            misses.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(miss, _)| *miss > budget.tolerance)
        {
            let allowed = budget.tolerance;
            let fault = fault!(
                GuideCurve,
                sweep.id,
                "point '{tag}' is {miss:.4} m from guide #{id}, allowed is {allowed} m; the section wins there"
            );
            notes.push(fault.at_station([leg.start, leg.end][side]));
        }
        courses.push(course);
    }

    let mut corners: Vec<f64> = courses.iter().flatten().flat_map(Course::corners).collect();
    corners.retain(|&station| station > leg.start + budget.weld && station < leg.end - budget.weld);
    corners.sort_by(f64::total_cmp);
    corners.dedup_by(|next, last| *next - *last < budget.weld);
    let mut stations = vec![leg.start];
    for end in corners.into_iter().chain([leg.end]) {
        divide(&courses, end, budget.guides, meter, &mut stations)?;
    }

    meter.spend(stations.len() * 3 * leg.from.len())?;
    let linear = leg.clone();
    let mut legs = Vec::with_capacity(stations.len());
    for &station in &stations[1..stations.len() - 1] {
        let departures: Vec<DVec3> =
            courses.iter().map(|c| c.as_ref().map_or(DVec3::ZERO, |c| c.departure(station))).collect();
        let mut ring = linear.ring_at(station);
        pulls.iter().for_each(|pull| ring[pull.point] += departures[pull.guide] * pull.weight);
        legs.push(leg.split_off_start(station, ring));
    }
    legs.push(leg);
    Ok(legs)
}

/// Extends `stations` up to `end`, so that every guide is straight within `error` metres between neighbours.
fn divide(courses: &[Option<Course<'_>>], end: f64, error: f64, meter: &Meter, stations: &mut Vec<f64>) -> Outcome<()> {
    let start = stations[stations.len() - 1];
    meter.spend(200 * courses.len())?;
    let is_straight = |course: &Course<'_>| {
        let (first, last) = (course.departure(start), course.departure(end));
        let off = |share: f64| course.departure(start + (end - start) * share).distance(first.lerp(last, share));
        [0.5, 0.1, 0.3, 0.7, 0.9].into_iter().all(|share| off(share) <= 0.9 * error)
    };
    if end - start < SHORTEST || courses.iter().flatten().all(is_straight) {
        stations.push(end);
        return Ok(());
    }
    divide(courses, (start + end) / 2.0, error, meter, stations)?;
    divide(courses, end, error, meter, stations)
}
