//! Elements of several materials. A shape aspect names some items, and the constituent of that name colours them.

use std::collections::HashMap;
use std::sync::Arc;

use super::search::{Search, references};
use crate::model::Colour;

/// By the lower-case name of each constituent, layer or profile of a set, and by that of its material.
pub(super) type PartColours = HashMap<String, Option<Colour>>;

/// For each item in a shape aspect, the lower-case names of its aspects.
pub(super) fn aspects(search: &Search<'_>) -> HashMap<u64, Vec<Arc<str>>> {
    let mut names = HashMap::<u64, Vec<Arc<str>>>::new();
    for aspect in search.all("IFCSHAPEASPECT") {
        let [representations, name] = aspect.attributes();
        let Some(name) = name.text().map(|name| Arc::<str>::from(name.to_lowercase())) else { continue };
        for representation in references(representations).into_iter().filter_map(|id| search.record(id)) {
            let [_context, _identifier, _type, items] = representation.attributes();
            references(items).into_iter().for_each(|item| names.entry(item).or_default().push(name.clone()));
        }
    }
    names
}

/// The set that a usage refers to. Anything else stands for itself.
pub(super) fn set_of(search: &Search<'_>, holder: u64) -> u64 {
    const USAGES: [&str; 3] =
        ["IFCMATERIALLAYERSETUSAGE", "IFCMATERIALPROFILESETUSAGE", "IFCMATERIALPROFILESETUSAGETAPERING"];
    let usage = search.record(holder).filter(|record| USAGES.contains(&record.kind));
    usage.and_then(|usage| usage.references().next()).unwrap_or(holder)
}

/// `material_colours` are by IfcMaterial.
pub(super) fn colours(search: &Search<'_>, set: u64, material_colours: &HashMap<u64, Colour>) -> PartColours {
    let members: Vec<u64> = search.record(set).map(|set| set.references().collect()).unwrap_or_default();
    let mut by_part = PartColours::new();
    let mut by_material = PartColours::new();
    for member in members.into_iter().filter_map(|id| search.record(id)) {
        let (name, material) = match member.kind {
            "IFCMATERIALCONSTITUENT" | "IFCMATERIALPROFILE" | "IFCMATERIALPROFILEWITHOFFSETS" => {
                let [name, _description, material] = member.attributes();
                (name.text(), material.as_reference())
            }
            "IFCMATERIALLAYER" | "IFCMATERIALLAYERWITHOFFSETS" => {
                let [material, _thickness, _is_ventilated, name] = member.attributes();
                (name.text(), material.as_reference())
            }
            // In an IfcMaterialList.
            "IFCMATERIAL" => (None, Some(member.id)),
            _ => continue,
        };
        let Some(material) = material else { continue };
        let colour = material_colours.get(&material).copied();
        by_part.extend(name.map(|name| (name.to_lowercase(), colour)));
        by_material.extend(search.material_name(material).map(|name| (name.to_lowercase(), colour)));
    }
    // A part's own name wins.
    by_material.extend(by_part);
    by_material
}
