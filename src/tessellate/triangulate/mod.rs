//! Triangulates a polygon with holes so that every boundary edge is used exactly once, whatever the polygon.
//!
//! Ear clipping drops collinear and repeated points and gives up on crossing edges, which would leave a mesh open.
//! So what it leaves unanswered is found and mended.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::Range;

use glam::DVec2;

/// A point within this many metres of the line through its neighbours would only make a sliver.
const COLLINEAR: f64 = 1e-7;

pub(super) type Triangle = [u32; 3];

fn twice_area(points: &[DVec2], corners: &[u32]) -> f64 {
    let at = |corner: u32| points[corner as usize] - points[corners[0] as usize];
    corners.windows(2).map(|pair| at(pair[0]).perp_dot(at(pair[1]))).sum()
}

/// `loops` are ranges of `points`: the outer one, then its holes. The triangles wind as the outer loop does.
pub(super) fn triangulate(points: &[DVec2], loops: &[Range<usize>]) -> Vec<Triangle> {
    let (mut kept, mut holes) = (Vec::<u32>::new(), Vec::<u32>::new());
    for (index, part) in loops.iter().enumerate() {
        let corners = true_corners(points, part.clone());
        if corners.len() < 3 && index == 0 {
            break;
        } else if corners.len() >= 3 {
            holes.extend((index > 0).then_some(kept.len() as u32));
            kept.extend(corners);
        }
    }
    let mut clipped = Vec::<u32>::new();
    let origin = kept.first().map_or(DVec2::ZERO, |&first| points[first as usize]);
    earcut::Earcut::new().earcut(kept.iter().map(|&i| (points[i as usize] - origin).to_array()), &holes, &mut clipped);
    let mut triangles: Vec<Triangle> =
        clipped.as_chunks().0.iter().map(|t: &Triangle| t.map(|i| kept[i as usize])).collect();
    let outer = &kept[..holes.first().map_or(kept.len(), |&first| first as usize)];
    if !triangles.is_empty()
        && triangles.iter().map(|t| twice_area(points, t)).sum::<f64>() * twice_area(points, outer) < 0.0
    {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    if !answers_every_edge(&triangles, loops) {
        mend(points, loops, &mut triangles);
    }
    triangles
}

/// The points of a loop at which it turns.
fn true_corners(points: &[DVec2], part: Range<usize>) -> Vec<u32> {
    let is_straight = |a: u32, b: u32, c: u32| {
        let [a, b, c] = [a, b, c].map(|i| points[i as usize]);
        (b - a).perp_dot(c - a).powi(2) <= COLLINEAR * COLLINEAR * a.distance_squared(c).max(a.distance_squared(b))
    };
    let mut corners: Vec<u32> = Vec::with_capacity(part.len());
    for next in part.start as u32..part.end as u32 {
        while matches!(corners[..], [.., a, b] if is_straight(a, b, next)) {
            corners.pop();
        }
        corners.push(next);
    }
    let mut first = 0;
    loop {
        match corners[first..] {
            [start, .., before, last] if is_straight(before, last, start) => drop(corners.pop()),
            [start, second, .., last] if is_straight(last, start, second) => first += 1,
            _ => return corners.split_off(first),
        }
    }
}

fn boundary(loops: &[Range<usize>]) -> impl Iterator<Item = (u32, u32)> + '_ {
    let next = |part: &Range<usize>, i: usize| if i + 1 == part.end { part.start } else { i + 1 };
    loops.iter().flat_map(move |part| part.clone().map(move |i| (i as u32, next(part, i) as u32)))
}

fn edges(&[a, b, c]: &Triangle) -> [(u32, u32); 3] {
    [(a, b), (b, c), (c, a)]
}

/// Sums a scrambled, antisymmetric function of each edge: inner edges cancel, and the rest must be the boundary.
fn answers_every_edge(triangles: &[Triangle], loops: &[Range<usize>]) -> bool {
    let scramble = |a: u32, b: u32| {
        let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(27).wrapping_mul(mixed | 1)
    };
    let add = |sum: u64, (a, b): (u32, u32)| sum.wrapping_add(scramble(a, b)).wrapping_sub(scramble(b, a));
    triangles.iter().flat_map(edges).fold(0, add) == boundary(loops).fold(0, add)
}

