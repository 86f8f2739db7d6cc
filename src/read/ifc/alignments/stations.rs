//! From the distances that a file gives to stations of a directrix.

use super::draft::STATION_SLACK;
use crate::base::diagnostic::{FINEST_TOLERANCE, fault};
use crate::geometry::curve::Directrix;
use crate::read::ifc::position::{Distance, Position};
use crate::read::ifc::reader::Reader;

/// In the file's unit of length. On a shorter alignment, distances from 0 to 1 may well be lengths.
const SHORTEST_FOR_SHARES: f64 = 10.0;
/// Metres. An end that is this far out is named even where the other is farther.
const PLAINLY_OUTSIDE: f64 = 0.001;

/// The station of each position. Parameters are read as such only where all of them can be.
pub(crate) fn stations(reader: &mut Reader<'_>, directrix: &Directrix, positions: &[Position]) -> Vec<f64> {
    let start = directrix.track.start();
    let end = directrix.track.end();
    let units = reader.units;
    let parameters = positions.iter().filter_map(|position| match position.distance {
        Distance::Parameter(value) => Some(value),
        _ => None,
    });
    let are_own = !directrix.segments.is_empty()
        && parameters.clone().all(|value| directrix.station_at_parameter(value).is_some());
    let are_shares = directrix.is_alignment
        && positions.len() > 1
        && parameters.clone().count() == positions.len()
        && parameters.clone().all(|value| (0.0..=1.0).contains(&value))
        && end - start > SHORTEST_FOR_SHARES * units.metres;
    if are_shares {
        reader.note(fault!(AssumedReading, positions[0].id, "parameters from 0 to 1 are read as shares of the curve"));
    }
    let station = |position: &Position| match position.distance {
        Distance::Station(station) => station,
        Distance::Length3d(length) => directrix.station_at_length(length - start),
        Distance::Parameter(value) if are_shares => start + (end - start) * value,
        Distance::Parameter(value) if are_own => directrix.station_at_parameter(value).unwrap_or(start),
        Distance::Parameter(value) => value * units.metres,
    };
    let mut stations: Vec<f64> = positions.iter().map(station).collect();

    // An IFC 4.1 alignment may start at a distance other than zero, which some programs' positions ignore.
    let range = start - STATION_SLACK..end + STATION_SLACK;
    let fit_with = |shift: f64| stations.iter().all(|station| range.contains(&(station + shift)));
    if start != 0.0 && !fit_with(0.0) && fit_with(start) {
        stations.iter_mut().for_each(|station| *station += start);
    }
    stations
}

/// Warns of whatever is amiss on the stretch of a curve that an item uses.
pub(crate) fn note_use_of(reader: &mut Reader<'_>, directrix: &Directrix, item: u64, from: f64, to: f64) {
    let start = directrix.track.start();
    let end = directrix.track.end();
    let overshoot = |station: f64| (start - station).max(station - end);
    let outside = if overshoot(from) > overshoot(to).min(PLAINLY_OUTSIDE) { from } else { to };
    if overshoot(outside) > FINEST_TOLERANCE {
        let fault = fault!(
            PositionOnDirectrix,
            item,
            "a position is at {outside:.3} m, and #{} runs from {start:.3} to {end:.3} m",
            directrix.id
        );
        let fault = fault.missing_by(overshoot(outside), |_| "; it is continued along its tangent".to_owned());
        reader.note(fault.at_station(outside));
    }
    reader.notes.extend(directrix.notices_between(from, to));
}
