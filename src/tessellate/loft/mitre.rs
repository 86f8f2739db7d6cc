//! Joins legs where the frame jumps: at kinks and gaps in the directrix.
//!
//! Each side is carried along its own direction of travel onto the half-angle plane, so both keep their full
//! section (`shear.rs` has the figure). Where the two rings then differ (a kink in plan on a grade, a sideways gap), a
//! flat step joins them.

use glam::DVec3;

use super::joint::{Joint, SLIGHT, Side, jumps};
use super::leg::{Leg, Seam};
use super::shear::{SHARPEST_MITRE, Shear, sheared};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::curve::{Piece, Track};

/// Work charged for comparing the frames on the two sides of a joint.
const STEPS_A_JOINT: usize = 16;
/// Work charged for each point of a ring at a jump, which is kept in four rings until the job ends.
const STEPS_A_MITRED_POINT: usize = 12;
/// Metres. A shear that carries nothing still gets a zone that is not empty.
const LEAST_DEPTH: f64 = 1e-9;
/// A mitre fades out over this many times its depth, so that no point comes to a halt or runs backwards.
const ZONE_DEPTHS: f64 = 2.0;
/// A sweep of up to this many weld distances has its ends together because it is short, not because it is closed.
const SHORTEST_RING_WELDS: f64 = 10.0;

/// A station at which the frame jumps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kink {
    pub station: f64,
    /// Radians.
    pub turn: f64,
}

/// The legs from one jump to the next. Steps that stand on a jump come first in the group after it.
#[derive(Default)]
struct Group {
    entry: Option<Joint>,
    legs: Vec<Leg>,
    exit: Option<Joint>,
}

pub(super) struct Joiner<'a> {
    pub track: &'a Track,
    /// Points closer than this, in metres, become one.
    pub weld: f64,
    /// Metres from the directrix to the farthest point.
    pub radius: f64,
    pub meter: &'a Meter,
    /// Those found so far.
    pub kinks: Vec<Kink>,
}

