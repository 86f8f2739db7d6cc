//! Writes positions and normals: `frame * lerp(a, b, t)`. The twin of shaders/vertices.wgsl.

use glam::{Mat3, Vec3};

use super::frames::frame;
use crate::plan::records::{Program, Span, VERTEX_WORDS};

/// Tangents are taken a little inside the leg, where an edge that starts as a point already has a direction.
const INSIDE: f32 = 0.001;

pub(super) fn vertices(program: &Program, span: &Span, output: &mut [f32]) {
    let columns = &program.columns[span.columns as usize..][..span.column_count as usize];
    let rings = output[span.output as usize..].chunks_mut(columns.len() * VERTEX_WORDS).take(span.ring_count as usize);
    let first = |i: u32| Vec3::from(program.points[(span.first_points + i) as usize]);
    let second = |i: u32| Vec3::from(program.points[(span.second_points + i) as usize]);
    for (ring, output) in rings.enumerate() {
        let frame = frame(span, &program.pieces[span.piece as usize], ring as u32);
        let [x, y, z] = frame.axes.map(|axis| Vec3::from_slice(&axis));
        let (rotation, origin) = (Mat3::from_cols(x, y, z), Vec3::from(frame.axes.map(|axis| axis[3])));
        let inside = frame.t.clamp(INSIDE, 1.0 - INSIDE);
        for (column, output) in columns.iter().zip(output.chunks_mut(VERTEX_WORDS)) {
            let change = second(column.point) - first(column.point);
            let point = first(column.point) + change * frame.t;
            let position = ((rotation * point + origin) / span.unit).map(f32::round_ties_even) * span.unit
                + Vec3::from(span.offset);
            let (edge, later) =
                (first(column.ahead) - first(column.behind), second(column.ahead) - second(column.behind));
            let along = Vec3::from(frame.velocity) + Vec3::from(frame.spin).cross(point) + change * span.t_step;
            let normal =
                rotation * ((edge + (later - edge) * inside).cross(along) + Vec3::from(span.normal)).normalize();
            output.copy_from_slice([position.to_array(), normal.to_array()].as_flattened());
        }
    }
}
