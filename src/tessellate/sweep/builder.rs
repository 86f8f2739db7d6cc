//! Collects rings and triangles into chunks.

use std::rc::Rc;

use bytemuck::Zeroable;
use glam::DVec3;

use super::anchored::Anchored;
use super::layout::Layout;
use crate::geometry::bounds::Bounds;
use crate::tessellate::loft::Grid;
use crate::tessellate::plan::records::{Column, Point, Program, Span, Strip, VERTEX_WORDS};
use crate::tessellate::plan::{Chunk, Content, MOST_NARROW_VERTICES, pack_indices};

/// Too short to bend any real normal, and long enough that f32 can square it.
const FALLBACK_NORMAL: [f32; 3] = [1e-16, 0.0, 0.0];
/// Sets of points, counted from the latest, that a new one is compared with.
const REMEMBERED_RINGS: usize = 3;
/// A factor on the section's radius, for the rounding of a frame's rotation in f32.
const RADIUS_MARGIN: f64 = 1.001;
/// Grid units added to a box, for the rounding of the vertices in it.
const ROUNDING_MARGIN: f64 = 4.0;
/// A chunk's largest size, in reaches of the grid: one to either side, less the rounding of its origin.
const WIDEST_CHUNK: f64 = 1.99;
/// A factor that puts a 16-bit number into both halves of a word.
const IN_BOTH_HALVES: u32 = 0x1_0001;

/// A station on a piece. Rings with equal poses and equal points get equal bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pose {
    pub piece: usize,
    pub station: f64,
}

/// Rings that blend from `first` towards `second`.
pub(super) struct Rings<'a> {
    pub pose: Pose,
    pub count: usize,
    /// Metres of station from ring to ring; zero where the frame's motion is not to count in the normals.
    pub spacing: f64,
    pub first: &'a [DVec3],
    pub second: &'a [DVec3],
    /// The blend at the first ring, and its change from ring to ring.
    pub t: f64,
    pub t_step: f64,
}

/// The chunk that is being filled.
#[derive(Default)]
struct Open {
    program: Program,
    /// For each of the program's pieces, its index among the sweep's.
    pieces: Vec<usize>,
    /// Where each set of points is in the program.
    rings: Vec<std::ops::Range<usize>>,
    /// The points that were last asked for, and where they start.
    latest_ring: (Vec<DVec3>, u32),
    /// The latest layout, where its columns start and, once needed, where its pattern does.
    layout: Option<(Rc<Layout>, u32, Option<u32>)>,
    /// Triangles that follow no pattern.
    loose: Vec<u32>,
    vertices: usize,
    index_words: usize,
}

impl Open {
    /// With room for a bar or a short stretch of road, so that most sweeps never grow a vector.
    fn with_room() -> Self {
        const RECORDS: usize = 16;
        const POINTS: usize = 64;
        let program = Program {
            pieces: Vec::with_capacity(RECORDS),
            points: Vec::with_capacity(POINTS),
            columns: Vec::with_capacity(POINTS),
            patterns: Vec::with_capacity(2 * POINTS),
            spans: Vec::with_capacity(2 * RECORDS),
            strips: Vec::new(),
        };
        Self { program, pieces: Vec::with_capacity(RECORDS), loose: Vec::with_capacity(2 * POINTS), ..Self::default() }
    }
}

pub(super) struct Builder<'a> {
    pieces: &'a [Anchored],
    grid: Grid,
    radius: f64,
    most_vertices: usize,
    open: Open,
    bounds: Bounds,
    chunks: Vec<Chunk>,
}

impl<'a> Builder<'a> {
    /// `widest` is the most vertices in a ring; a chunk always has room for two such rings.
    pub fn new(pieces: &'a [Anchored], grid: Grid, radius: f64, most_vertices: usize, widest: usize) -> Self {
        // Rings too large for 16-bit indices get 32-bit ones, and room for four, so that few are repeated at seams.
        let most_vertices = if 2 * widest > MOST_NARROW_VERTICES { 4 * widest } else { most_vertices.max(2 * widest) };
        Self { pieces, grid, radius, most_vertices, open: Open::with_room(), bounds: Bounds::EMPTY, chunks: Vec::new() }
    }

    fn is_wide(&self) -> bool {
        self.most_vertices > MOST_NARROW_VERTICES
    }

