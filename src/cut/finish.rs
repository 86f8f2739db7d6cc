//! A finished mesh: whether its edges keep the tolerance, and its faces for the plan.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::accuracy::{Accuracy, Fineness, Need};
use super::facet::{Facet, Side};
use super::mesh::{Mesh, Triangle};
use crate::geometry::solid::Faces;
use crate::model::Colour;

/// Normals at one point that differ by less than this, in radians, share a vertex.
const SAME_NORMAL: f64 = 0.005;
/// Vertices at one point that a normal is compared with. Only the tip of a cone has more.
const RECENT_VERTICES: usize = 8;
/// The share of an edge's error that a face must have to be worth refining.
const SIGNIFICANT_SHARE: f64 = 0.25;

fn normal_at(facets: &[Facet], side: Side, point: DVec3) -> DVec3 {
    facets[side.facet()].normal_at(point) * if side.is_back() { -1.0 } else { 1.0 }
}

/// Asks for finer operands where two meet in a wedge. Moving the faces of a wedge a little moves its edge a lot.
pub(super) fn check_edges(mesh: &Mesh, facets: &[Facet], accuracy: Accuracy, fineness: &mut Fineness) {
    let facet_of = |side: Side| &facets[side.facet()];
    // Only an edge between points that both lie on several operands can be one where operands meet.
    let mut owners = vec![None; mesh.points.len()];
    let mut is_shared = vec![false; mesh.points.len()];
    for triangle in &mesh.triangles {
        let operand = facet_of(triangle.side).operand;
        for corner in triangle.corners {
            is_shared[corner as usize] |= *owners[corner as usize].get_or_insert(operand) != operand;
        }
    }
    let mut unanswered = FxHashMap::default();
    for triangle in &mesh.triangles {
        for (from, to) in triangle.edges() {
            if !is_shared[from as usize] || !is_shared[to as usize] {
                continue;
            }
            let Some(other) = unanswered.remove(&(to, from)) else {
                unanswered.insert((from, to), triangle.side);
                continue;
            };
            let sides = [triangle.side, other];
            let [one, other] = sides.map(facet_of);
            let middle = mesh.points[from as usize].midpoint(mesh.points[to as usize]);
            let normals = sides.map(|side| normal_at(facets, side, middle));
            if one.operand == other.operand || edge_error(normals, [one.slack, other.slack]) <= accuracy.edge_error() {
                continue;
            }
            for facet in [one, other] {
                if facet.slack >= SIGNIFICANT_SHARE * (one.slack + other.slack) {
                    fineness.refine(facet.operand, facet.slack, Need::SharpEdge);
                }
            }
        }
    }
}

/// Metres that the exact edge between two faces may be from the mesh, if each face is off by its slack.
fn edge_error([one_normal, other_normal]: [DVec3; 2], [one, other]: [f64; 2]) -> f64 {
    let cosine = -one_normal.dot(other_normal);
    if cosine <= 0.0 {
        // A blunt edge can slide far, but one of the faces then takes its place.
        return one.hypot(other);
    }
    // The long diagonal of the parallelogram between the two faces and the two that are off.
    let sine = one_normal.cross(other_normal).length().max(f64::EPSILON);
    (one * one + other * other + 2.0 * one * other * cosine).sqrt() / sine
}

/// Gives each point one vertex for each normal that its operands have there.
pub(super) fn to_faces(id: u64, mesh: &Mesh, facets: &[Facet], host: usize) -> Faces {
    let mut faces = Faces { id, is_oriented: true, ..Faces::default() };
    // The vertices of a point are a chain, from its latest through those before.
    let mut latest: Vec<Option<u32>> = vec![None; mesh.points.len()];
    let mut before: Vec<Option<u32>> = Vec::new();
    for triangle in &mesh.triangles {
        let vertices = triangle.corners.map(|corner| {
            let point = mesh.points[corner as usize];
            let normal = normal_at(facets, triangle.side, point);
            let chain = std::iter::successors(latest[corner as usize], |&vertex| before[vertex as usize]);
            let fits = |vertex: &u32| faces.normals[*vertex as usize].distance(normal) < SAME_NORMAL;
            let known = chain.take(RECENT_VERTICES).find(fits);
            known.unwrap_or_else(|| {
                let vertex = faces.points.len() as u32;
                before.push(latest[corner as usize].replace(vertex));
                faces.points.push(point);
                faces.normals.push(normal);
                vertex
            })
        });
        faces.triangles.push(vertices);
    }
    if facets.iter().any(|facet| facet.colour.is_some()) {
        paint(&mut faces, mesh, facets, host);
    }
    faces
}

/// Faces keep the colours that their solids gave them. A face that a cut has made takes the colour that covers most of
/// the host.
fn paint(faces: &mut Faces, mesh: &Mesh, facets: &[Facet], host: usize) {
    let mut numbers = FxHashMap::default();
    let mut paint_of = |colour: Option<Colour>| {
        let Some(colour) = colour else { return Faces::UNPAINTED };
        *numbers.entry(colour.map(f32::to_bits)).or_insert_with(|| {
            faces.palette.push(colour);
            faces.palette.len() as u32 - 1
        })
    };
    let own_paint = |triangle: &Triangle| {
        let facet = &facets[triangle.side.facet()];
        let is_cut_face = facet.operand != host && (triangle.side.is_back() || facet.colour.is_none());
        (!is_cut_face).then(|| paint_of(facet.colour))
    };
    let own: Vec<Option<u32>> = mesh.triangles.iter().map(own_paint).collect();
    let mut areas = std::collections::BTreeMap::<u32, f64>::new();
    for (triangle, paint) in mesh.triangles.iter().zip(&own) {
        let Some(paint) = paint else { continue };
        let [a, b, c] = mesh.corners(triangle);
        *areas.entry(*paint).or_default() += (b - a).cross(c - a).length();
    }
    let widest = areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Faces::UNPAINTED, |(paint, _)| paint);
    faces.paints = own.into_iter().map(|paint| paint.unwrap_or(widest)).collect();
}
