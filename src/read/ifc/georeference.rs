//! The coordinate reference system, the map conversion and north.

use glam::DVec2;
use serde_json::{Map, Value as Json};

use super::reader::Reader;
use super::schema::kinds;
use super::units;
use crate::model::Georeference;
use crate::read::step::{Record, Value};

pub(super) fn georeference(reader: &mut Reader<'_>) -> Georeference {
    let file = &reader.document.file;
    let first_of = |ids: Vec<u64>| ids.first().and_then(|&id| file.record(id).ok());
    let conversion = first_of(file.ids_where(|kind| kinds::MAP_CONVERSIONS.has(kind)));
    let target = conversion.as_ref().and_then(|conversion| {
        let [_source_crs, target_crs] = conversion.attributes();
        file.follow(target_crs).ok()
    });
    let crs = target.or_else(|| first_of(file.ids_of("IFCPROJECTEDCRS")));
    let true_north = first_of(file.ids_of("IFCGEOMETRICREPRESENTATIONCONTEXT")).and_then(|context| {
        let [_identifier, _context_type, _dimension, _precision, _world, true_north] = context.attributes();
        reader.direction(true_north).ok()?.truncate().try_normalize()
    });
    Georeference {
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

fn crs_json(reader: &Reader<'_>, crs: &Record<'_>) -> Json {
    let file = &reader.document.file;
    let [name, description, geodetic_datum, vertical_datum, projection, zone, map_unit] = crs.attributes();
    let mut json = fields(&[("name", name), ("description", description), ("geodeticDatum", geodetic_datum)]);
    if crs.kind == "IFCPROJECTEDCRS" {
        json.extend(fields(&[("verticalDatum", vertical_datum), ("mapProjection", projection), ("mapZone", zone)]));
    }
    let unit = file.follow(map_unit).and_then(|unit| units::factor(file, &unit, 0));
    json.insert("metresPerMapUnit".to_owned(), unit.unwrap_or(reader.units.metres).into());
    Json::Object(json)
}

fn conversion_json(reader: &Reader<'_>, conversion: &Record<'_>) -> Json {
    let [_source, _target, eastings, northings, height, abscissa, ordinate, scale, factor_x, factor_y, factor_z] =
        conversion.attributes();
    let mut json = fields(&[("eastings", eastings), ("northings", northings), ("orthogonalHeight", height)]);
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
