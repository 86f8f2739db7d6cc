//! IfcSectionedSolidHorizontal and IfcSectionedSurface, with the schema's WHERE rules for them.

use glam::{DAffine3, DVec3};

use super::guides::guides;
use super::sections::{SAME_STATION, cross_sections};
use crate::base::diagnostic::{Fault, Outcome, fault};
use crate::base::figure::Figure;
use crate::geometry::curve::{Frame, Offset, Track};
use crate::geometry::solid::{Section, SectionPlane, Sweep, SweepKind};
use crate::read::ifc::alignments::{directrix, note_use_of, reading_of_directions, stations, turn};
use crate::read::ifc::position::{Position, positions};
use crate::read::ifc::profiles::CrossSection;
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

/// Metres to either side of a station at which to look for a kink.
const BESIDE: f64 = 1e-4;
/// The attributes of the final IfcSectionedSurface. Its drafts have one more, FixedAxisVertical.
const FINAL_SURFACE_ATTRIBUTES: usize = 3;

pub(super) fn sectioned(reader: &mut Reader<'_>, record: &Record<'_>, product: u64) -> Outcome<Sweep> {
    let id = record.id;
    let is_solid = record.kind == "IFCSECTIONEDSOLIDHORIZONTAL";
    // The solid lists its sections first, and the surface its positions.
    let [curve, first_list, second_list, fixed_axis_vertical] = record.attributes();
    let [profiles, places] = if is_solid { [first_list, second_list] } else { [second_list, first_list] };
    let mut positions = positions(reader, places)?;
    let mut profiles = cross_sections(reader, id, profiles, positions.len())?;
    let directrix = directrix(reader, id, curve.reference()?)?;
    note_where_rules(reader, record, &profiles, &positions, directrix.is_3d);

    let mut stations = stations(reader, &directrix, &positions);
    if let Some(fault) = disorder(id, &stations) {
        reader.note(fault);
        let mut order: Vec<usize> = (0..stations.len()).collect();
        order.sort_by(|&a, &b| stations[a].total_cmp(&stations[b]));
        (stations, positions, profiles) =
            order.iter().map(|&i| (stations[i], positions[i].clone(), profiles[i].clone())).collect();
    }
    // The two sides of a step get exactly one station.
    for index in 1..stations.len() {
        if stations[index] < stations[index - 1] + SAME_STATION {
            stations[index] = stations[index - 1];
        }
    }
    let first = stations[0];
    let last = stations[stations.len() - 1];
    if first == last {
        return Err(fault!(TooFewSections, id, "all sections are at one distance").at_station(first));
    }
    note_use_of(reader, &directrix, id, first, last);

    let is_plumb = fixed_axis_vertical.boolean() == Some(true) || positions.iter().all(Position::is_plumb);
    let track = if is_plumb { directrix.plumb(reader.meter)? } else { directrix.track.clone() };
    let planes = section_planes(reader, id, &track, &positions, &stations)?;
    let sections = profiles.into_iter().zip(stations).zip(planes);
    let sections: Vec<Section> =
        sections.map(|((section, station), plane)| Section { station, profile: section.profile, plane }).collect();
    Ok(Sweep {
        id,
        kind: SweepKind::Horizontal,
        track,
        guides: guides(reader, id, product, &directrix, &sections)?,
        directrix: Some(directrix),
        sections,
        is_solid,
        position: DAffine3::IDENTITY,
    })
}

/// The finding about the first section that stands before the one listed before it.
fn disorder(id: u64, stations: &[f64]) -> Option<Fault> {
    let index = (1..stations.len()).find(|&index| stations[index] < stations[index - 1] - SAME_STATION)?;
    let before = stations[index - 1];
    let station = stations[index];
    let fault = fault!(
        PositionsIncreasing,
        id,
        "section {} is at {station:.3} m, before section {index} at {before:.3} m; they are taken in order of distance",
        index + 1
    );
    Some(fault.at_station(station))
}

/// Where each section lies in the moving frame.
fn section_planes(
    reader: &mut Reader<'_>,
    id: u64,
    track: &Track,
    positions: &[Position],
    stations: &[f64],
) -> Outcome<Vec<SectionPlane>> {
    let is_plain = |at: &Position| at.axis.is_none() && at.normal.is_none() && at.offset == Offset::default();
    if positions.iter().all(is_plain) {
        return Ok(vec![SectionPlane::SQUARE; positions.len()]);
    }
    let range = [stations[0], stations[stations.len() - 1]];
    let framed = positions.iter().zip(stations).map(|(at, &station)| (at, frame_for(track, station, at, range)));
    let framed: Vec<(&Position, Frame)> = framed.collect();
    let reading = reading_of_directions(reader, id, &framed);
    let plane = |(position, frame): (&Position, Frame)| {
        let turn = turn(position, frame, reading)?;
        let origin = position.offset.local + frame.rotation.conjugate() * DVec3::Z * position.offset.rise;
        Ok(SectionPlane { origin, x: turn.y_axis, y: turn.z_axis })
    };
    framed.into_iter().map(plane).collect()
}

/// The frame in which a position is read. On a kink, that is the side that the section faces or belongs to.
fn frame_for(track: &Track, station: f64, position: &Position, [first, last]: [f64; 2]) -> Frame {
    let [before, after] = [-BESIDE, BESIDE].map(|side| track.piece_at(station + side).frame(station));
    let faces_back = position.normal.is_some_and(|normal| normal.dot(before.ahead()) > normal.dot(after.ahead()));
    if station >= last || station > first && faces_back { before } else { after }
}

/// The rules whose breach still leaves one clear shape.
fn note_where_rules(
    reader: &mut Reader<'_>,
    record: &Record<'_>,
    sections: &[CrossSection<'_>],
    positions: &[Position],
    is_3d: bool,
) {
    let id = record.id;
    let is_solid = record.kind == "IFCSECTIONEDSOLIDHORIZONTAL";
    if is_solid && sections[0].is_open() {
        reader.note(fault!(AssumedReading, id, "the solid's sections are open, so it is meshed as a surface"));
    }
    // The drafts of the surface have no rules.
    if !is_solid && record.len() > FINAL_SURFACE_ATTRIBUTES {
        return;
    }
    if !is_3d {
        reader.note(fault!(DirectrixIs3D, id, "the directrix has 2 dimensions, allowed is 3; it is taken at height 0"));
    }
    let first = sections[0].kind;
    if let Some(other) = sections.iter().map(|section| section.kind).find(|&kind| kind != first) {
        reader.note(fault!(
            SectionsSameType,
            id,
            "an {other} follows an {first}; their points are joined all the same"
        ));
    }
    if is_solid {
        if let Some(position) = positions.iter().find(|position| position.has_longitudinal_offset) {
            reader.note(fault!(
                NoLongitudinalOffsets,
                id,
                "#{} has an OffsetLongitudinal of {} m, allowed is none; it is applied along the tangent",
                position.id,
                Figure(position.offset.local.x)
            ));
        }
        return;
    }
    if let Some(position) = positions.iter().find(|position| position.has_offset) {
        reader.note(fault!(NoOffsets, id, "#{} has offsets, allowed are none; they are applied", position.id));
    }
    if sections.iter().all(|section| section.is_area == Some(true)) {
        reader.note(fault!(AreaProfileTypes, id, "the sections are AREA, allowed is CURVE; their outlines are swept"));
    }
}
