//! What a transform does to lengths.

use glam::DAffine3;

/// A rotation's stretch is 1 but for this much rounding.
const ROUNDING: f64 = 1e-9;
/// A stretch is rounded up to millionths, so that a mere rotation leaves a tolerance as it is.
const STEPS: f64 = 1e6;

/// A bound on the factor by which a transform lengthens any vector; exact unless it shears.
pub(crate) fn largest_stretch(transform: &DAffine3) -> f64 {
    // The squared stretch is the largest eigenvalue of MᵀM, and no eigenvalue exceeds the largest absolute row sum.
    let squared = transform.matrix3.transpose() * transform.matrix3;
    let row_sums = [squared.x_axis, squared.y_axis, squared.z_axis].map(|row| row.abs().element_sum());
    let largest = row_sums.into_iter().fold(0.0, f64::max);
    (largest.sqrt() * (1.0 - ROUNDING) * STEPS).ceil() / STEPS
}

/// Whether a transform only moves and turns: it lengthens nothing, keeps volumes, and is no mirror.
pub(crate) fn is_rigid(transform: &DAffine3) -> bool {
    largest_stretch(transform) <= 1.0 && transform.matrix3.determinant() >= 1.0 - ROUNDING
}
