//! Plane curves given by their curvature: arcs, clothoids and the railway transitions.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::numeric::integrate;

/// Panels of quadrature for each radian that the curve turns, which keeps the error near that of rounding.
const PANELS_A_RADIAN: f64 = 2.0;
/// Panels added for terms above the third power, whose heading can wiggle without turning far.
const HIGH_ORDER_PANELS: f64 = 2.0;
/// Bounds the cost of a point. Only a spiral of twenty turns or more would need more.
const MOST_PANELS: f64 = 256.0;

/// Curvature in 1/m, left positive, as a function of arc length s:
/// `Σ terms[i]·sⁱ + cosine·cos(frequency·s) + sine·sin(frequency·s)`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Curvature {
    pub terms: [f64; 8],
    pub cosine: f64,
    pub sine: f64,
    /// Radians a metre.
    pub frequency: f64,
}

impl Curvature {
    pub fn polynomial(terms: &[f64]) -> Self {
        let mut law = Self::default();
        law.terms[..terms.len()].copy_from_slice(terms);
        law
    }

    /// Adds half a cosine wave over `length`.
    pub fn with_cosine(self, amplitude: f64, length: f64) -> Self {
        Self { cosine: amplitude, frequency: PI / length, ..self }
    }

    /// Adds a whole sine wave over `length`.
    pub fn with_sine(self, amplitude: f64, length: f64) -> Self {
        Self { sine: amplitude, frequency: TAU / length, ..self }
    }

    fn has_wave(&self) -> bool {
        self.cosine != 0.0 || self.sine != 0.0
    }

    pub fn is_constant(&self) -> bool {
        self.terms[1..].iter().all(|&term| term == 0.0) && !self.has_wave()
    }

    pub fn at(&self, s: f64) -> f64 {
        let (sin, cos) = if self.has_wave() { (self.frequency * s).sin_cos() } else { (0.0, 0.0) };
        self.terms.iter().rev().fold(0.0, |sum, term| sum * s + term) + self.cosine * cos + self.sine * sin
    }

    /// The integral of the curvature, in radians.
    fn heading(&self, s: f64) -> f64 {
        let plain = (0..8).rev().fold(0.0, |sum, i| sum * s + self.terms[i] * (1.0 / (i + 1) as f64)) * s;
        if !self.has_wave() {
            return plain;
        }
        let (sin, cos) = (self.frequency * s).sin_cos();
        plain + (self.cosine * sin - self.sine * cos) / self.frequency
    }

    /// About the most radians that the curve can turn between two arc lengths.
    pub fn turn_bound(&self, from: f64, to: f64) -> f64 {
        let curvatures = (0..=4).map(|i| self.at(from + (to - from) * f64::from(i) / 4.0).abs());
        curvatures.fold(0.0, |most: f64, k| if k.is_nan() { f64::INFINITY } else { most.max(k) }) * (to - from).abs()
    }

    /// Position and unit tangent at `to`, for the curve that is at the origin and heads along x at `from`.
    pub fn advance(&self, from: f64, to: f64) -> (DVec2, DVec2) {
        let run = to - from;
        if self.is_constant() {
            // The chord form stays exact as the radius grows without bound.
            let half = self.terms[0] * run / 2.0;
            let chord = if half == 0.0 { run } else { run * half.sin() / half };
            return (DVec2::from_angle(half) * chord, DVec2::from_angle(2.0 * half));
        }
        // The position is the integral of the unit tangent, which has no closed form.
        let start = self.heading(from);
        let tangent = |s: f64| DVec2::from_angle(self.heading(s) - start);
        let high_order = if self.terms[4..].iter().any(|&term| term != 0.0) { HIGH_ORDER_PANELS } else { 0.0 };
        let panels = PANELS_A_RADIAN * self.turn_bound(from, to) + (self.frequency * run).abs() + high_order;
        (integrate(from, to, panels.ceil().clamp(1.0, MOST_PANELS) as usize, tangent), tangent(to))
    }
}
