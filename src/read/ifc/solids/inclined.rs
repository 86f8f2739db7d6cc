//! IfcInclinedReferenceSweptAreaSolid, of the drafts of IFC 4.3: a sweep that is rolled by a layout of cant.

use std::f64::consts::{PI, TAU};

use super::two_sections::sweep;
use crate::base::diagnostic::{FINEST_TOLERANCE, Outcome, fault, refuse};
use crate::geometry::curve::{Directrix, NEGLIGIBLE, Piece, Track};
use crate::geometry::solid::{SectionPlane, Sweep};
use crate::read::ifc::alignments::{directrix, note_use_of, stations};
use crate::read::ifc::axes::placement;
use crate::read::ifc::position::{Distance, Position, position};
use crate::read::ifc::profiles::swept_profile;
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

/// Metres. Boundaries that are nearer are one, and a shorter sweep has no room for two rings.
const SAME_STATION: f64 = 10.0 * NEGLIGIBLE;

/// One segment of an IfcAlignment2DCant.
struct Ramp {
    start: f64,
    length: f64,
    /// The sine of the roll at the start and at the end; positive lifts the left side.
    sines: [f64; 2],
    /// From the share of the length to the share of the change.
    shape: fn(f64) -> f64,
}

impl Ramp {
    /// In radians. Before and after the ramp, its first and last cant hold.
    fn roll(&self, station: f64) -> f64 {
        let share = (self.shape)(((station - self.start) / self.length).clamp(0.0, 1.0));
        (self.sines[0] + (self.sines[1] - self.sines[0]) * share).asin()
    }
}

pub(super) fn inclined(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let [swept_area, position, curve, start, end, fixed_axis_vertical, inclinating] = record.attributes();
    let profile = swept_profile(reader, swept_area)?;
    let directrix = directrix(reader, record.id, curve.reference()?)?;
    let [from, to] = range(reader, record.id, &directrix, [start, end])?;
    let ramps = inclinating.optional(|cant| ramps(reader, cant, [from, to]))?.unwrap_or_default();
    let is_plumb = fixed_axis_vertical.boolean() == Some(true);

    // No polynomial follows a kink of the cant, so pieces end at each end of a ramp, and where Helmert's halves meet.
    let stops = ramps.iter().flat_map(|ramp| [0.0, 0.5, 1.0].map(|share| ramp.start + ramp.length * share));
    let mut stops: Vec<f64> = stops.collect();
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|next, last| *next - *last < SAME_STATION);
    let mut pieces = Vec::new();
    for piece in directrix.track.between(from, to) {
        let mut start = piece.start.max(from);
        let last = piece.end.min(to);
        let later = &stops[stops.partition_point(|&stop| stop < start + SAME_STATION)..];
        for end in later.iter().copied().take_while(|&stop| stop < last - SAME_STATION).chain([last]) {
            let ramp = ramps.get(ramps.partition_point(|ramp| ramp.start <= (start + end) / 2.0).max(1) - 1);
            let frame = |station: f64| {
                let frame = piece.frame(station);
                // The third draft has no layout here, and takes the cant of the directrix.
                let roll = ramp.map_or(frame.roll(), |ramp| ramp.roll(station));
                if is_plumb { frame.plumb().rolled(roll) } else { frame.rolled(roll - frame.roll()) }
            };
            Piece::fit(start, end, &frame, reader.meter, &mut pieces)?;
            start = end;
        }
    }
    let position = placement(reader, position)?;
    let made = sweep(record.id, Track::new(pieces)?, [profile.clone(), profile], SectionPlane::SQUARE, position);
    Ok(Sweep { directrix: Some(directrix), ..made })
}

