//! IfcSectionedSpine: sections placed in space, joined along a spine in a rotation-minimising frame.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::sections::{SAME_STATION, cross_sections};
use super::untwisted::untwisted;
use crate::base::diagnostic::{FINEST_TOLERANCE, Outcome, fault, refuse};
use crate::base::limits::Meter;
use crate::geometry::curve::{Directrix, Measured, Piece, Track};
use crate::geometry::solid::{Section, SectionPlane, Sweep, SweepKind};
use crate::read::ifc::alignments::directrix;
use crate::read::ifc::axes::placement_with_dimension;
use crate::read::ifc::curves;
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

/// The sine of the angle below which an axis lies too nearly along the spine to tell left by.
const ALONG_SPINE: f64 = 0.1;
/// Steps for finding the point of one piece that is nearest to a position.
const STEPS_TO_PROJECT: usize = 8;

pub(super) fn spine(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let id = record.id;
    let [spine_curve, sections, positions] = record.attributes();
    let positions = positions.list()?.map(|value| Ok(placement_with_dimension(reader, value)?.0));
    let positions = positions.collect::<Outcome<Vec<_>>>()?;
    let profiles = cross_sections(reader, id, sections, positions.len())?;
    let directrix = directrix(reader, id, spine_curve.reference()?)?;
    if !directrix.is_3d {
        reader.note(fault!(SpineCurveDim, id, "the spine has 2 dimensions, allowed is 3; it is taken at height 0"));
    }
    let stations = section_stations(reader, id, &directrix, &positions)?;
    reader.notes.extend(directrix.notices_between(stations[0], stations[stations.len() - 1]));

    let track = twisted_track(&directrix, &stations, &positions, reader.meter)?;
    // A centre-line profile is typed CURVE, but has an area.
    let is_solid = profiles[0].is_area != Some(false) || profiles[0].kind == "IFCCENTERLINEPROFILEDEF";
    let sections = profiles.into_iter().zip(&positions).zip(stations).map(|((section, position), station)| {
        let frame = track.piece_at(station + SAME_STATION / 2.0).frame(station);
        Section { station, profile: section.profile, plane: SectionPlane::of(position, frame) }
    });
    Ok(Sweep {
        id,
        kind: SweepKind::Spine,
        sections: sections.collect(),
        track: Arc::new(track),
        directrix: Some(directrix),
        guides: Vec::new(),
        is_solid,
        position: DAffine3::IDENTITY,
    })
}

/// The direction that the frame's left should take at a position: its x axis, unless that lies along the spine.
fn left_at(position: &DAffine3, ahead: DVec3) -> DVec3 {
    if position.x_axis.cross(ahead).length() > ALONG_SPINE { position.x_axis } else { position.y_axis.cross(ahead) }
}

/// The frame that leaves each position without twist, and is then rolled evenly so as to arrive at the next.
fn twisted_track(directrix: &Directrix, stations: &[f64], positions: &[DAffine3], meter: &Meter) -> Outcome<Track> {
    let mut pieces = Vec::new();
    for (ends, places) in stations.windows(2).zip(positions.windows(2)).filter(|(ends, _)| ends[0] < ends[1]) {
        let [from, to] = [ends[0], ends[1]];
        let ahead = directrix.track.frame(from + SAME_STATION / 2.0).ahead();
        let plain = untwisted(directrix, [from, to], Some(left_at(&places[0], ahead)), meter)?;
        let last = plain.frame(plain.end());
        let twist = last.roll_towards(left_at(&places[1], last.ahead())) / (to - from);
        for piece in plain.pieces() {
            let rolled = |at: f64| piece.frame(at).rolled(twist * (at - from));
            Piece::fit(piece.start, piece.end, &rolled, meter, &mut pieces)?;
        }
    }
    Track::new(pieces)
}

/// The ends of the spine's segments where they pair up with the positions, else the positions' projections.
fn section_stations(reader: &mut Reader<'_>, id: u64, spine: &Directrix, positions: &[DAffine3]) -> Outcome<Vec<f64>> {
    if reader.document.file.kind(spine.id) == Some("IFCLINE") {
        return projections(reader, id, &spine.track, positions);
    }
    let ends = segment_ends(reader, spine)?;
    if ends.len() != positions.len() {
        let segments = ends.len() - 1;
        let count = positions.len();
        reader.note(fault!(
            PositionAtSegmentEnd,
            id,
            "the spine has {segments} segments for {count} sections, which need {}; the positions are projected onto it",
            count - 1
        ));
        return projections(reader, id, &spine.track, positions);
    }
    for (index, (&station, position)) in ends.iter().zip(positions).enumerate() {
        let off = spine.track.frame(station).origin.distance(position.translation);
        if off > FINEST_TOLERANCE {
            let conclusion = |allowed| format!(", allowed is {allowed} m; the section stays where it is placed");
            let fault = fault!(PositionAtSegmentEnd, id, "position {} is {off:.4} m from its segment's end", index + 1);
            reader.note(fault.missing_by(off, conclusion).at_station(station));
        }
    }
    Ok(ends)
}

/// The station of the spine's start, and of the end of each of its segments.
fn segment_ends(reader: &mut Reader<'_>, spine: &Directrix) -> Outcome<Vec<f64>> {
    let curve = reader.document.file.record(spine.id)?;
    let mut station = spine.track.start();
    if curve.kind != "IFCCOMPOSITECURVE" {
        return Ok(vec![station, spine.track.end()]);
    }
    let [segments] = curve.attributes();
    let mut ends = vec![station];
    for part in curves::parts(reader, segments, None)?.into_iter().filter(|part| !part.curve.segments.is_empty()) {
        for (segment, _) in part.curve.segments {
            station += Measured::new(segment).length;
        }
        ends.push(station);
    }
    Ok(ends)
}

/// The nearest station to each position, looking only onward from the one before.
fn projections(reader: &mut Reader<'_>, id: u64, track: &Track, positions: &[DAffine3]) -> Outcome<Vec<f64>> {
    reader.spend(positions.len().saturating_mul(track.pieces().len()).saturating_mul(STEPS_TO_PROJECT))?;
    let mut stations = Vec::new();
    for position in positions {
        let from = stations.last().copied().unwrap_or(track.start());
        let station = track.nearest(position.translation, from);
        stations.push(if station - from < SAME_STATION { from } else { station });
    }
    if stations.first() == stations.last() {
        refuse!(PositionsIncreasing, id, "no position lies farther along the spine than the first");
    }
    Ok(stations)
}
