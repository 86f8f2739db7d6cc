//! Extrusions, revolutions, disks and fixed-reference sweeps, each as two sections on a track.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::Reader;
use super::position::Position;
use super::spine::untwisted;
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::{Curve, Directrix, Frame, Measured, NEGLIGIBLE, Piece, Segment, Track};
use crate::geometry::profile::{Profile, Role, shapes};
use crate::geometry::solid::{Section, SectionPlane, Sweep, SweepKind};
use crate::read::step::{Record, Value};

fn sweep(id: u64, track: Track, profiles: [Arc<Profile>; 2], plane: SectionPlane, position: DAffine3) -> Sweep {
    let ends = [track.start(), track.end()].into_iter().zip(profiles);
    let sections = ends.map(|(station, profile)| Section { station, profile, plane }).collect();
    let (track, guides) = (Arc::new(track), Vec::new());
    Sweep { id, kind: SweepKind::Plain, track, directrix: None, sections, guides, is_solid: true, position }
}

impl Reader<'_> {
    /// `None` for an item that is no swept solid.
    pub(super) fn swept(&mut self, record: &Record<'_>) -> Outcome<Option<Sweep>> {
        Ok(Some(match record.kind {
            "IFCEXTRUDEDAREASOLID" | "IFCEXTRUDEDAREASOLIDTAPERED" | "IFCSURFACEOFLINEAREXTRUSION" => {
                self.extruded(record)?
            }
            "IFCREVOLVEDAREASOLID" | "IFCREVOLVEDAREASOLIDTAPERED" | "IFCSURFACEOFREVOLUTION" => {
                self.revolved(record)?
            }
            "IFCFIXEDREFERENCESWEPTAREASOLID" | "IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID" => {
                self.referenced(record)?
            }
            "IFCSWEPTDISKSOLID" | "IFCSWEPTDISKSOLIDPOLYGONAL" => self.disk(record)?,
            _ => return Ok(None),
        }))
    }

    /// The start and end profile of an extrusion or revolution.
    fn end_profiles(&mut self, record: &Record<'_>) -> Outcome<[Arc<Profile>; 2]> {
        Ok([
            self.profile(record.get(0))?,
            self.profile(record.get(if record.kind.ends_with("TAPERED") { 4 } else { 0 }))?,
        ])
    }

    fn extruded(&mut self, record: &Record<'_>) -> Outcome<Sweep> {
        let (profiles, direction) = (self.end_profiles(record)?, self.direction(record.get(2))?);
        let (depth, is_solid) = (self.length(record.get(3))?, record.kind.contains("SOLID"));
        if depth.abs() < NEGLIGIBLE || is_solid && direction.z.abs() < 1e-9 {
            refuse!(Degenerate, record.id, "the extrusion rises {} m from its profile's plane", depth * direction.z);
        }
        // Through the profile's middle, since the profile itself may be drawn at map coordinates.
        let frame = Frame::new(profiles[0].middle().extend(0.0), direction * depth.signum(), DVec3::X);
        let track = Track::new(vec![Piece::straight(0.0, depth.abs(), frame, frame.ahead())])?;
        let plane = SectionPlane::of(&DAffine3::IDENTITY, frame);
        Ok(Sweep { is_solid, ..sweep(record.id, track, profiles, plane, self.placement(record.get(1))?) })
    }

    fn revolved(&mut self, record: &Record<'_>) -> Outcome<Sweep> {
        let (profiles, is_solid) = (self.end_profiles(record)?, record.kind.contains("SOLID"));
        let axis = self.follow_to(record.get(2), "IFCAXIS1PLACEMENT")?;
        let (pivot, axis) = (self.point(axis.get(0))?, self.optional_direction(axis.get(1))?.unwrap_or(DVec3::Z));
        let mut angle = if is_solid { self.angle(record.get(3))? } else { TAU };
        if angle.abs() > TAU + 0.01 && angle.abs() <= 360.01 && self.document.units.radians == 1.0 {
            self.note(fault!(
                AssumedReading,
                record.id,
                "an angle of {angle} rad is more than a turn, and is read as degrees"
            ));
            angle = angle.to_radians();
        }
        if angle.abs() < 1e-9 || angle.abs() > TAU + 0.01 {
            refuse!(Degenerate, record.id, "the angle is {angle} rad, allowed is above zero and up to one turn");
        } else if axis.z.abs() > 1.0 - 1e-9 {
            refuse!(Degenerate, record.id, "the axis is perpendicular to the profile, so the sweep has no thickness");
        }
        // A whole turn that was written with a rounded π must still close.
        let (axis, angle) = (axis * angle.signum(), if angle.abs() > TAU - 1e-5 { TAU } else { angle.abs() });
        let middle = profiles[0].middle().extend(0.0);
        let centre = pivot + axis * (middle - pivot).dot(axis);
        let outward = (middle - centre).try_normalize().unwrap_or(axis.cross(DVec3::Z).normalize());
        let radius = middle.distance(centre).max(0.01);
        let frame = |station: f64| {
            let turn = DVec2::from_angle(station / radius);
            let outward = outward * turn.x + axis.cross(outward) * turn.y;
            Frame::new(centre + outward * radius, axis.cross(outward), axis)
        };
        let mut pieces = Vec::new();
        Piece::fit(0.0, angle * radius, &frame, self.meter, &mut pieces)?;
        let plane = SectionPlane::of(&DAffine3::IDENTITY, frame(0.0));
        Ok(Sweep { is_solid, ..sweep(record.id, Track::new(pieces)?, profiles, plane, self.placement(record.get(1))?) })
    }

    /// The directrix of a sweep, and the stations of its StartParam and EndParam, which may be unset.
    fn stretch(&mut self, id: u64, [curve, start, end]: [Value<'_>; 3]) -> Outcome<(Arc<Directrix>, [f64; 2])> {
        use super::position::Distance::{Parameter, Station};
        let directrix = self.directrix(id, curve.reference()?)?;
        let mut ends = Vec::new();
        for (value, unset) in [(start, directrix.track.start()), (end, directrix.track.end())] {
            // Before IFC 4.3 the values are bare, and always parameters.
            let is_length = value.is_typed("IFCLENGTHMEASURE") || value.is_typed("IFCNONNEGATIVELENGTHMEASURE");
            let distance = match value.optional(|value| self.length(value))? {
                None => Station(unset),
                Some(length) if is_length => Station(length),
                Some(_) => Parameter(value.number()?),
            };
            ends.push(Position::at(id, distance));
        }
        let stations = self.stations(&directrix, &ends);
        let (from, to) = (stations[0].min(stations[1]), stations[0].max(stations[1]));
        let is_guess = !directrix.is_alignment && matches!(ends[1].distance, Parameter(_));
        let to = if is_guess { to.min(directrix.track.end()) } else { to };
        if to - from < 10.0 * NEGLIGIBLE {
            refuse!(Degenerate, id, "the sweep runs from {from} to {to} m along its directrix, and so has no length");
        }
        self.note_use_of(&directrix, id, from, to);
        Ok((directrix, [from, to]))
    }

    /// The profile's x follows the reference direction; the derived kind adds the directrix's cant.
    fn referenced(&mut self, record: &Record<'_>) -> Outcome<Sweep> {
        let (profile, reference) = (self.profile(record.get(0))?, self.direction(record.get(5))?);
        let (directrix, [from, to]) = self.stretch(record.id, [2, 3, 4].map(|index| record.get(index)))?;
        let has_cant = record.kind.contains("DERIVED") && directrix.is_alignment;
        for piece in directrix.track.between(from, to) {
            let (start, end) = (piece.start.max(from), piece.end.min(to));
            if let Some(at) =
                [start, end].into_iter().find(|&at| piece.frame(at).ahead().cross(reference).length() < 1e-6)
            {
                return Err(fault!(Degenerate, record.id, "FixedReference is parallel to the directrix").at_station(at));
            }
        }
        let track = directrix.track.refitted(from, to, self.meter, |piece, station| {
            let frame = piece.frame(station);
            Frame::new(frame.origin, frame.ahead(), reference).rolled(if has_cant { frame.roll() } else { 0.0 })
        })?;
        let position = self.placement(record.get(1))?;
        let made = sweep(record.id, track, [profile.clone(), profile], SectionPlane::SQUARE, position);
        Ok(Sweep { directrix: Some(directrix), ..made })
    }

    fn disk(&mut self, record: &Record<'_>) -> Outcome<Sweep> {
        let (id, meter, radius) = (record.id, self.meter, self.radius(record.get(1))?);
        let mut loops = vec![shapes::ellipse(Role::Outer, DVec2::splat(radius))];
        match record.get(2).optional(|value| self.size(value))? {
            Some(inner) if inner >= radius => {
                refuse!(Degenerate, id, "the inner radius, {inner} m, must be below {radius} m")
            }
            Some(inner) if inner > 0.0 => loops.push(shapes::ellipse(Role::Void, DVec2::splat(inner))),
            _ => {}
        }
        let profile = Arc::new(Profile::new(id, loops, "ellipse"));
        let (directrix, range) = self.stretch(id, [0, 3, 4].map(|index| record.get(index)))?;
        let track = match record.get(5).optional(|value| self.size(value))? {
            Some(fillet) if fillet > 0.0 => {
                let ends =
                    directrix.track.between(range[0], range[1]).map(|piece| piece.point(piece.end.min(range[1])));
                let corners: Vec<DVec3> = [directrix.track.frame(range[0]).origin].into_iter().chain(ends).collect();
                let segments: Vec<Measured> =
                    filleted(&corners, fillet).segments.into_iter().map(|(s, _)| Measured::new(s)).collect();
                let mut rounded = Directrix::new(id, Track::upright(&segments, meter)?, true, false);
                rounded.segments = segments.into_iter().map(|measured| (measured, 0.0, 1.0)).collect();
                untwisted(&rounded, [0.0, rounded.track.end()], None, meter)?
            }
            _ => untwisted(&directrix, range, None, meter)?,
        };
        let made = sweep(id, track, [profile.clone(), profile], SectionPlane::SQUARE, DAffine3::IDENTITY);
        Ok(Sweep { directrix: directrix.is_alignment.then_some(directrix), ..made })
    }
}

