//! Polynomials of degree 7 in u from -1 to 1, the constant term first, and their interpolation at Chebyshev nodes.
//!
//! Interpolation at those nodes is within a small factor of the best fit of its degree, and needs no system solved.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use glam::{DVec3, DVec4};

pub(crate) const TERMS: usize = 8;
/// Arguments between the nodes at which the error of interpolation peaks: extremes of the next Chebyshev polynomial.
pub(super) const ERROR_PEAKS: [f64; 7] = [-1.0, -0.707, -0.383, 0.0, 0.383, 0.707, 1.0];

pub(super) trait Vector:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}
impl Vector for DVec3 {}
impl Vector for DVec4 {}

struct Chebyshev {
    nodes: [f64; TERMS],
    /// `weights[k][i]`: what the value at node i adds to the coefficient of T_k.
    weights: [[f64; TERMS]; TERMS],
    /// `powers[k][j]`: the coefficient of u^j in T_k.
    powers: [[f64; TERMS]; TERMS],
}

static CHEBYSHEV: LazyLock<Chebyshev> = LazyLock::new(|| {
    let angle = |i: usize| PI * (i as f64 + 0.5) / TERMS as f64;
    let mut powers = [[0.0; TERMS]; TERMS];
    // T_0 = 1, T_1 = u, and T_k = 2u·T_(k−1) − T_(k−2).
    powers[0][0] = 1.0;
    powers[1][1] = 1.0;
    for k in 2..TERMS {
        powers[k] = std::array::from_fn(|j| if j > 0 { 2.0 * powers[k - 1][j - 1] } else { 0.0 } - powers[k - 2][j]);
    }
    // A discrete cosine transform, since T_k(cos θ) = cos kθ.
    let weight = |k: usize, i: usize| (k as f64 * angle(i)).cos() * if k == 0 { 1.0 } else { 2.0 } / TERMS as f64;
    Chebyshev {
        nodes: std::array::from_fn(|i| angle(i).cos()),
        weights: std::array::from_fn(|k| std::array::from_fn(|i| weight(k, i))),
        powers,
    }
});

/// The arguments at which [`interpolate`] takes its values.
pub(super) fn nodes() -> [f64; TERMS] {
    CHEBYSHEV.nodes
}

/// Interpolates values at the nodes. Terms from `keep` on that are mere rounding noise are dropped.
pub(super) fn interpolate<T: Vector>(values: [T; TERMS], keep: usize, is_noise: impl Fn(T) -> bool) -> [T; TERMS] {
    let mut terms = [T::default(); TERMS];
    for (k, (weights, powers)) in CHEBYSHEV.weights.iter().zip(&CHEBYSHEV.powers).enumerate() {
        // Relative to the first value, so that map coordinates do not drown the differences.
        let coefficient = values.iter().zip(weights).fold(T::default(), |sum, (&v, &w)| sum + (v - values[0]) * w);
        if k < keep || !is_noise(coefficient) {
            terms.iter_mut().zip(powers).for_each(|(term, &power)| *term = *term + coefficient * power);
        }
    }
    terms[0] = terms[0] + values[0];
    terms
}

pub(super) fn value<T: Vector>(terms: &[T; TERMS], u: f64) -> T {
    terms.iter().rev().fold(T::default(), |sum, &term| sum * u + term)
}

/// The value and the first two derivatives.
pub(super) fn derivatives<T: Vector>(terms: &[T; TERMS], u: f64) -> [T; 3] {
    terms.iter().rev().fold([T::default(); 3], |[p, d, dd], &term| [p * u + term, d * u + p, dd * u + d * 2.0])
}

/// The same polynomial in v, where `u = middle + scale·v`.
pub(super) fn substituted<T: Vector>(mut terms: [T; TERMS], middle: f64, scale: f64) -> [T; TERMS] {
    // Shift by repeated synthetic division, then scale term k by scaleᵏ.
    for low in 0..TERMS - 1 {
        for j in (low..TERMS - 1).rev() {
            terms[j] = terms[j] + terms[j + 1] * middle;
        }
    }
    let mut factor = 1.0;
    terms.map(|term| {
        let scaled = term * factor;
        factor *= scale;
        scaled
    })
}

/// cos(h·u) − 1 in the even terms, and sin(h·u) in the odd ones, for |u| ≤ 1 and h up to about 1.
pub(super) fn circular(h: f64) -> [f64; TERMS] {
    // Taylor's series, two terms further than there is room for.
    let mut series = [0.0; TERMS + 2];
    let mut term = 1.0;
    for (power, slot) in series.iter_mut().enumerate().skip(1) {
        term *= h / power as f64;
        *slot = if power % 4 < 2 { term } else { -term };
    }
    // u⁸ and u⁹ are replaced by their nearest polynomials of lower degree, which Chebyshev's T₈ and T₉ give.
    let [.., eighth, ninth] = series;
    let lower = [-1.0 / 128.0, -9.0 / 256.0, 0.25, 120.0 / 256.0, -1.25, -432.0 / 256.0, 2.0, 2.25];
    std::array::from_fn(|power| series[power] + lower[power] * if power % 2 == 0 { eighth } else { ninth })
}
