//! A profile that is carried along a straight line from one plane to another. The planes need not be parallel.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::curve::{Frame, Piece, Track};
use super::profile::Profile;
use super::solid::{Section, SectionPlane, Sweep, SweepKind};
use crate::base::diagnostic::Outcome;

#[derive(Clone, Debug)]
pub(crate) struct Prism {
    pub id: u64,
    pub profile: Arc<Profile>,
    /// Where the profile lies at the start and at the end. Each of its points moves along `direction` between them.
    pub ends: [SectionPlane; 2],
    /// A unit vector.
    pub direction: DVec3,
}

impl Prism {
    /// A profile in the xy plane of a placement, carried along z between two heights.
    pub fn upright(id: u64, profile: Arc<Profile>, placement: &DAffine3, heights: [f64; 2]) -> Self {
        let ends = heights.map(|height| SectionPlane { origin: DVec3::Z * height, x: DVec3::X, y: DVec3::Y });
        Self { id, profile, ends, direction: DVec3::Z }.transformed(placement)
    }

    /// The sweep in its item's coordinates, if it is a closed prism.
    pub fn of(sweep: &Sweep) -> Option<Self> {
        let [first, last] = &sweep.sections[..] else { return None };
        let is_constant = Arc::ptr_eq(&first.profile, &last.profile) && first.plane == last.plane;
        let is_closed = sweep.is_solid && first.profile.loops.iter().all(|part| part.is_closed());
        if !is_constant || !is_closed || !sweep.guides.is_empty() {
            return None;
        }
        let mut pieces = sweep.track.between(first.station, last.station);
        let piece = pieces.next().filter(|piece| piece.is_straight && pieces.next().is_none())?;
        let frames = [first.station, last.station].map(|station| piece.frame(station));
        let direction = (frames[1].origin - frames[0].origin).try_normalize()?;
        let ends = frames.map(|frame| moved(&first.plane, &frame.affine()));
        Some(Self { id: sweep.id, profile: first.profile.clone(), ends, direction }.transformed(&sweep.position))
    }

    pub fn transformed(self, by: &DAffine3) -> Self {
        let direction = by.transform_vector3(self.direction).normalize();
        Self { ends: self.ends.map(|end| moved(&end, by)), direction, ..self }
    }

    /// Metres between the ends, at the profile's middle.
    pub fn length(&self) -> f64 {
        let middle = self.profile.middle();
        self.ends[0].place(middle).distance(self.ends[1].place(middle))
    }

    /// The most that a length in the profile grows at either end: above 1 where an end slopes, or the prism is scaled.
    pub fn stretch(&self) -> f64 {
        // The root of the larger eigenvalue of the axes' Gram matrix.
        let of_end = |end: SectionPlane| {
            let mean = (end.x.length_squared() + end.y.length_squared()) / 2.0;
            let half_difference = (end.x.length_squared() - end.y.length_squared()) / 2.0;
            (mean + half_difference.hypot(end.x.dot(end.y))).sqrt()
        };
        of_end(self.ends[0]).max(of_end(self.ends[1]))
    }

    pub fn to_sweep(&self) -> Outcome<Sweep> {
        // The track runs through the profile's middle, since the profile itself may be drawn at map coordinates.
        let start = Frame::new(self.ends[0].place(self.profile.middle()), self.direction, self.ends[0].x);
        let length = self.length();
        let end = Frame { origin: start.origin + self.direction * length, ..start };
        let first = moved(&self.ends[0], &start.affine().inverse());
        // Parallel ends get the very same plane, which is how later stages know a prism.
        let is_parallel = self.ends[0].x == self.ends[1].x && self.ends[0].y == self.ends[1].y;
        let last = if is_parallel { first } else { moved(&self.ends[1], &end.affine().inverse()) };
        let section = |station, plane| Section { station, profile: self.profile.clone(), plane };
        Ok(Sweep {
            id: self.id,
            kind: SweepKind::Plain,
            track: Arc::new(Track::new(vec![Piece::straight(0.0, length, start, self.direction)])?),
            directrix: None,
            sections: vec![section(0.0, first), section(length, last)],
            guides: Vec::new(),
            is_solid: true,
            position: DAffine3::IDENTITY,
        })
    }
}

fn moved(plane: &SectionPlane, by: &DAffine3) -> SectionPlane {
    SectionPlane {
        origin: by.transform_point3(plane.origin),
        x: by.transform_vector3(plane.x),
        y: by.transform_vector3(plane.y),
    }
}
