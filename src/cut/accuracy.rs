//! The distances that decide a cut, and how finely each operand is meshed for it.

/// Metres. Faces that lie within this of each other are flush. It is a fifth of the finest tolerance.
const FLUSH: f64 = 2e-5;
/// The share of the tolerance that an operand's mesh gets at first. Where two curved faces meet square, their edge
/// is then within 71% of the tolerance, which leaves room for flush faces, welding and the grid.
const OPERAND_SHARE: f64 = 0.5;
/// The share of the tolerance by which the edge between two operands may be off.
const EDGE_SHARE: f64 = 0.85;
/// Metres. Chords cannot tell curved faces that are flush from a thin wall between them, so they are made finer until
/// no thicker wall than this is in doubt.
const THINNEST_CURVED_WALL: f64 = 2.5e-4;
/// The share of the tolerance by which a flush face may be moved.
const SHIFT_SHARE: f64 = 0.3;
/// Each refinement divides an operand's error by this, which doubles its chords.
const REFINEMENT: f64 = 4.0;
/// The share of the tolerance below which no sharp edge refines an operand. An edge between tangent faces would never
/// be satisfied.
const FINEST_EDGE_SHARE: f64 = 1.0 / 32.0;

/// All in metres.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accuracy {
    pub tolerance: f64,
    pub flush: f64,
}

impl Accuracy {
    pub fn new(tolerance: f64) -> Self {
        // A mapped shape that is enlarged has a tolerance below the finest that a user may ask for.
        Self { tolerance, flush: FLUSH.min(tolerance / 5.0) }
    }

    /// Points this near to a plane lie in it. It is above the error of f32 on an item of ordinary size.
    pub fn resolution(self) -> f64 {
        self.flush / 20.0
    }

    /// How far a flush face is moved past the other: well above the resolution, so that no rounding can undo it.
    pub fn clearance(self) -> f64 {
        self.flush / 5.0
    }

    /// Shorter edges of a result are steps that flush faces have left, and are closed up.
    pub fn weld(self) -> f64 {
        self.flush + self.clearance() + self.resolution()
    }

    /// A flush face that would have to move farther is meshed more finely first.
    pub fn longest_shift(self) -> f64 {
        THINNEST_CURVED_WALL.min(SHIFT_SHARE * self.tolerance)
    }

    pub fn edge_error(self) -> f64 {
        EDGE_SHARE * self.tolerance
    }
}

/// Why an operand should be meshed more finely.
#[derive(Clone, Copy, Debug)]
pub(super) enum Need {
    /// Its curved face may be flush with another.
    Flush,
    /// Its curved face meets another at so sharp an angle that their edge is off by more than either face.
    SharpEdge,
}

/// The tolerance of each operand, in this pass over a boolean and in the next.
pub(super) struct Fineness {
    accuracy: Accuracy,
    current: Vec<f64>,
    next: Vec<f64>,
}

impl Fineness {
    pub fn new(accuracy: Accuracy, operands: usize) -> Self {
        let current = vec![OPERAND_SHARE * accuracy.tolerance; operands];
        Self { accuracy, next: current.clone(), current }
    }

    pub fn tolerance_of(&self, operand: usize) -> f64 {
        self.current[operand]
    }

    /// Asks for less error on an operand that has a face `slack` metres from its exact surface.
    pub fn refine(&mut self, operand: usize, slack: f64, need: Need) {
        let finest = match need {
            Need::Flush => self.accuracy.flush / 2.0,
            Need::SharpEdge => FINEST_EDGE_SHARE * self.accuracy.tolerance,
        };
        if slack > finest {
            let finer = self.current[operand].min(slack) / REFINEMENT;
            self.next[operand] = self.next[operand].min(finer.max(finest));
        }
    }

    /// Goes on to the next pass, and tells whether it differs from the last.
    pub fn advance(&mut self) -> bool {
        let differs = self.current != self.next;
        self.current.clone_from(&self.next);
        differs
    }
}
