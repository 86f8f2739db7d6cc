//! The chunks of any solid to triangles, by the CPU twin. Both back ends thus get the same cut.

use glam::{DAffine3, DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::facet::{Facet, Side};
use super::mesh::{Mesh, Triangle};
use crate::kernels::cpu::run_batch;
use crate::kernels::mesh::Batch;
use crate::model::Colour;
use crate::tessellate::plan::records::VERTEX_WORDS;
use crate::tessellate::plan::{Chunk, Content, MeshPlan, TO_Z_UP};

/// Metres, as a power of two. Rounding to a grid this fine changes no f32.
const NO_GRID: f32 = 1.0 / (1_u64 << 50) as f32;
/// The error of a vertex, as a share of its distance from its anchor: a few roundings of f32.
const NOISE: f64 = 2.0 * f32::EPSILON as f64;
/// Unit normals that differ by less than this are those of one flat face.
const FLAT: f32 = 1e-5;
/// Flat triangles are one face if their normals, and their planes' distances in metres, round alike to this step.
const PLANE_STEP: f64 = 1e-4;
/// Metres. A flat face ends at multiples of this, so that the boolean keeps the points that f32 needs on a long one.
const LONGEST_FACE: f64 = 256.0;

/// Where the triangles go, and what is known of them.
pub(super) struct Source {
    /// From the solid's coordinates to those of the cut.
    pub transform: DAffine3,
    /// Metres that the exact surface may be from the chunks, in the cut's coordinates.
    pub slack: f64,
    pub operand: usize,
}

/// The mesh is welded, but may be open or pass through itself.
pub(super) fn mesh(mut chunks: Vec<Chunk>, source: &Source, facets: &mut Vec<Facet>) -> Mesh {
    let anchors: Vec<Vec<DVec3>> = chunks.iter_mut().map(leave_the_grid).collect();
    let plan = MeshPlan { chunks, ..MeshPlan::default() };
    let mut words = Vec::new();
    let count = run_batch(&plan.chunks, &mut words);
    let batch = Batch { plan: &plan, chunks: 0..plan.chunks.len(), words: &words[..count] };

    let reaches = batch.meshes().flat_map(|made| made.vertices).map(|vertex| Vec3::from_slice(vertex).length());
    // An anchor is up to a metre from its piece, so there is that much noise even at the anchor.
    let noise = NOISE * f64::from(reaches.fold(1.0, f32::max)) * source.transform.matrix3.determinant().abs().cbrt();
    let to_cut = source.transform * TO_Z_UP;
    let turn_normal = to_cut.matrix3.inverse().transpose();
    let is_mirrored = to_cut.matrix3.determinant() < 0.0;

    let mut mesh = Mesh::default();
    let mut faces = Faces { source, noise, facets, flat: FxHashMap::default() };
    for (made, anchors) in batch.meshes().zip(anchors) {
        let first = mesh.points.len();
        let positions = made.positions(DAffine3::IDENTITY).zip(anchors);
        mesh.points.extend(positions.map(|(position, anchor)| to_cut.transform_point3(anchor + position)));
        let normal = |vertex: usize| turn_normal * Vec3::from_slice(&made.vertices[vertex][3..]).as_dvec3();
        for [a, b, c] in made.triangles() {
            let vertices = if is_mirrored { [a, c, b] } else { [a, b, c] };
            let corners = vertices.map(|vertex| mesh.points[first + vertex]);
            let normals = vertices.map(|vertex| normal(vertex).normalize_or(DVec3::Z).as_vec3());
            let side = faces.side_of(corners, normals, made.chunk.colour, mesh.points[0]);
            mesh.triangles.push(Triangle { corners: vertices.map(|vertex| (first + vertex) as u32), side });
        }
    }
    mesh.join_equal_points();
    // Points on the axis of a revolution are one, but each ring has rounded them in its own way.
    mesh.collapse_short_edges(2.0 * noise);
    mesh
}

/// Makes a chunk give each vertex from its anchor and unrounded, and returns those anchors.
///
/// The grid's unit is larger than the gap between flush faces. Seams stay closed without it, since both sides of one
/// are evaluated from the same anchor, and f64 adds that exactly.
fn leave_the_grid(chunk: &mut Chunk) -> Vec<DVec3> {
    let mut anchors = vec![chunk.origin; chunk.vertex_count];
    if let Content::Swept(program) = &mut chunk.content {
        for span in &mut program.spans {
            let first = span.output as usize / VERTEX_WORDS;
            let count = span.ring_count as usize * span.column_count as usize;
            anchors[first..first + count].fill(chunk.origin + Vec3::from(span.offset).as_dvec3());
            span.offset = [0.0; 3];
            span.unit = NO_GRID;
        }
    }
    anchors
}

/// A plane's normal and distance in steps, the cell of space, and the bits of the colour.
type FlatKey = ([i64; 4], [i64; 3], Option<[u32; 4]>);

/// Gives each curved triangle a facet of its own, and each flat face one for all its triangles.
struct Faces<'a> {
    source: &'a Source,
    /// Metres that f32 may have moved a vertex.
    noise: f64,
    facets: &'a mut Vec<Facet>,
    flat: FxHashMap<FlatKey, Side>,
}

impl Faces<'_> {
    /// `origin` is any one point near the solid.
    fn side_of(&mut self, corners: [DVec3; 3], normals: [Vec3; 3], colour: Option<Colour>, origin: DVec3) -> Side {
        let mut facet = Facet { corners, normals, slack: self.noise, operand: self.source.operand, colour };
        let next = Side::front_of(self.facets.len());
        if facet.turn() > f64::from(FLAT) {
            facet.slack += bulge(&facet).min(self.source.slack);
            self.facets.push(facet);
            return next;
        }
        let normal = normals[0].as_dvec3();
        let centre = (corners[0] + corners[1] + corners[2]) / 3.0 - origin;
        let plane = (normal.extend(normal.dot(centre)) / PLANE_STEP).round().as_i64vec4();
        let cell = (centre / LONGEST_FACE).round().as_i64vec3();
        let key = (plane.to_array(), cell.to_array(), colour.map(|colour| colour.map(f32::to_bits)));
        *self.flat.entry(key).or_insert_with(|| {
            self.facets.push(Facet { normals: [normals[0]; 3], ..facet });
            next
        })
    }
}

/// Metres that a surface with these normals may stand off its facet.
fn bulge(facet: &Facet) -> f64 {
    // An arc whose normal changes by n over a chord c sags by n·c / 8. Where a curve ends at a corner the kernels
    // give the chord's own normal, which halves n: hence 4.
    let sag = |from: usize, to: usize| {
        let change = (facet.normals[to] - facet.normals[from]).as_dvec3();
        change.dot(facet.corners[to] - facet.corners[from]).abs() / 4.0
    };
    sag(0, 1).max(sag(1, 2)).max(sag(2, 0))
}
