//! Which loop of one section becomes which of the next, and which corner which.

use glam::DVec2;

use super::distortion::Pair;
use super::tags::by_tags;
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::base::limits::Meter;
use crate::geometry::profile::{Loop, Profile, Role};
use crate::geometry::solid::Sweep;

/// Work charged for each pair of loops whose distance is measured and sorted.
const STEPS_A_LOOP_PAIR: usize = 4;
/// Loops join in the order listed unless that makes them travel this many times as far as the nearest would.
const CLEARLY_NEARER: f64 = 2.0;
/// Metres, or shares of a profile's size. It keeps a profile without size from dividing by zero, and a tie a tie.
const NEXT_TO_NOTHING: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Pairing {
    ByIndex,
    /// Corners, by tag.
    Listed(Vec<Pair>),
    /// Points, once curves are divided.
    LeastDistortion,
}

impl Pairing {
    /// The pairs of corners, with the first again at the end if the loop is closed. Empty where points are paired.
    pub fn corner_pairs(&self, corners: usize, is_closed: bool) -> Vec<Pair> {
        let mut pairs = match self {
            Self::ByIndex => (0..corners).map(|i| [i, i]).collect(),
            Self::Listed(pairs) => pairs.clone(),
            Self::LeastDistortion => return Vec::new(),
        };
        pairs.extend(is_closed.then(|| pairs[0]));
        pairs
    }
}

/// A loop that only one section has shrinks to a point in the other.
#[derive(Clone, Debug)]
pub(super) struct LoopMatch {
    pub loops: [Option<usize>; 2],
    pub pairing: Pairing,
    pub has_equal_counts: bool,
}

pub(super) fn match_profiles(a: &Profile, b: &Profile, meter: &Meter) -> Outcome<Vec<LoopMatch>> {
    // A closed loop has one edge more than an open line, and nothing tells where it would be cut open.
    for (closed, open) in [(a, b), (b, a)] {
        if closed.loops.iter().all(Loop::is_closed) && !open.loops.iter().any(Loop::is_closed) {
            refuse!(
                Degenerate,
                open.id,
                "the profile is open, and cannot be joined to #{}, which is closed",
                closed.id
            );
        }
    }
    let pair = |loops: [Option<usize>; 2]| {
        let [Some(i), Some(j)] = loops else {
            return Ok(LoopMatch { loops, pairing: Pairing::ByIndex, has_equal_counts: false });
        };
        let first = &a.loops[i];
        let second = &b.loops[j];
        let has_equal_counts = first.corners.len() == second.corners.len();
        // Tags say most. Without them, equal counts pair by index unless the shapes are of different kinds.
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
    meter.spend(STEPS_A_LOOP_PAIR * a.loops.len() * b.loops.len())?;
    [Role::Outer, Role::Void, Role::Open].into_iter().flat_map(|role| pair_loops(a, b, role)).map(pair).collect()
}

/// The mean of a loop's corners.
pub(super) fn centre(part: &Loop) -> DVec2 {
    part.corners.iter().sum::<DVec2>() / part.corners.len() as f64
}

/// The index and the centre of each loop with a role. The profile is scaled to reach from -1 to 1, so that loops
/// which only grow or move with the whole section stay near their partners.
fn centres(profile: &Profile, role: Role) -> Vec<(usize, DVec2)> {
    let middle = profile.middle();
    let corners = profile.loops.iter().flat_map(|part| &part.corners);
    let reach = corners.fold(DVec2::splat(NEXT_TO_NOTHING), |reach, &corner| reach.max((corner - middle).abs()));
    let loops = profile.loops.iter().enumerate().filter(|(_, part)| part.role == role);
    loops.map(|(index, part)| (index, (centre(part) - middle) / reach)).collect()
}

/// In the order listed, unless nearness says clearly otherwise: voids and parts are unordered sets in the schema.
fn pair_loops(a: &Profile, b: &Profile, role: Role) -> Vec<[Option<usize>; 2]> {
    let a = centres(a, role);
    let b = centres(b, role);
    let distance = |&[i, j]: &Pair| a[i].1.distance(b[j].1);

    // Greedily: the nearest pair of all, then the nearest among the loops that are still free.
    let mut nearest: Vec<Pair> = (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| [i, j])).collect();
    nearest.sort_by(|x, y| distance(x).total_cmp(&distance(y)));
    let mut a_free = vec![true; a.len()];
    let mut b_free = vec![true; b.len()];
    nearest.retain(|&[i, j]| {
        let is_free = a_free[i] && b_free[j];
        if is_free {
            a_free[i] = false;
            b_free[j] = false;
        }
        is_free
    });

    // With equal counts no loop is left free, whichever pairing wins.
    let listed: Vec<Pair> = (0..a.len().min(b.len())).map(|i| [i, i]).collect();
    let travel = |pairs: &[Pair]| pairs.iter().map(distance).sum::<f64>();
    let keeps_order = a.len() == b.len() && travel(&listed) <= CLEARLY_NEARER * travel(&nearest) + NEXT_TO_NOTHING;
    let mut pairs = if keeps_order { listed } else { nearest };
    pairs.sort_unstable();

    let matched = pairs.into_iter().map(|[i, j]| [Some(a[i].0), Some(b[j].0)]);
    let ending = (0..a.len()).filter(|&i| a_free[i]).map(|i| [Some(a[i].0), None]);
    let starting = (0..b.len()).filter(|&j| b_free[j]).map(|j| [None, Some(b[j].0)]);
    matched.chain(ending).chain(starting).collect()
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
