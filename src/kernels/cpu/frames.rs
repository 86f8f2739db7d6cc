//! Evaluates the directrix for each ring. The twin of shaders/frames.wgsl.

use fearless_simd::prelude::*;

use super::lanes::{Lanes, Vectors};
use crate::tessellate::plan::records::{PieceRecord, Span};

/// The frames of eight consecutive rings, with the fields of a `RingFrame`.
pub(super) struct Frames<S: Simd> {
    pub axes: [Vectors<S>; 3],
    pub origin: Vectors<S>,
    pub velocity: Vectors<S>,
    pub spin: Vectors<S>,
    pub t: Lanes<S>,
}

#[inline(always)]
pub(super) fn frames<S: Simd>(simd: S, span: &Span, piece: &PieceRecord, first_ring: usize) -> Frames<S> {
    let steps = Lanes::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + first_ring as f32;
    let u = steps * span.u_step + span.u;

    let zero = Vectors::splat(simd, [0.0; 3]);
    let one = Lanes::splat(simd, 1.0);
    // Horner's rule, which gives each polynomial's derivative along with its value. The quaternion is (q, w).
    let [mut origin, mut origin_slope, mut q, mut q_slope] = [zero; 4];
    let [mut w, mut w_slope] = [zero.x; 2];
    for (&origin_term, &[x, y, z, w_term]) in piece.origin.iter().zip(&piece.rotation).rev() {
        origin_slope = origin_slope.times_plus(u, origin);
        origin = origin.times_plus(u, Vectors::splat(simd, origin_term));
        q_slope = q_slope.times_plus(u, q);
        q = q.times_plus(u, Vectors::splat(simd, [x, y, z]));
        w_slope = w_slope.mul_add(u, w);
        w = w.mul_add(u, w_term);
    }

    // The rotation matrix. Dividing by the quaternion's squared length makes it exact even where that is not quite 1.
    let scale = (one + one) / (q.dot(q) + w * w);
    let s = q * scale;
    let x_axis = Vectors::new(one - (q.y * s.y + q.z * s.z), q.x * s.y + w * s.z, q.x * s.z - w * s.y);
    let y_axis = Vectors::new(q.x * s.y - w * s.z, one - (q.x * s.x + q.z * s.z), q.y * s.z + w * s.x);
    let z_axis = Vectors::new(q.x * s.z + w * s.y, q.y * s.z - w * s.x, one - (q.x * s.x + q.y * s.y));
    // How the frame moves and turns, in its own axes. The spin is the vector part of 2 q* q' / |q|².
    let velocity = Vectors::new(x_axis.dot(origin_slope), y_axis.dot(origin_slope), z_axis.dot(origin_slope));
    let spin = q_slope.cross_plus(q, q_slope * w - q * w_slope) * scale;

    Frames {
        axes: [x_axis, y_axis, z_axis],
        origin,
        velocity: velocity * span.u_step,
        spin: spin * span.u_step,
        t: steps * span.t_step + span.t,
    }
}
