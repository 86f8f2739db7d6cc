//! Removes points of a mesh by merging them into their neighbours.
//!
//! meshoptimizer's simplifier weighs errors by area, so it lets a thin course shrink far past its limit, away from the
//! next one. This one measures distances, in both directions, and adds them up.

use glam::DVec3;

/// A vertex with more triangles than this stays, and none is given more than twice as many. It bounds each step's cost.
const WIDEST_FAN: usize = 24;
/// The neighbours that a vertex is tried against, nearest first.
const TRIED_NEIGHBOURS: usize = 6;
/// A point that has strayed by this share of what is allowed stays. Most tries on it would fail, and they take half the
/// time.
const NEARLY_SPENT: f64 = 0.6;
/// The cosine of the most that one step may turn a triangle: about 75 degrees.
const LEAST_AGREEMENT: f64 = 0.25;

type Triangle = [DVec3; 3];

/// Merges for as long as every stray is within `allowed`. A point's stray is how far the triangles around it may be
/// from the mesh that there was at first. Points keep their numbers, and those that are merged away are left unused.
pub(super) fn simplify(
    points: &[DVec3],
    strays: &mut [f64],
    triangles: &mut Vec<[u32; 3]>,
    is_pinned: &[bool],
    allowed: f64,
) {
    let mut fans = vec![Vec::new(); points.len()];
    for (index, triangle) in triangles.iter().enumerate() {
        triangle.iter().for_each(|&corner| fans[corner as usize].push(index as u32));
    }
    let mut simplifier =
        Simplifier { points, strays, triangles, fans, allowed, old_fan: Vec::new(), neighbours: Vec::new() };

    // In rounds, each of which leaves alone the neighbours of what it has merged. Edges then grow evenly, and so
    // a point's stray is a sum of few terms. Only a point whose surroundings have changed is tried again.
    let mut candidates: Vec<u32> = (0..is_pinned.len() as u32).collect();
    while !candidates.is_empty() {
        let mut is_changed = vec![false; is_pinned.len()];
        let mut changed = Vec::new();
        for point in candidates {
            if is_pinned[point as usize] || is_changed[point as usize] || !simplifier.merge_away(point) {
                continue;
            }
            let is_new = |&&neighbour: &&u32| !std::mem::replace(&mut is_changed[neighbour as usize], true);
            changed.extend(simplifier.neighbours.iter().filter(is_new));
        }
        changed.sort_unstable();
        candidates = changed;
    }

    simplifier.triangles.retain(|&triangle| triangle != GONE);
}

/// Marks a triangle that a merge has removed.
const GONE: [u32; 3] = [u32::MAX; 3];

struct Simplifier<'a> {
    points: &'a [DVec3],
    strays: &'a mut [f64],
    triangles: &'a mut Vec<[u32; 3]>,
    /// The triangles around each point.
    fans: Vec<Vec<u32>>,
    allowed: f64,
    /// Of the point that was tried last: its triangles with their normals, and its neighbours.
    old_fan: Vec<(Triangle, DVec3)>,
    neighbours: Vec<u32>,
}

impl Simplifier<'_> {
    /// Merges a point into the nearest neighbour that will do, if any will.
    fn merge_away(&mut self, point: u32) -> bool {
        let fan = &self.fans[point as usize];
        if fan.len() > WIDEST_FAN || self.strays[point as usize] > NEARLY_SPENT * self.allowed {
            return false;
        }
        let triangles = || fan.iter().map(|&index| self.triangles[index as usize]);
        self.old_fan.clear();
        self.old_fan.extend(triangles().map(|triangle| corners(self.points, triangle)).map(|old| (old, normal(old))));
        self.neighbours.clear();
        self.neighbours.extend(triangles().flatten().filter(|&corner| corner != point));
        let distance = |other: &u32| self.points[*other as usize].distance_squared(self.points[point as usize]);
        self.neighbours.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.cmp(b)));
        self.neighbours.dedup();

        let stray = self.strays[point as usize];
        let mut tried = self.neighbours.iter().take(TRIED_NEIGHBOURS);
        let found = tried.find_map(|&target| Some((target, self.cost(point, target, self.allowed - stray)?)));
        let Some((target, cost)) = found else { return false };
        self.merge(point, target, stray + cost);
        true
    }

    /// How far the fan around `point` moves if that goes to `target`, unless it is more than `most` or folds over.
    ///
    /// The two fans have the same rim and are flat between their edges. So they are farthest apart at the old point,
    /// or along one of the new edges, each of which is measured where it passes the old point.
    fn cost(&self, point: u32, target: u32, most: f64) -> Option<f64> {
        if self.fans[target as usize].len() > 2 * WIDEST_FAN {
            return None;
        }
        let from = self.points[point as usize];
        let to = self.points[target as usize];
        // Whatever is farther than this is too far, so its exact distance is never worked out.
        let too_far = (2.0 * most).powi(2).max(f64::MIN_POSITIVE);
        let mut to_new_fan = too_far;
        for (&index, &(_, before)) in self.fans[point as usize].iter().zip(&self.old_fan) {
            let triangle = self.triangles[index as usize];
            if triangle.contains(&target) {
                // It shrinks to its far edge.
                let apex = triangle.into_iter().find(|&corner| corner != point && corner != target).unwrap_or(target);
                let edge = self.points[apex as usize] - to;
                to_new_fan = to_new_fan.min(squared_distance_to_edge(to - from, edge));
                continue;
            }
            let new = corners(self.points, triangle.map(|corner| if corner == point { target } else { corner }));
            let after = normal(new);
            let agreement = before.dot(after);
            let least = LEAST_AGREEMENT.powi(2) * before.length_squared() * after.length_squared();
            if before != DVec3::ZERO && agreement * agreement.abs() <= least {
                return None;
            }
            to_new_fan = squared_distance(from, new, after, to_new_fan);
        }

        let mut cost = to_new_fan;
        for &neighbour in self.neighbours.iter().filter(|&&neighbour| neighbour != target) {
            if cost.sqrt() > most {
                return None;
            }
            let edge = self.points[neighbour as usize] - to;
            // Near its ends a new edge is on the old fan, and would tell nothing.
            let sample = to + edge * ((from - to).dot(edge) / edge.length_squared()).clamp(0.25, 0.75);
            let mut to_old_fan = too_far;
            for &(old, normal) in &self.old_fan {
                to_old_fan = squared_distance(sample, old, normal, to_old_fan);
                if to_old_fan <= cost {
                    break;
                }
            }
            cost = cost.max(to_old_fan);
        }
        Some(cost.sqrt()).filter(|&cost| cost <= most)
    }

    fn merge(&mut self, point: u32, target: u32, stray: f64) {
        for index in std::mem::take(&mut self.fans[point as usize]) {
            let triangle = &mut self.triangles[index as usize];
            if triangle.contains(&target) {
                for corner in std::mem::replace(triangle, GONE) {
                    self.fans[corner as usize].retain(|&other| other != index);
                }
            } else {
                *triangle = triangle.map(|corner| if corner == point { target } else { corner });
                self.fans[target as usize].push(index);
            }
        }
        for &neighbour in &self.neighbours {
            let known = &mut self.strays[neighbour as usize];
            *known = known.max(stray);
        }
    }
}

