//! Writes meshed faces as [`Faces`], in which each face has its own copies of its points, with its own normals.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::network::Network;
use super::patch::patches;
use super::sheet::{Node, Sheet, bits, nodes_of};
use super::trace::Link;
use crate::geometry::brep::{Brep, EdgeUse, Face};
use crate::geometry::solid::Faces;

/// The share of the way to a triangle's middle at which its normal is taken, for a corner on a pole or a crease.
/// It is enough to get clear of the tiny hole or spike that rounding makes of a pole.
const NUDGE: f64 = 0.01;
/// Normals at one point that are this near are one.
const SAME_NORMAL: f64 = 0.01;

pub(super) struct Output {
    faces: Faces,
    /// Of the triangles and of the polygons, which [`Faces`] lists apart.
    paints: [Vec<u32>; 2],
}

impl Output {
    pub fn new(brep: &Brep) -> Self {
        let faces = Faces { id: brep.id, is_solid: brep.is_solid, palette: brep.palette.clone(), ..Faces::default() };
        Self { faces, paints: Default::default() }
    }

    pub fn finish(self, has_losses: bool) -> Faces {
        let paints = if self.faces.palette.is_empty() { Vec::new() } else { self.paints.concat() };
        Faces { has_losses, paints, ..self.faces }
    }

    fn add_vertex(&mut self, point: DVec3, normal: DVec3) -> u32 {
        self.faces.points.push(point);
        self.faces.normals.push(normal);
        self.faces.points.len() as u32 - 1
    }

    pub fn add_flat(&mut self, face: &Face, loops: &[Vec<EdgeUse>], network: &Network<'_>) {
        // Each chain starts on the point with which the one before it ends.
        let polygon = |chains: &Vec<EdgeUse>| -> Vec<DVec3> {
            chains.iter().flat_map(|&used| network.points_of(used).skip(1)).map(|index| network.point(index)).collect()
        };
        let polygons = loops.iter().map(polygon).filter(|polygon| polygon.len() >= 3);
        let mut polygons: Vec<(DVec3, Vec<DVec3>)> = polygons.map(|polygon| (twice_area(&polygon), polygon)).collect();
        // The loop that encloses the others is the largest.
        polygons.sort_by(|a, b| b.0.length_squared().total_cmp(&a.0.length_squared()));
        let Some(normal) = polygons.first().map(|(area, _)| area.normalize_or_zero()) else { return };
        for (index, (_, polygon)) in polygons.into_iter().enumerate() {
            for point in polygon {
                let vertex = self.add_vertex(point, normal);
                self.faces.corners.push(vertex);
            }
            self.faces.end_loop(index == 0);
        }
        self.paints[1].push(face.paint.unwrap_or(Faces::UNPAINTED));
    }

    /// Returns the width in metres of the widest patch that the face needed to meet its edges; mostly zero.
    pub fn add_curved(&mut self, face: &Face, sheet: &Sheet<'_>, boundary: &[Link], network: &mut Network<'_>) -> f64 {
        let sense = if face.is_reversed { -1.0 } else { 1.0 };
        let mut numbering = Numbering::new(sheet, boundary);
        let mut written = FxHashMap::<u32, Vec<u32>>::default();
        let mut triangles = Vec::new();
        for triangle in sheet.triangles() {
            let mut nodes = nodes_of(triangle);
            if face.is_reversed {
                nodes.swap(1, 2);
            }
            let points = nodes.map(|node| numbering.point_of(node, network));
            if points[0] == points[1] || points[1] == points[2] || points[2] == points[0] {
                continue;
            }
            triangles.push(points);
            let vertices = [0, 1, 2].map(|corner| {
                let normal = corner_normal(sheet, nodes, corner) * sense;
                let twins = written.entry(points[corner]).or_default();
                let is_same = |twin: &u32| self.faces.normals[*twin as usize].distance(normal) < SAME_NORMAL;
                twins.iter().copied().find(is_same).unwrap_or_else(|| {
                    twins.push(self.add_vertex(network.point(points[corner]), normal));
                    twins[twins.len() - 1]
                })
            });
            self.faces.triangles.push(vertices);
        }

        let mut widest = 0.0f64;
        for patch in patches(&triangles, boundary) {
            let [a, b, c] = patch.map(|index| network.point(index));
            widest = widest.max(twice_area(&[a, b, c]).length() / a.distance(b).max(b.distance(c)).max(c.distance(a)));
            let vertices = patch.map(|index| match written.get(&index) {
                Some(twins) => twins[0],
                None => self.add_vertex(network.point(index), DVec3::ZERO),
            });
            self.faces.triangles.push(vertices);
        }
        self.paints[0].resize(self.faces.triangles.len(), face.paint.unwrap_or(Faces::UNPAINTED));
        widest
    }
}

/// Square to a polygon, and twice as long as its area.
fn twice_area(polygon: &[DVec3]) -> DVec3 {
    polygon.windows(2).map(|pair| (pair[0] - polygon[0]).cross(pair[1] - polygon[0])).sum()
}

/// On a pole or a crease the normal depends on the side from which it is approached, so each triangle has its own.
fn corner_normal(sheet: &Sheet<'_>, nodes: [Node; 3], corner: usize) -> DVec3 {
    let chart = sheet.chart;
    let node = nodes[corner];
    let free = sheet.free_parameters(node.position);
    let has_creases = chart.surface.extents.iter().any(|extent| !extent.creases.is_empty());
    if !free.any() && !has_creases && node.normal != DVec3::ZERO {
        return node.normal;
    }
    let middle = nodes[(corner + 1) % 3].position.midpoint(nodes[(corner + 2) % 3].position);
    let nudged = DVec2::select(free, middle, node.position.lerp(middle, NUDGE));
    chart.surface.at(chart.parameters(nudged)).normal()
}

/// Gives one point of the network to all nodes that are one point of the surface.
struct Numbering<'a> {
    sheet: &'a Sheet<'a>,
    known: FxHashMap<[u64; 2], u32>,
}

impl<'a> Numbering<'a> {
    fn new(sheet: &'a Sheet<'a>, boundary: &[Link]) -> Self {
        let mut numbering = Self { sheet, known: FxHashMap::default() };
        // Where an edge reaches a pole, its point is the pole.
        for (end, point) in boundary.iter().flat_map(|link| link.ends.into_iter().zip(link.points)) {
            let position = sheet.chart.position(end);
            if sheet.free_parameters(position).any() {
                numbering.known.insert(numbering.key(position), point);
            }
        }
        numbering
    }

    fn key(&self, position: DVec2) -> [u64; 2] {
        let rectangle = self.sheet.rectangle;
        let position = DVec2::select(self.sheet.free_parameters(position), rectangle.low, position);
        bits(rectangle.copies(position).next().unwrap_or(position))
    }

    fn point_of(&mut self, node: Node, network: &mut Network<'_>) -> u32 {
        let key = self.key(node.position);
        node.on_edge.unwrap_or_else(|| *self.known.entry(key).or_insert_with(|| network.add_point(node.point)))
    }
}
