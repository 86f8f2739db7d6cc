// Turns a tile's samples into pixels: edges, contact shadows, transparency, the background, and sRGB.

@group(0) @binding(1) var samples: texture_2d<u32>;
@group(0) @binding(2) var depths: texture_depth_2d;
@group(0) @binding(3) var veils: texture_2d<f32>;

// An edge is the surface's own colour, this much as bright.
const EDGE_SHADE = 0.1;
// Cosines of the angles between normals at which a crease starts to show, and is at its strongest.
const CREASE = vec2(0.96, 0.85);
// A surface that leaves its plane by so many pixels from one sample to the next has a silhouette there.
const STEP = vec2(1.0, 2.5);
// Pixels around a point that can shade it; less than the apron.
const SHADOW_REACH = 15.0;
const SHADOW_TAPS = 16;
const SHADOW_STRENGTH = 0.9;
// The sine of the angle above a surface below which nothing shades it, so that facets do not shade one another.
const SHADOW_HORIZON = 0.15;
// The strength of a crease, and of the line between two elements, where a silhouette has 1.
const CREASE_STRENGTH = 0.75;
const JOINT_STRENGTH = 0.8;
// The step in optical depth that outlines a transparent thing, and the opacity of that outline.
const VEIL_STEP = 0.02;
const VEIL_OUTLINE = 0.9;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2<f32>(vec2(index & 1u, index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

fn sample_at(at: vec2<i32>) -> Sample {
    return unpacked(textureLoad(samples, at, 0).xy);
}

// Pixels towards the viewer.
fn height_at(at: vec2<i32>) -> f32 {
    return textureLoad(depths, at, 0) / tile.scale.z;
}

// How strong an edge is between two samples. `bend` is how far the depths leave a straight line there.
fn edge_between(own: Sample, other: Sample, bend: f32) -> f32 {
    let crease = CREASE_STRENGTH * saturate((dot(own.normal, other.normal) - CREASE.x) / (CREASE.y - CREASE.x));
    let jump = saturate((bend * min(own.normal.z, other.normal.z) - STEP.x) / (STEP.y - STEP.x));
    let strength = select(max(JOINT_STRENGTH, jump), max(crease, jump), own.id == other.id);
    // Against the background or a stroke, a surface always has an edge.
    return select(strength * min(own.ink, other.ink), max(own.ink, other.ink), own.id == 0u || other.id == 0u);
}

// The edge at a sample along one axis, and the colour of the surface that it belongs to.
fn edge_along(at: vec2<i32>, own: Sample, height: f32, offset: vec2<i32>) -> vec4<f32> {
    let before = sample_at(at - offset);
    let after = sample_at(at + offset);
    // The second difference of the heights is zero on a plane, however steep.
    let bend = abs(height_at(at - offset) + height_at(at + offset) - 2.0 * height) / f32(tile.pen);
    let strength = max(edge_between(own, before, bend), edge_between(own, after, bend));
    return vec4(select(max(before.colour, after.colour), own.colour, own.is_covered), strength);
}

// The share of the light that reaches a point past what stands around it.
fn openness(at: vec2<i32>) -> f32 {
    let own = sample_at(at);
    let height = height_at(at);
    let reach = SHADOW_REACH * f32(tile.pen);
    var hidden = 0.0;
    var direction = vec2(1.0, 0.0);
    for (var tap = 0; tap < select(0, SHADOW_TAPS, own.ink > 0.0); tap++) {
        let offset = vec2<i32>(direction * reach * f32(SAMPLES) * (f32(tap) + 1.0) / f32(SHADOW_TAPS));
        let towards = vec3(vec2<f32>(offset) * vec2(1.0, -1.0) / f32(SAMPLES), height_at(at + offset) - height);
        let apart = length(towards);
        hidden += saturate(dot(own.normal, towards) / apart - SHADOW_HORIZON) * saturate(2.0 - apart / (2.0 * reach));
        // Turning by the golden angle spreads the taps evenly over a disk.
        direction = mat2x2(-0.7374, 0.6755, -0.6755, -0.7374) * direction;
    }
    return 1.0 - SHADOW_STRENGTH * own.ink * hidden / f32(SHADOW_TAPS);
}

fn over(front: vec4<f32>, back: vec4<f32>) -> vec4<f32> {
    return front + back * (1.0 - front.a);
}

// The transparent surfaces at a sample, with a line where their number changes. Premultiplied.
fn veil_at(at: vec2<i32>) -> vec4<f32> {
    let sum = textureLoad(veils, at, 0);
    let pen = i32(tile.pen);
    let least = min(textureLoad(veils, at + vec2(pen, 0), 0).a, textureLoad(veils, at + vec2(0, pen), 0).a);
    let thinnest = min(least, min(textureLoad(veils, at - vec2(pen, 0), 0).a, textureLoad(veils, at - vec2(0, pen), 0).a));
    let colour = sum.rgb / max(sum.a, 1e-6);
    let outline = vec4(colour * EDGE_SHADE, 1.0) * select(0.0, VEIL_OUTLINE, sum.a - thinnest > VEIL_STEP);
    return over(outline, vec4(colour, 1.0) * (1.0 - exp(-sum.a)));
}

fn to_srgb(light: vec3<f32>) -> vec3<f32> {
    return select(1.055 * pow(max(light, vec3(1e-6)), vec3(1.0 / 2.4)) - 0.055, 12.92 * light, light <= vec3(0.0031308));
}

@fragment
fn resolve(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let first = (vec2<i32>(pixel.xy) + i32(tile.apron)) * SAMPLES;
    let light = openness(first + SAMPLES / 2);
    let pen = i32(tile.pen);
    var sum = vec4(0.0);
    for (var index = 0; index < SAMPLES * SAMPLES; index++) {
        let at = first + vec2(index % SAMPLES, index / SAMPLES);
        let own = sample_at(at);
        let height = height_at(at);
        let across = edge_along(at, own, height, vec2(pen, 0));
        let down = edge_along(at, own, height, vec2(0, pen));
        let edge = select(down, across, across.a > down.a);
        var colour = over(vec4(edge.rgb * EDGE_SHADE, 1.0) * edge.a, vec4(own.colour * light, f32(own.is_covered)));
        // A loop, since a software adapter runs both sides of a branch.
        for (var veil = 0u; veil < tile.has_veil; veil++) {
            colour = over(veil_at(at), colour);
        }
        sum += colour;
    }
    let total = over(sum / f32(SAMPLES * SAMPLES), vec4(tile.background.rgb, 1.0) * tile.background.a);
    return vec4(to_srgb(select(tile.background.rgb, total.rgb / total.a, total.a > 0.0)), total.a);
}
