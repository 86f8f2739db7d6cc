//! How far one triangle strays from its surface, and where a new node would help most.

use glam::{DVec2, DVec3};

use super::allowance::Allowance;
use super::chords::foot_on_chord;
use super::sheet::{Node, Sheet, Triangle, nodes_of};
use crate::base::limits::Meter;

/// Shares of an edge, in marks, at which it is tested. On an elementary surface the middle is enough.
const TESTS: [f64; 3] = [0.5, 0.22, 0.78];
/// A triangle cannot be nearer to the surface than its side on the boundary, so it may stray this many times as far.
const BEYOND_BOUNDARY: f64 = 1.05;
/// Two points whose normals meet with more than this cosine (18°) lie on one fold of the surface.
const SAME_FOLD: f64 = 0.95;
/// Marks. A smaller triangle that still strays lies across a tear in the surface, which no node would mend.
const SMALLEST: f64 = 1.0 / 64.0;
/// The points at which a triangle is tested, at most.
pub(super) const POINTS_A_TRIANGLE: usize = 3 * TESTS.len() + 1;

/// A triangle that is not good enough.
pub(super) struct Flaw {
    pub metres: f64,
    /// Where on the chart to add a node, if one would help.
    pub remedy: Option<DVec2>,
}

pub(super) struct Gauge<'a> {
    pub sheet: &'a Sheet<'a>,
    pub allowance: Allowance,
    pub meter: &'a Meter,
}

