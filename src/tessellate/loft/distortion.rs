//! Joins two runs of points with the least distortion, keeping every point of both.

use glam::DVec2;

use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;

/// Indices of two points that a line of the mesh joins. From one pair to the next, each index grows by 0 or 1.
pub(super) type Pair = [usize; 2];

/// Above this many cells the best path is not searched, and points are joined by share of length.
const MOST_CELLS: usize = 1 << 20;
/// Start points of a closed loop that are tried.
const STARTS: usize = 4;

/// Scaled into the unit square, so that a change of size or place costs nothing.
fn normalised(points: &[DVec2]) -> Vec<DVec2> {
    let (low, high) = points.iter().fold((DVec2::MAX, DVec2::MIN), |(low, high), &p| (low.min(p), high.max(p)));
    let size = (high - low).max(DVec2::splat(0.05 * (high - low).max_element() + 1e-9));
    points.iter().map(|&point| (point - (low + high) / 2.0) / size).collect()
}

/// From the first points to the last, with the least sum of squared distances.
pub(super) fn join_runs(a: &[DVec2], b: &[DVec2], meter: &Meter) -> Outcome<(Vec<Pair>, f64)> {
    let (rows, columns) = (a.len(), b.len());
    if rows * columns > MOST_CELLS {
        let pairs = by_length(a, b);
        let cost = pairs.iter().map(|&[i, j]| a[i].distance_squared(b[j])).sum();
        return Ok((pairs, cost));
    }
    meter.spend(rows * columns / 4)?;
    let mut costs = vec![0.0; rows * columns];
    let best_before = |costs: &[f64], [i, j]: Pair| {
        let steps = [(i > 0 && j > 0, 1, 1), (i > 0, 1, 0), (j > 0, 0, 1)].into_iter().filter(|step| step.0);
        steps
            .map(|(_, di, dj)| ([i - di, j - dj], costs[(i - di) * columns + j - dj]))
            .min_by(|x, y| x.1.total_cmp(&y.1))
    };
    for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
        costs[i * columns + j] = a[i].distance_squared(b[j]) + best_before(&costs, [i, j]).map_or(0.0, |best| best.1);
    }
    let last = Some([rows - 1, columns - 1]);
    let mut pairs: Vec<Pair> = std::iter::successors(last, |&at| best_before(&costs, at).map(|best| best.0)).collect();
    pairs.reverse();
    Ok((pairs, costs[rows * columns - 1]))
}

fn by_length(a: &[DVec2], b: &[DVec2]) -> Vec<Pair> {
    let shares = |points: &[DVec2]| {
        let whole: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let mut walked = 0.0;
        let walk = |pair: &[DVec2]| {
            walked += pair[0].distance(pair[1]);
            walked / whole.max(1e-30)
        };
        points.windows(2).map(walk).collect::<Vec<f64>>()
    };
    let (a, b) = (shares(a), shares(b));
    let step = |&[i, j]: &Pair| match (a.get(i), b.get(j)) {
        (None, None) => None,
        (Some(x), y) if y.is_none_or(|y| x <= y) => Some([i + 1, j]),
        _ => Some([i, j + 1]),
    };
    std::iter::successors(Some([0, 0]), step).collect()
}

/// Joins two whole loops. Closed ones may start anywhere.
pub(super) fn join_loops(a: &[DVec2], b: &[DVec2], is_closed: bool, meter: &Meter) -> Outcome<Vec<Pair>> {
    let (a, b) = (normalised(a), normalised(b));
    if !is_closed {
        return Ok(join_runs(&a, &b, meter)?.0);
    } else if a.len() > b.len() {
        // Start from a point of the loop with fewer, which is surely a corner that matters.
        return Ok(join_loops(&b, &a, true, meter)?.into_iter().map(|[j, i]| [i, j]).collect());
    }
    let mut starts: Vec<usize> = (0..b.len()).collect();
    starts.sort_by(|&i, &j| b[i].distance_squared(a[0]).total_cmp(&b[j].distance_squared(a[0])));
    let round = |points: &[DVec2], start: usize| {
        (0..=points.len()).map(|i| points[(start + i) % points.len()]).collect::<Vec<_>>()
    };
    let mut best = (Vec::new(), f64::INFINITY);
    for &start in starts.iter().take(STARTS) {
        let (pairs, cost) = join_runs(&round(&a, 0), &round(&b, start), meter)?;
        if cost < best.1 || best.0.is_empty() {
            best =
                (pairs[..pairs.len() - 1].iter().map(|&[i, j]| [i % a.len(), (j + start) % b.len()]).collect(), cost);
        }
    }
    Ok(best.0)
}
