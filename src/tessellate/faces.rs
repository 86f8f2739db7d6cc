//! Flat faces to chunks. Nothing is swept, so the words are made here and the kernels only pass them on.

use std::collections::HashMap;

use glam::{DAffine3, DVec2, DVec3};

use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::base::limits::Meter;
use crate::geometry::bounds::Bounds;
use crate::geometry::solid::Faces;
use crate::tessellate::loft::Grid;
use crate::tessellate::plan::{Chunk, Content, TO_Y_UP, pack_indices};
use crate::tessellate::triangulate::{Triangle, triangulate};

/// Faces that meet within 25 degrees share their normals.
const SMOOTH_COSINE: f64 = 0.906;
/// Normals at one point that a face is compared with.
const RECENT_NORMALS: usize = 16;

/// The chunks, and whether they enclose a volume.
pub(crate) fn plan_faces(
    faces: &Faces,
    placement: &DAffine3,
    tolerance: f64,
    most_vertices: usize,
    meter: &Meter,
    notes: &mut Vec<Fault>,
) -> Outcome<(Vec<Chunk>, bool)> {
    meter.spend(8 * faces.corners.len())?;
    let to_output = TO_Y_UP * *placement;
    let mut points: Vec<DVec3> = faces.points.iter().map(|&point| to_output.transform_point3(point)).collect();
    let mut triangles = triangles_of(faces);
    let size = |triangle: &Triangle| Bounds::around(triangle.map(|i| points[i as usize])).size().max_element();
    let largest = triangles.iter().map(size).fold(0.0, f64::max);
    // Finer than the tolerance needs where the item is small enough to allow it.
    let whole = Bounds::around(points.iter().copied()).size().max_element();
    let grid = Grid::new(tolerance.min(whole.max(4.0) * 4e-6), largest * 0.51);
    if grid.unit > tolerance {
        let unit = grid.unit;
        notes.push(fault!(
            Precision,
            faces.id,
            "a face is {largest:.0} m across, where f32 holds only {unit:.5} m; allowed is {tolerance} m"
        ));
    }

    let mut firsts = HashMap::with_capacity(points.len());
    let weld = |(index, point): (usize, &mut DVec3)| {
        *point = (*point / grid.unit).round() * grid.unit + 0.0;
        *firsts.entry(point.to_array().map(f64::to_bits)).or_insert(index as u32)
    };
    let same: Vec<u32> = points.iter_mut().enumerate().map(weld).collect();
    triangles.iter_mut().for_each(|triangle| *triangle = triangle.map(|i| same[i as usize]));
    triangles.retain(|[a, b, c]| a != b && b != c && c != a);
    if triangles.is_empty() {
        refuse!(Degenerate, faces.id, "no face has an area");
    }
    meter.add_triangles(triangles.len() as u64)?;
    let is_closed = is_closed(&triangles);
    let corners = |triangle: &Triangle| triangle.map(|i| points[i as usize] - points[triangles[0][0] as usize]);
    if is_closed && triangles.iter().map(corners).map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    let vertices = shade(&points, &mut triangles);
    let mut chunks = Vec::new();
    split(&vertices, &mut triangles, grid, most_vertices.max(3), &mut chunks);
    Ok((chunks, is_closed))
}

fn triangles_of(faces: &Faces) -> Vec<Triangle> {
    let (mut triangles, mut start) = (Vec::new(), 0);
    for face in faces.loops.chunk_by(|_, (_, starts_face)| !starts_face) {
        let corners = &faces.corners[start..face[face.len() - 1].0 as usize];
        if let ([_], &[a, b, c]) = (face, corners) {
            triangles.push([a, b, c]);
        } else if face[0].0 as usize >= start + 3 {
            let ends = face.iter().map(|(end, _)| *end as usize - start);
            let loops: Vec<_> = [0].into_iter().chain(ends.clone()).zip(ends).map(|(from, to)| from..to).collect();
            triangles.extend(triangulate_face(&faces.points, corners.to_vec(), &loops));
        }
        start += corners.len();
    }
    triangles
}

