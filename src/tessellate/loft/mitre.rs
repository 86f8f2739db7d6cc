//! Joins legs where the frame jumps: at kinks and gaps in the directrix.
//!
//! Each side is carried along its own direction of travel onto the half-angle plane, so both keep their full
//! section. Where the two rings then differ (a kink in plan on a grade, a sideways gap), a flat step joins them.

use glam::DVec3;

use super::{Leg, Seam};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::curve::{Frame, Motion, Piece, Track};

/// Radians. A sharper turn is not mitred, as its mitre grows without bound.
pub(crate) const SHARPEST_MITRE: f64 = 150.0 * std::f64::consts::PI / 180.0;
/// Below this many radians a joint is a flaw of rounding rather than a corner, and a skewed section keeps its skew.
const SLIGHT: f64 = 0.01;

/// A station at which the frame jumps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kink {
    pub station: f64,
    /// Radians.
    pub turn: f64,
}

#[derive(Clone, Copy)]
struct Side {
    frame: Frame,
    motion: Motion,
    spin_bound: f64,
}

impl Side {
    fn of(piece: &Piece, station: f64) -> Self {
        Self { frame: piece.frame(station), motion: piece.motion(station), spin_bound: piece.spin_bound() }
    }

    fn travel(&self) -> DVec3 {
        self.motion.velocity.normalize_or(DVec3::X)
    }
}

/// Carries points onto the half-angle plane, and fades to nothing `zone` metres from the kink.
#[derive(Clone, Copy, Default)]
struct Shear {
    station: f64,
    zone: f64,
    travel: DVec3,
    /// The distance to carry a point is `slope · point + constant`.
    slope: DVec3,
    constant: f64,
}

impl Shear {
    fn new(station: f64, own: &Side, other: &Side) -> Self {
        let turn = own.frame.ahead().angle_between(other.frame.ahead());
        let normal = own.frame.rotation.conjugate() * (own.frame.ahead() + other.frame.ahead());
        let (travel, through) = (own.travel(), own.frame.to_local(other.frame.origin) / 2.0);
        if turn > SHARPEST_MITRE || travel.dot(normal) < 1e-3 {
            return Self { station, ..Self::default() };
        }
        let slope = -normal / travel.dot(normal);
        Self {
            station,
            zone: 0.0,
            travel,
            slope: if turn < SLIGHT { slope.with_x(0.0) } else { slope },
            constant: -slope.dot(through),
        }
    }

    fn distance(&self, point: DVec3) -> f64 {
        self.slope.dot(point) + self.constant
    }

    fn weight(&self, station: f64) -> f64 {
        if self.zone > 0.0 { (1.0 - (station - self.station).abs() / self.zone).max(0.0) } else { 0.0 }
    }
}

fn sheared(ring: &[DVec3], station: f64, shears: &[Shear; 2]) -> Vec<DVec3> {
    let [first, second] = shears.map(|shear| shear.travel * shear.weight(station));
    ring.iter().map(|&point| point + first * shears[0].distance(point) + second * shears[1].distance(point)).collect()
}

pub(super) struct Joiner<'a> {
    pub track: &'a Track,
    /// Metres.
    pub weld: f64,
    pub radius: f64,
    pub meter: &'a Meter,
    pub kinks: Vec<Kink>,
}

