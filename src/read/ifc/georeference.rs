//! The coordinate reference system, the map conversion and north.

use glam::DVec2;
use serde_json::{Map, Value as Json};

use super::{Reader, units};
use crate::model::Georeference;
use crate::read::step::Record;

/// The attributes from `first` on that are set, under the given names.
fn fields(record: &Record<'_>, first: usize, names: &[&str]) -> Map<String, Json> {
    let field = |(index, name): (usize, &&str)| {
        let value = record.get(first + index);
        let json = value.number().ok().map(Json::from).or_else(|| value.text().map(Json::from))?;
        Some(((*name).to_owned(), json))
    };
    names.iter().enumerate().filter_map(field).collect()
}

impl Reader<'_> {
    pub fn georeference(&mut self) -> Georeference {
        let file = &self.document.file;
        let first =
            |kind: &str| file.ids_where(|found| found.starts_with(kind)).first().and_then(|&id| file.record(id).ok());
        let conversion = first("IFCMAPCONVERSION");
        let crs = conversion.as_ref().and_then(|c| file.follow(c.get(1)).ok()).or_else(|| first("IFCPROJECTEDCRS"));
        let crs = crs.map(|crs| {
            let names = ["name", "description", "geodeticDatum", "verticalDatum", "mapProjection", "mapZone"];
            let mut json = fields(&crs, 0, &names[..if crs.kind == "IFCPROJECTEDCRS" { 6 } else { 3 }]);
            let unit = file.follow(crs.get(6)).and_then(|unit| units::factor(file, &unit, 0));
            json.insert("metresPerMapUnit".to_owned(), unit.unwrap_or(self.document.units.metres).into());
            Json::Object(json)
        });
        // The map's north in project axes, from the direction of the project's x on the map.
        let map_north = conversion
            .as_ref()
            .and_then(|c| DVec2::new(c.get(6).number().ok()?, c.get(5).number().ok()?).try_normalize());
        let context = first("IFCGEOMETRICREPRESENTATIONCONTEXT");
        let true_north = context.and_then(|context| self.direction(context.get(5)).ok()?.truncate().try_normalize());
        let map_conversion = conversion.map(|conversion| {
            let names = ["eastings", "northings", "orthogonalHeight", "xAxisAbscissa", "xAxisOrdinate", "scale"];
            let mut json = fields(&conversion, 2, &names);
            if conversion.kind.ends_with("SCALED") {
                json.extend(fields(&conversion, 8, &["factorX", "factorY", "factorZ"]));
            }
            json.insert("metresPerProjectUnit".to_owned(), self.document.units.metres.into());
            Json::Object(json)
        });
        Georeference { crs, map_conversion, north: map_north.or(true_north).unwrap_or(DVec2::Y) }
    }
}