    pub fn spare_vertices(&self) -> usize {
        self.most_vertices - self.open.vertices
    }

    fn extent(&self, piece: usize, from: f64, to: f64) -> Bounds {
        self.pieces[piece].bounds(from, to).grown(self.radius * RADIUS_MARGIN + ROUNDING_MARGIN * self.grid.unit)
    }

    /// Takes a stretch of a piece into the open chunk, if that has room for it and for so many vertices.
    pub fn try_reserve(&mut self, vertices: usize, pose: Pose, to: f64) -> bool {
        let bounds = self.bounds.union(self.extent(pose.piece, pose.station, to));
        let fits = vertices <= self.spare_vertices() && bounds.size().max_element() <= WIDEST_CHUNK * self.grid.reach();
        // What does not fit an empty chunk would fit no other.
        let is_taken = fits || self.open.vertices == 0;
        if is_taken {
            self.bounds = bounds;
        }
        is_taken
    }

    /// The same, in a new chunk if need be.
    pub fn reserve(&mut self, vertices: usize, pose: Pose, to: f64) {
        if !self.try_reserve(vertices, pose, to) {
            self.close();
            self.try_reserve(vertices, pose, to);
        }
    }

    /// Stores a ring's points, unless a recent ring has the same, and returns where they start.
    fn points(&mut self, ring: &[DVec3]) -> u32 {
        // Along a leg that keeps its section every ring is the latest again, which its bytes tell soonest.
        let (latest, start) = &self.open.latest_ring;
        if bytemuck::cast_slice::<_, u64>(ring) == bytemuck::cast_slice::<_, u64>(latest) && !ring.is_empty() {
            return *start;
        }
        let found = self.find_or_store(ring);
        let (latest, start) = &mut self.open.latest_ring;
        ring.clone_into(latest);
        *start = found;
        found
    }

    fn find_or_store(&mut self, ring: &[DVec3]) -> u32 {
        let points = &mut self.open.program.points;
        let rings = &mut self.open.rings;
        let start = points.len();
        points.extend(ring.iter().map(|point| -> Point { point.as_vec3().to_array() }));
        let known = rings.iter().rev().take(REMEMBERED_RINGS).find(|known| points[(*known).clone()] == points[start..]);
        if let Some(known) = known {
            points.truncate(start);
            return known.start as u32;
        }
        rings.push(start..points.len());
        start as u32
    }

    /// Adds the record for some rings, and returns their first vertex.
    fn span(&mut self, rings: &Rings<'_>, columns: u32, column_count: usize, normal: [f32; 3]) -> u32 {
        let first_points = self.points(rings.first);
        let second_points = self.points(rings.second);
        let open = &mut self.open;
        let piece = &self.pieces[rings.pose.piece];
        if open.pieces.last() != Some(&rings.pose.piece) {
            open.pieces.push(rings.pose.piece);
            open.program.pieces.push(piece.record);
        }
        open.program.spans.push(Span {
            unit: self.grid.unit as f32,
            normal,
            piece: open.pieces.len() as u32 - 1,
            u: piece.placed.argument(rings.pose.station) as f32,
            u_step: (2.0 * rings.spacing / (piece.placed.end - piece.placed.start)) as f32,
            t: rings.t as f32,
            t_step: rings.t_step as f32,
            first_points,
            second_points,
            columns,
            column_count: column_count as u32,
            ring_count: rings.count as u32,
            output: (open.vertices * VERTEX_WORDS) as u32,
            ..Span::zeroed()
        });
        let first_vertex = open.vertices as u32;
        open.vertices += rings.count * column_count;
        first_vertex
    }

    /// Adds rings, and returns their first vertex.
    pub fn add_rings(&mut self, rings: &Rings<'_>, layout: &Rc<Layout>) -> u32 {
        let open = &mut self.open;
        let columns = match &open.layout {
            Some((known, columns, _)) if Rc::ptr_eq(known, layout) => *columns,
            _ => {
                let start = open.program.columns.len() as u32;
                open.program.columns.extend_from_slice(&layout.columns);
                open.layout = Some((layout.clone(), start, None));
                start
            }
        };
        self.span(rings, columns, layout.columns.len(), FALLBACK_NORMAL)
    }

