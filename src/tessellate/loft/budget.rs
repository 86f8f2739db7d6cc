//! The one place where the tolerance is divided among the sources of error.

use crate::geometry::curve::{FIT_ERROR, FIT_TURN_ERROR};
use crate::geometry::solid::Sweep;

/// f32 holds every integer up to this.
const EXACT_STEPS: f64 = (1 << 24) as f64;
/// A coarser grid would show on thin parts, whatever the tolerance.
const COARSEST_UNIT: f64 = 1.0 / (1 << 14) as f64;
/// Grid units that rounding and f32 evaluation can move a vertex.
const ROUNDING_UNITS: f64 = 3.0;

/// The grid that vertices are rounded to, so that a position is exact in f32 from any chunk origin within reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// Metres; a power of two.
    pub unit: f64,
}

impl Grid {
    /// The grid that a tolerance asks for, made coarser if it would not reach `least_reach` metres.
    pub fn new(tolerance: f64, least_reach: f64) -> Self {
        let fine = (tolerance / 32.0).min(COARSEST_UNIT).log2().floor().exp2();
        Self { unit: fine.max((least_reach / EXACT_STEPS).log2().ceil().exp2()) }
    }

    /// Metres from a chunk's origin within which f32 holds every grid point.
    pub fn reach(self) -> f64 {
        self.unit * EXACT_STEPS
    }

    /// The nearest point that may be an origin: whole metres at the default tolerance.
    pub fn origin_near(self, point: glam::DVec3) -> glam::DVec3 {
        let step = self.reach() / 512.0;
        (point / step).round() * step
    }

    /// Metres that a vertex can be from where f64 would put it.
    pub fn error(self) -> f64 {
        ROUNDING_UNITS * self.unit
    }
}

/// All in metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub tolerance: f64,
    /// Chords across the curves of a profile.
    pub arcs: f64,
    /// Straight legs along a guide curve.
    pub guides: f64,
    /// Rings that differ by less than this at a joint become one.
    pub weld: f64,
}

impl Budget {
    pub fn new(tolerance: f64, sweep: &Sweep) -> Self {
        let ([from, to], first) = (sweep.range(), &sweep.sections[0]);
        let is_prism = || {
            sweep.guides.is_empty()
                && sweep.sections.iter().all(|s| s.profile.id == first.profile.id && s.plane == first.plane)
                && sweep.track.between(from, to).all(|piece| piece.is_straight)
        };
        let arcs = match sweep.sections.iter().any(|section| section.profile.has_bends()) {
            false => 0.0,
            true if is_prism() => 0.8,
            true => 0.45,
        };
        let guides = if sweep.guides.is_empty() { 0.0 } else { 0.15 };
        let mut budget = Self { tolerance, arcs: 0.0, guides: 0.0, weld: 0.03 * tolerance.min(0.01) };
        if arcs + guides > 0.0 {
            // Shares of what rounding leaves. Curves bulge past their corners, hence the margin.
            let corners = sweep
                .sections
                .iter()
                .flat_map(|s| s.profile.loops.iter().flat_map(|part| &part.corners).map(|&c| s.plane.place(c)));
            let radius = 1.2 * corners.map(|corner| corner.length_squared()).fold(0.0, f64::max).sqrt();
            let left = budget.sweep(radius).max(0.2 * tolerance);
            (budget.arcs, budget.guides) = (arcs * left, guides * left);
        }
        budget
    }

    /// The grid for points up to `radius` metres from the directrix.
    pub fn grid(&self, radius: f64) -> Grid {
        Grid::new(self.tolerance, 8.0 * radius)
    }

    /// What is left for chords along the sweep and the twist of their quads. It can be negative: f32 cannot hold
    /// every tolerance at every radius.
    pub fn sweep(&self, radius: f64) -> f64 {
        let fit = 2.0 * (FIT_ERROR + FIT_TURN_ERROR * radius);
        self.tolerance - self.arcs - self.guides - self.weld - fit - self.grid(radius).error()
    }
}
