//! From the project's metres to the map's, by an IfcMapConversion or an IfcRigidOperation.
//!
//! The standard's Scale turns the project's unit into the map's, and holds the projection's own scale as well. Exporters
//! often leave out the first part, turn it upside down, or do not say what the map's unit is. A map that is a thousand
//! times too large is never meant, so such readings are mended.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::values::LARGEST_LENGTH;
use crate::model::MapConversion;
use crate::read::step::{Record, Value};

/// A projection's scale is within this share of 1, even high in the mountains.
const TRUE_TO_SCALE: f64 = 0.01;
/// Metres in the units that maps have.
const MAP_UNITS: [f64; 2] = [1.0, 0.3048];
/// Metres that the larger of an easting and a northing comes to, on nearly every projected system.
const MAP_COORDINATES: std::ops::Range<f64> = 1e5..2e7;
/// Beyond these a scale is no map's.
const SCALES: std::ops::Range<f64> = 1e-4..1e4;

/// What the file says of units, in metres.
#[derive(Clone, Copy)]
pub(super) struct DeclaredUnits {
    pub project: f64,
    pub map: Option<f64>,
}

fn is_near_one(scale: f64) -> bool {
    (scale - 1.0).abs() <= TRUE_TO_SCALE
}

/// Metres in the unit of a map that declares none. By the standard it is the project's.
fn implied_unit(project: f64, scale: f64, origin: DVec3) -> f64 {
    if !is_near_one(scale) {
        return MAP_UNITS.into_iter().find(|unit| is_near_one(scale * unit / project)).unwrap_or(project);
    }
    let largest = origin.truncate().abs().max_element();
    let only_fits_as_metres = MAP_COORDINATES.contains(&largest) && largest * project < MAP_COORDINATES.start / 5.0;
    if only_fits_as_metres && project < 0.1 { 1.0 } else { project }
}

/// `None` for one that moves by angles, or that has no sound numbers.
pub(super) fn map_conversion(operation: &Record<'_>, units: DeclaredUnits) -> Option<MapConversion> {
    let [_source, _target, eastings, northings, height, abscissa, ordinate, scale, factor_x, factor_y, factor_z] =
        operation.attributes();
    if eastings.is_typed("IFCPLANEANGLEMEASURE") {
        return None;
    }
    let number_or = |value: Value<'_>, default: f64| value.given().map_or(Some(default), |value| value.number().ok());
    let origin = DVec3::new(eastings.number().ok()?, northings.number().ok()?, number_or(height, 0.0)?);
    let east = DVec2::new(number_or(abscissa, 1.0)?, number_or(ordinate, 0.0)?).normalize_or(DVec2::X);
    // Drafts of IFC 4.3 have ScaleY and ScaleZ beside Scale, where the final has factors in a subtype.
    let scale = number_or(scale, 1.0)?;
    let factors = match operation.kind {
        "IFCMAPCONVERSIONSCALED" => {
            DVec3::new(number_or(factor_x, 1.0)?, number_or(factor_y, 1.0)?, number_or(factor_z, 1.0)?)
        }
        _ => DVec3::new(scale, number_or(factor_x, scale)?, number_or(factor_y, scale)?) / scale,
    };

    let map_unit = units.map.unwrap_or_else(|| implied_unit(units.project, scale, origin));
    let ratio = map_unit / units.project;
    let as_written = if operation.kind == "IFCRIGIDOPERATION" { 1.0 } else { scale * ratio };
    let in_metres = [as_written, scale, scale / ratio].into_iter().find(|&reading| is_near_one(reading));
    let in_metres = in_metres.unwrap_or(as_written);
    let assumption = if in_metres != as_written {
        Some(format!(
            "the map conversion's Scale of {scale} does not suit its units, and lengths are scaled by {in_metres}"
        ))
    } else if units.map.is_none() && map_unit != units.project && is_near_one(scale) {
        Some("the map has no unit, and its coordinates are read as metres rather than in the project's unit".to_owned())
    } else {
        None
    };

    let scales = in_metres * factors;
    let translation = origin * map_unit;
    let is_sound = scales.to_array().iter().all(|scale| SCALES.contains(scale))
        && translation.abs().max_element() <= LARGEST_LENGTH;
    let turn = DMat3::from_cols(east.extend(0.0), east.perp().extend(0.0), DVec3::Z);
    is_sound.then(|| MapConversion {
        entity: operation.id,
        transform: DAffine3 { matrix3: turn * DMat3::from_diagonal(scales), translation },
        metres_per_unit: map_unit,
        assumption,
    })
}
