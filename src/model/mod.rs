//! What a file describes, in f64 and metres, free of any schema and of any tolerance.

mod alignment;
mod stationing;

pub(crate) mod annotations;

use std::sync::Arc;

use glam::{DAffine3, DVec2};

use crate::base::diagnostic::Outcome;
use crate::geometry::curve::Directrix;

pub(crate) use alignment::Alignment;
pub use stationing::Station;
pub(crate) use stationing::{FOOT, Notation, Restart, Stationing};

/// sRGB and opacity, each from 0 to 1.
pub(crate) type Colour = [f32; 4];

/// One representation item in one element.
#[derive(Clone, Debug)]
pub(crate) struct ItemUse {
    pub item: u64,
    /// From the item's coordinates to the project's.
    pub transform: DAffine3,
    /// Reached through a mapped item, so that other elements may share it.
    pub is_mapped: bool,
    pub colour: Option<Colour>,
}

/// Who an element is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Identity {
    pub step_id: u64,
    pub global_id: String,
    pub name: Option<String>,
    pub ifc_type: String,
    pub material: Option<Arc<str>>,
    pub purpose: Purpose,
    /// For items that the file gives no colour.
    pub default_colour: Colour,
}

/// What an element is there for, as far as that changes how it is meshed or shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A part of the works.
    #[default]
    Built,
    /// The land around the works.
    Ground,
    /// A hole in another element, and no body of its own.
    Opening,
}

/// Which elements are wanted, by GlobalId or by type. A type stands for its subtypes too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Selection<'a> {
    /// Empty for all.
    pub include: &'a [String],
    pub exclude: &'a [String],
    /// The name of the context whose bodies are taken, where an element has several.
    pub context: Option<&'a str>,
    pub cuts: Cuts,
}

/// Which cuts an element's body comes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cuts {
    BooleansAndOpenings,
    Booleans,
    /// Its sectioned items alone, operands too, each as it is before any cut.
    BareSectionedItems,
}

/// An element, with the items of its body. Their solids are decoded on demand.
#[derive(Debug)]
pub(crate) struct Product {
    pub identity: Identity,
    /// An `Err` for each part of the body that cannot even be listed.
    pub items: Vec<Outcome<ItemUse>>,
    /// The ids of the elements that are openings in its body: its own, then those of its wholes.
    pub openings: Vec<u64>,
    pub place: Option<LinearPlace>,
}

/// Where an element is placed along a curve.
#[derive(Clone, Debug)]
pub(crate) struct LinearPlace {
    pub directrix: Arc<Directrix>,
    /// From the curve's coordinates to the project's.
    pub placement: DAffine3,
    /// In metres.
    pub station: f64,
    /// Not if it is the place of something that the element is placed within, such as an assembly.
    pub is_own: bool,
}

/// The coordinate reference system and map conversion, with lengths in the map's own unit as the file has them.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Georeference {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crs: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map_conversion: Option<serde_json::Value>,
    /// A unit vector in the project's xy plane; +y where the file does not say.
    #[serde(skip)]
    pub north: DVec2,
    /// The code of the coordinate reference system, if the file gives one.
    #[serde(skip)]
    pub epsg: Option<u32>,
    /// `None` where the file has no conversion that can be applied.
    #[serde(skip)]
    pub to_map: Option<MapConversion>,
    /// As the file declares it, or else the project's.
    #[serde(skip)]
    pub metres_per_map_unit: f64,
    /// Whether the conversion has been applied to the mesh.
    #[serde(rename = "onMap", skip_serializing_if = "std::ops::Not::not")]
    pub is_on_map: bool,
}

/// A map conversion as it is applied.
#[derive(Clone, Debug)]
pub(crate) struct MapConversion {
    /// Its STEP id.
    pub entity: u64,
    /// From project coordinates to easting, northing and height, all in metres.
    pub transform: DAffine3,
    /// The map's unit, as the conversion's numbers were read.
    pub metres_per_unit: f64,
    /// How it was read, if that is not as the standard has it.
    pub assumption: Option<String>,
}