impl Joiner<'_> {
    /// The two sides of a joint, if they differ enough to matter.
    fn jump(&self, before: &Piece, after: &Piece, station: f64) -> Option<Joint> {
        // One piece is smooth throughout.
        if before.start == after.start {
            return None;
        }
        jumps([before, after], station, self.radius, self.weld)
            .then(|| [Side::of(before, station), Side::of(after, station)])
    }

    fn jump_between(&self, before: &Leg, after: &Leg) -> Option<Joint> {
        let (last, ..) = before.stretches(self.track, self.weld).last()?;
        let (first, ..) = after.stretches(self.track, self.weld).next()?;
        self.jump(&last, &first, after.start)
    }

    /// Afterwards the frame jumps only between legs, never within one.
    fn split_at_jumps(&self, legs: Vec<Leg>) -> Outcome<Vec<Leg>> {
        let mut split = Vec::with_capacity(legs.len());
        for mut leg in legs {
            let mut stretches = leg.stretches(self.track, self.weld);
            if let Some((mut before, ..)) = stretches.next().filter(|_| !leg.is_step()) {
                for (after, station, _) in stretches {
                    self.meter.spend(STEPS_A_JOINT)?;
                    if self.jump(&before, &after, station).is_some() {
                        self.meter.spend(STEPS_A_MITRED_POINT * leg.from.len())?;
                        split.push(leg.split_off_start(station, leg.ring_at(station)));
                    }
                    before = after;
                }
            }
            split.push(leg);
        }
        Ok(split)
    }

    /// Groups legs that have been split at the jumps, and notes each jump as a kink.
    fn grouped(&mut self, legs: Vec<Leg>) -> Vec<Group> {
        let mut groups = Vec::new();
        let mut current = Group::default();
        // A step waits for the next leg with a length, which tells whether it stands on a jump.
        let mut steps = Vec::new();
        for leg in legs {
            if leg.is_step() {
                steps.push(leg);
                continue;
            }
            if let Some(joint) = current.legs.last().and_then(|before| self.jump_between(before, &leg)) {
                self.kinks.push(Kink { station: leg.start, turn: joint[0].turn_to(&joint[1]) });
                groups.push(Group { exit: Some(joint), ..current });
                current = Group { entry: Some(joint), ..Group::default() };
            }
            current.legs.append(&mut steps);
            current.legs.push(leg);
        }
        current.legs.append(&mut steps);
        groups.push(current);
        groups
    }

    /// Mitres every jump. Afterwards each leg ends on the very points with which the next one starts.
    pub fn join(&mut self, legs: Vec<Leg>) -> Outcome<Vec<Leg>> {
        let legs = self.split_at_jumps(legs)?;
        let mut groups = self.grouped(legs);
        Ok(if groups.len() == 1 { groups.remove(0).legs } else { self.mitred(groups) })
    }

    /// The legs as a ring without ends, if they go once round a closed directrix, end with the section that they start
    /// with, and meet in a corner that can be mitred like the others.
    pub fn join_round(&mut self, legs: &[Leg]) -> Outcome<Option<Vec<Leg>>> {
        let first = &legs[0];
        let last = &legs[legs.len() - 1];
        let is_closed =
            || self.track.frame(first.start).origin.distance(self.track.frame(last.end).origin) <= self.weld;
        if first.is_step() || last.is_step() || first.from != last.to || !is_closed() {
            return Ok(None);
        }
        let Some(joint) = self.closing_joint(first, last) else { return Ok(None) };
        let turn = joint[0].turn_to(&joint[1]);
        if !(SLIGHT..=SHARPEST_MITRE).contains(&turn) {
            return Ok(None);
        }
        let mut groups = self.grouped(self.split_at_jumps(legs.to_vec())?);
        let count = groups.len();
        groups[0].entry = Some(joint);
        groups[count - 1].exit = Some(joint);
        let mut joined = self.mitred(groups);
        if self.weld_ends(&mut joined) {
            self.kinks.push(Kink { station: first.start, turn });
            return Ok(Some(joined));
        }
        // On a grade the two legs are rolled against each other. They keep their ends, and are joined afresh.
        self.kinks.clear();
        Ok(None)
    }

    /// The last side of the last leg, and the first side of the first.
    fn closing_joint(&self, first: &Leg, last: &Leg) -> Option<Joint> {
        let (before, ..) = last.stretches(self.track, self.weld).last()?;
        let (after, ..) = first.stretches(self.track, self.weld).next()?;
        Some([Side::of(&before, last.end), Side::of(&after, first.start)])
    }

    /// Shears each group onto the planes of its joints, and seams it to the group before.
    fn mitred(&self, groups: Vec<Group>) -> Vec<Leg> {
        let mut joined = Vec::<Leg>::new();
        // The last ring of the group before, as it was until it was sheared.
        let mut arriving = Vec::new();
        for Group { entry, mut legs, exit } in groups {
            let start = legs[0].start;
            let end = legs[legs.len() - 1].end;
            let shears = [
                entry.map_or(Shear::default(), |[before, after]| self.shear(&mut legs, start, &after, &before)),
                exit.map_or(Shear::default(), |[before, after]| self.shear(&mut legs, end, &before, &after)),
            ];
            // That ring has the points of the leg before, in their order. Under this group's shears it lies where
            // this group starts, so it is the ring that the leg before must reach.
            if let (Some(joint), Some(last)) = (entry, joined.last_mut()) {
                let step = self.seam(last, &joint, sheared(&arriving, start, &shears));
                joined.extend(step);
            }
            arriving.clone_from(&legs[legs.len() - 1].to);
            for leg in &mut legs {
                leg.is_mitred = shears.iter().any(|shear| shear.tilts(leg.start, leg.end));
                leg.from = sheared(&leg.from, leg.start, &shears);
                leg.to = sheared(&leg.to, leg.end, &shears);
            }
            joined.append(&mut legs);
        }
        joined
    }

    /// The shear at one end of a group. On a curve it is confined to its zone, by a ring there.
    fn shear(&self, legs: &mut Vec<Leg>, station: f64, own: &Side, other: &Side) -> Shear {
        let start = legs[0].start;
        let end = legs[legs.len() - 1].end;
        let (ring, inward) = if station == start { (&legs[0].from, 1.0) } else { (&legs[legs.len() - 1].to, -1.0) };
        let mut shear = Shear::new(station, own, other);
        let depth = ring.iter().map(|&point| shear.distance(point).abs()).fold(LEAST_DEPTH, f64::max);
        shear.zone = (ZONE_DEPTHS * depth).min(end - start);

        // Without a ring at the zone's end, the shear fades over the whole leg that holds that station. On a straight
        // this only slides points along their own paths. On a curve it carries them off, along the tangent.
        let limit = station + inward * shear.zone;
        let holder = legs.iter().position(|leg| leg.start + self.weld < limit && limit < leg.end - self.weld);
        if let Some(index) = holder {
            let leg = &mut legs[index];
            let spins = leg.stretches(self.track, self.weld).map(|(piece, ..)| piece.spin_bound());
            let spin = spins.fold(own.spin_bound, f64::max);
            // Over the depth the frame turns by depth·spin, with a lever of at most depth + radius.
            let strays = depth * spin * (depth + self.radius);
            if strays > self.weld {
                let before = leg.split_off_start(limit, leg.ring_at(limit));
                legs.insert(index, before);
            }
        }
        shear
    }

    /// Ends a leg on `leaving`, a ring in the next frame, or returns the step that leads there.
    fn seam(&self, leg: &mut Leg, [before, after]: &Joint, leaving: Vec<DVec3>) -> Option<Leg> {
        // Point by point, so that a step has no slivers where the rings touch.
        let welded = |(&point, &next): (&DVec3, &DVec3)| {
            let point = after.frame.to_local(before.frame.to_world(point));
            if point.distance(next) <= self.weld { next } else { point }
        };
        let arrived: Vec<DVec3> = leg.to.iter().zip(&leaving).map(welded).collect();

        // The ring is evaluated in the next frame, to get the same bits, but its normals are those of this leg.
        let turn = after.frame.rotation.conjugate() * before.frame.rotation;
        let velocities = leg.points_at(leg.end).map(|(point, drift)| turn * before.motion.velocity_of(point, drift));
        let behind = arrived.iter().zip(velocities).map(|(&point, velocity)| point - velocity).collect();
        leg.seam = Some(Seam { ring: arrived.clone(), behind });
        (arrived != leaving).then(|| Leg::new([leg.end; 2], [arrived, leaving], leg.topology.clone()))
    }

    /// For a spine, whose sections stay where they are placed: only kinks between sections are mitred.
    pub fn join_pinned(&mut self, legs: Vec<Leg>) -> Outcome<Vec<Leg>> {
        // The jump at the end of each leg, looking past any steps.
        let mut jumps = vec![None; legs.len()];
        let with_length: Vec<usize> = (0..legs.len()).filter(|&index| !legs[index].is_step()).collect();
        for pair in with_length.windows(2) {
            jumps[pair[0]] = self.jump_between(&legs[pair[0]], &legs[pair[1]]);
        }

        let mut joined = Vec::new();
        for (mut leg, jump) in legs.into_iter().zip(jumps) {
            // A section on a jump is given in the frame after it. The leg before must reach that same place.
            let placed = leg.to.clone();
            if let Some([before, after]) = jump {
                leg.to = placed.iter().map(|&point| before.frame.to_local(after.frame.to_world(point))).collect();
            }
            joined.extend(self.join(vec![leg])?);
            if let (Some(joint), Some(last)) = (jump, joined.last_mut()) {
                let step = self.seam(last, &joint, placed);
                joined.extend(step);
            }
        }
        Ok(joined)
    }

    /// Whether the sweep ends on the points with which it starts, and heading the same way.
    fn returns_to_start(&self, first: &Leg, last: &Leg) -> bool {
        let leaves = self.track.frame(first.start);
        let arrives = self.track.frame(last.end);
        let first_loops = first.topology.loops.iter().map(|part| &part.points);
        let last_loops = last.topology.loops.iter().map(|part| &part.points);
        let meets = |(a, b): (&DVec3, &DVec3)| leaves.to_world(*a).distance(arrives.to_world(*b)) <= self.weld;
        !first.is_step()
            && !last.is_step()
            && last.end - first.start > SHORTEST_RING_WELDS * self.weld
            && first_loops.eq(last_loops)
            && first.from.iter().zip(&last.to).all(meets)
    }

    /// Welds the last ring to the first if they coincide, and says whether they did.
    pub fn close_ring(&self, legs: &mut [Leg]) -> bool {
        let leaves = self.track.frame(legs[0].start).ahead();
        let arrives = self.track.frame(legs[legs.len() - 1].end).ahead();
        leaves.dot(arrives) > 0.0 && self.weld_ends(legs)
    }

    fn weld_ends(&self, legs: &mut [Leg]) -> bool {
        let first = &legs[0];
        let last = &legs[legs.len() - 1];
        if !self.returns_to_start(first, last) {
            return false;
        }
        let Some(joint) = self.closing_joint(first, last) else { return false };

        // Tried on a copy: if any point fails to weld, the sweep keeps its ends and gets its caps.
        let mut welded = last.clone();
        let is_ring = self.seam(&mut welded, &joint, first.from.clone()).is_none();
        if is_ring {
            legs[legs.len() - 1] = welded;
        }
        is_ring
    }
}
