// The records of src/tessellate/plan/records.rs, which documents each field. A test compares the two layouts.
// This text is put before each kernel.

const TERMS = 8u;
const VERTEX_WORDS = 6u;
const WORKGROUP = 64u;

// Three scalars, since a vec3 in an array would take 16 bytes.
struct Point {
    x: f32,
    y: f32,
    z: f32,
}

struct PieceRecord {
    rotation: array<vec4<f32>, TERMS>,
    origin: array<Point, TERMS>,
}

struct Column {
    point: u32,
    behind: u32,
    ahead: u32,
}

struct Span {
    offset: vec3<f32>,
    unit: f32,
    normal: vec3<f32>,
    piece: u32,
    u: f32,
    u_step: f32,
    t: f32,
    t_step: f32,
    first_points: u32,
    second_points: u32,
    columns: u32,
    column_count: u32,
    ring_count: u32,
    output: u32,
    first_ring: u32,
    first_task: u32,
}

struct Strip {
    pattern: u32,
    pattern_words: u32,
    repeats: u32,
    base: u32,
    stride: u32,
    output: u32,
    first_task: u32,
}

struct RingFrame {
    axes: array<vec4<f32>, 3>,
    velocity: vec3<f32>,
    t: f32,
    spin: vec3<f32>,
    padding: f32,
}

// The record of src/kernels/gpu/pack.rs.
struct Counts {
    spans: u32,
    strips: u32,
    rings: u32,
    vertex_tasks: u32,
    index_tasks: u32,
    vertex_run: u32,
    index_run: u32,
    repeat_run: u32,
}

@group(0) @binding(1) var<uniform> counts: Counts;

fn vector(point: Point) -> vec3<f32> {
    return vec3(point.x, point.y, point.z);
}
