//! Sections to rings of corresponding points.

use std::rc::Rc;
use std::sync::Arc;

use glam::DVec2;

use super::correspond::{LoopMatch, Pairing, centre};
use super::distortion::{Pair, join_loops};
use super::{Leg, Topology};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::profile::{Divisions, Outline, OutlineLoop, Profile};
use crate::geometry::solid::Section;

/// Times that chords are halved to keep them from cutting through a thin wall.
const REFINEMENTS: i32 = 4;
/// Work charged for each point that is placed, in proportion to the memory that it takes until the job ends.
const STEPS_A_POINT: usize = 3;

pub(super) struct End<'a> {
    pub section: &'a Section,
    pub profile: &'a Profile,
    pub outline: &'a Outline,
}

/// The outline of each section, and the sections whose edges cross.
pub(super) type Outlines = (Vec<Rc<Outline>>, Vec<(usize, DVec2)>);

pub(super) fn outlines(
    profiles: &[Arc<Profile>],
    matches: &[Vec<LoopMatch>],
    error: f64,
    meter: &Meter,
) -> Outcome<Outlines> {
    if !profiles.iter().any(|profile| profile.has_bends()) {
        return divided(profiles, None, meter);
    }
    let within = |error: f64| divided(profiles, Some(&shared_divisions(profiles, matches, error, meter)?), meter);
    let coarsest = within(error)?;
    if coarsest.1.is_empty() {
        return Ok(coarsest);
    }
    let finer =
        (1..=REFINEMENTS).map_while(|round| within(error / 4f64.powi(round)).ok()).find(|found| found.1.is_empty());
    Ok(finer.unwrap_or(coarsest))
}

fn divided(profiles: &[Arc<Profile>], divisions: Option<&[Divisions]>, meter: &Meter) -> Outcome<Outlines> {
    let (mut outlines, mut crossings) = (Vec::<Rc<Outline>>::with_capacity(profiles.len()), Vec::new());
    for (index, profile) in profiles.iter().enumerate() {
        if index > 0 && Arc::ptr_eq(profile, &profiles[index - 1]) && divisions.is_none_or(|d| d[index] == d[index - 1])
        {
            outlines.push(outlines[index - 1].clone());
            continue;
        }
        let own = divisions.map(|divisions| &divisions[index]);
        let count = own.map_or(profile.corner_count() as u64, |own| own.iter().flatten().map(|&n| u64::from(n)).sum());
        meter.require_few_points(profile.id, count)?;
        meter.spend(count as usize * if count > 16 { 12 } else { 1 })?;
        let outline = Outline::new(profile, own);
        crossings.extend(outline.crossing().map(|point| (index, point)));
        outlines.push(Rc::new(outline));
    }
    Ok((outlines, crossings))
}

/// The corner pairs of a match, with the first again at the end if the loop is closed.
fn corner_pairs(pairing: &Pairing, corners: usize, is_closed: bool) -> Vec<Pair> {
    let mut pairs = match pairing {
        Pairing::ByIndex => (0..corners).map(|i| [i, i]).collect(),
        Pairing::Listed(pairs) => pairs.clone(),
        Pairing::LeastDistortion => return Vec::new(),
    };
    pairs.extend(is_closed.then(|| pairs[0]));
    pairs
}

/// Edges that correspond get as many chords, so that curves correspond by equal fractions.
fn shared_divisions(
    profiles: &[Arc<Profile>],
    matches: &[Vec<LoopMatch>],
    error: f64,
    meter: &Meter,
) -> Outcome<Vec<Divisions>> {
    let mut divisions: Vec<Divisions> = Vec::with_capacity(profiles.len());
    for (index, profile) in profiles.iter().enumerate() {
        meter.spend(8 * profile.corner_count())?;
        let is_repeat = index > 0 && Arc::ptr_eq(profile, &profiles[index - 1]);
        divisions.push(if is_repeat { divisions[index - 1].clone() } else { profile.divisions(error) });
    }
    for bay in (0..matches.len()).chain((0..matches.len()).rev()) {
        for matched in &matches[bay] {
            let [Some(a), Some(b)] = matched.loops else { continue };
            let part = &profiles[bay].loops[a];
            for step in corner_pairs(&matched.pairing, part.corners.len(), part.is_closed()).windows(2) {
                let [i, j] = step[0];
                if i != step[1][0] && j != step[1][1] || matched.pairing == Pairing::ByIndex {
                    let chords = divisions[bay][a][i].max(divisions[bay + 1][b][j]);
                    (divisions[bay][a][i], divisions[bay + 1][b][j]) = (chords, chords);
                }
            }
        }
    }
    Ok(divisions)
}

