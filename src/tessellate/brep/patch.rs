//! Closes what a face's triangles leave open along its edges.
//!
//! Where a hole touches the outer loop, or two links cross, the triangulation has a node on a link that the face on the
//! link's other side does not have. The slit between them has next to no area, but it would open the mesh.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::trace::Link;

/// The triangles that make every link, and no other edge, a border of the face. All are in points of the network.
pub(super) fn patches(triangles: &[[u32; 3]], boundary: &[Link]) -> Vec<[u32; 3]> {
    // An inner edge has two triangles, and a link has one triangle and itself. What occurs an odd number of times is
    // a side of a slit.
    let mut odd = FxHashMap::<[u32; 2], [u32; 2]>::default();
    let sides = triangles.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]]);
    for [from, to] in sides.chain(boundary.iter().map(|link| link.points)).filter(|[from, to]| from != to) {
        let key = [from.min(to), from.max(to)];
        if odd.remove(&key).is_none() {
            odd.insert(key, [from, to]);
        }
    }
    let mut neighbours = BTreeMap::<u32, Vec<u32>>::new();
    for &[from, to] in odd.values() {
        // The way that a patch should run is tried first.
        neighbours.entry(from).or_default().push(to);
        neighbours.entry(to).or_default().insert(0, from);
    }

    // Each point has an even number of those sides, so a walk along them can only end where it began.
    let mut patches = Vec::new();
    while let Some(&start) = neighbours.keys().next() {
        let mut here = start;
        while let Some(next) = neighbours.get_mut(&here).and_then(Vec::pop) {
            neighbours.entry(next).or_default().retain(|&other| other != here);
            if here != start && next != start {
                patches.push([start, here, next]);
            }
            here = next;
        }
        neighbours.remove(&start);
    }
    patches
}
