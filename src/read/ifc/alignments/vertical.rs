//! The shapes of vertical segments, which have the station as x and the height as y.

use glam::{DAffine3, DVec3};

use crate::base::diagnostic::{Outcome, refuse};
use crate::base::figure::Figure;
use crate::geometry::curve::{Curvature, Curve, Form, Segment};
use crate::read::ifc::curves::{Transition, placed, spiral};

/// Corrections of a vertical transition's arc length. Each gains about two digits, as gradients are small.
const LENGTH_CORRECTIONS: usize = 4;
/// Another reading of a vertical curve wins if it misses by less than this share of the stated one's miss.
pub(super) const CLEARLY_NEARER: f64 = 0.1;

/// What every kind of vertical segment has.
#[derive(Clone, Copy)]
pub(super) struct Grade {
    /// Station and height.
    pub start: DVec3,
    /// The length in plan.
    pub run: f64,
    pub gradient: f64,
}

impl Grade {
    pub fn line(self) -> Segment {
        Segment::Line(self.start, self.start + DVec3::new(1.0, self.gradient, 0.0) * self.run)
    }

    /// `curvature` is the change of the gradient in each metre.
    pub fn parabola(self, curvature: f64) -> Segment {
        let terms = vec![DVec3::ZERO, DVec3::new(1.0, self.gradient, 0.0), DVec3::Y * curvature / 2.0];
        Segment::curved(Form::Polynomial(terms), DAffine3::from_translation(self.start), 0.0, self.run)
    }

    pub fn arc(self, id: u64, curvature: f64) -> Outcome<Segment> {
        let Self { start, run, gradient } = self;
        // On a circle the sine of the heading changes by the curvature for each metre in plan.
        let heading = gradient.atan();
        let last_sine = heading.sin() + curvature * run;
        if last_sine.abs() >= 1.0 {
            refuse!(Degenerate, id, "the arc turns past the vertical within its {run} m", run = Figure(run));
        }
        let length = (last_sine.asin() - heading) / curvature;
        let arc = spiral(id, Curvature::polynomial(&[curvature]), 0.0, length)?;
        Ok(arc.transformed(&placed(start, heading)))
    }

    pub fn transition(self, transition: &Transition) -> Outcome<Curve> {
        let Self { start, run, gradient } = self;
        let heading = gradient.atan();
        let shape = |length: f64| Outcome::Ok(transition.curve(length)?.transformed(&placed(start, heading)));
        // Find the arc length that covers the length in plan, from that of a straight grade.
        let mut length = run / heading.cos();
        for _ in 0..LENGTH_CORRECTIONS {
            let reached = shape(length)?.segments.last().map_or(run, |(last, _)| last.end().x - start.x);
            length *= (run / reached).clamp(0.5, 2.0);
        }
        shape(length)
    }
}
