//! The way down from a style to its colour, and from a usage to its material.

use std::collections::HashMap;

use crate::base::limits::Meter;
use crate::model::Colour;
use crate::read::ifc::schema::kinds;
use crate::read::step::{File, Record, Value};

/// References from a usage down to its material, or from a styled representation down to its colour.
const DEEPEST: usize = 6;

// The positions of the attributes that lead towards a colour.
const REPRESENTATION_ITEMS: usize = 3;
const ITEM_STYLES: usize = 1;
const ASSIGNMENT_STYLES: usize = 0;
const SURFACE_STYLE_ELEMENTS: usize = 2;

pub(super) struct Search<'a> {
    file: &'a File,
    meter: &'a Meter,
    /// Colours by style, and materials by what holds them, so that shared records are searched once.
    colours: HashMap<u64, Option<Colour>>,
    materials: HashMap<u64, Option<u64>>,
}

/// The ids in a list of references, or the one of a single reference.
pub(crate) fn references(value: Value<'_>) -> Vec<u64> {
    match value.list() {
        Ok(items) => items.filter_map(Value::as_reference).collect(),
        Err(_) => value.as_reference().into_iter().collect(),
    }
}

/// A share of red, green, blue or opacity, from 0 to 1.
pub(super) fn share(value: Value<'_>) -> Option<f32> {
    value.number().ok().map(|number| number.clamp(0.0, 1.0) as f32)
}

impl<'a> Search<'a> {
    pub fn new(file: &'a File, meter: &'a Meter) -> Self {
        Self { file, meter, colours: HashMap::new(), materials: HashMap::new() }
    }

    pub fn record(&self, id: u64) -> Option<Record<'a>> {
        self.file.record(id).ok().filter(|record| self.meter.spend(record.token_count()).is_ok())
    }

    pub fn all(&self, kind: &str) -> Vec<Record<'a>> {
        self.file.ids_of(kind).into_iter().filter_map(|id| self.record(id)).collect()
    }

    /// The first colour beneath any of the references in `value`.
    pub fn colour_in(&mut self, value: Value<'_>, depth: usize) -> Option<Colour> {
        references(value).into_iter().find_map(|id| {
            if let Some(known) = self.colours.get(&id) {
                return *known;
            }
            let colour = self.colour(id, depth);
            *self.colours.entry(id).or_insert(colour)
        })
    }

    fn colour(&mut self, id: u64, depth: usize) -> Option<Colour> {
        let record = self.record(id).filter(|_| depth < DEEPEST)?;
        let inner = match record.kind {
            "IFCSTYLEDREPRESENTATION" => REPRESENTATION_ITEMS,
            "IFCSTYLEDITEM" => ITEM_STYLES,
            "IFCPRESENTATIONSTYLEASSIGNMENT" => ASSIGNMENT_STYLES,
            "IFCSURFACESTYLE" => SURFACE_STYLE_ELEMENTS,
            "IFCSURFACESTYLESHADING" | "IFCSURFACESTYLERENDERING" => return self.shading(&record),
            _ => return None,
        };
        self.colour_in(record.get(inner), depth + 1)
    }

    fn shading(&self, record: &Record<'_>) -> Option<Colour> {
        let [surface_colour, transparency] = record.attributes();
        let rgb = self.record(surface_colour.as_reference()?)?;
        let [_name, red, green, blue] = rgb.attributes();
        let opacity = 1.0 - share(transparency).unwrap_or(0.0);
        Some([share(red)?, share(green)?, share(blue)?, opacity])
    }

    pub fn material_name(&self, material: u64) -> Option<String> {
        let material = self.record(material)?;
        let [name] = material.attributes();
        name.text().map(Into::into)
    }

    /// The first IfcMaterial in a set, layer, profile, list or usage.
    pub fn material(&mut self, id: u64, depth: usize) -> Option<u64> {
        match (self.file.kind(id)?, self.materials.get(&id)) {
            ("IFCMATERIAL", _) => Some(id),
            (_, Some(known)) => *known,
            (kind, None) if kinds::MATERIAL_HOLDERS.has(kind) && depth < DEEPEST => {
                let holder = self.record(id);
                let found = holder.and_then(|holder| holder.references().find_map(|id| self.material(id, depth + 1)));
                *self.materials.entry(id).or_insert(found)
            }
            _ => None,
        }
    }
}
