//! IfcIndexedColourMap: a colour for each face of a face set.

use std::collections::HashMap;

use super::search::{Search, share};
use crate::model::Colour;
use crate::read::step::{File, Value};

/// The map of each face set that has one.
pub(super) fn by_face_set(search: &Search<'_>) -> HashMap<u64, u64> {
    let mut maps = HashMap::new();
    for map in search.all("IFCINDEXEDCOLOURMAP") {
        let [mapped_to] = map.attributes();
        maps.extend(mapped_to.as_reference().map(|face_set| (face_set, map.id)));
    }
    maps
}

/// For each face in order, its colour unless its index or that colour is bad.
pub(super) fn colours(file: &File, map: u64) -> Option<Vec<Option<Colour>>> {
    let map = file.record(map).ok()?;
    let [_mapped_to, opacity, colours, colour_index] = map.attributes();
    let opacity = share(opacity).unwrap_or(1.0);
    let colours = file.follow(colours).ok()?;
    let [colour_list] = colours.attributes();
    let colour = |rgb: Value<'_>| {
        let mut shares = rgb.list().ok()?.map(share);
        Some([shares.next()??, shares.next()??, shares.next()??, opacity])
    };
    let palette: Vec<Option<Colour>> = colour_list.list().ok()?.map(colour).collect();
    Some(colour_index.list().ok()?.map(|index| palette[index.index(palette.len()).ok()?]).collect())
}
