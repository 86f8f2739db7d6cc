//! Evaluates the directrix for each ring. The twin of shaders/frames.wgsl.

use super::lanes::{Lanes, Vectors};
use crate::plan::records::{PieceRecord, Span};

/// The frames of eight consecutive rings; see [`RingFrame`](crate::plan::records::RingFrame).
pub(super) struct Frames {
    pub axes: [Vectors; 3],
    pub origin: Vectors,
    pub velocity: Vectors,
    pub spin: Vectors,
    pub t: Lanes,
}

#[inline(always)]
pub(super) fn frames(span: &Span, piece: &PieceRecord, first_ring: usize) -> Frames {
    let (steps, u_step) = (Lanes::counting_from(first_ring), Lanes::splat(span.u_step));
    let u = Lanes::splat(span.u) + u_step * steps;

    let (mut origin, mut origin_slope) = (Vectors::default(), Vectors::default());
    let (mut q, mut q_slope) = (Vectors::default(), Vectors::default());
    let (mut w, mut w_slope) = (Lanes::default(), Lanes::default());
    for (&origin_term, &[x, y, z, w_term]) in piece.origin.iter().zip(&piece.rotation).rev() {
        origin_slope = origin_slope * u + origin;
        origin = origin * u + Vectors::splat(origin_term);
        (q_slope, w_slope) = (q_slope * u + q, w_slope * u + w);
        (q, w) = (q * u + Vectors::splat([x, y, z]), w * u + Lanes::splat(w_term));
    }

    let (one, scale) = (Lanes::splat(1.0), Lanes::splat(2.0) / (q.dot(q) + w * w));
    let s = q * scale;
    let x_axis = Vectors::new(one - (q.y * s.y + q.z * s.z), q.x * s.y + w * s.z, q.x * s.z - w * s.y);
    let y_axis = Vectors::new(q.x * s.y - w * s.z, one - (q.x * s.x + q.z * s.z), q.y * s.z + w * s.x);
    let z_axis = Vectors::new(q.x * s.z + w * s.y, q.y * s.z - w * s.x, one - (q.x * s.x + q.y * s.y));
    let velocity = Vectors::new(x_axis.dot(origin_slope), y_axis.dot(origin_slope), z_axis.dot(origin_slope));
    let spin = (q_slope * w - q * w_slope - q.cross(q_slope)) * scale;

    Frames {
        axes: [x_axis, y_axis, z_axis],
        origin,
        velocity: velocity * u_step,
        spin: spin * u_step,
        t: Lanes::splat(span.t) + Lanes::splat(span.t_step) * steps,
    }
}
