//! One guide curve between two sections, as seen from the moving frame.

use glam::DVec3;

use super::leg::Leg;
use crate::geometry::curve::{Frame, Track};
use crate::geometry::solid::{Guide, GuidePath};

/// Newton steps to find where a guide meets a plane. A few suffice unless it meets none.
const CUT_STEPS: usize = 40;
/// A point within this many metres of a plane lies in it.
const IN_PLANE: f64 = 1e-7;
/// A guide that advances less than this, in metres a metre, runs along the plane instead of through it.
const LEAST_ADVANCE: f64 = 1e-3;
/// Metres inside the leg at which its end frames are looked up, so that a kink at a section gives the leg's side.
const INSIDE: f64 = 1e-4;
/// Newton steps to find the station that is abreast of a point.
const ABREAST_STEPS: usize = 12;
/// Metres a metre. Near the centre of a bend the section plane barely advances; this floor keeps those steps short.
const LEAST_PLANE_SPEED: f64 = 0.1;

/// The station of `curve`, near `guess`, that lies in the plane across a frame.
fn cut(curve: &Track, frame: Frame, mut guess: f64) -> Option<f64> {
    // Newton's method on the signed distance from the plane.
    for _ in 0..CUT_STEPS {
        let piece = curve.piece_at(guess);
        let distance = (piece.point(guess) - frame.origin).dot(frame.ahead());
        let advance = piece.velocity(guess).dot(frame.ahead());
        if distance.abs() < IN_PLANE {
            return Some(guess);
        } else if advance.abs() < LEAST_ADVANCE {
            return None;
        }
        guess -= distance / advance;
    }
    None
}

pub(super) struct Course<'a> {
    guide: &'a Guide,
    /// The sweep's.
    track: &'a Track,
    /// Of the two sections.
    stations: [f64; 2],
    /// The guide's own stations at the two sections.
    cuts: [f64; 2],
    /// Its points there, in the moving frame.
    ends: [DVec3; 2],
}

impl<'a> Course<'a> {
    /// `None` if the guide misses the plane of either section.
    pub fn new(guide: &'a Guide, track: &'a Track, leg: &Leg) -> Option<Self> {
        let stations = [leg.start, leg.end];
        let mut course = Self { guide, track, stations, cuts: stations, ends: [DVec3::ZERO; 2] };
        if let GuidePath::Apart(curve) = &guide.path {
            // A winding guide meets a plane many times. The meeting that is meant is the one near the directrix.
            let cut_near = |frame: Frame| cut(curve, frame, curve.nearest(frame.origin, curve.start()));
            let [first, last] = stations.map(|station| cut_near(course.frame(station)));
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
        let [start, end] = self.stations;
        let inside = INSIDE.min((end - start) / 4.0);
        track.piece_at(station.clamp(start + inside, end - inside)).frame(station)
    }

    fn share(&self, station: f64) -> f64 {
        (station - self.stations[0]) / (self.stations[1] - self.stations[0])
    }

    /// Where the guide is at a station, in the moving frame.
    fn point(&self, station: f64) -> Option<DVec3> {
        let frame = self.frame(station);
        let in_world = match &self.guide.path {
            GuidePath::Beside(basis, offsets) => {
                let base = self.frame_of(basis, station);
                base.origin + offsets.at(station).vector(base)
            }
            GuidePath::Apart(curve) => {
                // The two curves advance roughly in step, which gives the search its start.
                let guess = self.cuts[0] + (self.cuts[1] - self.cuts[0]) * self.share(station);
                curve.frame(cut(curve, frame, guess)?).origin
            }
        };
        Some(frame.to_local(in_world))
    }

    /// How far a point of the start (`side` 0) or end (1) section is from the guide.
    pub fn miss(&self, side: usize, point: DVec3) -> f64 {
        let station = self.stations[side];
        let on_guide = self.ends[side];
        // A skewed or plumb section meets the guide a little ahead of its station or behind it. Measure there too.
        let abreast = station + point.x - on_guide.x;
        let placed = self.frame(station).to_world(point);
        let miss_abreast = self.point(abreast).map(|there| self.frame(abreast).to_world(there).distance(placed));
        miss_abreast.unwrap_or(f64::INFINITY).min(on_guide.distance(point))
    }

    /// How far the guide is from the straight line between its ends. Adding this to a point that moves linearly
    /// follows the guide, and blends any difference at the sections away.
    pub fn departure(&self, station: f64) -> DVec3 {
        self.point(station).map_or(DVec3::ZERO, |point| point - self.ends[0].lerp(self.ends[1], self.share(station)))
    }

    /// Stations at which the guide may change course.
    pub fn corners(&self) -> Vec<f64> {
        let [start, end] = self.stations;
        let [first, last] = self.cuts;
        match &self.guide.path {
            GuidePath::Beside(_, offsets) => offsets.stations_within(start, end).collect(),
            GuidePath::Apart(curve) => {
                // It is smooth within each of its pieces. The guide may run against the directrix.
                let later_pieces = curve.between(first.min(last), first.max(last)).skip(1);
                later_pieces.map(|piece| self.abreast_of(curve, piece.start)).collect()
            }
        }
    }

    /// The sweep's station whose section plane holds the point of `curve` at its own station `own`.
    fn abreast_of(&self, curve: &Track, own: f64) -> f64 {
        let [start, end] = self.stations;
        let [first, last] = self.cuts;
        let point = curve.frame(own).origin;
        let mut station = start + (end - start) * (own - first) / (last - first);
        // Newton's method: the point is `local.x` ahead of the plane, which approaches it at `speed`.
        for _ in 0..ABREAST_STEPS {
            let piece = self.track.piece_at(station);
            let local = piece.frame(station).to_local(point);
            let speed = piece.motion(station).velocity_of(local, DVec3::ZERO).x.max(LEAST_PLANE_SPEED);
            station = (station + local.x / speed).clamp(start, end);
        }
        station
    }
}
