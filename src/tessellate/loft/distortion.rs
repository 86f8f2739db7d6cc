//! Joins two paths of points with the least distortion, keeping every point of both.

use glam::DVec2;

use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;

/// Indices of two points that a line of the mesh joins. From one pair to the next, each index grows by 0 or 1.
pub(super) type Pair = [usize; 2];

/// Above this many cells the best path is not searched, and points are joined by share of length.
const MOST_CELLS: usize = 1 << 20;
/// Start points of a closed loop that are tried.
const STARTS: usize = 4;
/// Cells of the search that make one step of work.
const CELLS_A_STEP: usize = 4;
/// A loop's shorter side is scaled as if it were at least this share of its longer one, or noise would be blown up.
const THINNEST: f64 = 0.05;
/// Metres. It keeps a loop that is one point from dividing by zero.
const LEAST_SIZE: f64 = 1e-9;

/// Scaled into the unit square, so that a change of size or place costs nothing.
fn normalised(points: &[DVec2]) -> Vec<DVec2> {
    let (low, high) = points.iter().fold((DVec2::MAX, DVec2::MIN), |(low, high), &p| (low.min(p), high.max(p)));
    let size = (high - low).max(DVec2::splat(THINNEST * (high - low).max_element() + LEAST_SIZE));
    points.iter().map(|&point| (point - (low + high) / 2.0) / size).collect()
}

/// From the first points to the last, with the least sum of squared distances, which is returned too.
pub(super) fn join_paths(a: &[DVec2], b: &[DVec2], meter: &Meter) -> Outcome<(Vec<Pair>, f64)> {
    let rows = a.len();
    let columns = b.len();
    if rows * columns > MOST_CELLS {
        let pairs = by_length(a, b);
        let cost = pairs.iter().map(|&[i, j]| a[i].distance_squared(b[j])).sum();
        return Ok((pairs, cost));
    }
    meter.spend(rows * columns / CELLS_A_STEP)?;

    // Dynamic time warping. Cell (i, j) holds the least cost of a joining that ends with that pair: the pair's own,
    // plus that of the cheapest pair that can precede it. The diagonal is tried first, so that it wins a tie.
    let cheapest_before = |costs: &[f64], [i, j]: Pair| {
        let possible = [[1, 1], [1, 0], [0, 1]].into_iter().filter(|&[back_i, back_j]| i >= back_i && j >= back_j);
        let pairs = possible.map(|[back_i, back_j]| [i - back_i, j - back_j]);
        pairs.map(|[i, j]| ([i, j], costs[i * columns + j])).min_by(|x, y| x.1.total_cmp(&y.1))
    };
    let mut costs = vec![0.0; rows * columns];
    for (i, from) in a.iter().enumerate() {
        for (j, &to) in b.iter().enumerate() {
            let so_far = cheapest_before(&costs, [i, j]).map_or(0.0, |(_, cost)| cost);
            costs[i * columns + j] = from.distance_squared(to) + so_far;
        }
    }

    // Walk back from the last pair along the same choices.
    let last = Some([rows - 1, columns - 1]);
    let backwards = std::iter::successors(last, |&at| cheapest_before(&costs, at).map(|(pair, _)| pair));
    let mut pairs: Vec<Pair> = backwards.collect();
    pairs.reverse();
    Ok((pairs, costs[rows * columns - 1]))
}

/// For each point but the first, the share of the path's length that lies before it.
fn shares_of_length(points: &[DVec2]) -> Vec<f64> {
    /// Metres. A path without length gets shares of zero.
    const LEAST_LENGTH: f64 = 1e-30;
    let whole: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let mut walked = 0.0;
    let walk = |pair: &[DVec2]| {
        walked += pair[0].distance(pair[1]);
        walked / whole.max(LEAST_LENGTH)
    };
    points.windows(2).map(walk).collect()
}

/// Merges the two paths: the one whose next point comes at the smaller share of its length moves on.
fn by_length(a: &[DVec2], b: &[DVec2]) -> Vec<Pair> {
    let a = shares_of_length(a);
    let b = shares_of_length(b);
    let step = |&[i, j]: &Pair| match (a.get(i), b.get(j)) {
        (None, None) => None,
        (Some(x), y) if y.is_none_or(|y| x <= y) => Some([i + 1, j]),
        _ => Some([i, j + 1]),
    };
    std::iter::successors(Some([0, 0]), step).collect()
}

/// Joins two whole loops. Closed ones may start anywhere.
pub(super) fn join_loops(a: &[DVec2], b: &[DVec2], is_closed: bool, meter: &Meter) -> Outcome<Vec<Pair>> {
    let a = normalised(a);
    let b = normalised(b);
    if !is_closed {
        return Ok(join_paths(&a, &b, meter)?.0);
    } else if a.len() > b.len() {
        // Start from a point of the loop with fewer, which is surely a corner that matters.
        return Ok(join_loops(&b, &a, true, meter)?.into_iter().map(|[j, i]| [i, j]).collect());
    }
    // Cut both loops open, `b` at each of the few points that are nearest to the start of `a`, and keep the best.
    let mut starts: Vec<usize> = (0..b.len()).collect();
    starts.sort_by(|&i, &j| b[i].distance_squared(a[0]).total_cmp(&b[j].distance_squared(a[0])));
    let round = |points: &[DVec2], start: usize| {
        (0..=points.len()).map(|i| points[(start + i) % points.len()]).collect::<Vec<_>>()
    };
    let mut best = Vec::new();
    let mut least_cost = f64::INFINITY;
    for &start in starts.iter().take(STARTS) {
        let (mut pairs, cost) = join_paths(&round(&a, 0), &round(&b, start), meter)?;
        if cost < least_cost || best.is_empty() {
            // The last pair is the first again.
            pairs.pop();
            best = pairs.iter().map(|&[i, j]| [i % a.len(), (j + start) % b.len()]).collect();
            least_cost = cost;
        }
    }
    Ok(best)
}
