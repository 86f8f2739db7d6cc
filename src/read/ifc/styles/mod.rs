//! Colours and materials. A record that cannot be read here costs only a colour; the audit of the file reports it.

mod by_type;
mod search;

use std::collections::HashMap;
use std::sync::Arc;

pub(super) use by_type::default_colour;
use search::{Search, references};

use crate::base::limits::Meter;
use crate::model::Colour;
use crate::read::step::File;

#[derive(Clone, Debug)]
pub(super) struct Material {
    pub name: Option<Arc<str>>,
    pub colour: Option<Colour>,
}

pub(super) struct Styles {
    /// By representation item.
    pub colours: HashMap<u64, Colour>,
    /// By element or element type.
    pub materials: HashMap<u64, Material>,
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
        Self { colours, materials }
    }
}

/// By each element or type that is given one.
fn associated_materials(search: &mut Search<'_>) -> HashMap<u64, Material> {
    let mut colours = HashMap::new();
    for definition in search.all("IFCMATERIALDEFINITIONREPRESENTATION") {
        let [_name, _description, representations, material] = definition.attributes();
        colours.extend(material.as_reference().zip(search.colour_in(representations, 0)));
    }
    let mut materials = HashMap::new();
    for association in search.all("IFCRELASSOCIATESMATERIAL") {
        let [_global_id, _history, _name, _description, objects, material] = association.attributes();
        let Some(id) = material.as_reference().and_then(|id| search.material(id, 0)) else { continue };
        let name = search.record(id).and_then(|material| {
            let [name] = material.attributes();
            name.text().map(|name| Arc::from(&*name))
        });
        let material = Material { name, colour: colours.get(&id).copied() };
        materials.extend(references(objects).into_iter().map(|object| (object, material.clone())));
    }
    materials
}
