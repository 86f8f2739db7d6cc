//! Colours and materials. A record that cannot be read here costs only a colour; the audit of the file reports it.

mod by_type;
mod colour_map;
mod parts;
mod search;

use std::collections::HashMap;
use std::sync::Arc;

pub(super) use by_type::default_colour;
use parts::PartColours;
use search::Search;
pub(super) use search::references;

use super::schema::kinds;
use crate::base::limits::Meter;
use crate::model::Colour;
use crate::read::step::File;

#[derive(Clone, Debug)]
pub(super) struct Material {
    pub name: Option<Arc<str>>,
    /// That of the first material, if there are several.
    colour: Option<Colour>,
    parts: Arc<PartColours>,
}

pub(super) struct Styles {
    /// By representation item, which may be a shell or a face.
    pub colours: HashMap<u64, Colour>,
    /// Whether a face of a shell is among them. Few files have any, and faces are too many to look each one up.
    pub has_styled_faces: bool,
    /// By face set: its IfcIndexedColourMap.
    colour_maps: HashMap<u64, u64>,
    /// By element or element type.
    pub materials: HashMap<u64, Material>,
    /// By representation item: the names of the shape aspects that it is in, in lower case.
    aspects: HashMap<u64, Vec<Arc<str>>>,
}

impl Styles {
    pub fn read(file: &File, meter: &Meter) -> Self {
        let mut search = Search::new(file, meter);
        let mut colours = HashMap::new();
        for styled in search.all("IFCSTYLEDITEM") {
            let [item, styles] = styled.attributes();
            colours.extend(item.as_reference().zip(search.colour_in(styles, 0)));
        }
        let mut materials = associated_materials(&mut search);
        // An element without a material of its own has that of its type.
        for typing in search.all("IFCRELDEFINESBYTYPE") {
            let [_global_id, _history, _name, _description, elements, element_type] = typing.attributes();
            let Some(material) = element_type.as_reference().and_then(|id| materials.get(&id)).cloned() else {
                continue;
            };
            for element in references(elements) {
                materials.entry(element).or_insert_with(|| material.clone());
            }
        }
        Self {
            has_styled_faces: colours.keys().any(|&item| file.kind(item).is_some_and(|kind| kinds::FACES.has(kind))),
            colours,
            colour_maps: colour_map::by_face_set(&search),
            materials,
            aspects: parts::aspects(&search),
        }
    }

    /// That of an item's own style.
    pub fn colour(&self, item: u64) -> Option<Colour> {
        self.colours.get(&item).copied()
    }

    /// The same for a face of a shell.
    #[inline]
    pub fn face_colour(&self, face: u64) -> Option<Colour> {
        if self.has_styled_faces { self.colour(face) } else { None }
    }

    /// What a face set's colour map gives each face, in order. There may be fewer than faces, or none.
    pub fn face_colours(&self, file: &File, face_set: u64) -> Vec<Option<Colour>> {
        self.colour_maps.get(&face_set).and_then(|&map| colour_map::colours(file, map)).unwrap_or_default()
    }

    /// The colour that an element's material gives one of its items: that of the constituent, layer or profile that is
    /// named as the item's shape aspect is, or else that of the first material.
    pub fn material_colour(&self, element: u64, item: u64) -> Option<Colour> {
        let material = self.materials.get(&element)?;
        let mut aspects = self.aspects.get(&item).into_iter().flatten();
        aspects.find_map(|name| material.parts.get(&**name).copied()).unwrap_or(material.colour)
    }
}

/// By each element or type that is given one.
fn associated_materials(search: &mut Search<'_>) -> HashMap<u64, Material> {
    let mut colours = HashMap::new();
    for definition in search.all("IFCMATERIALDEFINITIONREPRESENTATION") {
        let [_name, _description, representations, material] = definition.attributes();
        colours.extend(material.as_reference().zip(search.colour_in(representations, 0)));
    }
    let mut parts_of_sets = HashMap::new();
    let mut materials = HashMap::new();
    for association in search.all("IFCRELASSOCIATESMATERIAL") {
        let [_global_id, _history, _name, _description, objects, holder] = association.attributes();
        let Some(holder) = holder.as_reference() else { continue };
        let Some(first) = search.material(holder, 0) else { continue };
        let set = parts::set_of(search, holder);
        let parts = parts_of_sets.entry(set).or_insert_with(|| Arc::new(parts::colours(search, set, &colours)));
        let name = search.material_name(first).map(Arc::from);
        let material = Material { name, colour: colours.get(&first).copied(), parts: parts.clone() };
        materials.extend(references(objects).into_iter().map(|object| (object, material.clone())));
    }
    materials
}
