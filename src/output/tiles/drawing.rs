//! What a tile is made of, and how finely.

use super::globe::{EARTH_RADIUS, Globe};
use super::input::{Body, Input};
use super::patch::Patch;
use crate::model::Colour;
use crate::tessellate::loft::Grid;

/// Metres that putting a leaf on the globe may add to the tolerance, by bending or else by instancing. With rounding
/// it stays under a millimetre.
const GLOBE_ERROR: f64 = 0.0005;
/// Metres. Rounding to it moves a vertex by 0.05 mm at most, and a primitive of 1 km still compresses well.
const GLOBE_UNIT: f64 = 1.0 / (1 << 14) as f64;

/// Triangles, and the bodies that have them.
pub(super) struct Drawing {
    /// In its shape's coordinates.
    pub patch: Patch,
    /// Its own, which goes before a body's.
    pub colour: Option<Colour>,
    /// Each with the metres that it sinks.
    pub bodies: Vec<(Body, f64)>,
    /// What storing it again for each body would cost, together with the other patches that it must fit.
    pub vertices: usize,
}

impl Drawing {
    pub fn colour_in(&self, body: Body, inputs: &[Input<'_>]) -> Colour {
        self.colour.unwrap_or(body.of(inputs).colour)
    }
}

/// What a tile may lose on its way into a file.
#[derive(Clone, Copy)]
pub(super) struct Fineness {
    /// Vertices are rounded to it. All leaves have the same one, so that their seams stay closed.
    pub grid: Grid,
    /// Metres by which a flat triangle or a rigid instance may miss the projection.
    pub slack: f64,
}

impl Fineness {
    pub fn of_leaves(tolerance: f64, globe: &Globe) -> Self {
        let grid = Grid::new(tolerance, 0.0);
        match globe.frame {
            Some(_) => Self { grid: Grid { unit: GLOBE_UNIT }, slack: GLOBE_ERROR },
            None => Self { grid, slack: grid.unit },
        }
    }

    /// Together these take less than the quarter of a level's error that its shapes leave.
    pub fn of_level(error: f64) -> Self {
        Self { grid: Grid { unit: (error / 32.0).log2().floor().exp2() }, slack: error / 8.0 }
    }

    /// A triangle with edges of length L fits in a circle of radius L / √3, under which the Earth rises by L² / 6 R.
    pub fn longest_edge(self) -> f64 {
        (6.0 * EARTH_RADIUS * self.slack).sqrt()
    }
}
