//! The chains of placements that put an element in the project.

mod grid;
mod linear;

use std::sync::Arc;

use glam::DAffine3;

use super::axes::placement_with_dimension;
use super::reader::{Chain, Reader, wrong_entity};
use super::representations::OBJECT_PLACEMENT;
use super::schema::kinds;
use crate::base::diagnostic::{Outcome, fault};
use crate::geometry::curve::Directrix;
use crate::model::LinearPlace;
use crate::read::step::Value;

/// One link of a chain.
struct Link<'r> {
    /// The placement that this one is relative to.
    parent: Option<Value<'r>>,
    own: DAffine3,
    /// The CartesianPosition of a linear placement, which should say the same.
    stated: Option<DAffine3>,
    /// The curve of a linear placement, and the station on it.
    along: Option<(Arc<Directrix>, f64)>,
}

/// From an element's coordinates to the project's.
pub(super) fn object_placement(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<DAffine3> {
    Ok(chain(reader, value, false)?.transform)
}

/// As [`object_placement`], with the place along a curve that the element has, or that what it is part of has.
pub(super) fn element_placement(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<(DAffine3, Option<LinearPlace>)> {
    chain(reader, value, false).map(|chain| (chain.transform, chain.place))
}

fn chain(reader: &mut Reader<'_>, value: Value<'_>, is_parent: bool) -> Outcome<Chain> {
    const TOP: Chain = Chain { transform: DAffine3::IDENTITY, depth: 0, place: None };
    let Some(id) = value.optional(Value::reference)? else { return Ok(TOP) };
    if let Some(known) = reader.placements.get(&id) {
        reader.require_depth(id, reader.path.len() + known.depth - 1)?;
        return Ok(known.clone());
    }
    let record = reader.follow(value)?;
    let notes_before = reader.notes.len();
    let placed = reader.nested(id, |reader| {
        let grid;
        let link = match record.kind {
            "IFCLOCALPLACEMENT" => {
                let [parent, relative_placement] = record.attributes();
                Link {
                    parent: Some(parent),
                    own: placement_with_dimension(reader, relative_placement)?.0,
                    stated: None,
                    along: None,
                }
            }
            "IFCLINEARPLACEMENT" | "IFCLINEARSPANPLACEMENT" => linear::link(reader, &record)?,
            "IFCGRIDPLACEMENT" => {
                let placed = grid::on_grid(reader, &record)?;
                grid = placed.grid;
                if grid.is_none() && placed.parent.is_none() {
                    reader.note(fault!(
                        AssumedReading,
                        id,
                        "no grid lists its axes; they are taken in project coordinates"
                    ));
                }
                // The axes are drawn in their grid's coordinates, whatever PlacementRelTo names.
                let of_grid = grid.as_ref().and_then(|grid| grid.get(OBJECT_PLACEMENT).given());
                Link { parent: of_grid.or(placed.parent), own: placed.own, stated: None, along: None }
            }
            _ => return Err(wrong_entity(value, &record, kinds::OBJECT_PLACEMENTS.name)),
        };
        let above = link.parent.map_or(Ok(TOP), |parent| chain(reader, parent, true))?;
        let transform = above.transform * link.own;
        if let Some(stated) = link.stated {
            linear::compare(reader, id, stated, [link.own, transform]);
        }
        let place = match link.along {
            Some((directrix, station)) => {
                Some(LinearPlace { directrix, placement: above.transform, station, is_own: true })
            }
            None => above.place.map(|place| LinearPlace { is_own: false, ..place }),
        };
        Ok(Chain { transform, depth: above.depth + 1, place })
    })?;
    // Parents are kept, as most are shared. One with findings is read again, so that each element gets them.
    if is_parent && reader.notes.len() == notes_before {
        reader.placements.insert(id, placed.clone());
    }
    Ok(placed)
}
