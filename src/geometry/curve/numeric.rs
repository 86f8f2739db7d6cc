//! Quadrature and root finding.

use std::ops::{Add, Mul};

/// Lengths below this, in metres, are nothing.
pub(crate) const NEGLIGIBLE: f64 = 1e-7;

/// The positive nodes of eight-point Gauss-Legendre quadrature, with their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];
/// A root is found once a step is below this share of the numbers involved: a few dozen roundings of f64.
const PRECISION: f64 = 1e-14;
/// Enough steps for bisection alone to use up the digits of f64.
const MOST_STEPS: usize = 64;

/// The integral over equal panels, exact for polynomials up to degree 15 on each.
pub(super) fn integrate<T>(from: f64, to: f64, panels: usize, f: impl Fn(f64) -> T) -> T
where
    T: Default + Add<Output = T> + Mul<f64, Output = T>,
{
    let half = (to - from) / (2 * panels) as f64;
    (0..panels).fold(T::default(), |sum, panel| {
        let middle = from + half * (2 * panel + 1) as f64;
        GAUSS.iter().fold(sum, |sum, (x, w)| sum + (f(middle - half * x) + f(middle + half * x)) * (w * half))
    })
}

/// The argument in `low..high` at which a rising function is zero. `f` gives the value and the slope.
pub(super) fn solve(mut low: f64, mut high: f64, mut x: f64, f: impl Fn(f64) -> (f64, f64)) -> f64 {
    let precision = PRECISION * (high - low).abs().max(x.abs());
    for _ in 0..MOST_STEPS {
        let (value, slope) = f(x);
        if value == 0.0 {
            break;
        }
        // The sign says on which side the root is, so the bracket only ever shrinks.
        if value < 0.0 {
            low = x;
        } else {
            high = x;
        }
        // Newton's step where it stays in the bracket, and bisection where it does not, or is no number.
        let newton = x - value / slope;
        let next = if newton >= low && newton <= high { newton } else { (low + high) / 2.0 };
        if (next - x).abs() <= precision {
            return next;
        }
        x = next;
    }
    x
}
