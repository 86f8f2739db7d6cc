//! Writes positions and normals: `frame * lerp(a, b, t)`. The twin of shaders/vertices.wgsl.

use super::frames::{Frames, frames};
use super::lanes::{LANES, Lanes, Vectors};
use crate::plan::records::{Program, Span, VERTEX_WORDS};

/// Tangents are taken a little inside the leg, where an edge that starts as a point already has a direction.
const INSIDE: f32 = 0.001;

/// What eight columns read from their points, which is the same for every ring of a span.
#[derive(Clone, Copy, Default)]
pub(super) struct Columns {
    start: Vectors,
    change: Vectors,
    edge: Vectors,
    edge_change: Vectors,
}

#[inline(always)]
fn gather(program: &Program, span: &Span, groups: &mut Vec<Columns>) {
    let columns = &program.columns[span.columns as usize..][..span.column_count as usize];
    let (first, second) =
        (&program.points[span.first_points as usize..], &program.points[span.second_points as usize..]);
    groups.clear();
    for columns in columns.chunks(LANES) {
        let [mut start, mut end, mut behind, mut ahead, mut later_behind, mut later_ahead] = [Vectors::default(); 6];
        for (lane, column) in columns.iter().enumerate() {
            start.set(lane, first[column.point as usize]);
            end.set(lane, second[column.point as usize]);
            behind.set(lane, first[column.behind as usize]);
            ahead.set(lane, first[column.ahead as usize]);
            later_behind.set(lane, second[column.behind as usize]);
            later_ahead.set(lane, second[column.ahead as usize]);
        }
        let (edge, later) = (ahead - behind, later_ahead - later_behind);
        groups.push(Columns { start, change: end - start, edge, edge_change: later - edge });
    }
}

/// Eight vertices of the ring whose frame is in `lane`.
#[inline(always)]
fn eight_vertices(span: &Span, frames: &Frames, lane: usize, columns: &Columns) -> [[f32; VERTEX_WORDS]; LANES] {
    let (t, unit, per_unit) = (frames.t.0[lane], Lanes::splat(span.unit), Lanes::splat(1.0 / span.unit));
    let [x_axis, y_axis, z_axis] =
        [frames.axes[0].spread(lane), frames.axes[1].spread(lane), frames.axes[2].spread(lane)];

    let point = columns.start + columns.change * Lanes::splat(t);
    let from_anchor = x_axis * point.x + y_axis * point.y + z_axis * point.z + frames.origin.spread(lane);
    // Rounded from the anchor and only then moved, so that every chunk gets the same grid point.
    let position = (from_anchor * per_unit).round() * unit + Vectors::splat(span.offset);

    let across = columns.edge + columns.edge_change * Lanes::splat(t.clamp(INSIDE, 1.0 - INSIDE));
    let along = frames.velocity.spread(lane)
        + frames.spin.spread(lane).cross(point)
        + columns.change * Lanes::splat(span.t_step);
    let local = (across.cross(along) + Vectors::splat(span.normal)).normalize();
    let normal = x_axis * local.x + y_axis * local.y + z_axis * local.z;

    let mut vertices = [[0.0; VERTEX_WORDS]; LANES];
    for (i, vertex) in vertices.iter_mut().enumerate() {
        *vertex = [position.x.0[i], position.y.0[i], position.z.0[i], normal.x.0[i], normal.y.0[i], normal.z.0[i]];
    }
    vertices
}

/// Spans must be written in order: a ring's last group of eight spills into what follows, and is overwritten.
#[inline(always)]
pub(super) fn vertices(program: &Program, span: &Span, groups: &mut Vec<Columns>, output: &mut [[f32; VERTEX_WORDS]]) {
    gather(program, span, groups);
    let (rings, width) = (span.ring_count as usize, span.column_count as usize);
    let output = &mut output[span.output as usize / VERTEX_WORDS..];
    for first_ring in (0..rings).step_by(LANES) {
        let frames = frames(span, &program.pieces[span.piece as usize], first_ring);
        for lane in 0..LANES.min(rings - first_ring) {
            for (group, columns) in groups.iter().enumerate() {
                let vertices = eight_vertices(span, &frames, lane, columns);
                let rest = &mut output[(first_ring + lane) * width + group * LANES..];
                match rest.first_chunk_mut() {
                    Some(room) => *room = vertices,
                    None => rest.copy_from_slice(&vertices[..rest.len()]),
                }
            }
        }
    }
}
