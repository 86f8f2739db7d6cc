//! Two sections to one leg: rings in which point k of the one becomes point k of the other.
//!
//! Where one section has more points, the other's ring repeats some of its own, so both rings are equally long.

use std::rc::Rc;

use glam::DVec2;

use super::correspond::{LoopMatch, Pairing, centre};
use super::distortion::{Pair, join_loops};
use super::leg::{Leg, Topology};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::profile::{Outline, OutlineLoop, Profile};
use crate::geometry::solid::Section;

/// Work charged for each point that is placed, in proportion to the memory that it takes until the job ends.
const STEPS_A_POINT: usize = 3;

/// The section at one end of a leg.
pub(super) struct End<'a> {
    pub section: &'a Section,
    /// The section's profile, with its loops turned to face outward.
    pub profile: &'a Profile,
    pub outline: &'a Outline,
}

/// Where a point of a leg is in the outlines at its start and its end. `None` where an outline lacks its loop.
pub(super) type Source = [Option<usize>; 2];

/// The pairs of points, within their loops, for a list of pairs of corners.
fn point_pairs(ends: &[End<'_>; 2], loops: [usize; 2], corners: &[Pair], is_closed: bool) -> Vec<Pair> {
    let counts = [0, 1].map(|side| ends[side].outline.loop_points(loops[side]).len());
    let points = |pair: Pair| [0, 1].map(|side| ends[side].outline.point_of_corner(loops[side], pair[side]));
    let mut pairs = Vec::new();
    for step in corners.windows(2) {
        let from = points(step[0]);
        let to = points(step[1]);
        // Either both sides have as many chords up to the next corner, or one has none and waits at its point.
        let chords = [0, 1].map(|side| (to[side] + counts[side] - from[side]) % counts[side]);
        let after = |steps: usize| [0, 1].map(|side| (from[side] + steps.min(chords[side])) % counts[side]);
        pairs.extend((0..chords[0].max(chords[1])).map(after));
    }
    // Each step has left out its last pair, which in a closed loop is the first of all.
    if !is_closed {
        pairs.push(points(corners[corners.len() - 1]));
    }
    pairs
}

/// The leg between two sections, and the source of each of its points.
pub(super) fn leg(ends: &[End<'_>; 2], matches: &[LoopMatch], meter: &Meter) -> Outcome<(Leg, Vec<Source>)> {
    let capacity = ends[0].outline.points.len().max(ends[1].outline.points.len());
    meter.spend(STEPS_A_POINT * capacity)?;
    let mut sources = Vec::with_capacity(capacity);
    let mut topology = Topology::default();
    let mut rings = [Vec::with_capacity(capacity), Vec::with_capacity(capacity)];
    for matched in matches {
        // The loop as the first section has it, or else the second.
        let side = usize::from(matched.loops[0].is_none());
        let Some(index) = matched.loops[side] else { continue };
        let part = &ends[side].profile.loops[index];
        let first = sources.len();

        // Pair the loop's points, and count them from the start of their outlines.
        let starts = [0, 1].map(|side| matched.loops[side].map(|index| ends[side].outline.loops[index].points.start));
        let source = |pair: Pair| [0, 1].map(|side| starts[side].map(|start| start + pair[side]));
        match (matched.loops, &matched.pairing) {
            ([Some(a), Some(b)], Pairing::LeastDistortion) => {
                let from = ends[0].outline.loop_points(a);
                let to = ends[1].outline.loop_points(b);
                sources.extend(join_loops(from, to, part.is_closed(), meter)?.into_iter().map(source));
            }
            ([Some(a), Some(b)], Pairing::Listed(_)) => {
                let corners = matched.pairing.corner_pairs(part.corners.len(), part.is_closed());
                sources.extend(point_pairs(ends, [a, b], &corners, part.is_closed()).into_iter().map(source));
            }
            _ => sources.extend((0..ends[side].outline.loop_points(index).len()).map(|i| source([i, i]))),
        }

        // Place them in the moving frame. In a section that lacks the loop, all of them lie at its centre.
        for (side, (ring, end)) in rings.iter_mut().zip(ends).enumerate() {
            let absent = if starts[side].is_none() { centre(part) } else { DVec2::ZERO };
            let points = sources[first..].iter().map(|source| source[side].map_or(absent, |i| end.outline.points[i]));
            ring.extend(points.map(|point| end.section.plane.place(point)));
        }
        topology.loops.push(OutlineLoop { role: part.role, points: first..sources.len() });
    }
    // All outlines of a sweep have these flags, or none has.
    if !ends[0].outline.is_smooth.is_empty() {
        let is_smooth =
            |source: &Source| [0, 1].map(|side| source[side].is_some_and(|i| ends[side].outline.is_smooth[i]));
        topology.is_smooth = sources.iter().map(is_smooth).collect();
    }
    let stations = [ends[0].section.station, ends[1].section.station];
    Ok((Leg::new(stations, rings, Rc::new(topology)), sources))
}
