//! A constrained Delaunay triangulation of a chart, which knows the triangles that belong to the face.

use glam::{BVec2, DVec2, DVec3};
use rustc_hash::FxHashSet;
use spade::handles::{FaceHandle, FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation};

use super::chart::{Chart, Side};
use super::lattice::{Lattice, Rectangle, STEPS_A_NODE};
use super::network::Network;
use super::region::{Region, Witness};
use super::trace::Link;
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::brep::Face;

/// Links that a path is tested against in one step of work.
const LINKS_A_STEP: usize = 4;

/// A vertex of the triangulation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub position: DVec2,
    /// The surface's point and normal there.
    pub point: DVec3,
    pub normal: DVec3,
    /// On the boundary: the point of the edge, as an index into [`Network::points`].
    pub on_edge: Option<u32>,
}

impl Node {
    fn new(chart: &Chart<'_>, position: DVec2, on_edge: Option<u32>) -> Self {
        let there = chart.surface.at(chart.parameters(position));
        Self { position, point: there.point, normal: there.normal(), on_edge }
    }
}

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        point2(self.position)
    }
}

fn point2(position: DVec2) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(position.x, position.y))
}

/// Equal for equal positions. Adding zero turns -0 into 0.
pub(super) fn bits(position: DVec2) -> [u64; 2] {
    (position + 0.0).to_array().map(f64::to_bits)
}

pub(super) type Triangle<'t> = FaceHandle<'t, InnerTag, Node, (), CdtEdge<()>, ()>;

pub(super) struct Sheet<'a> {
    pub chart: &'a Chart<'a>,
    pub rectangle: Rectangle,
    /// The boundary and the creases are its constraints. The cuts and the poles are sides of its hull.
    pub mesh: ConstrainedDelaunayTriangulation<Node>,
    /// For each of its triangles, whether it belongs to the face.
    is_inside: Vec<bool>,
}

impl<'a> Sheet<'a> {
    pub fn new(face: &Face, chart: &'a Chart<'a>, boundary: &[Link], network: &Network<'_>) -> Outcome<Self> {
        let rectangle = Rectangle::around(chart, boundary);
        let placed = |link: &Link| link.ends.map(|end| rectangle.confined(chart.position(end)));
        let links: Vec<[DVec2; 2]> = boundary.iter().map(placed).collect();
        // A link that runs along a cut is a constraint on both sides of it.
        let constraints: Vec<[DVec2; 2]> = links.iter().flat_map(|&link| rectangle.copies_of_link(link)).collect();
        let lattice = Lattice::new(chart, &rectangle, network.meter)?;

        // The points of the edges come first, so that they win where two nodes fall on one position.
        let on_edges =
            links.iter().zip(boundary).flat_map(|(ends, link)| ends.iter().copied().zip(link.points.map(Some)));
        let others = lattice.nodes(&constraints).into_iter().map(|position| (position, None));
        let mut taken = FxHashSet::default();
        let mut nodes = Vec::new();
        for (position, on_edge) in on_edges.chain(others) {
            let fresh = rectangle.copies(position).filter(|&copy| taken.insert(bits(copy)));
            nodes.extend(fresh.map(|copy| Node::new(chart, copy, on_edge)));
        }
        network.meter.spend(boundary.len() * (STEPS_A_NODE + chart.surface.steps_a_point))?;

        let no_shape = |_| fault!(Degenerate, face.id, "the face's surface has no finite shape");
        let mesh = ConstrainedDelaunayTriangulation::bulk_load(nodes).map_err(no_shape)?;
        let mut sheet = Self { chart, rectangle, mesh, is_inside: Vec::new() };
        for link in constraints.into_iter().chain(lattice.creases()) {
            sheet.constrain(link);
        }

        let size = rectangle.high - rectangle.low;
        let witness = (rectangle.open_corner().map(|at| Witness { at, is_inside: false }))
            .or(chart.inner_point.map(|uv| Witness { at: chart.position(uv), is_inside: true }))
            .unwrap_or_else(|| Witness::by_direction(&links, size, face.is_reversed));
        let periods = [0, 1].map(|axis| (chart.sides[axis][0] == Side::Cut).then_some(size[axis]));
        let steps_a_region = 1 + links.len() / LINKS_A_STEP;
        let region = Region::new(links, witness).repeated(periods);
        sheet.classify(|point| network.meter.spend(steps_a_region).map(|()| region.contains(point)))?;

        // As with a single ring round a cylinder: the face would go on without end.
        let is_unbounded =
            |triangle: Triangle<'_>| nodes_of(triangle).iter().any(|node| rectangle.is_open(node.position));
        if sheet.triangles().any(is_unbounded) {
            refuse!(Degenerate, face.id, "the face's edges enclose no part of its surface");
        }
        Ok(sheet)
    }

