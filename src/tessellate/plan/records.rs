//! What the kernels read and write. shaders/records.wgsl declares the same structs, and a test compares the layouts.

use bytemuck::{Pod, Zeroable};

use crate::geometry::curve::TERMS;

/// f32 words in a vertex: position, then normal, in glTF's axes (Y up).
pub(crate) const VERTEX_WORDS: usize = 6;

/// A frame as polynomials in u from -1 to 1, the constant term first.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct PieceRecord {
    /// A quaternion, not quite of unit length.
    pub rotation: [[f32; 4]; TERMS],
    /// Metres from the piece's anchor.
    pub origin: [Point; TERMS],
}

/// Metres in the moving frame: ahead, left, up.
pub(crate) type Point = [f32; 3];

/// One vertex of each ring. Indices count from the start of a ring's points.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
pub(crate) struct Column {
    pub point: u32,
    /// The profile's tangent here runs from this point…
    pub behind: u32,
    /// …to this one.
    pub ahead: u32,
}

/// Evenly spaced rings on one piece, between two sets of points.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Span {
    /// Metres from the chunk's origin to the piece's anchor; both are on the grid.
    pub offset: [f32; 3],
    /// Metres; a power of two. Positions are rounded to multiples of it.
    pub unit: f32,
    /// Added to each normal before it is scaled. It is the whole normal of a cap, and otherwise too small to show,
    /// so that no normal is ever zero.
    pub normal: [f32; 3],
    pub piece: u32,
    /// The piece's argument at the first ring, and its change from ring to ring.
    pub u: f32,
    pub u_step: f32,
    /// The same for the blend from the first set of points to the second.
    pub t: f32,
    pub t_step: f32,
    pub first_points: u32,
    pub second_points: u32,
    pub columns: u32,
    pub column_count: u32,
    pub ring_count: u32,
    /// The word of the output at which the first vertex starts.
    pub output: u32,
    /// Set when spans are packed for a dispatch: the frames, and the tasks of the vertices kernel, that come before.
    pub first_ring: u32,
    pub first_task: u32,
}

/// Words of indices: a pattern, repeated with a growing number added. A word is one 32-bit index or two of 16 bits,
/// and `base` and `stride` are in the same form.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Strip {
    pub pattern: u32,
    pub pattern_words: u32,
    pub repeats: u32,
    pub base: u32,
    pub stride: u32,
    pub output: u32,
    /// Set when strips are packed for a dispatch.
    pub first_task: u32,
}

/// One ring's frame, which the frames kernel leaves for the vertices kernel.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct RingFrame {
    /// The rotation's columns, each with one coordinate of the origin in w.
    pub axes: [[f32; 4]; 3],
    /// From one ring to the next, in the frame's own axes: the origin's motion in metres…
    pub velocity: [f32; 3],
    pub t: f32,
    /// …and the frame's turn in radians.
    pub spin: [f32; 3],
    pub padding: f32,
}

/// All that the kernels need to write one chunk. Offsets count from the start of these lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub pieces: Vec<PieceRecord>,
    pub points: Vec<Point>,
    pub columns: Vec<Column>,
    pub patterns: Vec<u32>,
    pub spans: Vec<Span>,
    pub strips: Vec<Strip>,
}
