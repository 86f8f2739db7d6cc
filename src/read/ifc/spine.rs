//! IfcSectionedSpine: sections placed in space, joined along a spine in a rotation-minimising frame.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::Reader;
use super::sectioned::SAME_STATION;
use crate::base::diagnostic::{FINEST_TOLERANCE, Outcome, fault, refuse};
use crate::base::limits::Meter;
use crate::geometry::curve::{Directrix, Frame, Measured, Piece, Track, rotation_minimising};
use crate::geometry::solid::{Section, SectionPlane, Sweep, SweepKind};
use crate::read::step::Record;

/// Rotation-minimising pieces over `from..to`, whose left starts towards `left`.
pub(super) fn untwisted(
    directrix: &Directrix,
    [from, to]: [f64; 2],
    left: Option<DVec3>,
    meter: &Meter,
) -> Outcome<Track> {
    let first = directrix.track.piece_at(from + SAME_STATION / 2.0).frame(from);
    let mut frame = Frame::new(first.origin, first.ahead(), left.unwrap_or(first.left()));
    let mut pieces = Vec::new();
    // The exact segments where there are some: the curve frame whirls near the vertical, and takes many pieces.
    let exact = !directrix.segments.is_empty() && from >= 0.0 && to <= directrix.track.end() + SAME_STATION;
    if exact {
        meter.spend(directrix.segments.len() / 16)?;
        let mut start = 0.0;
        for (measured, ..) in &directrix.segments {
            let stretch = (from.max(start), to.min(start + measured.length));
            let curve = |station: f64| measured.metered_at(station - start, meter);
            frame = rotation_minimising(frame, stretch, &curve, meter, &mut pieces)?;
            start += measured.length;
        }
    } else {
        for piece in directrix.track.between(from, to) {
            let curve = |station: f64| (piece.point(station), piece.frame(station).ahead());
            frame = rotation_minimising(frame, (from.max(piece.start), to.min(piece.end)), &curve, meter, &mut pieces)?;
        }
    }
    Track::new(pieces)
}

/// The direction that the frame's left should take at a position: its x axis, unless that lies along the spine.
fn left_at(position: &DAffine3, ahead: DVec3) -> DVec3 {
    if position.x_axis.cross(ahead).length() > 0.1 { position.x_axis } else { position.y_axis.cross(ahead) }
}

impl Reader<'_> {
    pub(super) fn spine(&mut self, record: &Record<'_>) -> Outcome<Sweep> {
        let (id, meter) = (record.id, self.meter);
        let positions = record.get(2).list()?.map(|value| Ok(self.placement_with_dimension(value)?.0));
        let positions = positions.collect::<Outcome<Vec<_>>>()?;
        let profiles = self.cross_sections(id, record.get(1), positions.len())?;
        let directrix = self.directrix(id, record.get(0).reference()?)?;
        if !directrix.is_3d {
            self.note(fault!(SpineCurveDim, id, "the spine has 2 dimensions, allowed is 3; it is taken at height 0"));
        }
        let stations = self.spine_stations(id, &directrix, &positions)?;
        self.notes.extend(directrix.notices_between(stations[0], stations[stations.len() - 1]));

        let mut pieces = Vec::new();
        for (ends, places) in stations.windows(2).zip(positions.windows(2)).filter(|(ends, _)| ends[0] < ends[1]) {
            let (from, to) = (ends[0], ends[1]);
            let ahead = directrix.track.frame(from + SAME_STATION / 2.0).ahead();
            let plain = untwisted(&directrix, [from, to], Some(left_at(&places[0], ahead)), meter)?;
            let last = plain.frame(plain.end());
            let twist = last.roll_towards(left_at(&places[1], last.ahead())) / (to - from);
            for piece in plain.pieces() {
                Piece::fit(
                    piece.start,
                    piece.end,
                    &|at| piece.frame(at).rolled(twist * (at - from)),
                    meter,
                    &mut pieces,
                )?;
            }
        }
        let track = Track::new(pieces)?;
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

    /// The ends of the spine's segments where they pair up with the positions, else the positions' projections.
    fn spine_stations(&mut self, id: u64, directrix: &Directrix, positions: &[DAffine3]) -> Outcome<Vec<f64>> {
        let (track, curve) = (&directrix.track, self.document.file.record(directrix.id)?);
        let mut stations = vec![track.start()];
        if curve.kind == "IFCCOMPOSITECURVE" {
            for (_, part) in
                self.curve_parts(curve.get(0), None)?.into_iter().filter(|(_, part)| !part.segments.is_empty())
            {
                let start = stations[stations.len() - 1];
                stations
                    .push(part.segments.into_iter().fold(start, |at, (segment, _)| at + Measured::new(segment).length));
            }
        } else {
            stations.push(track.end());
        }
        if stations.len() == positions.len() {
            for (index, (&station, position)) in stations.iter().zip(positions).enumerate() {
                let off = track.frame(station).origin.distance(position.translation);
                if off > FINEST_TOLERANCE {
                    let number = index + 1;
                    let fault =
                        fault!(PositionAtSegmentEnd, id, "position {number} is {off:.4} m from its segment's end")
                            .missing_by(off, |allowed| {
                                format!(", allowed is {allowed} m; the section stays where it is placed")
                            });
                    self.note(fault.at_station(station));
                }
            }
            return Ok(stations);
        }
        let (segments, count) = (stations.len() - 1, positions.len());
        self.note(fault!(
            PositionAtSegmentEnd,
            id,
            "the spine has {segments} segments for {count} sections, which need {}; the positions are projected onto it",
            count - 1
        ));
        self.spend(count.saturating_mul(track.pieces().len()).saturating_mul(8))?;
        stations.clear();
        for position in positions {
            let from = stations.last().copied().unwrap_or(track.start());
            let station = track.nearest(position.translation, from);
            stations.push(if station - from < SAME_STATION { from } else { station });
        }
        if stations[0] == stations[count - 1] {
            refuse!(PositionsIncreasing, id, "no position lies farther along the spine than the first");
        }
        Ok(stations)
    }
}
