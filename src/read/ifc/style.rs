//! Colours and materials, and the other relations that point at an element rather than from it.
//!
//! A record that cannot be read here costs only a colour; the audit of the file reports it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::base::limits::Meter;
use crate::model::Colour;
use crate::read::step::{File, Record, Value};

/// References from a usage down to its material, or from a styled representation down to its colour.
const DEEPEST: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct Material {
    pub name: Option<Arc<str>>,
    pub colour: Option<Colour>,
}

#[derive(Default)]
pub(super) struct Relations {
    /// By representation item.
    pub colours: HashMap<u64, Colour>,
    /// By element or element type.
    pub materials: HashMap<u64, Material>,
    /// Elements that have openings.
    pub voided: HashSet<u64>,
}

struct Search<'a> {
    file: &'a File,
    meter: &'a Meter,
    /// Colours by style, and materials by what holds them, so that shared records are searched once.
    colours: HashMap<u64, Option<Colour>>,
    materials: HashMap<u64, Option<u64>>,
}

fn references(value: Value<'_>) -> Vec<u64> {
    match value.list() {
        Ok(items) => items.filter_map(Value::as_reference).collect(),
        Err(_) => value.as_reference().into_iter().collect(),
    }
}

impl<'a> Search<'a> {
    fn record(&self, id: u64) -> Option<Record<'a>> {
        self.file.record(id).ok().filter(|record| self.meter.spend(record.token_count()).is_ok())
    }

    fn all(&self, kind: &str) -> Vec<Record<'a>> {
        self.file.ids_of(kind).into_iter().filter_map(|id| self.record(id)).collect()
    }

    fn colour_in(&mut self, value: Value<'_>, depth: usize) -> Option<Colour> {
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
            "IFCSTYLEDREPRESENTATION" => 3,
            "IFCSTYLEDITEM" => 1,
            "IFCPRESENTATIONSTYLEASSIGNMENT" => 0,
            "IFCSURFACESTYLE" => 2,
            "IFCSURFACESTYLESHADING" | "IFCSURFACESTYLERENDERING" => {
                let rgb = self.record(record.get(0).as_reference()?)?;
                let share = |value: Value<'_>| value.number().ok().map(|number| number.clamp(0.0, 1.0) as f32);
                let opacity = 1.0 - share(record.get(1)).unwrap_or(0.0);
                return Some([share(rgb.get(1))?, share(rgb.get(2))?, share(rgb.get(3))?, opacity]);
            }
            _ => return None,
        };
        self.colour_in(record.get(inner), depth + 1)
    }

    /// The first IfcMaterial in a set, layer, profile, list or usage.
    fn material(&mut self, id: u64, depth: usize) -> Option<u64> {
        match (self.file.kind(id)?, self.materials.get(&id)) {
            ("IFCMATERIAL", _) => Some(id),
            (_, Some(known)) => *known,
            (kind, None) if kind.starts_with("IFCMATERIAL") && depth < DEEPEST => {
                let found = self.record(id).and_then(|r| r.references().find_map(|id| self.material(id, depth + 1)));
                *self.materials.entry(id).or_insert(found)
            }
            _ => None,
        }
    }
}

impl Relations {
    pub fn read(file: &File, meter: &Meter) -> Self {
        let mut search = Search { file, meter, colours: HashMap::new(), materials: HashMap::new() };
        let mut relations = Self::default();
        for styled in search.all("IFCSTYLEDITEM") {
            relations.colours.extend(styled.get(0).as_reference().zip(search.colour_in(styled.get(1), 0)));
        }
        let mut material_colours = HashMap::new();
        for definition in search.all("IFCMATERIALDEFINITIONREPRESENTATION") {
            material_colours.extend(definition.get(3).as_reference().zip(search.colour_in(definition.get(2), 0)));
        }
        for association in search.all("IFCRELASSOCIATESMATERIAL") {
            let Some(id) = association.get(5).as_reference().and_then(|id| search.material(id, 0)) else { continue };
            let name = search.record(id).and_then(|material| material.get(0).text().map(|name| Arc::from(&*name)));
            let material = Material { name, colour: material_colours.get(&id).copied() };
            relations.materials.extend(references(association.get(4)).into_iter().map(|id| (id, material.clone())));
        }
        for typing in search.all("IFCRELDEFINESBYTYPE") {
            let Some(material) = typing.get(5).as_reference().and_then(|id| relations.materials.get(&id)).cloned()
            else {
                continue;
            };
            for element in references(typing.get(4)) {
                relations.materials.entry(element).or_insert_with(|| material.clone());
            }
        }
        relations.voided =
            search.all("IFCRELVOIDSELEMENT").iter().filter_map(|rel| rel.get(4).as_reference()).collect();
        relations
    }
}
