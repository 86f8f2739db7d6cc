//! Sorts triangles into chunks: each of one colour, within the grid's reach, and with few enough vertices.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use glam::DVec3;
use rayon::prelude::*;

use super::cells::Cell;
use super::shade::{Vertex, unit};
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
/// How full cells are meant to be, so that few overflow by chance.
const CELL_FILL: f64 = 0.85;
/// The most cells that one is divided into at a time.
const MOST_CELLS: usize = 64;
/// Steps of sRGB and of opacity that are told apart. Each colour takes a chunk and a material of its own.
const COLOUR_STEPS: f32 = 255.0;
const UNNUMBERED: u32 = u32::MAX;

/// Makes the chunks of the triangles of one colour.
struct Chunker<'a> {
    points: &'a [DVec3],
    vertices: &'a [Vertex],
    triangles: &'a [Triangle],
    colour: Option<Colour>,
    grid: Grid,
    most_vertices: usize,
    /// Lists with `UNNUMBERED` for each vertex, which no thread is using. They are too large to make for each cell.
    spare_numbers: &'a Mutex<Vec<Vec<u32>>>,
}

/// The triangles of `soup` refer to `vertices`.
pub(super) fn chunks(soup: Soup, vertices: &[Vertex], faces: &Faces, grid: Grid, most_vertices: usize) -> Vec<Chunk> {
    let points = &soup.points;
    let most_vertices = most_vertices.max(3);
    let spare_numbers = &Mutex::default();
    let of_colour = |&(colour, ref triangles): &(Option<Colour>, Vec<Triangle>)| {
        let chunker = Chunker { points, vertices, triangles, colour, grid, most_vertices, spare_numbers };
        chunker.chunks_of(Cell::whole(triangles.len()))
    };
    by_colour(soup.triangles, soup.faces, faces).par_iter().flat_map_iter(of_colour).collect()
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

impl Chunker<'_> {
    #[inline]
    fn position(&self, vertex: u32) -> DVec3 {
        self.points[self.vertices[vertex as usize].point as usize]
    }

    /// Divides a cell until each part has few enough triangles, and lies within the grid's reach of one origin.
    fn chunks_of(&self, cell: Cell) -> Vec<Chunk> {
        let is_small = |bounds: Bounds| bounds.size().max_element() <= SIZE_A_REACH * self.grid.reach();
        let place = |triangle: usize| self.position(self.triangles[triangle][0]);
        let fullness = cell.count as f64 / (TRIANGLES_A_VERTEX * self.most_vertices as f64);
        let parts = ((fullness / CELL_FILL).ceil() as usize).clamp(2, MOST_CELLS);
        let samples = cell.samples(parts, place);
        // The samples tell nearly every cell that is too wide. The chunks' own boxes tell the rest.
        if fullness <= 1.0 && is_small(Bounds::around(samples.iter().copied())) {
            let chunks = self.pack(&cell);
            if cell.count == 1 || chunks.iter().all(|chunk| is_small(chunk.bounds)) {
                return chunks;
            }
        }
        cell.divide(parts, samples, place).into_par_iter().flat_map_iter(|part| self.chunks_of(part)).collect()
    }

    /// Makes one chunk of a cell, or several if it has too many vertices.
    fn pack(&self, cell: &Cell) -> Vec<Chunk> {
        let spare_numbers = || self.spare_numbers.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = spare_numbers().pop();
        let mut numbers = spare.unwrap_or_else(|| vec![UNNUMBERED; self.vertices.len()]);
        let mut chunks = Vec::new();
        // Vertices are numbered in the order of their first use.
        let mut used = Vec::with_capacity(self.most_vertices.min(3 * cell.count));
        let mut indices = Vec::with_capacity(3 * cell.count);
        let mut close = |used: &mut Vec<u32>, indices: &mut Vec<u32>, numbers: &mut [u32]| {
            chunks.push(self.chunk(used, indices));
            used.drain(..).for_each(|vertex| numbers[vertex as usize] = UNNUMBERED);
            indices.clear();
        };
        for run in cell.runs() {
            for triangle in &self.triangles[run] {
                if used.len() + 3 > self.most_vertices {
                    close(&mut used, &mut indices, &mut numbers);
                }
                for &vertex in triangle {
                    let number = &mut numbers[vertex as usize];
                    if *number == UNNUMBERED {
                        *number = used.len() as u32;
                        used.push(vertex);
                    }
                    indices.push(*number);
                }
            }
        }
        close(&mut used, &mut indices, &mut numbers);
        spare_numbers().push(numbers);
        chunks
    }

    fn chunk(&self, used: &[u32], indices: &[u32]) -> Chunk {
        let bounds = Bounds::around(used.iter().map(|&vertex| self.position(vertex)));
        let origin = self.grid.origin_near(bounds.centre());
        let mut words = Vec::with_capacity(VERTEX_WORDS * used.len() + indices.len().div_ceil(2));
        for &vertex in used {
            let position = (self.position(vertex) - origin).as_vec3();
            let normal = unit(self.vertices[vertex as usize].normal);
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
            colour: self.colour,
            content: Content::Copied(words),
        }
    }
}
