// Evaluates the directrix for each ring. Its CPU twin is src/kernels/cpu/frames.rs.
// Polynomials only: WGSL promises too little of sin and cos.

@group(0) @binding(2) var<storage, read> spans: array<Span>;
@group(0) @binding(3) var<storage, read> pieces: array<PieceRecord>;
@group(0) @binding(4) var<storage, read_write> frames: array<RingFrame>;

fn first_task_of(span: u32) -> u32 {
    return spans[span].first_ring;
}

fn run_task(ring: u32) {
    if ring >= counts.rings {
        return;
    }
    let span = spans[owner_of(ring, counts.spans)];
    let steps = f32(ring - span.first_ring);
    let u = span.u + span.u_step * steps;

    // Horner's rule, which gives each polynomial's derivative along with its value.
    var origin = vec3(0.0);
    var origin_slope = vec3(0.0);
    var q = vec4(0.0);
    var q_slope = vec4(0.0);
    for (var term = TERMS; term > 0u; term--) {
        origin_slope = origin_slope * u + origin;
        origin = origin * u + vector(pieces[span.piece].origin[term - 1u]);
        q_slope = q_slope * u + q;
        q = q * u + pieces[span.piece].rotation[term - 1u];
    }

    // The rotation matrix of q. Dividing by its squared length makes that exact even where q is not quite a unit.
    let scale = 2.0 / dot(q, q);
    let s = q.xyz * scale;
    let x_axis = vec3(1.0 - (q.y * s.y + q.z * s.z), q.x * s.y + q.w * s.z, q.x * s.z - q.w * s.y);
    let y_axis = vec3(q.x * s.y - q.w * s.z, 1.0 - (q.x * s.x + q.z * s.z), q.y * s.z + q.w * s.x);
    let z_axis = vec3(q.x * s.z + q.w * s.y, q.y * s.z - q.w * s.x, 1.0 - (q.x * s.x + q.y * s.y));
    // How the frame moves and turns, in its own axes. The spin is the vector part of 2 q* q' / |q|^2.
    let velocity = vec3(dot(x_axis, origin_slope), dot(y_axis, origin_slope), dot(z_axis, origin_slope));
    let spin = (q_slope.xyz * q.w - q.xyz * q_slope.w - cross(q.xyz, q_slope.xyz)) * scale;

    frames[ring] = RingFrame(
        array(vec4(x_axis, origin.x), vec4(y_axis, origin.y), vec4(z_axis, origin.z)),
        velocity * span.u_step,
        span.t + span.t_step * steps,
        spin * span.u_step,
        0.0,
    );
}
