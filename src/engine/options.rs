//! What to mesh, and how finely.

use std::ops::RangeInclusive;

use crate::base::diagnostic::FINEST_TOLERANCE;
use crate::base::error::Error;
use crate::base::limits::{Cancel, Limits};
use crate::model::Selection;
use crate::read::ifc::Directions;

/// How a [`Plan`](crate::Plan) is made. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Metres that the exact surface may be from the mesh, from 0.0001 to 10. The default is 0.001.
    pub tolerance: f64,
    /// How the directions of section positions are read.
    pub directions: Directions,
    /// If not empty, only elements with one of these GlobalIds or types. A type stands for its subtypes too.
    pub include: Vec<String>,
    /// Leave out elements with one of these GlobalIds or types.
    pub exclude: Vec<String>,
    /// Where an element has bodies in several representation contexts, take those in this one. It is named by its
    /// number (`#14`), identifier, type, target view (`PLAN_VIEW`) or scale (`1:50`). The default is the model view of
    /// the finest scale.
    pub context: Option<String>,
    /// Move the model to the origin. [`Plan::offset`](crate::Plan::offset) tells by how much.
    pub center: bool,
    /// Add each alignment to a GLB or an OBJ as a line, within the tolerance. A model may then have no bodies.
    pub(crate) alignments: bool,
    /// Bounds on what the input may cost.
    pub limits: Limits,
    /// Stops the planning, and any run of the plan.
    pub cancel: Cancel,
    /// The most vertices in a chunk.
    pub(crate) chunk_vertices: usize,
    /// Also evaluate each IfcAlignment, for views by station.
    pub(crate) wants_alignments: bool,
}

impl Options {
    pub(crate) const TOLERANCES: RangeInclusive<f64> = FINEST_TOLERANCE..=10.0;
    pub(crate) const DEFAULT_TOLERANCE: f64 = 0.001;

    /// From a flag or a query parameter. The error says what to give instead.
    pub(crate) fn parse_tolerance(text: &str) -> Result<f64, String> {
        match crate::base::length::metres(text) {
            Ok(metres) if Self::TOLERANCES.contains(&metres) => Ok(metres),
            Ok(_) => Err("give metres from 0.0001 to 10, or a length such as 5mm".to_owned()),
            Err(advice) => Err(format!("{advice}; a tolerance is from 0.0001 to 10 m")),
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if Self::TOLERANCES.contains(&self.tolerance) {
            return Ok(());
        }
        Err(Error::Usage(format!("the tolerance is {} m, allowed is 0.0001 to 10", self.tolerance)))
    }

    pub(crate) fn selection(&self) -> Selection<'_> {
        Selection { include: &self.include, exclude: &self.exclude, context: self.context.as_deref() }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: Self::DEFAULT_TOLERANCE,
            directions: Directions::Auto,
            include: Vec::new(),
            exclude: Vec::new(),
            context: None,
            center: false,
            alignments: false,
            limits: Limits::default(),
            cancel: Cancel::default(),
            chunk_vertices: crate::tessellate::plan::MOST_NARROW_VERTICES,
            wants_alignments: false,
        }
    }
}