fn triangulate_face(points: &[DVec3], mut corners: Vec<u32>, loops: &[std::ops::Range<usize>]) -> Vec<Triangle> {
    let origin = points[corners[0] as usize];
    let at = |corner: u32| points[corner as usize] - origin;
    let area =
        |ring: &[u32]| ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| at(a).cross(at(b))).sum::<DVec3>();
    let normal = area(&corners[loops[0].clone()]).normalize_or(DVec3::Z);
    for hole in &loops[1..] {
        if area(&corners[hole.clone()]).dot(normal) > 0.0 {
            corners[hole.clone()].reverse();
        }
    }
    let (x, y) = normal.any_orthonormal_pair();
    let flat: Vec<DVec2> = corners.iter().map(|&corner| DVec2::new(at(corner).dot(x), at(corner).dot(y))).collect();
    triangulate(&flat, loops).into_iter().map(|triangle| triangle.map(|i| corners[i as usize])).collect()
}

fn is_closed(triangles: &[Triangle]) -> bool {
    let mut edges: Vec<(u32, u32)> = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    let mut opposite: Vec<(u32, u32)> = edges.iter().map(|&(a, b)| (b, a)).collect();
    edges.sort_unstable();
    opposite.sort_unstable();
    edges == opposite
}

struct Vertex {
    position: DVec3,
    /// Weighted by area, so that a large flat face stays flat beside a small bevel.
    normal: DVec3,
    first_normal: DVec3,
    /// Another vertex at the same position.
    twin: Option<u32>,
}

/// Gives each point one vertex for each smooth group of faces around it, and points the triangles at them.
fn shade(points: &[DVec3], triangles: &mut [Triangle]) -> Vec<Vertex> {
    let (mut vertices, mut latest) = (Vec::<Vertex>::new(), vec![None; points.len()]);
    for triangle in triangles {
        let [a, b, c] = triangle.map(|i| points[i as usize]);
        let area = (b - a).cross(c - a);
        let normal = area.normalize_or(DVec3::Y);
        for corner in triangle {
            let point = *corner as usize;
            let mut twins =
                std::iter::successors(latest[point], |&i: &u32| vertices[i as usize].twin).take(RECENT_NORMALS);
            *corner =
                twins.find(|&i| vertices[i as usize].first_normal.dot(normal) > SMOOTH_COSINE).unwrap_or_else(|| {
                    let twin = latest[point].replace(vertices.len() as u32);
                    vertices.push(Vertex { position: points[point], normal: DVec3::ZERO, first_normal: normal, twin });
                    vertices.len() as u32 - 1
                });
            vertices[*corner as usize].normal += area;
        }
    }
    vertices
}

/// Halves the triangles across their longest extent until each part makes a chunk.
fn split(vertices: &[Vertex], triangles: &mut [Triangle], grid: Grid, most_vertices: usize, chunks: &mut Vec<Chunk>) {
    let position = |i: u32| vertices[i as usize].position;
    let bounds = Bounds::around(triangles.as_flattened().iter().map(|&i| position(i)));
    let mut used = Vec::new();
    if triangles.len() <= 4 * most_vertices {
        used = triangles.as_flattened().to_vec();
        used.sort_unstable();
        used.dedup();
    }
    let is_near = bounds.size().max_element() <= 1.99 * grid.reach();
    if triangles.len() > 1 && (!is_near || used.is_empty() || used.len() > most_vertices) {
        let (axis, half) = (bounds.size().max_position(), triangles.len() / 2);
        let key = |triangle: &Triangle| triangle.iter().map(|&i| position(i)[axis]).sum::<f64>();
        triangles.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
        let (low, high) = triangles.split_at_mut(half);
        split(vertices, low, grid, most_vertices, chunks);
        return split(vertices, high, grid, most_vertices, chunks);
    }
    let origin = grid.origin_near(bounds.centre());
    let mut words = Vec::new();
    for vertex in used.iter().map(|&i| &vertices[i as usize]) {
        let parts = [vertex.position - origin, vertex.normal.normalize_or(vertex.first_normal)];
        words.extend(parts.iter().flat_map(|part| part.as_vec3().to_array().map(f32::to_bits)));
    }
    let indices: Vec<u32> =
        triangles.as_flattened().iter().map(|i| used.partition_point(|other| other < i) as u32).collect();
    pack_indices(&indices, false, &mut words);
    let (vertex_count, index_count, content) = (used.len(), indices.len(), Content::Copied(words));
    chunks.push(Chunk { shape: 0, origin, bounds, vertex_count, index_count, is_wide: false, colour: None, content });
}
