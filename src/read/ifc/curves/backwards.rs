//! Segments that are written from their far end, though the file does not say so.

use glam::DVec3;

/// Metres. Ends that are this near always meet.
const TOUCH: f64 = 2e-5;
/// Metres. Ends that are farther apart never meet.
const WIDEST_GAP: f64 = 0.01;
/// In between, a gap must be below this share of the shorter chord, or a short segment would meet at both ends.
const SHARE_OF_CHORD: f64 = 0.1;
/// What it costs to turn a segment, where a gap costs 1. A whole run of them is turned to close a single gap.
const TURN_COST: f64 = 1e-6;
/// Turning the first costs more than turning all others, as it sets the direction of the whole.
const FIRST_TURN_COST: f64 = 0.5;

/// The start and the end of a segment.
type Chord = [DVec3; 2];

fn meet([start, end]: Chord, [next_start, next_end]: Chord) -> bool {
    let gap = end.distance(next_start);
    gap <= TOUCH || gap <= WIDEST_GAP.min(SHARE_OF_CHORD * start.distance(end).min(next_start.distance(next_end)))
}

/// The indices of the segments to turn, so that as many as can meet their neighbours, with the fewest turned.
pub(super) fn backwards(chords: &[Chord]) -> Vec<usize> {
    if chords.windows(2).all(|pair| meet(pair[0], pair[1])) {
        return Vec::new();
    }
    let oriented = |index: usize, is_turned: bool| {
        let [start, end] = chords[index];
        if is_turned { [end, start] } else { [start, end] }
    };
    // The least cost so far with the latest segment as written and turned, and for each whether the one before is turned.
    let mut costs = [0.0, FIRST_TURN_COST];
    let mut choices = Vec::with_capacity(chords.len());
    for index in 1..chords.len() {
        let best = [false, true].map(|is_turned| {
            let own = if is_turned { TURN_COST } else { 0.0 };
            let [kept, turned] = [false, true].map(|was_turned| {
                let gap = if meet(oriented(index - 1, was_turned), oriented(index, is_turned)) { 0.0 } else { 1.0 };
                costs[usize::from(was_turned)] + gap + own
            });
            (kept.min(turned), turned < kept)
        });
        costs = best.map(|(cost, _)| cost);
        choices.push(best.map(|(_, was_turned)| was_turned));
    }
    // Follow the choices back from the better end.
    let mut is_turned = costs[1] < costs[0];
    let mut turned = Vec::new();
    for index in (0..chords.len()).rev() {
        turned.extend(is_turned.then_some(index));
        is_turned = index > 0 && choices[index - 1][usize::from(is_turned)];
    }
    turned.reverse();
    turned
}
