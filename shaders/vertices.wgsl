// Writes positions and normals: frame * lerp(a, b, t). Its CPU twin is src/kernels/cpu/vertices.rs.
// One invocation writes a run of columns, for RING_RUN rings. src/kernels/gpu/pipelines.rs declares that constant.

@group(0) @binding(2) var<storage, read> spans: array<Span>;
@group(0) @binding(3) var<storage, read> frames: array<RingFrame>;
@group(0) @binding(4) var<storage, read> points: array<Point>;
@group(0) @binding(5) var<storage, read> columns: array<Column>;
@group(0) @binding(6) var<storage, read_write> output: array<f32>;

// Tangents are taken a little inside the leg, where an edge that starts as a point already has a direction.
const INSIDE = 0.001;

fn first_task_of(span: u32) -> u32 {
    return spans[span].first_task;
}

// A column's point and tangent at the start of the leg, and their changes along it.
struct Path {
    start: vec3<f32>,
    change: vec3<f32>,
    edge: vec3<f32>,
    edge_change: vec3<f32>,
}

fn path_of(span: Span, column: Column) -> Path {
    var path: Path;
    // Most legs keep their section, and need one reading. A loop, since software adapters run both sides of a branch.
    for (var base = span.first_points; ; base = span.second_points) {
        let point = vector(points[base + column.point]);
        let edge = vector(points[base + column.ahead]) - vector(points[base + column.behind]);
        if base == span.first_points {
            path.start = point;
            path.edge = edge;
        }
        if base == span.second_points {
            path.change = point - path.start;
            path.edge_change = edge - path.edge;
            break;
        }
    }
    return path;
}

fn write_vertex(span: Span, frame: RingFrame, path: Path, vertex: u32) {
    let rotation = mat3x3(frame.axes[0].xyz, frame.axes[1].xyz, frame.axes[2].xyz);
    let origin = vec3(frame.axes[0].w, frame.axes[1].w, frame.axes[2].w);
    // Exact, unlike a division, since the unit is a power of two.
    let per_unit = bitcast<f32>(0x7F000000u - bitcast<u32>(span.unit));
    let point = path.start + path.change * frame.t;
    // Rounded from the anchor and only then moved, so that every chunk gets the same grid point.
    let position = round((rotation * point + origin) * per_unit) * span.unit + span.offset;

    // The normal is square to the profile's tangent and to the point's own velocity, which includes taper and twist.
    let across = path.edge + path.edge_change * clamp(frame.t, INSIDE, 1.0 - INSIDE);
    let along = frame.velocity + cross(frame.spin, point) + path.change * span.t_step;
    let normal = rotation * normalize(cross(across, along) + span.normal);

    let at = span.output + vertex * VERTEX_WORDS;
    output[at] = position.x;
    output[at + 1u] = position.y;
    output[at + 2u] = position.z;
    output[at + 3u] = normal.x;
    output[at + 4u] = normal.y;
    output[at + 5u] = normal.z;
}

fn run_task(task: u32) {
    if task >= counts.vertex_tasks {
        return;
    }
    let span = spans[owner_of(task, counts.spans)];
    // A span's tasks form a table: a row for each run of rings, and in it a task for each run of columns.
    let runs = (span.column_count + counts.vertex_run - 1u) / counts.vertex_run;
    let row = (task - span.first_task) / runs;
    // Runs of equal length, so that no invocation waits for its neighbour.
    let length = (span.column_count + runs - 1u) / runs;
    let first = (task - span.first_task - row * runs) * length;
    let last = min(first + length, span.column_count);
    let ring = row * RING_RUN;
    let rings = min(RING_RUN, span.ring_count - ring);

    var held: array<RingFrame, RING_RUN>;
    for (var i = 0u; i < RING_RUN; i++) {
        if i < rings {
            held[i] = frames[span.first_ring + ring + i];
        }
    }
    for (var index = first; index < last; index++) {
        let path = path_of(span, columns[span.columns + index]);
        for (var i = 0u; i < RING_RUN; i++) {
            if i < rings {
                write_vertex(span, held[i], path, (ring + i) * span.column_count + index);
            }
        }
    }
}
