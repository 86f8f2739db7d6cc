//! Which loop of one section becomes which of the next, and which corner which.

use std::collections::HashMap;

use glam::DVec2;

use super::distortion::{Pair, join_runs};
use crate::base::diagnostic::{Fault, Outcome, fault};
use crate::base::limits::Meter;
use crate::geometry::curve::Tag;
use crate::geometry::profile::{Loop, Profile, Role};
use crate::geometry::solid::Sweep;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Pairing {
    ByIndex,
    /// Corners, by tag.
    Listed(Vec<Pair>),
    /// Points, once curves are divided.
    LeastDistortion,
}

/// A loop that only one section has shrinks to a point in the other.
#[derive(Clone, Debug)]
pub(super) struct LoopMatch {
    pub loops: [Option<usize>; 2],
    pub pairing: Pairing,
    pub has_equal_counts: bool,
}

pub(super) fn match_profiles(a: &Profile, b: &Profile, meter: &Meter) -> Outcome<Vec<LoopMatch>> {
    let pair = |loops: [Option<usize>; 2]| {
        let [Some(i), Some(j)] = loops else {
            return Ok(LoopMatch { loops, pairing: Pairing::ByIndex, has_equal_counts: false });
        };
        let (first, second) = (&a.loops[i], &b.loops[j]);
        let has_equal_counts = first.corners.len() == second.corners.len();
        let pairing = match by_tags(first, second, meter)? {
            Some(pairs) => Pairing::Listed(pairs),
            None if has_equal_counts && a.family == b.family => Pairing::ByIndex,
            None => Pairing::LeastDistortion,
        };
        Ok(LoopMatch { loops, pairing, has_equal_counts })
    };
    if a.id == b.id || a.loops.len() == 1 && b.loops.len() == 1 {
        return (0..a.loops.len()).map(|index| pair([Some(index); 2])).collect();
    }
    meter.spend(4 * a.loops.len() * b.loops.len())?;
    [Role::Outer, Role::Void, Role::Open].into_iter().flat_map(|role| pair_loops(a, b, role)).map(pair).collect()
}

pub(super) fn centre(part: &Loop) -> DVec2 {
    part.corners.iter().sum::<DVec2>() / part.corners.len() as f64
}

/// In the order listed, unless nearness says clearly otherwise: voids and parts are unordered sets in the schema.
fn pair_loops(a: &Profile, b: &Profile, role: Role) -> Vec<[Option<usize>; 2]> {
    let centres = |profile: &Profile| {
        let (middle, loops) = (profile.middle(), profile.loops.iter().enumerate());
        let centres: Vec<_> =
            loops.filter(|(_, part)| part.role == role).map(|(i, part)| (i, centre(part) - middle)).collect();
        let corners = profile.loops.iter().flat_map(|part| &part.corners);
        let size = corners.fold(DVec2::splat(1e-9), |size, &corner| size.max((corner - middle).abs()));
        centres.into_iter().map(|(index, centre)| (index, centre / size)).collect::<Vec<_>>()
    };
    let (a, b) = (centres(a), centres(b));
    let distance = |&[i, j]: &Pair| a[i].1.distance(b[j].1);
    let mut candidates: Vec<Pair> = (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| [i, j])).collect();
    candidates.sort_by(|x, y| distance(x).total_cmp(&distance(y)));
    let (mut a_free, mut b_free) = (vec![true; a.len()], vec![true; b.len()]);
    candidates.retain(|&[i, j]| {
        let is_free = a_free[i] && b_free[j];
        if is_free {
            (a_free[i], b_free[j]) = (false, false);
        }
        is_free
    });
    let listed: Vec<Pair> = (0..a.len().min(b.len())).map(|i| [i, i]).collect();
    let cost = |pairs: &[Pair]| pairs.iter().map(distance).sum::<f64>();
    let mut pairs =
        if a.len() == b.len() && cost(&listed) <= 2.0 * cost(&candidates) + 1e-9 { listed } else { candidates };
    pairs.sort_unstable();
    let matched = pairs.into_iter().map(|[i, j]| [Some(a[i].0), Some(b[j].0)]);
    let ending = (0..a.len()).filter(|&i| a_free[i]).map(|i| [Some(a[i].0), None]);
    matched.chain(ending).chain((0..b.len()).filter(|&j| b_free[j]).map(|j| [None, Some(b[j].0)])).collect()
}

/// The corners by tag, for the tags that a loop has exactly once.
fn unique_tags(part: &Loop) -> HashMap<&Tag, Option<usize>> {
    let mut corners = HashMap::new();
    for (corner, tag) in part.tags.iter().enumerate() {
        if let Some(tag) = tag {
            corners.entry(tag).and_modify(|seen| *seen = None).or_insert(Some(corner));
        }
    }
    corners
}