impl Joiner<'_> {
    /// The two sides of a joint, if they differ enough to matter.
    fn jump(&self, before: &Piece, after: &Piece, station: f64) -> Option<[Side; 2]> {
        if before.start == after.start {
            return None;
        }
        let (a, b) = (Side::of(before, station), Side::of(after, station));
        let turn = 2.0 * (a.frame.rotation.conjugate() * b.frame.rotation).xyz().length();
        let moved = a.frame.origin.distance(b.frame.origin) + turn * self.radius;
        (moved > self.weld || turn > SLIGHT || a.travel().distance(b.travel()) > SLIGHT).then_some([a, b])
    }

    fn jump_between(&self, before: &Leg, after: &Leg) -> Option<[Side; 2]> {
        let (last, ..) = before.stretches(self.track, self.weld).last()?;
        let (first, ..) = after.stretches(self.track, self.weld).next()?;
        self.jump(&last, &first, after.start)
    }

    fn split_at_jumps(&self, legs: Vec<Leg>) -> Outcome<Vec<Leg>> {
        let mut split = Vec::with_capacity(legs.len());
        for mut leg in legs {
            let mut stretches = leg.stretches(self.track, self.weld);
            let mut last = stretches.next().filter(|_| !leg.is_step());
            while let (Some((before, ..)), Some(next)) = (last, stretches.next()) {
                self.meter.spend(16)?;
                if self.jump(&before, &next.0, next.1).is_some() {
                    self.meter.spend(12 * leg.from.len())?;
                    split.push(leg.split_off_start(next.1, leg.ring_at(next.1)));
                }
                last = Some(next);
            }
            split.push(leg);
        }
        Ok(split)
    }

    pub fn join(&mut self, legs: Vec<Leg>) -> Outcome<Vec<Leg>> {
        // Each group runs from one jump to the next, and starts with any steps that stand on the jump.
        let mut groups: Vec<(Option<[Side; 2]>, Vec<Leg>)> = vec![(None, Vec::new())];
        let mut steps = Vec::new();
        for leg in self.split_at_jumps(legs)? {
            if leg.is_step() {
                steps.push(leg);
                continue;
            }
            if let Some(sides) = groups[groups.len() - 1].1.last().and_then(|before| self.jump_between(before, &leg)) {
                self.kinks.push(Kink {
                    station: leg.start,
                    turn: sides[0].frame.ahead().angle_between(sides[1].frame.ahead()),
                });
                groups.push((Some(sides), Vec::new()));
            }
            let current = groups.len() - 1;
            groups[current].1.extend(steps.drain(..).chain([leg]));
        }
        let current = groups.len() - 1;
        groups[current].1.append(&mut steps);
        if current == 0 {
            return Ok(groups.remove(0).1);
        }

        let (mut joined, mut arriving) = (Vec::<Leg>::new(), Vec::new());
        let exits: Vec<_> = groups.iter().skip(1).map(|(sides, _)| *sides).chain([None]).collect();
        for ((entry, mut legs), exit) in groups.into_iter().zip(exits) {
            let (start, end) = (legs[0].start, legs[legs.len() - 1].end);
            let shears = [
                entry.map_or(Shear::default(), |[before, after]| self.shear(&mut legs, start, &after, &before)),
                exit.map_or(Shear::default(), |[before, after]| self.shear(&mut legs, end, &before, &after)),
            ];
            if let (Some(sides), Some(last)) = (entry, joined.last_mut()) {
                let bridge = self.seam(last, &sides, sheared(&arriving, start, &shears));
                joined.extend(bridge);
            }
            arriving.clone_from(&legs[legs.len() - 1].to);
            for leg in &mut legs {
                leg.is_mitred = shears
                    .iter()
                    .any(|s| s.slope.with_x(0.0).length() > SLIGHT && s.weight(leg.start) + s.weight(leg.end) > 0.0);
                (leg.from, leg.to) = (sheared(&leg.from, leg.start, &shears), sheared(&leg.to, leg.end, &shears));
            }
            joined.append(&mut legs);
        }
        Ok(joined)
    }

    /// The shear at one end of a group. On a curve it is confined to twice the mitre's depth, by a ring there.
    fn shear(&self, legs: &mut Vec<Leg>, station: f64, own: &Side, other: &Side) -> Shear {
        let (start, end, mut shear) = (legs[0].start, legs[legs.len() - 1].end, Shear::new(station, own, other));
        let (ring, sense) = if station == start { (&legs[0].from, 1.0) } else { (&legs[legs.len() - 1].to, -1.0) };
        let depth = ring.iter().map(|&point| shear.distance(point).abs()).fold(1e-9, f64::max);
        shear.zone = (2.0 * depth).min(end - start);
        let limit = station + sense * shear.zone;
        let holder = legs.iter().position(|leg| leg.start + self.weld < limit && limit < leg.end - self.weld);
        if let Some(index) = holder {
            let leg = &mut legs[index];
            let spin = leg
                .stretches(self.track, self.weld)
                .map(|(piece, ..)| piece.spin_bound())
                .fold(own.spin_bound, f64::max);
            if depth * spin * (depth + self.radius) > self.weld {
                let before = leg.split_off_start(limit, leg.ring_at(limit));
                legs.insert(index, before);
            }
        }
        shear
    }

    /// Ends a leg on `leaving`, a ring in the next frame, or returns the step that leads there.
    fn seam(&self, leg: &mut Leg, [before, after]: &[Side; 2], leaving: Vec<DVec3>) -> Option<Leg> {
        // Point by point, so that a step has no slivers where the rings touch.
        let welded = |(&point, &next): (&DVec3, &DVec3)| {
            let point = after.frame.to_local(before.frame.to_world(point));
            if point.distance(next) <= self.weld { next } else { point }
        };
        let arrived: Vec<DVec3> = leg.to.iter().zip(&leaving).map(welded).collect();
        let (meets, ring) = (arrived == leaving, arrived.clone());
        let turn = after.frame.rotation.conjugate() * before.frame.rotation;
        let velocities = leg.points_at(leg.end).map(|(point, drift)| turn * before.motion.velocity_of(point, drift));
        leg.seam = Some(Seam {
            behind: ring.iter().zip(velocities).map(|(&point, velocity)| point - velocity).collect(),
            ring,
        });
        let (station, topology) = (leg.end, leg.topology.clone());
        (!meets).then_some(Leg {
            start: station,
            end: station,
            from: arrived,
            to: leaving,
            topology,
            seam: None,
            is_mitred: false,
        })
    }

    /// For a spine, whose sections stay where they are placed: only kinks between sections are mitred.
    pub fn join_pinned(&mut self, legs: Vec<Leg>) -> Outcome<Vec<Leg>> {
        let mut jumps = vec![None; legs.len()];
        let runs: Vec<usize> = (0..legs.len()).filter(|&index| !legs[index].is_step()).collect();
        runs.windows(2).for_each(|pair| jumps[pair[0]] = self.jump_between(&legs[pair[0]], &legs[pair[1]]));
        let mut joined = Vec::new();
        for (mut leg, jump) in legs.into_iter().zip(jumps) {
            let placed = leg.to.clone();
            if let Some([before, after]) = jump {
                leg.to = placed.iter().map(|&point| before.frame.to_local(after.frame.to_world(point))).collect();
            }
            joined.extend(self.join(vec![leg])?);
            if let (Some(sides), Some(last)) = (jump, joined.last_mut()) {
                let bridge = self.seam(last, &sides, placed);
                joined.extend(bridge);
            }
        }
        Ok(joined)
    }

    /// Welds the last ring to the first if they coincide, and says whether they did.
    pub fn close_ring(&self, legs: &mut [Leg]) -> bool {
        let (first, last) = (&legs[0], &legs[legs.len() - 1]);
        let (leaves, arrives) = (self.track.frame(first.start), self.track.frame(last.end));
        let meets = |(a, b): (&DVec3, &DVec3)| leaves.to_world(*a).distance(arrives.to_world(*b)) <= self.weld;
        let is_closed = !first.is_step()
            && !last.is_step()
            && last.end - first.start > 10.0 * self.weld
            && leaves.ahead().dot(arrives.ahead()) > 0.0
            && first.topology.loops.iter().map(|part| &part.points).eq(last
                .topology
                .loops
                .iter()
                .map(|part| &part.points))
            && first.from.iter().zip(&last.to).all(meets);
        let pieces = last.stretches(self.track, self.weld).last().zip(first.stretches(self.track, self.weld).next());
        let Some(((before, ..), (after, ..))) = pieces.filter(|_| is_closed) else { return false };
        let (sides, ring) = ([Side::of(&before, last.end), Side::of(&after, first.start)], first.from.clone());
        let mut welded = last.clone();
        let is_ring = self.seam(&mut welded, &sides, ring).is_none();
        if is_ring {
            legs[legs.len() - 1] = welded;
        }
        is_ring
    }
}
