//! Evaluates the directrix for each ring. The twin of shaders/frames.wgsl.

use glam::{Vec3, Vec4, vec3};

use crate::plan::records::{PieceRecord, RingFrame, Span};

#[inline(always)]
pub(super) fn frame(span: &Span, piece: &PieceRecord, ring: u32) -> RingFrame {
    let steps = ring as f32;
    let u = span.u + span.u_step * steps;

    let (mut origin, mut origin_slope, mut q, mut q_slope) = (Vec3::ZERO, Vec3::ZERO, Vec4::ZERO, Vec4::ZERO);
    for (origin_term, rotation_term) in piece.origin.iter().zip(&piece.rotation).rev() {
        origin_slope = origin_slope * u + origin;
        origin = origin * u + Vec3::from(*origin_term);
        q_slope = q_slope * u + q;
        q = q * u + Vec4::from(*rotation_term);
    }

    let scale = 2.0 / q.dot(q);
    let s = q.truncate() * scale;
    let x_axis = vec3(1.0 - (q.y * s.y + q.z * s.z), q.x * s.y + q.w * s.z, q.x * s.z - q.w * s.y);
    let y_axis = vec3(q.x * s.y - q.w * s.z, 1.0 - (q.x * s.x + q.z * s.z), q.y * s.z + q.w * s.x);
    let z_axis = vec3(q.x * s.z + q.w * s.y, q.y * s.z - q.w * s.x, 1.0 - (q.x * s.x + q.y * s.y));
    let velocity = vec3(x_axis.dot(origin_slope), y_axis.dot(origin_slope), z_axis.dot(origin_slope));
    let spin = (q_slope.truncate() * q.w - q.truncate() * q_slope.w - q.truncate().cross(q_slope.truncate())) * scale;

    RingFrame {
        axes: [x_axis.extend(origin.x), y_axis.extend(origin.y), z_axis.extend(origin.z)].map(Into::into),
        velocity: (velocity * span.u_step).into(),
        t: span.t + span.t_step * steps,
        spin: (spin * span.u_step).into(),
        padding: 0.0,
    }
}
