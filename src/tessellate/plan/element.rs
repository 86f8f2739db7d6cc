//! What became of each element.

use std::ops::Range;
use std::sync::Arc;

use crate::model::Purpose;

/// How much of an element's body has a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// All of it.
    Meshed,
    /// Some of its items; the diagnostics name the others.
    Partial,
    /// None; the diagnostics say why.
    Failed,
}

/// One IFC element that has body geometry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The number of its STEP record.
    pub step_id: u64,
    /// Its GlobalId, or `#` and the STEP id if it has none.
    pub global_id: String,
    /// Its Name.
    pub name: Option<String>,
    /// Its entity, such as `IfcRail`.
    pub ifc_type: String,
    /// How much of it has a mesh.
    pub status: Status,
    /// Triangles in its mesh.
    pub triangles: u64,
    /// The first and last station, in metres, of what is swept along a curve. An element that is placed along one has
    /// the station of its placement twice: only the report measures its mesh.
    pub stations: Option<[f64; 2]>,
    /// Whether its mesh's volume is that of its exact shape, to within the tolerance. If not, a diagnostic says why.
    pub(crate) has_sure_volume: bool,
    pub(crate) purpose: Purpose,
    pub(crate) material: Option<Arc<str>>,
    /// Indices into the plan's occurrences.
    pub(crate) occurrences: Range<usize>,
    /// Indices into the plan's diagnostics.
    pub(crate) diagnostics: Range<usize>,
}