    /// Links that still cross are split where they do. What that leaves open along the edges is patched at the end.
    fn constrain(&mut self, link: [DVec2; 2]) {
        let [from, to] = link.map(|end| self.mesh.locate_vertex(point2(end)).map(|vertex| vertex.fix()));
        if let Some((from, to)) = from.zip(to).filter(|(from, to)| from != to) {
            let chart = self.chart;
            self.mesh.add_constraint_and_split(from, to, |at| Node::new(chart, DVec2::new(at.x, at.y), None));
        }
    }

    /// The constraints part the triangles into regions, each of which is wholly in the face or out of it.
    fn classify(&mut self, contains: impl Fn(DVec2) -> Outcome<bool>) -> Outcome<()> {
        self.is_inside = vec![false; self.mesh.num_all_faces()];
        let mut is_seen = vec![false; self.mesh.num_all_faces()];
        for first in self.mesh.inner_faces() {
            if std::mem::replace(&mut is_seen[first.index()], true) {
                continue;
            }
            let mut region = vec![first];
            let mut next = 0;
            while let Some(triangle) = region.get(next) {
                let open_edges = triangle.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
                let neighbours = open_edges.filter_map(|edge| edge.rev().face().as_inner());
                region.extend(neighbours.filter(|other| !std::mem::replace(&mut is_seen[other.index()], true)));
                next += 1;
            }
            // The middle of its largest triangle is safely away from the boundary.
            let largest = region.iter().max_by(|a, b| a.area().total_cmp(&b.area())).unwrap_or(&first).center();
            if contains(DVec2::new(largest.x, largest.y))? {
                region.iter().for_each(|triangle| self.is_inside[triangle.index()] = true);
            }
        }
        Ok(())
    }

    /// Those of the face, anticlockwise on the chart.
    pub fn triangles(&self) -> impl Iterator<Item = Triangle<'_>> {
        self.mesh.inner_faces().filter(|triangle| self.is_inside[triangle.index()])
    }

    /// For each edge of a triangle of the face, whether it may get a point. The boundary may not, as it is shared.
    pub fn free_edges(&self, triangle: Triangle<'_>) -> [bool; 3] {
        // A crease is the constraint that has the face on both sides.
        triangle.adjacent_edges().map(|edge| !edge.is_constraint_edge() || self.is_inside[edge.rev().face().index()])
    }

    /// The parameter that has no value at a position, because it is on a pole.
    pub fn free_parameters(&self, position: DVec2) -> BVec2 {
        BVec2::new(self.rectangle.pole_at(position, 1).is_some(), self.rectangle.pole_at(position, 0).is_some())
    }

    fn can_insert(&self, position: DVec2, near: FixedVertexHandle) -> bool {
        match self.mesh.locate_with_hint(point2(position), near) {
            PositionInTriangulation::OnFace(triangle) => self.is_inside[triangle.index()],
            PositionInTriangulation::OnEdge(edge) => {
                let edge = self.mesh.directed_edge(edge);
                let sides = [edge, edge.rev()].map(|side| self.is_inside[side.face().index()]);
                if edge.is_constraint_edge() { sides == [true; 2] } else { sides != [false; 2] }
            }
            _ => false,
        }
    }

    /// Adds a node inside the face, on both sides if it is on a cut, and returns the triangles that this makes.
    /// There are none if the position is taken, or is not inside.
    pub fn insert(&mut self, position: DVec2, near: FixedVertexHandle) -> Vec<FixedFaceHandle<InnerTag>> {
        let rectangle = self.rectangle;
        if !rectangle.copies(position).all(|copy| self.can_insert(copy, near)) {
            return Vec::new();
        }
        let mut made = Vec::new();
        for copy in rectangle.copies(position) {
            let Ok(vertex) = self.mesh.insert_with_hint(Node::new(self.chart, copy, None), near) else { continue };
            // Every triangle that has changed has the new node as a corner, and no flip passes a constraint.
            self.is_inside.resize(self.mesh.num_all_faces(), false);
            for triangle in self.mesh.vertex(vertex).out_edges().filter_map(|edge| edge.face().as_inner()) {
                self.is_inside[triangle.index()] = true;
                made.push(triangle.fix());
            }
        }
        made
    }
}

/// Edge i of [`Sheet::free_edges`] runs from node i to the next.
pub(super) fn nodes_of(triangle: Triangle<'_>) -> [Node; 3] {
    triangle.adjacent_edges().map(|edge| *edge.from().data())
}
