//! Sorts triangles into chunks: each of one colour, within the grid's reach, and with few enough vertices.

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;

use super::shade::Vertex;
use super::soup::Soup;
use crate::geometry::bounds::Bounds;
use crate::geometry::faces::Faces;
use crate::model::Colour;
use crate::tessellate::loft::Grid;
use crate::tessellate::plan::records::VERTEX_WORDS;
use crate::tessellate::plan::{Chunk, Content, pack_indices};
use crate::tessellate::triangulate::Triangle;

/// A smooth mesh has nearly twice as many triangles as vertices, so a part with this many usually makes one chunk.
const TRIANGLES_A_VERTEX: f64 = 1.9;
/// A chunk reaches both ways from its origin, less a little for rounding the origin.
const SIZE_A_REACH: f64 = 1.99;
/// Triangles that are looked at to choose where a part is halved.
const SAMPLES: usize = 256;
/// If a cut leaves less than one part in this many on one side, the triangles lie on each other, and any half will do.
const WORST_CUT: usize = 8;
/// Steps of sRGB and of opacity that are told apart. Each colour takes a chunk and a material of its own.
const COLOUR_STEPS: f32 = 255.0;
const UNNUMBERED: u32 = u32::MAX;

struct Chunker<'a> {
    points: &'a [DVec3],
    vertices: &'a [Vertex],
    grid: Grid,
    most_vertices: usize,
}

/// Triangles that lie within the grid's reach of one origin.
struct Part<'a> {
    triangles: &'a [Triangle],
    colour: Option<Colour>,
}

/// The triangles of `soup` refer to `vertices`.
pub(super) fn chunks(soup: Soup, vertices: &[Vertex], faces: &Faces, grid: Grid, most_vertices: usize) -> Vec<Chunk> {
    let chunker = Chunker { points: &soup.points, vertices, grid, most_vertices: most_vertices.max(3) };
    let mut coloured = by_colour(soup.triangles, soup.faces, faces);
    let parts: Vec<Part<'_>> =
        coloured.iter_mut().flat_map(|(colour, triangles)| chunker.parts(triangles, *colour)).collect();
    let numbers = || vec![UNNUMBERED; vertices.len()];
    parts.par_iter().map_init(numbers, |numbers, part| chunker.pack(part, numbers)).flatten_iter().collect()
}

/// `None` stands for the item's own colour.
fn by_colour(triangles: Vec<Triangle>, face_of: Vec<u32>, faces: &Faces) -> Vec<(Option<Colour>, Vec<Triangle>)> {
    if faces.paints.is_empty() {
        return vec![(None, triangles)];
    }
    let mut groups = BTreeMap::new();
    for (triangle, face) in triangles.into_iter().zip(face_of) {
        let colour = faces.paints.get(face as usize).and_then(|&paint| faces.palette.get(paint as usize)).copied();
        let key = colour.map(|colour| colour.map(|share| (share * COLOUR_STEPS).round() as u8));
        groups.entry(key).or_insert((colour, Vec::new())).1.push(triangle);
    }
    groups.into_values().collect()
}

/// Moves the triangles that pass `is_low` to the front, and returns their number. Each side keeps its order, in which
/// neighbours usually share vertices.
fn partition(triangles: &mut [Triangle], is_low: impl Fn(&Triangle) -> bool) -> usize {
    let mut high = Vec::with_capacity(triangles.len() / 2);
    let mut low_count = 0;
    for at in 0..triangles.len() {
        let triangle = triangles[at];
        if is_low(&triangle) {
            triangles[low_count] = triangle;
            low_count += 1;
        } else {
            high.push(triangle);
        }
    }
    triangles[low_count..].copy_from_slice(&high);
    low_count
}

impl Chunker<'_> {
    #[inline]
    fn position(&self, vertex: u32) -> DVec3 {
        self.points[self.vertices[vertex as usize].point as usize]
    }

    fn is_within_reach(&self, triangles: &[Triangle]) -> bool {
        // Whichever is fewer: all points, or the corners of these triangles.
        let is_small = |bounds: Bounds| bounds.size().max_element() <= SIZE_A_REACH * self.grid.reach();
        self.points.len() <= 3 * triangles.len() && is_small(Bounds::around(self.points.iter().copied()))
            || is_small(Bounds::around(triangles.as_flattened().iter().map(|&vertex| self.position(vertex))))
    }

    /// Halves the triangles across their longest extent until each part is small enough.
    fn parts<'t>(&self, triangles: &'t mut [Triangle], colour: Option<Colour>) -> Vec<Part<'t>> {
        let count = triangles.len();
        let is_few = count as f64 <= TRIANGLES_A_VERTEX * self.most_vertices as f64;
        if count == 1 || is_few && self.is_within_reach(triangles) {
            return vec![Part { triangles, colour }];
        }
        let sampled = triangles.iter().step_by(count.div_ceil(SAMPLES));
        let mut samples: Vec<DVec3> = sampled.map(|triangle| self.position(triangle[0])).collect();
        let axis = Bounds::around(samples.iter().copied()).size().max_position();
        samples.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        let median = samples[samples.len() / 2][axis];

        let low_count = partition(triangles, |triangle| self.position(triangle[0])[axis] < median);
        let is_fair = low_count.min(count - low_count) > count / WORST_CUT;
        let (low, high) = triangles.split_at_mut(if is_fair { low_count } else { count / 2 });
        let (mut parts, more) = rayon::join(|| self.parts(low, colour), || self.parts(high, colour));
        parts.extend(more);
        parts
    }

    /// Makes one chunk of a part, or several if it has too many vertices. `numbers` has `UNNUMBERED` for each vertex,
    /// before and after.
    fn pack(&self, part: &Part<'_>, numbers: &mut [u32]) -> Vec<Chunk> {
        let mut chunks = Vec::new();
        let mut triangles = part.triangles.iter().peekable();
        while triangles.peek().is_some() {
            // Vertices are numbered in the order of their first use.
            let mut used = Vec::with_capacity(self.most_vertices.min(self.vertices.len()));
            let mut indices = Vec::with_capacity(3 * triangles.len());
            while let Some(triangle) = triangles.next_if(|_| used.len() + 3 <= self.most_vertices) {
                for &vertex in triangle {
                    let number = &mut numbers[vertex as usize];
                    if *number == UNNUMBERED {
                        *number = used.len() as u32;
                        used.push(vertex);
                    }
                    indices.push(*number);
                }
            }
            used.iter().for_each(|&vertex| numbers[vertex as usize] = UNNUMBERED);
            chunks.push(self.chunk(&used, &indices, part.colour));
        }
        chunks
    }

    fn chunk(&self, used: &[u32], indices: &[u32], colour: Option<Colour>) -> Chunk {
        let bounds = Bounds::around(used.iter().map(|&vertex| self.position(vertex)));
        let origin = self.grid.origin_near(bounds.centre());
        let mut words = Vec::with_capacity(VERTEX_WORDS * used.len() + indices.len().div_ceil(2));
        for &vertex in used {
            let position = (self.position(vertex) - origin).as_vec3();
            // In f64, where the squares of a tiny or a huge area still fit.
            let normal = self.vertices[vertex as usize].normal.as_dvec3().normalize_or(DVec3::Y).as_vec3();
            words.extend([position.x, position.y, position.z, normal.x, normal.y, normal.z].map(f32::to_bits));
        }
        pack_indices(indices, false, &mut words);
        Chunk {
            shape: 0,
            origin,
            bounds,
            vertex_count: used.len(),
            index_count: indices.len(),
            is_wide: false,
            colour,
            content: Content::Copied(words),
        }
    }
}