fn corners(points: &[DVec3], triangle: [u32; 3]) -> Triangle {
    triangle.map(|corner| points[corner as usize])
}

/// As long as twice the area.
pub(super) fn normal([a, b, c]: Triangle) -> DVec3 {
    (b - a).cross(c - a)
}

/// From a point to a triangle, which may have no area, or else `known` if that is less.
fn squared_distance(point: DVec3, triangle: Triangle, normal: DVec3, known: f64) -> f64 {
    let [a, b, c] = triangle.map(|corner| corner - point);
    // No point of a triangle is nearer than its plane.
    let to_plane = a.dot(normal).powi(2) / normal.length_squared();
    if to_plane >= known {
        return known;
    }
    let mut nearest = f64::INFINITY;
    // The nearest point is on an edge that the point is outside of, or else straight below it.
    for (start, edge) in [(a, b - a), (b, c - b), (c, a - c)] {
        if start.cross(edge).dot(normal) <= 0.0 {
            nearest = nearest.min(squared_distance_to_edge(start, edge));
        }
    }
    if nearest.is_finite() { nearest.min(known) } else { to_plane }
}

/// From the origin.
fn squared_distance_to_edge(start: DVec3, edge: DVec3) -> f64 {
    let share = (-start.dot(edge) / edge.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (start + edge * share).length_squared()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A course 15 m wide and 4 cm thick, along a radian of a circle of 300 m, with a ring every metre.
    fn course() -> (Vec<DVec3>, Vec<[u32; 3]>) {
        let ring = |metre: u32| {
            let outward = glam::DVec2::from_angle(f64::from(metre) / 300.0);
            [(292.5, 0.0), (292.5, 0.04), (307.5, 0.04), (307.5, 0.0)].map(|(radius, z)| (outward * radius).extend(z))
        };
        let quad = |at: u32| {
            let beside = at / 4 * 4 + (at + 1) % 4;
            [[at, beside, beside + 4], [at, beside + 4, at + 4]]
        };
        let caps = [[0, 2, 1], [0, 3, 2], [1200, 1201, 1202], [1200, 1202, 1203]];
        ((0..=300).flat_map(ring).collect(), (0..1200).flat_map(quad).chain(caps).collect())
    }

    #[test]
    fn a_thin_course_neither_shrinks_nor_cuts_across_its_bend() {
        for allowed in [0.02, 0.3, 2.0] {
            let (points, mut triangles) = course();
            simplify(&points, &mut vec![0.0; points.len()], &mut triangles, &vec![false; points.len()], allowed);
            assert!(triangles.len() as f64 <= 2404.0 * 0.1 / allowed.sqrt(), "{} at {allowed}", triangles.len());
            let simple: Vec<Triangle> = triangles.iter().map(|&triangle| corners(&points, triangle)).collect();
            for &point in &points {
                assert!(simple.iter().any(|&triangle| squared_distance(
                    point,
                    triangle,
                    normal(triangle),
                    f64::INFINITY
                ) <= allowed * allowed));
            }
            for [a, b, c] in simple {
                assert!([a + b, b + c, c + a].iter().all(|sum| sum.truncate().length() / 2.0 >= 292.5 - allowed));
            }
        }
    }
}
