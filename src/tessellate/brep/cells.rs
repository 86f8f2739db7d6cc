//! How large the cells of a curved face may be.
//!
//! Over a step of h in u and k in v, a surface leaves its chord by at most (L·h² + 2·M·h·k + N·k²)/8, where L, M and N
//! are the sizes of its second derivatives along the normal. For any ratio r, 2·h·k ≤ r·h² + k²/r. So the twist M can
//! be shared out, and each parameter is then sized by itself: u by L + M·r, and v by N + M/r.

use glam::DVec2;

use super::chords::angle;
use super::scale::Scale;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::profile::CHORD_TURN;
use crate::geometry::surface::{Extent, Surface};

/// The fewest intervals in which the curvature is sampled along a parameter, and along one span of it.
const SAMPLES: usize = 16;
const SAMPLES_A_SPAN: usize = 3;
/// The share of an interval that is sampled: not quite all, so as to stay off its creases and poles.
const SAMPLED: f64 = 0.98;
/// The share of the twist that is added to both bends before their ratio is taken, so that it is finite.
const TWIST_IN_RATIO: f64 = 0.05;
/// Cells that a parameter takes even if the surface is straight along it. So few that a Delaunay triangulation all but
/// ignores distance that way, and fills a cylinder with strips of its whole length.
const LEAST_CELLS: f64 = 0.01;

/// The curvature in one sampled cell. Lengths are in metres, as if it held over the whole of both ranges.
#[derive(Clone, Copy)]
struct Curvature {
    /// L and N.
    bends: DVec2,
    /// M.
    twist: f64,
    /// Radians that the normal turns within the cell, along u and along v.
    turns: DVec2,
}

/// The intervals in which one parameter is sampled. None holds a joint.
fn intervals(extent: &Extent, [low, high]: [f64; 2]) -> Vec<[f64; 2]> {
    let joints = [vec![low], extent.within(&extent.joints, [low, high]), vec![high]].concat();
    let parts = if extent.joints.is_empty() { 1 } else { SAMPLES.div_ceil(joints.len() - 1).max(SAMPLES_A_SPAN) };
    let divided = joints.windows(2).flat_map(|span| {
        let at = move |part: usize| span[0] + (span[1] - span[0]) * part as f64 / parts as f64;
        (0..parts).map(move |part| [at(part), at(part + 1)])
    });
    divided.collect()
}

/// From the change of the normal across a cell: minus its product with the change of the point is L·h², M·h·k or N·k².
fn curvature(surface: &Surface, [u, v]: [[f64; 2]; 2], whole: DVec2) -> Curvature {
    let centre = DVec2::new(u[0] + u[1], v[0] + v[1]) / 2.0;
    let size = DVec2::new(u[1] - u[0], v[1] - v[0]) * SAMPLED;
    let [(way_u, normals_u), (way_v, normals_v)] = DVec2::AXES.map(|direction| {
        let [from, to] = [-0.5, 0.5].map(|side| surface.at(centre + direction * size * side));
        (to.point - from.point, [from.normal(), to.normal()])
    });
    let [tilt_u, tilt_v] = [normals_u, normals_v].map(|[from, to]| to - from);
    let times = whole / size;
    Curvature {
        bends: DVec2::new(tilt_u.dot(way_u), tilt_v.dot(way_v)).abs() * times * times,
        twist: (tilt_u.dot(way_v) + tilt_v.dot(way_u)).abs() / 2.0 * times.x * times.y,
        turns: DVec2::new(angle(normals_u[0], normals_u[1]), angle(normals_v[0], normals_v[1])) / SAMPLED,
    }
}

/// For u and v over their ranges, scales whose unit is a cell that strays by about `aim` metres at most.
pub(super) fn scales(surface: &Surface, ranges: [[f64; 2]; 2], aim: f64, meter: &Meter) -> Outcome<[Scale; 2]> {
    let whole = DVec2::from(ranges.map(|[low, high]| high - low));
    let intervals = [0, 1].map(|axis| intervals(&surface.extents[axis], ranges[axis]));
    meter.spend(4 * intervals[0].len() * intervals[1].len() * surface.steps_a_point)?;
    let mut samples = Vec::with_capacity(intervals[0].len() * intervals[1].len());
    for (i, &u) in intervals[0].iter().enumerate() {
        for (j, &v) in intervals[1].iter().enumerate() {
            samples.push(([i, j], curvature(surface, [u, v], whole)));
        }
    }

    // The count of cells is least when their sides go inversely with the roots of the bends.
    let most_twist = samples.iter().map(|(_, sample)| sample.twist).fold(0.0, f64::max);
    let most_bends = samples.iter().map(|(_, sample)| sample.bends).fold(DVec2::ZERO, DVec2::max);
    let weights = most_bends + TWIST_IN_RATIO * most_twist + aim;
    let ratio = (weights.x / weights.y).sqrt();
    let stray = |sample: &Curvature| (sample.bends + DVec2::new(ratio, 1.0 / ratio) * sample.twist) / 8.0;
    // Each parameter has half of the aim, and what the other leaves of its half if it is nearly straight.
    let most_stray = samples.iter().map(|(_, sample)| stray(sample)).fold(DVec2::ZERO, DVec2::max);
    let aims = [most_stray.y, most_stray.x].map(|other| aim - other.min(aim / 2.0));

    Ok([0, 1].map(|axis| {
        // A line of the lattice runs through the whole face, so each interval is sized for its worst cell.
        let mut cells = vec![0.0f64; intervals[axis].len()];
        for (indices, sample) in &samples {
            let [from, to] = intervals[axis][indices[axis]];
            let by_stray = (to - from) / whole[axis] * (stray(sample)[axis] / aims[axis]).sqrt().max(LEAST_CELLS);
            cells[indices[axis]] = cells[indices[axis]].max(by_stray).max(sample.turns[axis] / CHORD_TURN);
        }
        let mut scale = Scale::starting_at(ranges[axis][0]);
        for (&[_, end], cells) in intervals[axis].iter().zip(cells) {
            scale.extend(end, cells);
        }
        scale
    }))
}
