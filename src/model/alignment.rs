//! The lines that a road or a railway is set out from.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::stationing::Stationing;
use crate::geometry::curve::Directrix;

/// Places in each piece of a track at which its bending is tried, and the margin for a peak between two of them.
const BEND_SAMPLES: u32 = 8;
const BEND_MARGIN: f64 = 1.1;
/// Chords of one piece, at most. A piece is a polynomial of low degree, so no real one comes near this.
const MOST_CHORDS: f64 = 10_000.0;

/// An alignment, or the directrix of a sweep that stands in for one.
#[derive(Clone, Debug)]
pub(crate) struct Alignment {
    /// `#` and a STEP id if it has none.
    pub name: String,
    /// `None` for a stand-in.
    pub global_id: Option<String>,
    /// Its record, and that record's entity. A stand-in has its curve's record, and no entity.
    pub step_id: u64,
    pub ifc_type: &'static str,
    /// Its track's argument is the distance along the alignment.
    pub directrix: Arc<Directrix>,
    /// From the curve's coordinates to the project's.
    pub placement: DAffine3,
    pub stationing: Stationing,
}

impl Alignment {
    /// That of its line in a mesh: sRGB and opacity.
    pub const COLOUR: [f32; 4] = [0.8, 0.16, 0.13, 1.0];

    pub fn stand_in(directrix: Arc<Directrix>, placement: DAffine3) -> Self {
        let name = format!("#{}", directrix.id);
        Self {
            name,
            global_id: None,
            step_id: directrix.id,
            ifc_type: "",
            directrix,
            placement,
            stationing: Stationing::default(),
        }
    }

    /// The first and the last distance.
    pub fn range(&self) -> [f64; 2] {
        [self.directrix.track.start(), self.directrix.track.end()]
    }

    /// Distances and points, in the project's coordinates, of a line that stays within `tolerance` of a stretch.
    pub fn polyline(&self, [from, to]: [f64; 2], tolerance: f64) -> Vec<(f64, DVec3)> {
        let mut points: Vec<(f64, DVec3)> = Vec::new();
        for piece in self.directrix.track.between(from, to) {
            let start = piece.start.max(from);
            let length = piece.end.min(to) - start;
            // A chord over a step h strays by at most A·h²/8, where A is the greatest acceleration.
            let tried = (0..=BEND_SAMPLES).map(|index| start + length * f64::from(index) / f64::from(BEND_SAMPLES));
            let accelerations =
                tried.map(|at| self.placement.transform_vector3(piece.motion(at).acceleration).length());
            let greatest = BEND_MARGIN * accelerations.fold(0.0, f64::max);
            let chords = (length * (greatest / (8.0 * tolerance)).sqrt()).ceil().clamp(1.0, MOST_CHORDS);
            for index in 0..=chords as usize {
                let distance = start + length * index as f64 / chords;
                let point = self.placement.transform_point3(piece.point(distance));
                // A piece starts where the last one ended, unless the file leaves a gap.
                let is_known =
                    index == 0 && points.last().is_some_and(|(_, last)| last.distance(point) < tolerance / 10.0);
                if !is_known {
                    points.push((distance, point));
                }
            }
        }
        points
    }
}
