//! StartParam and EndParam: the stretch of its directrix that a sweep covers.

use std::sync::Arc;

use super::parameters::{End, Ends, cut};
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Directrix, Exact, Measured, NEGLIGIBLE, Track};
use crate::read::ifc::alignments::{directrix, note_use_of, short_curve, stations};
use crate::read::ifc::position::{Distance, Position};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::Value;

/// Metres. A shorter sweep has no room for two rings.
const SHORTEST: f64 = 10.0 * NEGLIGIBLE;
/// Segments that can be passed over for one step of work.
const SEGMENTS_A_STEP: usize = 4;

/// The directrix of the sweep `id`, and the stations of its StartParam and EndParam, which may be unset. `thickness`
/// is the least width of its section, in metres.
pub(super) fn stretch(
    reader: &mut Reader<'_>,
    id: u64,
    [curve, start, end]: [Value<'_>; 3],
    thickness: f64,
) -> Outcome<(Arc<Directrix>, [f64; 2])> {
    let directrix = directrix(reader, id, curve.reference()?)?;
    let ends = [End::read(reader, start)?, End::read(reader, end)?];
    let kind = reader.kind_of(curve);
    reader.spend(directrix.segments.len() / SEGMENTS_A_STEP)?;
    if kind == "IFCLINE" && ends.contains(&End::Unset) {
        refuse!(WrongType, id, "an IFCLINE has no ends, so the sweep needs both StartParam and EndParam");
    }
    let is_bounded = kind != "IFCLINE" && !directrix.segments.is_empty();
    let [from, to] = match is_bounded {
        true => Ends { id, segments: &directrix.segments, is_periodic: kinds::CONICS.has(kind), thickness }
            .stations(reader, ends),
        false => as_positions(reader, id, &directrix, ends),
    };
    require_length(id, [from, to])?;
    let length = directrix.track.end();
    if !is_bounded || to <= length + SHORTEST || !is_closed(&directrix.track) {
        note_use_of(reader, &directrix, id, from, to);
        return Ok((directrix, [from, to]));
    }
    // Over the seam of a closed curve, the sweep gets a directrix that starts where it does.
    note_use_of(reader, &directrix, id, 0.0, length);
    let segments = cut(&directrix.segments, [from, to]);
    let mut rotated = Directrix::new(directrix.id, Track::upright(&segments, reader.meter)?, directrix.is_3d, false);
    rotated.segments = Exact::in_sequence(0.0, segments.into_iter().map(|measured| (measured, 1.0)));
    let range = [0.0, rotated.track.end()];
    Ok((Arc::new(rotated), range))
}

/// The same stretch as exact segments, if the curve is short and bounded. Such a curve mostly serves one bar alone,
/// so it is neither fitted nor kept.
pub(super) fn short_stretch(
    reader: &mut Reader<'_>,
    id: u64,
    [curve, start, end]: [Value<'_>; 3],
    thickness: f64,
) -> Outcome<Option<Vec<Measured>>> {
    let ends = [End::read(reader, start)?, End::read(reader, end)?];
    // A length may lie beyond the curve, which only a directrix can continue.
    if ends.iter().any(|end| matches!(end, End::Length(_))) {
        return Ok(None);
    }
    let Some(segments) = short_curve(reader, curve)? else { return Ok(None) };
    let is_periodic = kinds::CONICS.has(reader.kind_of(curve));
    let range = Ends { id, segments: &segments, is_periodic, thickness }.stations(reader, ends);
    require_length(id, range)?;
    Ok(Some(cut(&segments, range)))
}

fn require_length(id: u64, [from, to]: [f64; 2]) -> Outcome<()> {
    if to - from < SHORTEST {
        refuse!(Degenerate, id, "the sweep runs from {from:.4} to {to:.4} m along its directrix, and so has no length");
    }
    Ok(())
}

fn is_closed(track: &Track) -> bool {
    track.frame(track.start()).origin.distance(track.frame(track.end()).origin) < super::parameters::CLOSED
}

/// On an alignment, an offset curve or a line, the ends mean what the positions of sections do.
fn as_positions(reader: &mut Reader<'_>, id: u64, directrix: &Directrix, [start, end]: [End; 2]) -> [f64; 2] {
    let position = |end: End, unset: f64| match end {
        End::Unset => Position::at(id, Distance::Station(unset)),
        End::Length(metres) => Position::at(id, Distance::Station(metres)),
        End::Parameter(parameter) => Position::at(id, Distance::Parameter(parameter)),
    };
    let last = directrix.track.end();
    let stations = stations(reader, directrix, &[position(start, directrix.track.start()), position(end, last)]);
    let from = stations[0].min(stations[1]);
    let to = stations[0].max(stations[1]);
    // Off an alignment, a parameter that is read as a length is a guess, and does not go beyond the curve.
    let is_guess = !directrix.is_alignment && matches!(end, End::Parameter(_));
    [from, if is_guess { to.min(last) } else { to }]
}
