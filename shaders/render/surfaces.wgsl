// Draws meshes and strokes into the samples of a tile.

const VERTEX_WORDS = 6u;
// Towards the key light, which moves with the camera so that every view shows form.
const LIGHT = vec3(0.50, 0.64, 0.58);
// Linear light.
const WIRE = vec3(0.01, 0.015, 0.03);
// Pale wires are drawn on a surface of less than this luminance.
const DARK = 0.1;
const PALE_WIRE = vec3(0.55);
const LUMINANCE = vec3(0.2126, 0.7152, 0.0722);
// The shares of the light that come from everywhere, from the sky, from the viewer and from the key light.
const AMBIENT = 0.25;
const SKY = 0.16;
const HEADLAMP = 0.18;
const KEY = 0.63;
// The least and the greatest opacity of a transparent surface: it always shows, and its optical depth is finite.
const OPACITIES = vec2(0.03, 0.99);

struct Instance {
    @location(2) to_x: vec4<f32>,
    @location(3) to_y: vec4<f32>,
    @location(4) to_z: vec4<f32>,
    @location(5) colour: vec4<f32>,
    @location(6) id: u32,
    @location(7) ink: f32,
    @location(8) lit: f32,
    @location(9) words: vec3<u32>,
}

struct Stroke {
    @location(0) start: vec3<f32>,
    @location(1) end: vec3<f32>,
    @location(2) colour: vec3<f32>,
    @location(3) width: f32,
    @location(4) is_behind: u32,
}

struct Surface {
    @builtin(position) clip: vec4<f32>,
    @location(0) normal: vec3<f32>,
    // Zero along each edge of a wireframe's triangle; otherwise one.
    @location(1) inside: vec3<f32>,
    @location(2) @interpolate(flat) colour: vec4<f32>,
    @location(3) @interpolate(flat) ink_and_lit: vec2<f32>,
    @location(4) @interpolate(flat) id: u32,
}

struct Line {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) colour: vec3<f32>,
}

// The output of the compute passes.
@group(0) @binding(1) var<storage, read> mesh: array<u32>;

fn to_clip(point: vec3<f32>) -> vec4<f32> {
    return vec4((point - tile.centre) * tile.scale, 1.0);
}

fn placed(position: vec3<f32>, normal: vec3<f32>, inside: vec3<f32>, instance: Instance) -> Surface {
    let point = vec4(position, 1.0) * mat3x4(instance.to_x, instance.to_y, instance.to_z);
    let x = instance.to_x.xyz;
    let y = instance.to_y.xyz;
    let z = instance.to_z.xyz;
    // The cofactors keep a normal square to a sheared surface, and on the anticlockwise side of a mirrored one.
    let turned = normalize(normal * mat3x3(cross(y, z), cross(z, x), cross(x, y)));
    return Surface(to_clip(point), turned, inside, instance.colour, vec2(instance.ink, instance.lit), instance.id);
}

@vertex
fn mesh_vertex(@location(0) position: vec3<f32>, @location(1) normal: vec3<f32>, instance: Instance) -> Surface {
    return placed(position, normal, vec3(1.0), instance);
}

fn vector_at(word: u32) -> vec3<f32> {
    return bitcast<vec3<f32>>(vec3(mesh[word], mesh[word + 1u], mesh[word + 2u]));
}

// Reads the indices itself, since only then does a vertex know which corner of its triangle it is.
@vertex
fn wire_vertex(@builtin(vertex_index) corner: u32, instance: Instance) -> Surface {
    let is_wide = instance.words.z != 0u;
    let word = mesh[instance.words.y + select(corner / 2u, corner, is_wide)];
    let at = instance.words.x + VERTEX_WORDS * select((word >> (16u * (corner % 2u))) & 0xFFFFu, word, is_wide);
    let inside = vec3<f32>(vec3(corner % 3u) == vec3(0u, 1u, 2u));
    return placed(vector_at(at), vector_at(at + 3u), inside, instance);
}

fn shaded(surface: Surface, is_front: bool) -> Sample {
    // The nudge keeps a normal that has cancelled out from becoming NaN.
    let normal = normalize(surface.normal + vec3(0.0, 0.0, 1e-6)) * select(-1.0, 1.0, is_front);
    let sky = 0.5 + 0.5 * dot(normal, tile.up);
    let exposure = AMBIENT + SKY * sky + HEADLAMP * max(normal.z, 0.0) + KEY * max(dot(normal, LIGHT), 0.0);
    // More contrast than daylight has, since nothing casts a shadow.
    let light = exposure * sqrt(exposure);
    let colour = surface.colour.rgb * mix(1.0, light, surface.ink_and_lit.y);

    // A barycentric coordinate over its gradient is the distance to that edge, in samples.
    let across = dpdx(surface.inside);
    let down = dpdy(surface.inside);
    let samples = abs(surface.inside) * inverseSqrt(across * across + down * down + 1e-12);
    let on_wire = saturate(1.2 * f32(tile.pen) + 0.5 - min(samples.x, min(samples.y, samples.z)));
    let wire = select(WIRE, PALE_WIRE, dot(surface.colour.rgb, LUMINANCE) < DARK);
    return Sample(mix(colour, wire, 0.85 * on_wire), true, normal, surface.ink_and_lit.x, surface.id);
}

@fragment
fn opaque(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec2<u32> {
    return packed(shaded(surface, is_front));
}

// Sums optical depths, and colours weighted by them, so that the order of the triangles does not matter.
@fragment
fn veil(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return vec4(shaded(surface, is_front).colour, 1.0) * -log(1.0 - clamp(surface.colour.a, OPACITIES.x, OPACITIES.y));
}

@vertex
fn stroke_vertex(@builtin(vertex_index) index: u32, given: Stroke) -> Line {
    // Two triangles, whose corners are (0, 0), (1, 0), (0, 1) and (1, 0), (0, 1), (1, 1).
    let number = index % 3u + index / 3u;
    let corner = vec2<f32>(vec2(number & 1u, number >> 1u));
    // The nudge gives a stroke of no length a direction, so that it is a square dot.
    let along = normalize(given.end.xy - given.start.xy + vec2(1e-5, 0.0));
    let aside = (along * (corner.x - 0.5) + vec2(-along.y, along.x) * (corner.y - 0.5)) * given.width;
    var clip = to_clip(mix(given.start, given.end, corner.x) + vec3(aside, 0.0));
    if given.is_behind != 0u {
        clip.z = mix(SURFACE_DEPTHS, 1.0, clamp(clip.z, 0.0, SURFACE_DEPTHS));
    }
    return Line(clip, given.colour);
}

@fragment
fn stroke(given: Line) -> @location(0) vec2<u32> {
    return packed(Sample(given.colour, true, vec3(0.0, 0.0, 1.0), 0.0, 0u));
}
