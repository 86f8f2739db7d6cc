//! The one place where the tolerance is divided among the sources of error.
//!
//! The errors add up in the worst case, so the shares do too. Rounding, welding and the fit take fixed amounts. The
//! profile's chords and the guides take shares of what they leave, and the chords along the sweep get the rest.

use crate::geometry::curve::{FIT_ERROR, FIT_TURN_ERROR};
use crate::geometry::solid::Sweep;

/// f32 holds every integer up to this.
const EXACT_STEPS: f64 = (1 << 24) as f64;
/// A coarser grid would show on thin parts, whatever the tolerance.
const COARSEST_UNIT: f64 = 1.0 / (1 << 14) as f64;
/// Grid units that rounding and f32 evaluation can move a vertex.
const ROUNDING_UNITS: f64 = 3.0;
/// The fewest grid units in the tolerance, which keeps rounding below a tenth of it.
const UNITS_A_TOLERANCE: f64 = 32.0;
/// Possible origins within a grid's reach. So many that one is always near, and a power of two to stay on the grid.
const ORIGINS_A_REACH: f64 = 512.0;
/// The least reach of a sweep's grid, in radii of its section, so that a chunk has room for a length of the sweep too.
const RADII_A_REACH: f64 = 8.0;

/// The share for chords across the curves of a straight prism, which needs next to nothing along its length.
const PRISM_ARCS_SHARE: f64 = 0.8;
/// The same for any other sweep. Chords across and along both go with the root of their share, so their product, the
/// count of triangles, is least when they share about equally.
const ARCS_SHARE: f64 = 0.45;
/// The share for straight legs along guides. It is small, since most guides are straight between their corners.
const GUIDES_SHARE: f64 = 0.15;
/// The share within which rings are welded: enough for the rounding in most files, at little cost in rings.
const WELD_SHARE: f64 = 0.03;
/// Metres. A coarser tolerance welds no more than this one does, so that it does not lose real steps.
const COARSEST_WELD_TOLERANCE: f64 = 0.01;
/// Curves bulge past their corners, so the radius is estimated as this many times that of the corners.
const BULGE: f64 = 1.2;
/// The share of the tolerance that is divided among arcs and guides even where rounding has taken it all.
const LEAST_TO_DIVIDE: f64 = 0.2;

/// The grid that vertices are rounded to, so that a position is exact in f32 from any chunk origin within reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// Metres; a power of two.
    pub unit: f64,
}

impl Grid {
    /// The grid that a tolerance asks for, made coarser if it would not reach `least_reach` metres.
    pub fn new(tolerance: f64, least_reach: f64) -> Self {
        let fine = (tolerance / UNITS_A_TOLERANCE).min(COARSEST_UNIT).log2().floor().exp2();
        let reaching = (least_reach / EXACT_STEPS).log2().ceil().exp2();
        Self { unit: fine.max(reaching) }
    }

    /// Metres from a chunk's origin within which f32 holds every grid point.
    pub fn reach(self) -> f64 {
        self.unit * EXACT_STEPS
    }

    /// The nearest point that may be an origin: whole metres at the default tolerance.
    pub fn origin_near(self, point: glam::DVec3) -> glam::DVec3 {
        let step = self.reach() / ORIGINS_A_REACH;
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
    /// Whether the track is only fitted to its curve. The line of an extrusion is exact.
    is_fitted: bool,
}

/// Whether one section is carried along one straight line.
fn is_prism(sweep: &Sweep) -> bool {
    let [from, to] = sweep.range();
    let first = &sweep.sections[0];
    sweep.guides.is_empty()
        && sweep.sections.iter().all(|section| section.profile.id == first.profile.id && section.plane == first.plane)
        && sweep.track.between(from, to).all(|piece| piece.is_straight)
}

/// Metres from the directrix to the farthest corner of any section.
fn corner_radius(sweep: &Sweep) -> f64 {
    let corners = sweep.sections.iter().flat_map(|section| {
        section.profile.loops.iter().flat_map(|part| &part.corners).map(|&corner| section.plane.place(corner))
    });
    corners.map(|corner| corner.length_squared()).fold(0.0, f64::max).sqrt()
}

impl Budget {
    pub fn new(tolerance: f64, sweep: &Sweep) -> Self {
        let arcs_share = match sweep.sections.iter().any(|section| section.profile.has_bends()) {
            false => 0.0,
            true if is_prism(sweep) => PRISM_ARCS_SHARE,
            true => ARCS_SHARE,
        };
        let guides_share = if sweep.guides.is_empty() { 0.0 } else { GUIDES_SHARE };
        let weld = WELD_SHARE * tolerance.min(COARSEST_WELD_TOLERANCE);
        let is_fitted = sweep.directrix.is_some() || !sweep.track.pieces().iter().all(|piece| piece.is_straight);
        let mut budget = Self { tolerance, arcs: 0.0, guides: 0.0, weld, is_fitted };
        if arcs_share + guides_share > 0.0 {
            // With nothing given away yet, the sweep's part is all that the fixed amounts leave.
            let left = budget.sweep(BULGE * corner_radius(sweep)).max(LEAST_TO_DIVIDE * tolerance);
            budget.arcs = arcs_share * left;
            budget.guides = guides_share * left;
        }
        budget
    }

    /// The grid for points up to `radius` metres from the directrix.
    pub fn grid(&self, radius: f64) -> Grid {
        Grid::new(self.tolerance, RADII_A_REACH * radius)
    }

    /// What is left for chords along the sweep and the twist of their quads. It can be negative: f32 cannot hold
    /// every tolerance at every radius.
    pub fn sweep(&self, radius: f64) -> f64 {
        // Twice, since a track may be fitted to another: a plumb or an offset one to its basis.
        let fit = if self.is_fitted { 2.0 * (FIT_ERROR + FIT_TURN_ERROR * radius) } else { 0.0 };
        self.tolerance - self.arcs - self.guides - self.weld - fit - self.grid(radius).error()
    }
}