/// A polyline with its corners rounded. A radius shrinks where its legs are too short for it.
fn filleted(corners: &[DVec3], radius: f64) -> Curve {
    let (mut curve, mut reached) = (Curve::default(), corners[0]);
    for (index, three) in corners.windows(3).enumerate() {
        let (arriving, leaving) =
            ((three[1] - three[0]).normalize_or_zero(), (three[2] - three[1]).normalize_or_zero());
        let half_turn = arriving.cross(leaving).length().atan2(arriving.dot(leaving)) / 2.0;
        let share_of_next = if index + 3 == corners.len() { 1.0 } else { 0.5 };
        let setback =
            (radius * half_turn.tan()).min(reached.distance(three[1])).min(three[1].distance(three[2]) * share_of_next);
        let (start, end) = (three[1] - arriving * setback, three[1] + leaving * setback);
        let middle = three[1] + (leaving - arriving).normalize_or_zero() * setback * (half_turn / 2.0).tan();
        curve.push(Segment::Line(reached, start), 1.0);
        curve.push(Segment::arc_through(start, middle, end).map_or(Segment::Line(start, end), |(arc, _)| arc), 1.0);
        reached = end;
    }
    curve.push(Segment::Line(reached, corners[corners.len() - 1]), 1.0);
    curve
}
