//! Finds the vertices and edges that a file gives more than once, as programs do that write each face by itself.

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;

use super::chords::foot_on_chord;
use crate::geometry::brep::Edge;

/// The side of a cell, in joining distances. So large that the search around most points stays in one cell.
const CELL_JOINS: f64 = 64.0;
/// Cells are shifted by this share, so that round coordinates do not lie on their borders.
const CELL_SHIFT: f64 = 0.37;
/// Steps of the search for the nearest place. Each halves the stretch, from one chord to about a billionth of it.
const HALVINGS: usize = 30;

/// Vertices by where they are.
pub(super) struct Vertices {
    /// Metres within which two are one.
    join: f64,
    cells: FxHashMap<I64Vec3, Vec<u32>>,
}

impl Vertices {
    pub fn new(join: f64) -> Self {
        Self { join, cells: FxHashMap::default() }
    }

    /// The index in `points` of the vertex at a position, which is added if there is none.
    pub fn index(&mut self, position: DVec3, points: &mut Vec<DVec3>) -> u32 {
        let join = self.join;
        let cell_of = |point: DVec3| (point / (CELL_JOINS * join) + CELL_SHIFT).floor().as_i64vec3();
        let low = cell_of(position - join);
        let high = cell_of(position + join);
        for x in low.x..=high.x {
            for y in low.y..=high.y {
                for z in low.z..=high.z {
                    let mut known = self.cells.get(&I64Vec3::new(x, y, z)).into_iter().flatten();
                    if let Some(&index) = known.find(|&&index| points[index as usize].distance(position) <= join) {
                        return index;
                    }
                }
            }
        }
        let index = points.len() as u32;
        points.push(position);
        self.cells.entry(cell_of(position)).or_default().push(index);
        index
    }
}

/// The place at which an edge passes within `reach` metres of a point, if it does. `places` are those of its chords,
/// which stray from it by at most `stray`.
pub(super) fn place_near(edge: &Edge, places: &[f64], point: DVec3, stray: f64, reach: f64) -> Option<f64> {
    places.windows(2).find_map(|pair| {
        let [mut low, mut high] = [pair[0], pair[1]];
        if point.distance(foot_on_chord(point, [edge.at(low).0, edge.at(high).0])) > stray + reach {
            return None;
        }
        // One chord turns so little that the distance along it has a single minimum.
        for _ in 0..HALVINGS {
            let middle = (low + high) / 2.0;
            let (there, slope) = edge.at(middle);
            if (there - point).dot(slope) < 0.0 {
                low = middle;
            } else {
                high = middle;
            }
        }
        (edge.at(low).0.distance(point) <= reach).then_some(low)
    })
}
