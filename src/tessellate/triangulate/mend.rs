//! Adds the triangles that ear clipping left out, so that the triangles' boundary is exactly the polygon's.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::DVec2;

use super::COLLINEAR;
use super::edges::{Edge, Triangle, boundary, edges, twice_area};

/// Metres. A gap no wider than this is a row of points that were dropped as collinear, whose errors add up.
const FLAT_GAP: f64 = 100.0 * COLLINEAR;

/// The triangle that has each edge.
type Owners = BTreeMap<Edge, usize>;

pub(super) fn mend(points: &[DVec2], loops: &[Range<usize>], triangles: &mut Vec<Triangle>) {
    // Equal points are one vertex of the mesh, so their edges answer each other. Adding zero turns -0 into 0.
    let start = loops.first().map_or(0, |part| part.start);
    let end = loops.last().map_or(0, |part| part.end);
    let mut firsts = BTreeMap::new();
    let first_equal = |at: usize| *firsts.entry((points[at] + 0.0).to_array().map(f64::to_bits)).or_insert(at as u32);
    let welded: Vec<u32> = (start..end).map(first_equal).collect();
    let weld = |corner: u32| welded[corner as usize - start];
    triangles.iter_mut().for_each(|triangle| *triangle = triangle.map(weld));

    let mut exits = unanswered(boundary(loops).map(|(from, to)| (weld(from), weld(to))), triangles);
    let mut owners = Owners::new();
    for (index, triangle) in triangles.iter().enumerate() {
        owners.extend(edges(triangle).map(|edge| (edge, index)));
    }
    while let Some(&first) = exits.keys().next() {
        // As many edges leave each point as enter it, so a walk can only end where it began.
        let mut walk = vec![first];
        let mut places = BTreeMap::from([(first, 0)]);
        while let Some(next) = walk.last().and_then(|at| exits.get_mut(at)?.pop()) {
            if let Some(&place) = places.get(&next) {
                // The walk has met itself: that cycle is filled, and cut off.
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

/// The boundary less the triangles' edges: for each point, where the edges that still need a triangle lead.
fn unanswered(boundary: impl Iterator<Item = Edge>, triangles: &[Triangle]) -> BTreeMap<u32, Vec<u32>> {
    let reversed = triangles.iter().flat_map(edges).map(|(from, to)| (to, from));
    // How many more times each edge is passed upward, from its lower index, than downward.
    let mut balance = BTreeMap::<Edge, i32>::new();
    for (from, to) in boundary.chain(reversed).filter(|(from, to)| from != to) {
        *balance.entry((from.min(to), from.max(to))).or_default() += if from < to { 1 } else { -1 };
    }
    let mut exits = BTreeMap::<u32, Vec<u32>>::new();
    for (&(low, high), &count) in balance.iter().filter(|(_, count)| **count != 0) {
        let (from, to) = if count > 0 { (low, high) } else { (high, low) };
        exits.entry(from).or_default().extend(std::iter::repeat_n(to, count.unsigned_abs() as usize));
    }
    exits
}

/// Closes one unanswered cycle. A flat one is the points that were dropped along its longest edge, and the triangle
/// on that edge is split at them; any other gets a fan.
fn fill(points: &[DVec2], mut cycle: Vec<u32>, triangles: &mut Vec<Triangle>, owners: &mut Owners) {
    let count = cycle.len();
    let length_before =
        |at: usize| points[cycle[(at + count - 1) % count] as usize].distance(points[cycle[at] as usize]);
    let longest = (0..count).max_by(|&a, &b| length_before(a).total_cmp(&length_before(b))).unwrap_or(0);
    let is_flat = twice_area(points, &cycle).abs() <= FLAT_GAP * length_before(longest);
    // Now the longest edge leads from the cycle's last point to its first.
    cycle.rotate_left(longest);

    let across = (cycle[0], cycle[count - 1]);
    let mut apex = cycle[0];
    // An owner that was split before no longer has its edge.
    let owner = owners.get(&across).copied().filter(|&owner| is_flat && edges(&triangles[owner]).contains(&across));
    if let Some(owner) = owner
        && let Some(opposite) = triangles[owner].into_iter().find(|&corner| corner != across.0 && corner != across.1)
    {
        apex = opposite;
        // Without area, it is removed at the end.
        triangles[owner] = [apex; 3];
    }
    for pair in cycle.windows(2) {
        let triangle = [pair[0], pair[1], apex];
        owners.extend(edges(&triangle).map(|edge| (edge, triangles.len())));
        triangles.push(triangle);
    }
}