/// The pairs of points, within their loops, for a list of pairs of corners.
fn point_pairs(ends: &[End<'_>; 2], loops: [usize; 2], corners: &[Pair], is_closed: bool) -> Vec<Pair> {
    let counts = [0, 1].map(|side| ends[side].outline.loop_points(loops[side]).len());
    let points = |pair: Pair| [0, 1].map(|side| ends[side].outline.point_of_corner(loops[side], pair[side]));
    let mut pairs = Vec::new();
    for step in corners.windows(2) {
        let (from, to) = (points(step[0]), points(step[1]));
        let chords = [0, 1].map(|side| (to[side] + counts[side] - from[side]) % counts[side]);
        pairs.extend(
            (0..chords[0].max(chords[1])).map(|k| [0, 1].map(|side| (from[side] + k.min(chords[side])) % counts[side])),
        );
    }
    pairs.extend((!is_closed).then(|| points(corners[corners.len() - 1])));
    pairs
}

/// The leg between two sections, and for each of its points where it is in the two outlines.
pub(super) fn leg(
    ends: &[End<'_>; 2],
    matches: &[LoopMatch],
    meter: &Meter,
) -> Outcome<(Leg, Vec<[Option<usize>; 2]>)> {
    let capacity = ends[0].outline.points.len().max(ends[1].outline.points.len());
    meter.spend(STEPS_A_POINT * capacity)?;
    let (mut sources, mut topology) = (Vec::with_capacity(capacity), Topology::default());
    let mut rings = [Vec::with_capacity(capacity), Vec::with_capacity(capacity)];
    for matched in matches {
        let side = usize::from(matched.loops[0].is_none());
        let Some(index) = matched.loops[side] else { continue };
        let (part, first) = (&ends[side].profile.loops[index], sources.len());
        let starts = [0, 1].map(|side| matched.loops[side].map(|index| ends[side].outline.loops[index].points.start));
        let source = |pair: Pair| [0, 1].map(|side| starts[side].map(|start| start + pair[side]));
        match (matched.loops, &matched.pairing) {
            ([Some(a), Some(b)], Pairing::LeastDistortion) => {
                let (a, b) = (ends[0].outline.loop_points(a), ends[1].outline.loop_points(b));
                sources.extend(join_loops(a, b, part.is_closed(), meter)?.into_iter().map(source));
            }
            ([Some(a), Some(b)], Pairing::Listed(_)) => {
                let corners = corner_pairs(&matched.pairing, 0, part.is_closed());
                sources.extend(point_pairs(ends, [a, b], &corners, part.is_closed()).into_iter().map(source));
            }
            _ => sources.extend((0..ends[side].outline.loop_points(index).len()).map(|i| source([i, i]))),
        }
        for (side, (ring, end)) in rings.iter_mut().zip(ends).enumerate() {
            let absent = if starts[side].is_none() { centre(part) } else { DVec2::ZERO };
            let points = sources[first..].iter().map(|source| source[side].map_or(absent, |i| end.outline.points[i]));
            ring.extend(points.map(|point| end.section.plane.place(point)));
        }
        topology.loops.push(OutlineLoop { role: part.role, points: first..sources.len() });
    }
    if !ends[0].outline.is_smooth.is_empty() {
        let is_smooth = |source: &[Option<usize>; 2]| {
            [0, 1].map(|side| source[side].is_some_and(|i| ends[side].outline.is_smooth[i]))
        };
        topology.is_smooth = sources.iter().map(is_smooth).collect();
    }
    let ([from, to], [start, end]) = (rings, [ends[0].section.station, ends[1].section.station]);
    Ok((Leg { start, end, from, to, topology: Rc::new(topology), seam: None, is_mitred: false }, sources))
}
