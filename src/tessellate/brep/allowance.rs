//! How a B-rep's tolerance is divided.

/// The share by which a triangle may stray at the points where it is tested. The rest is for a peak between those
/// points, and for rounding to the grid, which takes under 3%.
const STRAY_SHARE: f64 = 0.9;
/// The share for which chords and cells are sized: a little less, so that few of them fail the test.
const AIM_SHARE: f64 = 0.84;
/// The share within which a point of an edge counts as lying on a pole, a cut or a crease.
const SNAP_SHARE: f64 = 0.02;
/// Metres. A coarser tolerance snaps no farther than this one does, so that small faces keep their shape.
const COARSEST_SNAP_TOLERANCE: f64 = 0.001;
/// Vertices and edges within this many metres are one. It is the precision that most files declare…
const JOIN: f64 = 1e-5;
/// …but never more than this share, for a shape that is enlarged where it is used.
const JOIN_SHARE: f64 = 0.1;

/// All in metres.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub tolerance: f64,
    pub stray: f64,
    pub aim: f64,
    pub snap: f64,
    pub join: f64,
}

impl Allowance {
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            stray: STRAY_SHARE * tolerance,
            aim: AIM_SHARE * tolerance,
            snap: SNAP_SHARE * tolerance.min(COARSEST_SNAP_TOLERANCE),
            join: JOIN.min(JOIN_SHARE * tolerance),
        }
    }

    /// For an edge of a face that curves both ways, and so needs half of its allowance for the other way.
    pub fn halved(self) -> Self {
        Self { stray: self.stray / 2.0, aim: self.aim / 2.0, ..self }
    }
}

/// The largest of some distances, and the record that has it.
#[derive(Clone, Copy, Default)]
pub(super) struct Worst {
    pub metres: f64,
    pub id: u64,
}

impl Worst {
    pub fn raise(&mut self, metres: f64, id: u64) {
        if metres > self.metres {
            *self = Self { metres, id };
        }
    }
}
