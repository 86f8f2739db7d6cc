//! Arc length: look-up of a segment by distance.

use glam::DVec3;

use super::numeric::{integrate, solve};
use super::segment::{AT_REST, Segment};
use crate::base::limits::Meter;

/// Equal parts of a segment's fraction at whose ends the distance is tabulated.
const PANELS: usize = 16;
/// Points evaluated to find one distance on a segment of uneven speed: about three Newton steps, with their quadrature.
const POINTS_A_SEARCH: usize = 30;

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

    /// The distance at a fraction in a panel.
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
        // The table gives the panel and a first guess; the speed is the slope for Newton's method.
        let panel = self.table.partition_point(|&start| start <= distance).clamp(1, PANELS) - 1;
        let low = panel as f64 / PANELS as f64;
        let width = 1.0 / PANELS as f64;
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
        (point, if slope.length_squared() > AT_REST { slope.normalize() } else { self.segment.tangent(fraction) })
    }
}
