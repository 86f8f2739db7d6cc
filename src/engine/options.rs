//! What to mesh, and how finely.

use std::ops::RangeInclusive;

use crate::base::diagnostic::FINEST_TOLERANCE;
use crate::base::error::Error;
use crate::base::limits::{Cancel, Limits};
use crate::model::{Cuts, Selection};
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
    /// Cut each element's openings from it, which is the default. The booleans of its body are made either way.
    pub openings: bool,
    /// Move the model to the origin. [`Plan::offset`](crate::Plan::offset) tells by how much.
    pub center: bool,
    /// Apply the model's map conversion: the output is then easting, northing and height, in metres.
    pub map: bool,
    /// Subtract this point, in metres with Z up, after any map conversion. It excludes [`center`](Self::center).
    pub origin: Option<[f64; 3]>,
    /// Write a GLB with meshopt compression and instances. It needs the Cargo feature `compress`.
    pub compress: bool,
    /// Arrange a GLB's nodes by spatial structure and assembly.
    pub tree: bool,
    /// Give each element of a GLB or a tileset its property sets, quantities, type and material.
    pub properties: bool,
    /// The EPSG code of the projected system that puts a tileset on the globe, instead of the model's own.
    pub crs: Option<u32>,
    /// Metres to add to the heights of a tileset on the globe, such as the geoid's height above the ellipsoid.
    pub height_offset: f64,
    /// Add each alignment to a GLB or an OBJ as a line, within the tolerance. A model may then have no bodies.
    pub alignments: bool,
    /// Bounds on what the input may cost.
    pub limits: Limits,
    /// Stops the planning, and any run of the plan.
    pub cancel: Cancel,
    /// The most vertices in a chunk.
    pub(crate) chunk_vertices: usize,
    /// Also evaluate each IfcAlignment, for views by station.
    pub(crate) wants_alignments: bool,
    /// Plan only the sectioned items, as they are before any cut, for a file that is rewritten.
    pub(crate) wants_bare_items: bool,
    /// Time each stage of planning, for the benchmark.
    pub(crate) wants_times: bool,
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
        /// Metres. Nothing on Earth is farther from a map's origin, or from the ellipsoid.
        const FARTHEST: f64 = 1e9;
        const HIGHEST: f64 = 1e5;
        let usage = |message: &str| Err(Error::Usage(message.to_owned()));
        if self.center && self.origin.is_some() {
            return usage("`Options::center` and `Options::origin` each choose the offset: give one of them");
        } else if !self.origin.iter().flatten().all(|metres| metres.abs() <= FARTHEST) {
            return usage("`Options::origin` must be within 1e9 m");
        } else if !(-HIGHEST..=HIGHEST).contains(&self.height_offset) {
            return usage("`Options::height_offset` must be within 100 km");
        }
        if Self::TOLERANCES.contains(&self.tolerance) {
            return Ok(());
        }
        Err(Error::Usage(format!("the tolerance is {} m, allowed is 0.0001 to 10", self.tolerance)))
    }

    pub(crate) fn selection(&self) -> Selection<'_> {
        let cuts = match (self.wants_bare_items, self.openings) {
            (true, _) => Cuts::BareSectionedItems,
            (false, true) => Cuts::BooleansAndOpenings,
            (false, false) => Cuts::Booleans,
        };
        Selection { include: &self.include, exclude: &self.exclude, context: self.context.as_deref(), cuts }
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
            openings: true,
            center: false,
            map: false,
            origin: None,
            compress: false,
            tree: false,
            properties: false,
            crs: None,
            height_offset: 0.0,
            alignments: false,
            limits: Limits::default(),
            cancel: Cancel::default(),
            chunk_vertices: crate::tessellate::plan::MOST_NARROW_VERTICES,
            wants_alignments: false,
            wants_times: false,
            wants_bare_items: false,
        }
    }
}