fn mend(points: &[DVec2], loops: &[Range<usize>], triangles: &mut Vec<Triangle>) {
    // Equal points are one vertex of the mesh, so their edges answer each other.
    let mut firsts = BTreeMap::new();
    let start = loops.first().map_or(0, |part| part.start);
    let key = |i: usize| (points[i] + 0.0).to_array().map(f64::to_bits);
    let same: Vec<u32> =
        (start..loops.last().map_or(0, |part| part.end)).map(|i| *firsts.entry(key(i)).or_insert(i as u32)).collect();
    let same = |i: u32| same[i as usize - start];
    triangles.iter_mut().for_each(|triangle| *triangle = triangle.map(same));

    let mut balance = BTreeMap::<(u32, u32), i32>::new();
    let owed = boundary(loops).map(|(a, b)| (same(a), same(b)));
    for (a, b) in owed.chain(triangles.iter().flat_map(edges).map(|(a, b)| (b, a))).filter(|(a, b)| a != b) {
        *balance.entry((a.min(b), a.max(b))).or_default() += if a < b { 1 } else { -1 };
    }
    let mut exits = BTreeMap::<u32, Vec<u32>>::new();
    for (&(a, b), &count) in balance.iter().filter(|(_, count)| **count != 0) {
        let (from, to) = if count > 0 { (a, b) } else { (b, a) };
        exits.entry(from).or_default().extend(std::iter::repeat_n(to, count.unsigned_abs() as usize));
    }
    let mut owners: BTreeMap<(u32, u32), usize> =
        triangles.iter().enumerate().flat_map(|(i, t)| edges(t).map(|edge| (edge, i))).collect();
    while let Some(&first) = exits.keys().next() {
        // As many edges leave each point as enter it, so a walk can only end where it began.
        let (mut walk, mut places) = (vec![first], BTreeMap::from([(first, 0)]));
        while let Some(next) = walk.last().and_then(|at| exits.get_mut(at)?.pop()) {
            if let Some(&place) = places.get(&next) {
                fill(points, walk[place..].to_vec(), triangles, &mut owners);
                walk.drain(place + 1..).for_each(|point| _ = places.remove(&point));
            } else {
                places.insert(next, walk.len());
                walk.push(next);
            }
        }
        exits.remove(&first);
    }
    triangles.retain(|[a, b, c]| a != b && b != c && c != a);
}

/// Closes one unanswered cycle. A flat one is the points that were dropped along its longest edge, and the triangle
/// on that edge is split at them; any other gets a fan.
fn fill(
    points: &[DVec2],
    mut cycle: Vec<u32>,
    triangles: &mut Vec<Triangle>,
    owners: &mut BTreeMap<(u32, u32), usize>,
) {
    let count = cycle.len();
    let length = |i: usize| points[cycle[(i + count - 1) % count] as usize].distance(points[cycle[i] as usize]);
    let longest = (0..count).max_by(|&i, &j| length(i).total_cmp(&length(j))).unwrap_or(0);
    let is_flat = twice_area(points, &cycle).abs() <= 100.0 * COLLINEAR * length(longest);
    cycle.rotate_left(longest);
    let edge = (cycle[0], cycle[count - 1]);
    let owner = owners.get(&edge).copied().filter(|&owner| is_flat && edges(&triangles[owner]).contains(&edge));
    let apex =
        owner.and_then(|owner| triangles[owner].into_iter().find(|&corner| corner != edge.0 && corner != edge.1));
    if let (Some(owner), Some(apex)) = (owner, apex) {
        triangles[owner] = [apex; 3];
    }
    for pair in cycle.windows(2) {
        let triangle = [pair[0], pair[1], apex.unwrap_or(cycle[0])];
        owners.extend(edges(&triangle).map(|edge| (edge, triangles.len())));
        triangles.push(triangle);
    }
}
