//! IfcSectionedSolidHorizontal and IfcSectionedSurface, with the schema's WHERE rules for them.

use glam::DVec3;

use super::Reader;
use super::position::Position;
use super::profile::CrossSection;
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::{Frame, Track};
use crate::geometry::solid::{Section, SectionPlane, Sweep, SweepKind};
use crate::read::step::{Record, Value};

/// Sections closer than this, in metres, stand at one distance and make a step.
pub(super) const SAME_STATION: f64 = 1e-6;
/// How far, in metres, to either side of a station to look for a kink.
const BESIDE: f64 = 1e-4;

/// The frame in which a position is read. On a kink, that is the side that the section faces or belongs to.
fn frame_for(track: &Track, station: f64, position: &Position, [first, last]: [f64; 2]) -> Frame {
    let [before, after] = [-BESIDE, BESIDE].map(|side| track.piece_at(station + side).frame(station));
    let faces_back = position.normal.is_some_and(|normal| normal.dot(before.ahead()) > normal.dot(after.ahead()));
    if station >= last || station > first && faces_back { before } else { after }
}

impl<'d> Reader<'d> {
    /// The cross sections of any of the three entities, checked against the number of positions.
    pub(super) fn cross_sections(
        &mut self,
        id: u64,
        list: Value<'_>,
        positions: usize,
    ) -> Outcome<Vec<CrossSection<'d>>> {
        let values = list.list()?;
        if values.len() != positions {
            refuse!(CorrespondingSectionPositions, id, "there are {positions} positions for {} sections", values.len());
        } else if positions < 2 {
            refuse!(TooFewSections, id, "there are {positions} sections, and at least 2 are needed");
        }
        let sections = values.map(|value| self.cross_section(value)).collect::<Outcome<Vec<_>>>()?;
        if let Some(other) = sections.iter().find(|section| section.is_area != sections[0].is_area) {
            let (first, other) = (sections[0].profile.id, other.profile.id);
            self.note(fault!(ConsistentProfileTypes, id, "#{other} has another ProfileType than #{first}"));
        }
        let is_open = |section: &CrossSection<'_>| section.profile.loops.iter().any(|part| !part.is_closed());
        if sections.iter().any(|section| is_open(section) != is_open(&sections[0])) {
            refuse!(Degenerate, id, "some sections are open and some closed, so they cannot be joined");
        }
        Ok(sections)
    }

    pub(super) fn sectioned(&mut self, record: &Record<'_>, product: u64) -> Outcome<Sweep> {
        let (id, is_solid) = (record.id, record.kind == "IFCSECTIONEDSOLIDHORIZONTAL");
        let (profiles, places) = if is_solid { (record.get(1), record.get(2)) } else { (record.get(2), record.get(1)) };
        let mut positions = places.list()?.map(|value| self.position(value)).collect::<Outcome<Vec<_>>>()?;
        let mut profiles = self.cross_sections(id, profiles, positions.len())?;
        let directrix = self.directrix(id, record.get(0).reference()?)?;
        self.note_where_rules(record, &profiles, &positions, directrix.is_3d);

        let mut stations = self.stations(&directrix, &positions);
        if let Some(index) = (1..stations.len()).find(|&index| stations[index] < stations[index - 1] - SAME_STATION) {
            let (before, station) = (stations[index - 1], stations[index]);
            let fault = fault!(
                PositionsIncreasing,
                id,
                "section {} is at {station:.3} m, before section {index} at {before:.3} m; they are taken in order of \
                 distance",
                index + 1
            );
            self.note(fault.at_station(station));
            let mut order: Vec<usize> = (0..stations.len()).collect();
            order.sort_by(|&a, &b| stations[a].total_cmp(&stations[b]));
            (stations, positions, profiles) =
                order.iter().map(|&i| (stations[i], positions[i].clone(), profiles[i].clone())).collect();
        }
        for index in 1..stations.len() {
            if stations[index] < stations[index - 1] + SAME_STATION {
                stations[index] = stations[index - 1];
            }
        }
        let range = [stations[0], stations[stations.len() - 1]];
        if range[0] == range[1] {
            return Err(fault!(TooFewSections, id, "all sections are at one distance").at_station(range[0]));
        }
        self.note_use_of(&directrix, id, range[0], range[1]);

        let is_plumb = record.get(3).boolean() == Some(true) || positions.iter().all(Position::is_plumb);
        let track = if is_plumb { directrix.plumb(self.meter)? } else { directrix.track.clone() };
        let is_plain = |p: &Position| p.axis.is_none() && p.normal.is_none() && p.offset == Default::default();
        let mut planes = vec![SectionPlane::SQUARE; positions.len()];
        if !positions.iter().all(is_plain) {
            let frames = positions.iter().zip(&stations).map(|(p, &station)| (p, frame_for(&track, station, p, range)));
            let frames: Vec<(&Position, Frame)> = frames.collect();
            let reading = self.reading_of_directions(id, &frames);
            for (plane, (position, frame)) in planes.iter_mut().zip(frames) {
                let turn = position.turn(frame, reading)?;
                let origin = position.offset.local + frame.rotation.conjugate() * DVec3::Z * position.offset.rise;
                *plane = SectionPlane { origin, x: turn.y_axis, y: turn.z_axis };
            }
        }
        let sections = profiles.into_iter().zip(stations).zip(planes);
        let sections: Vec<Section> =
            sections.map(|((section, station), plane)| Section { station, profile: section.profile, plane }).collect();
        Ok(Sweep {
            id,
            kind: SweepKind::Horizontal,
            track,
            guides: self.guides(id, product, &directrix, &sections)?,
            directrix: Some(directrix),
            sections,
            is_solid,
            position: glam::DAffine3::IDENTITY,
        })
    }

    /// The rules whose breach still leaves one clear shape.
    fn note_where_rules(
        &mut self,
        record: &Record<'_>,
        sections: &[CrossSection<'_>],
        positions: &[Position],
        is_3d: bool,
    ) {
        let (id, is_solid) = (record.id, record.kind == "IFCSECTIONEDSOLIDHORIZONTAL");
        let is_open = sections[0].profile.loops.iter().any(|part| !part.is_closed());
        if is_solid && is_open {
            self.note(fault!(AssumedReading, id, "the solid's sections are open, so it is meshed as a surface"));
        }
        // The drafts of the surface, which still have FixedAxisVertical, have no rules.
        if !is_solid && record.len() > 3 {
            return;
        }
        if !is_3d {
            self.note(fault!(
                DirectrixIs3D,
                id,
                "the directrix has 2 dimensions, allowed is 3; it is taken at height 0"
            ));
        }
        if let Some(other) = sections.iter().find(|section| section.kind != sections[0].kind) {
            let (first, other) = (sections[0].kind, other.kind);
            self.note(fault!(
                SectionsSameType,
                id,
                "an {other} follows an {first}; their points are joined all the same"
            ));
        }
        if is_solid {
            if let Some(position) = positions.iter().find(|position| position.has_offset[2]) {
                let (at, metres) = (position.id, position.offset.local.x);
                self.note(fault!(
                    NoLongitudinalOffsets,
                    id,
                    "#{at} has an OffsetLongitudinal of {metres} m, allowed is none; it is applied along the tangent"
                ));
            }
            return;
        }
        if let Some(position) = positions.iter().find(|position| position.has_offset.contains(&true)) {
            self.note(fault!(NoOffsets, id, "#{} has offsets, allowed are none; they are applied", position.id));
        }
        if sections.iter().all(|section| section.is_area == Some(true)) {
            self.note(fault!(
                AreaProfileTypes,
                id,
                "the sections are AREA, allowed is CURVE; their outlines are swept"
            ));
        }
    }
}