    /// Adds one vertex for each point, all with one normal, and returns the first.
    pub fn add_flat_ring(&mut self, pose: Pose, ring: &[DVec3], normal: DVec3) -> u32 {
        let columns = &mut self.open.program.columns;
        // A column whose tangent runs from a point to itself has no normal but the span's. Both caps can share them.
        let flat = (0..ring.len() as u32).map(|point| Column { point, behind: point, ahead: point });
        let start = if columns.len() >= ring.len() && flat.clone().eq(columns[..ring.len()].iter().copied()) {
            0
        } else {
            columns.extend(flat);
            columns.len() - ring.len()
        };
        let rings = Rings { pose, count: 1, spacing: 0.0, first: ring, second: ring, t: 0.0, t_step: 0.0 };
        self.span(&rings, start as u32, ring.len(), normal.as_vec3().to_array())
    }

    /// Joins `count + 1` rings of the latest layout, from `first_vertex` on, with whole quads.
    pub fn add_quads(&mut self, first_vertex: u32, count: usize) {
        let is_wide = self.is_wide();
        let open = &mut self.open;
        let Some((layout, _, pattern)) = open.layout.as_mut().filter(|_| count > 0) else { return };
        // The triangles between two rings are stored once, and repeated with a growing number added.
        let pattern = *pattern.get_or_insert_with(|| {
            let start = open.program.patterns.len();
            let mut indices = Vec::with_capacity(6 * layout.quads.len());
            layout.triangles(|_, _| false, &mut indices, 0);
            pack_indices(&indices, is_wide, &mut open.program.patterns);
            start as u32
        });
        let words = layout.quads.len() * if is_wide { 6 } else { 3 };
        let in_each_half = if is_wide { 1 } else { IN_BOTH_HALVES };
        let base = first_vertex * in_each_half;
        let stride = layout.columns.len() as u32 * in_each_half;
        match open.program.strips.last_mut() {
            // These quads go on where the last strip ends.
            Some(last) if last.pattern == pattern && last.base + last.repeats * stride == base => {
                last.repeats += count as u32
            }
            _ => {
                let pattern_words = words as u32;
                let repeats = count as u32;
                let output = open.index_words as u32;
                open.program.strips.push(Strip {
                    pattern,
                    pattern_words,
                    repeats,
                    base,
                    stride,
                    output,
                    first_task: 0,
                });
            }
        }
        open.index_words += count * words;
    }

    /// The indices of the open chunk's triangles that follow no pattern.
    pub fn loose_triangles(&mut self) -> &mut Vec<u32> {
        &mut self.open.loose
    }

    /// Ends the open chunk. One without triangles is dropped.
    fn close(&mut self) {
        let is_wide = self.is_wide();
        let bounds = std::mem::replace(&mut self.bounds, Bounds::EMPTY);
        let Open { mut program, pieces, loose, vertices, index_words, .. } = std::mem::take(&mut self.open);
        let index_count = loose.len() + index_words * if is_wide { 1 } else { 2 };
        if index_count == 0 {
            return;
        }
        // The loose triangles come last, as a pattern that is used once.
        let pattern = program.patterns.len() as u32;
        pack_indices(&loose, is_wide, &mut program.patterns);
        let pattern_words = program.patterns.len() as u32 - pattern;
        program.strips.push(Strip {
            pattern,
            pattern_words,
            repeats: 1,
            output: index_words as u32,
            ..Strip::zeroed()
        });
        program.strips.retain(|strip| strip.pattern_words > 0);
        // Only now is it known where the vertices end, and where the chunk's origin is.
        program.strips.iter_mut().for_each(|strip| strip.output += (vertices * VERTEX_WORDS) as u32);
        program.spans.retain(|span| span.column_count > 0);
        let origin = self.grid.origin_near(bounds.centre());
        for span in &mut program.spans {
            span.offset = (self.pieces[pieces[span.piece as usize]].anchor - origin).as_vec3().to_array();
        }
        // A copy has no spare room, where a shrunk vector may keep its whole block. The plan holds one for each bar.
        let content = Content::Swept(program.clone());
        self.chunks.reserve_exact(usize::from(self.chunks.is_empty()));
        self.chunks.push(Chunk {
            shape: 0,
            origin,
            bounds,
            vertex_count: vertices,
            index_count,
            is_wide,
            colour: None,
            content,
        });
    }

    pub fn finish(mut self) -> Vec<Chunk> {
        self.close();
        self.chunks
    }
}
