//! Programs disagree on what some surfaces' attributes mean. The points that should lie on one tell.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use crate::base::limits::Meter;
use crate::geometry::surface::Surface;

/// Metres. Points that are this near a surface lie on it, so no other reading is tried.
const FITS: f64 = 1e-4;
/// Another reading wins if the points miss it by less than this share of their miss so far.
const CLEARLY_NEARER: f64 = 0.1;

/// The surfaces that one record may mean, the schema's own first.
#[derive(Clone)]
pub(crate) struct Readings {
    pub surfaces: Vec<Arc<Surface>>,
    /// What one of the file's units of u and of v is in the surface's own parameters.
    pub units: DVec2,
}

impl Readings {
    /// The one on which some points lie.
    pub fn fitting(&self, points: impl Iterator<Item = DVec3> + Clone, meter: &Meter) -> Arc<Surface> {
        let miss = |surface: &Surface| points.clone().map(|point| surface.distance(point, meter)).fold(0.0, f64::max);
        let mut best = &self.surfaces[0];
        for other in &self.surfaces[1..] {
            let so_far = miss(best);
            if so_far <= FITS {
                break;
            } else if miss(other) < CLEARLY_NEARER * so_far {
                best = other;
            }
        }
        best.clone()
    }
}
