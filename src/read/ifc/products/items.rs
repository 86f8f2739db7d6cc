//! The items of a representation, with mapped items and sets resolved.

use std::collections::HashSet;
use std::ops::Range;

use glam::DAffine3;

use super::operands::styled_colour;
use crate::base::diagnostic::{Outcome, refuse};
use crate::model::ItemUse;
use crate::read::ifc::axes::{operator, placement};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// Steps for one use of an item, in proportion to the memory of its node.
const STEPS_A_USE: usize = 64;
/// The factors by which nested mappings may scale a volume: those of a length scaled by 1e-9 to 1e9.
const VOLUME_SCALES: Range<f64> = 1e-27..1e27;
/// Metres by which nested mappings may move a shape.
const REACHES: Range<f64> = 0.0..1e10;

type Uses = Vec<Outcome<ItemUse>>;

/// Items that are listed already, each with the context of its representation.
pub(super) type Listed = HashSet<(Option<u64>, u64)>;

/// Those that have a surface, less those in `listed`, to which they are added. An item that fails is an `Err` of its
/// own, and so is a list of items that is none.
pub(super) fn items_of(
    reader: &mut Reader<'_>,
    representation: &Record<'_>,
    listed: Option<&mut Listed>,
) -> Outcome<Uses> {
    let [context, _identifier, _type, items] = representation.attributes();
    let top = ItemUse { item: 0, transform: DAffine3::IDENTITY, is_mapped: false, colour: None };
    let mut uses = Vec::new();
    if let Err(fault) = items.list() {
        return Ok(vec![Err(fault)]);
    }
    match listed {
        Some(listed) => {
            collect_new(reader, items, |item| listed.insert((context.as_reference(), item)), &top, &mut uses)?
        }
        None => collect_items(reader, items, &top, &mut uses)?,
    }
    Ok(uses)
}

/// `outer` is the use of whatever holds the list, from which its items inherit. The list is a set, so an item that it
/// names twice is there once.
fn collect_items(reader: &mut Reader<'_>, items: Value<'_>, outer: &ItemUse, uses: &mut Uses) -> Outcome<()> {
    let is_single = items.list()?.len() == 1;
    let mut seen = HashSet::new();
    collect_new(reader, items, |item| is_single || seen.insert(item), outer, uses)
}

fn collect_new(
    reader: &mut Reader<'_>,
    items: Value<'_>,
    mut is_new: impl FnMut(u64) -> bool,
    outer: &ItemUse,
    uses: &mut Uses,
) -> Outcome<()> {
    for value in items.list()?.filter(|value| value.as_reference().is_none_or(&mut is_new)) {
        reader.spend(STEPS_A_USE)?;
        if let Err(fault) = collect_item(reader, value, outer, uses) {
            reader.meter.verdict()?;
            uses.push(Err(fault));
        }
    }
    Ok(())
}

fn collect_item(reader: &mut Reader<'_>, value: Value<'_>, outer: &ItemUse, uses: &mut Uses) -> Outcome<()> {
    let item = value.reference()?;
    let colour = styled_colour(reader, item)?.or(outer.colour);
    let used = ItemUse { item, colour, ..outer.clone() };
    match reader.kind_of(value) {
        // Following it gives the fault.
        "" => drop(reader.follow(value)?),
        "IFCMAPPEDITEM" => collect_mapped(reader, value, used, uses)?,
        kind if kinds::GEOMETRIC_SETS.has(kind) => {
            let set = reader.follow(value)?;
            let [elements] = set.attributes();
            reader.nested(item, |reader| collect_items(reader, elements, &used, uses))?;
        }
        kind if kinds::has_no_surface(kind) => {}
        _ => uses.push(Ok(used)),
    }
    Ok(())
}

fn collect_mapped(reader: &mut Reader<'_>, value: Value<'_>, used: ItemUse, uses: &mut Uses) -> Outcome<()> {
    let mapped = reader.follow(value)?;
    let [source, target] = mapped.attributes();
    let map = reader.follow_to(source, "IFCREPRESENTATIONMAP")?;
    let [origin, representation] = map.attributes();
    let transform = used.transform * operator(reader, target)? * placement(reader, origin)?;
    let volume = transform.matrix3.determinant().abs();
    let reach = transform.translation.abs().max_element();
    if !VOLUME_SCALES.contains(&volume) || !REACHES.contains(&reach) {
        refuse!(Degenerate, used.item, "the mapping scales volume by {volume:e} and moves by {reach:e} m");
    }
    let representation = reader.follow_to(representation, "IFCSHAPEREPRESENTATION")?;
    let [_context, _identifier, _type, items] = representation.attributes();
    let inner = ItemUse { transform, is_mapped: true, ..used };
    reader.nested(inner.item, |reader| collect_items(reader, items, &inner, uses))
}