/// The stations of StartDistance and EndDistance, which may be unset.
fn range(reader: &mut Reader<'_>, id: u64, directrix: &Directrix, [start, end]: [Value<'_>; 2]) -> Outcome<[f64; 2]> {
    let mut ends = Vec::new();
    for (value, unset) in [(start, directrix.track.start()), (end, directrix.track.end())] {
        let given = value.optional(|value| position(reader, value))?;
        if given.as_ref().is_some_and(|given| given.offset != Default::default()) {
            reader.note(fault!(AssumedReading, id, "the offsets of {} are ignored", value.place()));
        }
        ends.push(given.unwrap_or(Position::at(id, Distance::Station(unset))));
    }
    let stations = stations(reader, directrix, &ends);
    let from = stations[0].min(stations[1]);
    let to = stations[0].max(stations[1]);
    if to - from < SAME_STATION {
        refuse!(Degenerate, id, "the sweep runs from {from:.4} to {to:.4} m along its directrix, and so has no length");
    }
    note_use_of(reader, directrix, id, from, to);
    Ok([from, to])
}

/// In order of station. `from` and `to` are the stations for which they are needed.
fn ramps(reader: &mut Reader<'_>, value: Value<'_>, [from, to]: [f64; 2]) -> Outcome<Vec<Ramp>> {
    let cant = reader.follow_to(value, "IFCALIGNMENT2DCANT")?;
    let [segments, rail_head_distance] = cant.attributes();
    let rails_apart = reader.radius(rail_head_distance)?;
    let mut ramps = Vec::new();
    for segment in segments.list()? {
        ramps.push(ramp(reader, segment, rails_apart)?);
    }
    ramps.retain(|ramp| ramp.length > NEGLIGIBLE);
    ramps.sort_by(|a, b| a.start.total_cmp(&b.start));
    if let Some((first, last)) = ramps.first().zip(ramps.last()) {
        let [start, end] = [first.start, last.start + last.length];
        let uncovered = (start - from).max(to - end);
        if uncovered > FINEST_TOLERANCE {
            let fault = fault!(LayoutEndsEarly, cant.id, "the cant runs only from {start:.3} to {end:.3} m");
            reader.note(fault.missing_by(uncovered, |_| "; its first and last values hold beyond".to_owned()));
        }
    }
    Ok(ramps)
}

fn ramp(reader: &mut Reader<'_>, value: Value<'_>, rails_apart: f64) -> Outcome<Ramp> {
    let record = reader.follow(value)?;
    // The second draft has no TangentialContinuity, so its numbers start one place earlier.
    let [_start_tag, _end_tag, early @ ..] = record.attributes::<8>();
    let [_continuity, _start_tag, _end_tag, usual @ ..] = record.attributes::<9>();
    let [start, length, start_left, end_left, start_right, end_right] =
        if early[0].number().is_ok() { early } else { usual };
    let sine = |left: Value<'_>, right: Value<'_>| {
        let difference = reader.length(left)? - reader.length(right)?;
        if difference.abs() >= rails_apart {
            refuse!(Degenerate, record.id, "the cant is {difference} m, and the rails are {rails_apart} m apart");
        }
        Ok(difference / rails_apart)
    };
    let at_end = [end_left.given().unwrap_or(start_left), end_right.given().unwrap_or(start_right)];
    let sines = [sine(start_left, start_right)?, sine(at_end[0], at_end[1])?];

    // A transition ends with its type, and cant passes as the curvature of that type does.
    let curve_type = match record.kind {
        "IFCALIGNMENT2DCANTSEGLINE" => None,
        "IFCALIGNMENT2DCANTSEGTRANSITION" => record.get(record.len() - 1).enumeration(),
        other => refuse!(WrongType, record.id, "{other} is not a segment of cant"),
    };
    let shape: fn(f64) -> f64 = match curve_type.as_deref() {
        None | Some("CLOTHOIDCURVE" | "CLOTHOID" | "CUBICPARABOLA") => |t| t,
        Some("BLOSSCURVE") => |t| t * t * (3.0 - 2.0 * t),
        Some("COSINECURVE") => |t| (1.0 - (PI * t).cos()) / 2.0,
        Some("SINECURVE") => |t| t - (TAU * t).sin() / TAU,
        Some("BIQUADRATICPARABOLA") => |t| if t < 0.5 { 2.0 * t * t } else { 1.0 - 2.0 * (1.0 - t) * (1.0 - t) },
        Some(other) => refuse!(WrongType, record.id, "'{other}' is not a type of transition curve"),
    };
    Ok(Ramp { start: reader.length(start)?, length: reader.size(length)?, sines, shape })
}
