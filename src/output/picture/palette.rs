//! The colour of each occurrence, and the legend that explains it.

use std::collections::{BTreeMap, BTreeSet};

use super::colour::opaque;
use super::view::ColourBy;
use crate::base::diagnostic::Severity;
use crate::model::Colour;
use crate::tessellate::plan::{Chunk, MeshPlan, Status};

/// sRGB; each differs from its neighbours in lightness as well as in hue.
const CATEGORIES: [u32; 12] = [
    0x5B8FC7, 0xF0A84A, 0x62A86B, 0xD9675E, 0xB29BD6, 0x9A7457, 0x7FCFCB, 0xE79AC0, 0xC5CC62, 0x66728A, 0xEBD9A8,
    0x8E5B95,
];
const STATUSES: [(&str, u32); 3] = [("No diagnostics", 0xD5D8DC), ("Warning", 0xF2B234), ("Error", 0xD93A30)];

/// Each round of the categories is darker than the one before, for three rounds.
fn category(index: usize) -> Colour {
    let shade = 1.0 - 0.22 * (index / CATEGORIES.len() % 3) as f32;
    let [red, green, blue, opacity] = opaque(CATEGORIES[index % CATEGORIES.len()]);
    [red * shade, green * shade, blue * shade, opacity]
}

pub(crate) struct Palette<'a> {
    plan: &'a MeshPlan,
    by: ColourBy,
    /// In alphabetical order.
    types: Vec<&'a str>,
}

impl<'a> Palette<'a> {
    pub fn new(plan: &'a MeshPlan, by: ColourBy) -> Self {
        let types: BTreeSet<&str> = plan.elements.iter().map(|element| element.ifc_type.as_str()).collect();
        Self { plan, by, types: types.into_iter().collect() }
    }

    /// An occurrence's colour, and what it stands for.
    fn entry(&self, occurrence: usize) -> (Colour, Option<&'a str>) {
        let occurrence = &self.plan.occurrences[occurrence];
        let element = &self.plan.elements[occurrence.element];
        match self.by {
            ColourBy::Material => (occurrence.colour, element.material.as_deref()),
            ColourBy::Element => {
                (category(occurrence.element), Some(element.name.as_deref().unwrap_or(&element.global_id)))
            }
            ColourBy::Type => {
                let name = element.ifc_type.as_str();
                (category(self.types.partition_point(|other| *other < name)), Some(name))
            }
            ColourBy::Status => {
                let found = &self.plan.diagnostics[element.diagnostics.clone()];
                let has_error = element.status != Status::Meshed || found.iter().any(|d| d.severity == Severity::Error);
                let (name, rgb) = STATUSES[if has_error { 2 } else { usize::from(!found.is_empty()) }];
                (opaque(rgb), Some(name))
            }
        }
    }

    pub fn colour(&self, occurrence: usize) -> Colour {
        // A clearance envelope stays transparent, or it would hide the road.
        let [red, green, blue, _] = self.entry(occurrence).0;
        [red, green, blue, self.plan.occurrences[occurrence].colour[3]]
    }

    /// The same for one chunk of an occurrence, whose faces may have a colour of their own.
    pub fn colour_of(&self, occurrence: usize, chunk: &Chunk) -> Colour {
        if self.by == ColourBy::Material {
            self.plan.occurrences[occurrence].colour_of(chunk)
        } else {
            self.colour(occurrence)
        }
    }

    /// The names and colours among some occurrences, each once.
    pub fn legend(&self, occurrences: impl Iterator<Item = usize>) -> Vec<(String, Colour)> {
        if self.by == ColourBy::Status {
            return STATUSES.iter().map(|&(name, rgb)| (name.to_owned(), opaque(rgb))).collect();
        }
        // One material may come in several colours, of which the first stands for all.
        let mut entries = BTreeMap::new();
        for (colour, name) in occurrences.map(|occurrence| self.entry(occurrence)) {
            if let Some(name) = name.map(str::trim).filter(|name| !name.is_empty()) {
                entries.entry(name).or_insert(colour);
            }
        }
        entries.into_iter().map(|(name, colour)| (name.to_owned(), colour)).collect()
    }
}