/// The longest subsequence in which the second index rises. Tags out of order cannot all be followed.
fn longest_rising(pairs: &[Pair]) -> Vec<Pair> {
    let (mut tails, mut before) = (Vec::<usize>::new(), Vec::new());
    for (index, pair) in pairs.iter().enumerate() {
        let length = tails.partition_point(|&tail| pairs[tail][1] < pair[1]);
        before.push(length.checked_sub(1).map(|shorter| tails[shorter]));
        if length == tails.len() { tails.push(index) } else { tails[length] = index }
    }
    let mut rising: Vec<Pair> =
        std::iter::successors(tails.last().copied(), |&at| before[at]).map(|at| pairs[at]).collect();
    rising.reverse();
    rising
}

/// `None` where the loops share no tag, or where the tags say no more than the indices.
fn by_tags(a: &Loop, b: &Loop, meter: &Meter) -> Outcome<Option<Vec<Pair>>> {
    if a.tags.is_empty() || b.tags.is_empty() || a.tags == b.tags {
        return Ok(None);
    }
    let (in_a, in_b) = (unique_tags(a), unique_tags(b));
    let shared = |tag: &Option<Tag>| Some([(*in_a.get(tag.as_ref()?)?)?, (*in_b.get(tag.as_ref()?)?)?]);
    let mut anchors: Vec<Pair> = a.tags.iter().filter_map(shared).collect();
    let Some(&first) = anchors.first() else { return Ok(None) };
    let (a_count, b_count) = (a.corners.len(), b.corners.len());
    // Indices run past the count here, so that a closed loop reads as one run from its first anchor back to it.
    let (start, end) = match a.is_closed() {
        true => (first, [first[0] + a_count, first[1] + b_count]),
        false => ([0, 0], [a_count - 1, b_count - 1]),
    };
    anchors.iter_mut().filter(|anchor| anchor[1] < start[1]).for_each(|anchor| anchor[1] += b_count);
    let mut pairs = vec![start];
    for anchor in longest_rising(&anchors).into_iter().chain([end]) {
        let from = pairs[pairs.len() - 1];
        let run = |part: &Loop, side: usize| {
            (from[side]..=anchor[side]).map(|i| part.corners[i % part.corners.len()]).collect::<Vec<_>>()
        };
        let between = join_between_anchors(&run(a, 0), &run(b, 1), meter)?;
        pairs.extend(between[1..].iter().map(|[i, j]| [from[0] + i, from[1] + j]));
    }
    pairs.truncate(pairs.len() - usize::from(a.is_closed()));
    Ok(Some(pairs.into_iter().map(|[i, j]| [i % a_count, j % b_count]).collect()))
}

fn join_between_anchors(a: &[DVec2], b: &[DVec2], meter: &Meter) -> Outcome<Vec<Pair>> {
    if a.len() == b.len() {
        return Ok((0..a.len()).map(|i| [i, i]).collect());
    } else if a.len() > b.len() {
        return Ok(join_between_anchors(b, a, meter)?.into_iter().map(|[j, i]| [i, j]).collect());
    }
    let last = b.len() - 1;
    Ok(match a.len() {
        1 => (0..=last).map(|j| [0, j]).collect(),
        2 => {
            // Each extra corner branches from the anchor that it is nearer to.
            let nearer_to_start = b[1..last].iter().take_while(|p| p.distance(b[0]) <= p.distance(b[last])).count();
            (0..=last).map(|j| [usize::from(j > nearer_to_start), j]).collect()
        }
        _ => {
            let shift = (a[0] + a[a.len() - 1] - b[0] - b[last]) / 2.0;
            join_runs(a, &b.iter().map(|&point| point + shift).collect::<Vec<_>>(), meter)?.0
        }
    })
}

/// The informal proposition that consecutive sections have as many points.
pub(super) fn unequal_counts(sweep: &Sweep, matches: &[Vec<LoopMatch>]) -> Vec<Fault> {
    let is_guessed = |matched: &LoopMatch| !matched.has_equal_counts && !matches!(matched.pairing, Pairing::Listed(_));
    let bays = sweep.sections.windows(2).zip(matches).filter(|(_, matched)| matched.iter().any(is_guessed));
    bays.map(|(pair, _)| {
        let [a, b] = [&pair[0].profile, &pair[1].profile]
            .map(|p| format!("#{} has {} in {}", p.id, p.corner_count(), p.loops.len()));
        fault!(
            SamePointCount,
            sweep.id,
            "the points in each loop differ ({a}, {b}); they are joined with the least distortion"
        )
        .at_station(pair[1].station)
    })
    .collect()
}
