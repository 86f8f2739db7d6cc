//! The vertices of a ring and the quads between two rings: where normals are shared and where they split.

use crate::geometry::profile::Role;
use crate::tessellate::loft::Leg;
use crate::tessellate::plan::records::Column;

/// The square of the sine of the angle (half a degree) below which two straight edges are shaded as one.
const IN_LINE: f64 = 7.6e-5;
/// An edge this many times longer than its smooth neighbour, squared, is a flat that keeps its own normal.
const DOMINANT: f64 = 9.0;

/// A point, and which of a quad's two rings it is in: 0 or 1.
pub(super) type Corner = (usize, usize);

#[derive(Debug, Default, PartialEq)]
pub(super) struct Layout {
    pub columns: Vec<Column>,
    /// The two columns of each edge. An edge that has no length at either end of the leg has none.
    pub quads: Vec<[u32; 2]>,
}

impl Layout {
    pub fn new(leg: &Leg) -> Self {
        let count = leg.from.len();
        let mut layout = Self { columns: Vec::with_capacity(2 * count), quads: Vec::with_capacity(count) };
        let mut edges = Vec::with_capacity(count);
        for part in &leg.topology.loops {
            let points = part.points.clone();
            let is_closed = part.role != Role::Open;
            let closing = (is_closed && !points.is_empty()).then(|| [points.end - 1, points.start]);
            edges.clear();
            edges.extend((points.start + 1..points.end).map(|i| [i - 1, i]).chain(closing));
            edges.retain(|&[i, j]| leg.from[i] != leg.from[j] || leg.to[i] != leg.to[j]);
            layout.add_loop(leg, &edges, is_closed);
        }
        layout
    }

    fn add_column(&mut self, point: usize, [behind, ahead]: [usize; 2]) -> u32 {
        self.columns.push(Column { point: point as u32, behind: behind as u32, ahead: ahead as u32 });
        self.columns.len() as u32 - 1
    }

    /// Two edges that meet smoothly share a column. At a crease each has its own, with its own tangent.
    fn add_loop(&mut self, leg: &Leg, edges: &[[usize; 2]], is_closed: bool) {
        let Some((&first, &last)) = edges.first().zip(edges.last()) else { return };
        // If the loop closes smoothly, its last edge ends on the column that opens it.
        let around = is_closed.then(|| shared_tangent(leg, last, first)).flatten();
        let opening = self.add_column(first[0], around.unwrap_or(first));
        let mut start = opening;
        for pair in edges.windows(2) {
            let shared = shared_tangent(leg, pair[0], pair[1]);
            let end = self.add_column(pair[0][1], shared.unwrap_or(pair[0]));
            self.quads.push([start, end]);
            start = if shared.is_some() { end } else { self.add_column(pair[1][0], pair[1]) };
        }
        let end = if around.is_some() { opening } else { self.add_column(last[1], last) };
        self.quads.push([start, end]);
    }

    /// The points of each quad.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        self.quads.iter().map(|quad| quad.map(|column| self.columns[column as usize].point as usize))
    }

    /// Appends the two triangles of each quad between the ring at `first_vertex` and the next. A triangle is left out
    /// if two of its corners `coincide`.
    pub fn triangles(&self, coincide: impl Fn(Corner, Corner) -> bool, indices: &mut Vec<u32>, first_vertex: u32) {
        let next_ring = self.columns.len() as u32;
        for &[a, b] in &self.quads {
            for triangle in [[(a, 0), (b, 0), (b, 1)], [(a, 0), (b, 1), (a, 1)]] {
                let [p, q, r] = triangle.map(|(column, ring)| (self.columns[column as usize].point as usize, ring));
                if !(coincide(p, q) || coincide(q, r) || coincide(r, p)) {
                    indices.extend(triangle.map(|(column, ring)| first_vertex + column + next_ring * ring as u32));
                }
            }
        }
    }
}

/// The two points that give the tangent where two edges meet smoothly at both ends of the leg.
fn shared_tangent(leg: &Leg, before: [usize; 2], after: [usize; 2]) -> Option<[usize; 2]> {
    // The squared lengths of the two edges, summed over both rings.
    let mut lengths = [0.0; 2];
    let mut is_judged = false;
    for (side, ring) in [&leg.from, &leg.to].into_iter().enumerate() {
        let arriving = ring[before[1]] - ring[before[0]];
        let leaving = ring[after[1]] - ring[after[0]];
        let squares = [arriving.length_squared(), leaving.length_squared()];
        lengths = [lengths[0] + squares[0], lengths[1] + squares[1]];
        // An edge without length has no direction, so the other ring decides.
        if squares[0] > 0.0 && squares[1] > 0.0 {
            let is_on_curve = leg.topology.is_smooth.get(after[0]).is_some_and(|flags| flags[side]);
            let is_bent = || arriving.cross(leaving).length_squared() > IN_LINE * squares[0] * squares[1];
            if arriving.dot(leaving) <= 0.0 || !is_on_curve && is_bent() {
                return None;
            }
            is_judged = true;
        }
    }
    is_judged.then_some(match lengths {
        [a, b] if a > DOMINANT * b => before,
        [a, b] if b > DOMINANT * a => after,
        // The chord across both is the tangent of a circle, where they are equally long.
        _ => [before[0], after[1]],
    })
}