impl Gauge<'_> {
    pub fn flaw(&self, triangle: Triangle<'_>) -> Option<Flaw> {
        let nodes = nodes_of(triangle);
        let on_pole = nodes.map(|node| self.sheet.free_parameters(node.position));
        // With two corners on one pole it has no area, and is never written.
        if (0..3).any(|i| (on_pole[i] & on_pole[(i + 1) % 3]).any()) {
            return None;
        }
        let is_free = self.sheet.free_edges(triangle);
        let sides = [0, 1, 2].map(|i| [nodes[i], nodes[(i + 1) % 3]]);
        let side_strays = sides.map(|side| self.side_stray(side));
        let (inner_stray, normal) = self.inner_stray(nodes, side_strays);

        let on_boundary = (0..3).filter(|&i| !is_free[i]).map(|i| side_strays[i]).fold(0.0, f64::max);
        let allowed = self.allowance.stray.max(BEYOND_BOUNDARY * on_boundary);
        let middle_of = |i: usize| sides[i][0].position.midpoint(sides[i][1].position);
        let centre = nodes.iter().map(|node| node.position).sum::<DVec2>() / 3.0;
        let worst_side = (0..3).filter(|&i| is_free[i]).max_by(|&i, &j| side_strays[i].total_cmp(&side_strays[j]));
        let can_mend = sides.iter().any(|[from, to]| from.position.distance(to.position) > SMALLEST);
        if let Some(i) = worst_side.filter(|&i| side_strays[i] > allowed) {
            return Some(Flaw { metres: side_strays[i].max(inner_stray), remedy: can_mend.then(|| middle_of(i)) });
        } else if inner_stray > allowed {
            return Some(Flaw { metres: inner_stray, remedy: can_mend.then_some(centre) });
        }

        let length = |i: usize| sides[i][0].point.distance(sides[i][1].point);
        let longest = (0..3).filter(|&i| is_free[i]).max_by(|&i, &j| length(i).total_cmp(&length(j)))?;
        let nodes = [0, 1, 2].map(|i| nodes[(longest + i) % 3]);
        self.is_folded(nodes, normal).then(|| Flaw { metres: self.allowance.stray, remedy: Some(middle_of(longest)) })
    }

    /// Where the parameter lines curve within the surface, a triangle can lie on it and yet be turned over, or be
    /// flat against a straight edge. A node in the middle of the side from `a` to `b` mends both.
    fn is_folded(&self, [a, b, c]: [Node; 3], normal: DVec3) -> bool {
        let inward = normal.cross(b.point - a.point).normalize_or_zero();
        let height = (c.point - a.point).dot(inward);
        if height > self.allowance.snap {
            return false;
        }
        let chart = self.sheet.chart;
        let middle = chart.surface.at(chart.parameters(a.position.midpoint(b.position))).point;
        let would_open = [a, b, c].iter().all(|node| node.on_edge.is_some())
            && (middle - a.point).dot(inward) < height - self.allowance.snap;
        // Next to the boundary, whose chords are only within the tolerance, a lesser overhang would come back.
        would_open || height < -self.allowance.tolerance
    }

    /// The position of a node as seen from `other`: a pole is reached along the meridian of that.
    fn seen_from(&self, node: Node, other: DVec2) -> DVec2 {
        DVec2::select(self.sheet.free_parameters(node.position), other, node.position)
    }

    fn side_stray(&self, [from, to]: [Node; 2]) -> f64 {
        let start = self.seen_from(from, to.position);
        let end = self.seen_from(to, start);
        let tests = if self.sheet.chart.surface.form.is_elementary() { &TESTS[..1] } else { &TESTS };
        let stray_at =
            |&share: &f64| self.stray(start.lerp(end, share), |at| foot_on_chord(at, [from.point, to.point])).0;
        tests.iter().map(stray_at).fold(0.0, f64::max)
    }

    /// The stray at the likeliest peak inside a triangle, and the surface's normal there.
    fn inner_stray(&self, nodes: [Node; 3], side_strays: [f64; 3]) -> (f64, DVec3) {
        // On a quadric, strays are like the squares of the sides, and the peak is like the centre of the circumcircle.
        // Where that lies outside, the peak is on a side, and the centroid is tested instead.
        let opposite = DVec3::new(side_strays[1], side_strays[2], side_strays[0]);
        let peak = opposite * (opposite.element_sum() - 2.0 * opposite);
        let weights = if peak.min_element() > 0.0 { peak / peak.element_sum() } else { DVec3::splat(1.0 / 3.0) };
        let weighted = |i: usize| {
            let others = nodes[(i + 1) % 3].position.midpoint(nodes[(i + 2) % 3].position);
            self.seen_from(nodes[i], others) * weights[i]
        };
        self.stray((0..3).map(weighted).sum(), |at| foot_on_triangle(at, nodes.map(|node| node.point)))
    }

    /// Metres between the mesh and the surface at a position, and the normal there. `foot` gives the mesh's point.
    fn stray(&self, position: DVec2, foot: impl Fn(DVec3) -> DVec3) -> (f64, DVec3) {
        let surface = self.sheet.chart.surface;
        let uv = self.sheet.chart.parameters(position);
        let exact = surface.at(uv);
        let normal = exact.normal();
        let on_mesh = foot(exact.point);
        // Only the part along the normal counts. The rest slides within the surface, to where a neighbour covers it.
        let along_normal = (on_mesh - exact.point).dot(normal).abs();
        if along_normal <= self.allowance.stray {
            return (along_normal, normal);
        }
        // That overrates a point which has slid far, so look for the surface right above it.
        let above = surface.at(surface.nearby(on_mesh, uv, self.meter));
        let is_same_fold = above.normal().dot(normal) > SAME_FOLD;
        (if is_same_fold { along_normal.min(above.point.distance(on_mesh)) } else { along_normal }, normal)
    }
}

/// The point of a triangle that is nearest to `point`.
fn foot_on_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> DVec3 {
    let normal = (b - a).cross(c - a);
    let sides = [[a, b], [b, c], [c, a]];
    if sides.iter().all(|&[from, to]| (to - from).cross(point - from).dot(normal) > 0.0) {
        return point - (point - a).project_onto(normal);
    }
    let feet = sides.map(|side| foot_on_chord(point, side));
    feet.into_iter().min_by(|p, q| p.distance_squared(point).total_cmp(&q.distance_squared(point))).unwrap_or(a)
}
