//! StartParam and EndParam: the stretch of its directrix that a sweep covers.

use std::sync::Arc;

use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Directrix, NEGLIGIBLE};
use crate::read::ifc::alignments::{directrix, note_use_of, stations};
use crate::read::ifc::position::{Distance, Position};
use crate::read::ifc::reader::Reader;
use crate::read::step::Value;

/// Metres. A shorter sweep has no room for two rings.
const SHORTEST: f64 = 10.0 * NEGLIGIBLE;

/// The directrix of the sweep `id`, and the stations of its StartParam and EndParam, which may be unset.
pub(super) fn stretch(
    reader: &mut Reader<'_>,
    id: u64,
    [curve, start, end]: [Value<'_>; 3],
) -> Outcome<(Arc<Directrix>, [f64; 2])> {
    let directrix = directrix(reader, id, curve.reference()?)?;
    let mut ends = Vec::new();
    for (value, unset) in [(start, directrix.track.start()), (end, directrix.track.end())] {
        // Before IFC 4.3 the values are bare, and always parameters.
        let is_length = value.is_typed("IFCLENGTHMEASURE") || value.is_typed("IFCNONNEGATIVELENGTHMEASURE");
        let distance = match value.optional(|value| reader.length(value))? {
            None => Distance::Station(unset),
            Some(length) if is_length => Distance::Station(length),
            Some(_) => Distance::Parameter(value.number()?),
        };
        ends.push(Position::at(id, distance));
    }
    let stations = stations(reader, &directrix, &ends);
    let from = stations[0].min(stations[1]);
    let to = stations[0].max(stations[1]);
    let is_guess = !directrix.is_alignment && matches!(ends[1].distance, Distance::Parameter(_));
    let to = if is_guess { to.min(directrix.track.end()) } else { to };
    if to - from < SHORTEST {
        refuse!(Degenerate, id, "the sweep runs from {from} to {to} m along its directrix, and so has no length");
    }
    note_use_of(reader, &directrix, id, from, to);
    Ok((directrix, [from, to]))
}
