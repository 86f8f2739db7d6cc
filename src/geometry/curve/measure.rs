//! Arc length: quadrature, and look-up of a segment by distance.

use std::ops::{Add, Mul};

use glam::DVec3;

use super::Segment;
use crate::base::limits::Meter;

/// The positive nodes of eight-point Gauss-Legendre quadrature, with their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];
const PANELS: usize = 16;
/// Points evaluated to find one distance on a segment of uneven speed: about three Newton steps, with their quadrature.
const POINTS_A_SEARCH: usize = 30;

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
    let precision = 1e-14 * (high - low).abs().max(x.abs());
    for _ in 0..64 {
        let (value, slope) = f(x);
        *(if value < 0.0 { &mut low } else { &mut high }) = x;
        let newton = x - value / slope;
        let next = if newton >= low && newton <= high { newton } else { (low + high) / 2.0 };
        if value == 0.0 {
            break;
        } else if (next - x).abs() <= precision {
            return next;
        }
        x = next;
    }
    x
}

/// A segment that can be evaluated by distance from its start.
#[derive(Clone, Debug)]
pub(crate) struct Measured {
    pub segment: Segment,
    pub length: f64,
    /// Distance at equal fractions; empty at constant speed.
    table: Vec<f64>,
}

impl Measured {
    pub fn new(segment: Segment) -> Self {
        if segment.has_constant_speed() {
            return Self { length: segment.at(0.0).1.length(), segment, table: Vec::new() };
        }
        let mut measured = Self { segment, length: 0.0, table: vec![0.0] };
        for panel in 0..PANELS {
            measured.length = measured.distance_from(panel, (panel + 1) as f64 / PANELS as f64);
            measured.table.push(measured.length);
        }
        measured
    }

    fn distance_from(&self, panel: usize, fraction: f64) -> f64 {
        self.table[panel] + integrate(panel as f64 / PANELS as f64, fraction, 1, |u| self.segment.at(u).1.length())
    }

    pub fn distance_at(&self, fraction: f64) -> f64 {
        if self.table.is_empty() {
            return self.length * fraction;
        }
        self.distance_from(((fraction * PANELS as f64) as usize).min(PANELS - 1), fraction)
    }

    pub fn fraction_at(&self, distance: f64) -> f64 {
        if self.table.is_empty() || distance <= 0.0 || distance >= self.length {
            return distance / self.length;
        }
        let panel = self.table.partition_point(|&start| start <= distance).clamp(1, PANELS) - 1;
        let (low, width) = (panel as f64 / PANELS as f64, 1.0 / PANELS as f64);
        let share = (distance - self.table[panel]) / (self.table[panel + 1] - self.table[panel]);
        solve(low, low + width, low + width * share, |u| {
            // Within rounding is a hit, or the search would chase noise to its last step.
            let off = self.distance_from(panel, u) - distance;
            (if off.abs() <= 4.0 * f64::EPSILON * distance { 0.0 } else { off }, self.segment.at(u).1.length())
        })
    }

    /// [`at`](Self::at), charged by what it costs. The meter gives its verdict at the next charge that can fail.
    pub fn metered_at(&self, distance: f64, meter: &Meter) -> (DVec3, DVec3) {
        if !self.table.is_empty() {
            _ = meter.spend(POINTS_A_SEARCH * self.segment.steps_a_point());
        }
        self.at(distance)
    }

    /// The point and the unit tangent at a distance.
    pub fn at(&self, distance: f64) -> (DVec3, DVec3) {
        let fraction = self.fraction_at(distance);
        let (point, slope) = self.segment.at(fraction);
        (point, if slope.length_squared() > 1e-20 { slope.normalize() } else { self.segment.tangent(fraction) })
    }
}
