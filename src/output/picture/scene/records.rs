//! What the render passes read. shaders/render/records.wgsl declares the same structs, and a test compares them.

use bytemuck::{Pod, Zeroable};
use glam::DAffine3;

/// Samples along each side of a pixel.
pub(crate) const SAMPLES: u32 = 3;
/// Ids that fit a sample.
const IDS: usize = (1 << 14) - 1;

/// One tile of the picture.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Tile {
    /// From picture to clip coordinates: subtract `centre`, then multiply by `scale`.
    pub centre: [f32; 3],
    /// Samples from which to the next an edge is looked for; half the width of its line.
    pub pen: u32,
    pub scale: [f32; 3],
    /// Pixels around the tile that are drawn only to be looked at by their neighbours.
    pub apron: u32,
    /// The model's up in the picture's axes.
    pub up: [f32; 3],
    /// Whether anything is transparent.
    pub has_veil: u32,
    /// Linear light, and opacity.
    pub background: [f32; 4],
}

/// One occurrence of a mesh, as vertex attributes.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Instance {
    /// The rows of the transform from the mesh's vertices to the picture, which is composed in f64.
    pub to_x: [f32; 4],
    pub to_y: [f32; 4],
    pub to_z: [f32; 4],
    /// Linear light, and opacity.
    pub colour: [f32; 4],
    /// Tells neighbours apart; never zero.
    pub id: u32,
    /// How strongly its edges are drawn, from 0 to 1.
    pub ink: f32,
    /// How much the lighting counts, from 0 to 1.
    pub lit: f32,
    /// For the wireframe, which reads the mesh itself: the words at which the vertices and the indices start, and
    /// whether an index takes a whole word.
    pub words: [u32; 3],
}

impl Instance {
    pub const ATTRIBUTES: [wgpu::VertexAttribute; 8] = wgpu::vertex_attr_array![
        2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4, 6 => Uint32, 7 => Float32, 8 => Float32,
        9 => Uint32x3,
    ];

    /// Unlit, and with no edges.
    pub fn new(to_picture: DAffine3, colour: [f32; 4], occurrence: usize) -> Self {
        let row = |row: usize| to_picture.matrix3.row(row).extend(to_picture.translation[row]).as_vec4().to_array();
        let id = (occurrence % IDS + 1) as u32;
        Self { to_x: row(0), to_y: row(1), to_z: row(2), colour, id, ink: 0.0, lit: 0.0, words: [0; 3] }
    }
}

/// A straight line of a fixed width, as vertex attributes.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Stroke {
    pub start: [f32; 3],
    pub end: [f32; 3],
    /// Linear light.
    pub colour: [f32; 3],
    /// Pixels.
    pub width: f32,
    /// Not zero if it shows only where no surface does.
    pub is_behind: u32,
}

impl Stroke {
    pub const ATTRIBUTES: [wgpu::VertexAttribute; 5] =
        wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32, 4 => Uint32];
}
