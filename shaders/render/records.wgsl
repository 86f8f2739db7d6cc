// What both render shaders share. src/output/picture/scene/records.rs declares the same structs, with their meaning.
// Picture coordinates are pixels: x to the right, y up, z towards the viewer.

const SAMPLES = 3;
// Of the depth buffer; the rest is for strokes behind everything.
const SURFACE_DEPTHS = 0.99;

struct Tile {
    centre: vec3<f32>,
    pen: u32,
    scale: vec3<f32>,
    apron: u32,
    up: vec3<f32>,
    has_veil: u32,
    background: vec4<f32>,
}

@group(0) @binding(0) var<uniform> tile: Tile;

// The nearest opaque thing at one sample.
struct Sample {
    // Lit, in linear light.
    colour: vec3<f32>,
    is_covered: bool,
    // On the viewer's side of the surface.
    normal: vec3<f32>,
    ink: f32,
    // Zero for the background and for strokes.
    id: u32,
}

// Ten bits for the square root of each channel and one for cover; seven for the normal's x and y, four for ink and
// fourteen for the id.
fn packed(given: Sample) -> vec2<u32> {
    let colour = vec3<u32>(sqrt(saturate(given.colour)) * 1023.0 + 0.5);
    let normal = vec2<u32>(given.normal.xy * 63.0 + 63.5);
    return vec2(
        colour.r | (colour.g << 10u) | (colour.b << 20u) | (u32(given.is_covered) << 30u),
        normal.x | (normal.y << 7u) | (u32(given.ink * 15.0 + 0.5) << 14u) | (given.id << 18u),
    );
}

fn unpacked(words: vec2<u32>) -> Sample {
    let root = vec3<f32>(vec3(words.x, words.x >> 10u, words.x >> 20u) & vec3(1023u)) / 1023.0;
    let across = vec2<f32>(vec2(words.y, words.y >> 7u) & vec2(127u)) / 63.0 - 1.0;
    let normal = vec3(across, sqrt(saturate(1.0 - dot(across, across))));
    return Sample(root * root, (words.x >> 30u) != 0u, normal, f32((words.y >> 14u) & 15u) / 15.0, words.y >> 18u);
}
