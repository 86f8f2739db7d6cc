//! Joins the corners of two loops by their tags.
//!
//! A tag that both loops have gives a *tie*: a pair of corners that must join. The corners between two ties are joined
//! by their positions.

use std::collections::HashMap;

use glam::DVec2;

use super::distortion::{Pair, join_paths};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::curve::Tag;
use crate::geometry::profile::Loop;

/// The corner of each tag; `None` for a tag that the loop has more than once.
fn unique_tags(part: &Loop) -> HashMap<&Tag, Option<usize>> {
    let mut corners = HashMap::new();
    for (corner, tag) in part.tags.iter().enumerate() {
        if let Some(tag) = tag {
            corners.entry(tag).and_modify(|seen| *seen = None).or_insert(Some(corner));
        }
    }
    corners
}

/// In the order of the corners of `a`.
fn ties(a: &Loop, b: &Loop) -> Vec<Pair> {
    let in_a = unique_tags(a);
    let in_b = unique_tags(b);
    let tie = |tag: &Tag| Some([(*in_a.get(tag)?)?, (*in_b.get(tag)?)?]);
    a.tags.iter().flatten().filter_map(tie).collect()
}

/// The longest subsequence in which the second index rises. Tags out of order cannot all be followed.
fn longest_rising(pairs: &[Pair]) -> Vec<Pair> {
    // Patience sorting. `tails[n]` ends the rising subsequence of length n + 1 that ends lowest, and `before[i]` is the
    // pair that precedes pair i in the one that it ends.
    let mut tails = Vec::<usize>::new();
    let mut before = Vec::new();
    for (index, pair) in pairs.iter().enumerate() {
        let length = tails.partition_point(|&tail| pairs[tail][1] < pair[1]);
        before.push(length.checked_sub(1).map(|shorter| tails[shorter]));
        if length == tails.len() { tails.push(index) } else { tails[length] = index }
    }
    let backwards = std::iter::successors(tails.last().copied(), |&at| before[at]);
    let mut rising: Vec<Pair> = backwards.map(|at| pairs[at]).collect();
    rising.reverse();
    rising
}

/// `None` where the loops share no tag, or where the tags say no more than the indices.
pub(super) fn by_tags(a: &Loop, b: &Loop, meter: &Meter) -> Outcome<Option<Vec<Pair>>> {
    if a.tags.is_empty() || b.tags.is_empty() || a.tags == b.tags {
        return Ok(None);
    }
    let mut ties = ties(a, b);
    let Some(&first) = ties.first() else { return Ok(None) };

    // Indices run past the count here, so that a closed loop reads as one path from its first tie back to it.
    let a_count = a.corners.len();
    let b_count = b.corners.len();
    let start = if a.is_closed() { first } else { [0, 0] };
    let end = if a.is_closed() { [first[0] + a_count, first[1] + b_count] } else { [a_count - 1, b_count - 1] };
    for tie in ties.iter_mut().filter(|tie| tie[1] < start[1]) {
        tie[1] += b_count;
    }

    let mut pairs = vec![start];
    for tie in longest_rising(&ties).into_iter().chain([end]) {
        let from = pairs[pairs.len() - 1];
        let path = |part: &Loop, side: usize| {
            (from[side]..=tie[side]).map(|i| part.corners[i % part.corners.len()]).collect::<Vec<_>>()
        };
        let between = join_between_ties(&path(a, 0), &path(b, 1), meter)?;
        pairs.extend(between[1..].iter().map(|[i, j]| [from[0] + i, from[1] + j]));
    }
    if a.is_closed() {
        // The last pair is the first again.
        pairs.pop();
    }
    Ok(Some(pairs.into_iter().map(|[i, j]| [i % a_count, j % b_count]).collect()))
}

/// Joins two paths whose first points are tied, and their last points too.
fn join_between_ties(a: &[DVec2], b: &[DVec2], meter: &Meter) -> Outcome<Vec<Pair>> {
    if a.len() == b.len() {
        return Ok((0..a.len()).map(|i| [i, i]).collect());
    } else if a.len() > b.len() {
        return Ok(join_between_ties(b, a, meter)?.into_iter().map(|[j, i]| [i, j]).collect());
    }
    // From here on, `b` has the extra corners.
    let last = b.len() - 1;
    Ok(match a.len() {
        1 => (0..=last).map(|j| [0, j]).collect(),
        2 => {
            // Each extra corner branches from the tie that it is nearer to.
            let nearer_to_start = b[1..last].iter().take_while(|p| p.distance(b[0]) <= p.distance(b[last])).count();
            (0..=last).map(|j| [usize::from(j > nearer_to_start), j]).collect()
        }
        _ => {
            // Lay the midpoints of the ties on each other, so that a mere shift does not count as distortion.
            let shift = (a[0] + a[a.len() - 1] - b[0] - b[last]) / 2.0;
            let shifted: Vec<DVec2> = b.iter().map(|&point| point + shift).collect();
            join_paths(a, &shifted, meter)?.0
        }
    })
}
