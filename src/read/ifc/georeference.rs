//! The coordinate reference system, the map conversion and north.

use glam::DVec2;
use serde_json::{Map, Value as Json};

use super::map_conversion::{DeclaredUnits, map_conversion};
use super::reader::Reader;
use super::schema::kinds;
use super::units;
use crate::model::Georeference;
use crate::read::step::{Record, Value};

pub(super) fn georeference(reader: &mut Reader<'_>) -> Georeference {
    let file = &reader.document.file;
    let first_of = |ids: Vec<u64>| ids.first().and_then(|&id| file.record(id).ok());
    let conversion = first_of(file.ids_where(|kind| kinds::MAP_CONVERSIONS.has(kind)));
    let conversion = conversion.or_else(|| first_of(file.ids_of("IFCRIGIDOPERATION")));
    let target = conversion.as_ref().and_then(|conversion| {
        let [_source_crs, target_crs] = conversion.attributes();
        file.follow(target_crs).ok()
    });
    let crs = target.or_else(|| first_of(file.ids_of("IFCPROJECTEDCRS")));
    let true_north = first_of(file.ids_of("IFCGEOMETRICREPRESENTATIONCONTEXT")).and_then(|context| {
        let [_identifier, _context_type, _dimension, _precision, _world, true_north] = context.attributes();
        reader.direction(true_north).ok()?.truncate().try_normalize()
    });
    let map_unit = crs.as_ref().and_then(|crs| map_unit(reader, crs));
    let units = DeclaredUnits { project: reader.units.metres, map: map_unit };
    Georeference {
        epsg: crs.as_ref().and_then(epsg_code),
        to_map: conversion.as_ref().and_then(|conversion| map_conversion(conversion, units)),
        metres_per_map_unit: map_unit.unwrap_or(units.project),
        is_on_map: false,
        crs: crs.map(|crs| crs_json(reader, &crs)),
        north: conversion.as_ref().and_then(map_north).or(true_north).unwrap_or(DVec2::Y),
        map_conversion: conversion.map(|conversion| conversion_json(reader, &conversion)),
    }
}

/// The map's north in project axes, from the direction of the project's x on the map.
fn map_north(conversion: &Record<'_>) -> Option<DVec2> {
    let [_source, _target, _eastings, _northings, _height, abscissa, ordinate] = conversion.attributes();
    DVec2::new(ordinate.number().ok()?, abscissa.number().ok()?).try_normalize()
}

/// In metres.
fn map_unit(reader: &Reader<'_>, crs: &Record<'_>) -> Option<f64> {
    let file = &reader.document.file;
    let [_name, _description, _geodetic_datum, _vertical_datum, _projection, _zone, unit] = crs.attributes();
    file.follow(unit).and_then(|unit| units::factor(file, &unit, 0)).ok()
}

/// The code belongs in the name, as in `EPSG:25832` or `urn:ogc:def:crs:EPSG::25832`. Some files have it only in the
/// description or in place of the datum.
fn epsg_code(crs: &Record<'_>) -> Option<u32> {
    let code_in = |value: Value<'_>| {
        let text = value.text()?.to_ascii_uppercase();
        let digits = text.split_once("EPSG")?.1.trim_start_matches([':', ' ', '_', '-']);
        digits.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    let [name, description, geodetic_datum] = crs.attributes();
    [name, description, geodetic_datum].into_iter().find_map(code_in)
}

fn crs_json(reader: &Reader<'_>, crs: &Record<'_>) -> Json {
    let [name, description, geodetic_datum, vertical_datum, projection, zone] = crs.attributes();
    let mut json = fields(&[("name", name), ("description", description), ("geodeticDatum", geodetic_datum)]);
    if crs.kind == "IFCPROJECTEDCRS" {
        json.extend(fields(&[("verticalDatum", vertical_datum), ("mapProjection", projection), ("mapZone", zone)]));
    }
    json.insert("metresPerMapUnit".to_owned(), map_unit(reader, crs).unwrap_or(reader.units.metres).into());
    Json::Object(json)
}

fn conversion_json(reader: &Reader<'_>, conversion: &Record<'_>) -> Json {
    let [_source, _target, eastings, northings, height, abscissa, ordinate, scale, factor_x, factor_y, factor_z] =
        conversion.attributes();
    // An IfcRigidOperation has only these three, and may have them as angles.
    let is_in_angles = eastings.is_typed("IFCPLANEANGLEMEASURE");
    let [first, second] = if is_in_angles { ["firstAngle", "secondAngle"] } else { ["eastings", "northings"] };
    let mut json = fields(&[(first, eastings), (second, northings), ("orthogonalHeight", height)]);
    json.extend(fields(&[("xAxisAbscissa", abscissa), ("xAxisOrdinate", ordinate), ("scale", scale)]));
    if conversion.kind == "IFCMAPCONVERSIONSCALED" {
        json.extend(fields(&[("factorX", factor_x), ("factorY", factor_y), ("factorZ", factor_z)]));
    }
    json.insert("metresPerProjectUnit".to_owned(), reader.units.metres.into());
    Json::Object(json)
}

/// Those of the named values that are numbers or text.
fn fields(named: &[(&str, Value<'_>)]) -> Map<String, Json> {
    let field = |&(name, value): &(&str, Value<'_>)| {
        let json = value.number().ok().map(Json::from).or_else(|| value.text().map(Json::from))?;
        Some((name.to_owned(), json))
    };
    named.iter().filter_map(field).collect()
}
