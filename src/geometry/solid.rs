//! The shape of one representation item. Each keeps the item's id, for diagnostics.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::boolean::Boolean;
use super::brep::Brep;
use super::curve::{Directrix, Frame, Offsets, Tag, Track};
pub(crate) use super::faces::Faces;
use super::profile::Profile;

/// Where a profile's plane lies in the moving frame: offsets, skew and roll.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SectionPlane {
    pub origin: DVec3,
    pub x: DVec3,
    pub y: DVec3,
}

impl SectionPlane {
    /// Square to the curve, with x to the left and y up.
    pub const SQUARE: Self = Self { origin: DVec3::ZERO, x: DVec3::Y, y: DVec3::Z };

    /// The xy plane of a placement, as seen from a frame.
    pub fn of(placement: &DAffine3, frame: Frame) -> Self {
        let inverse = frame.rotation.conjugate();
        Self {
            origin: frame.to_local(placement.translation),
            x: inverse * placement.x_axis,
            y: inverse * placement.y_axis,
        }
    }

    #[inline]
    pub fn place(&self, point: DVec2) -> DVec3 {
        self.origin + self.x * point.x + self.y * point.y
    }

    pub fn normal(&self) -> DVec3 {
        self.x.cross(self.y)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub station: f64,
    pub profile: Arc<Profile>,
    pub plane: SectionPlane,
}

/// A curve that the points with one tag follow.
#[derive(Clone, Debug)]
pub(crate) struct Guide {
    pub id: u64,
    pub tag: Tag,
    pub path: GuidePath,
}

#[derive(Clone, Debug)]
pub(crate) enum GuidePath {
    /// Offsets from the sweep's own directrix, whose curve frame is the track.
    Beside(Arc<Track>, Arc<Offsets>),
    /// Any other curve. It is cut with the section plane.
    Apart(Arc<Track>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SweepKind {
    /// IfcSectionedSolidHorizontal or IfcSectionedSurface.
    Horizontal,
    /// IfcSectionedSpine: each section stays exactly where it is placed, also on a kink.
    Spine,
    /// Extrusions, revolutions, disks and the like.
    Plain,
}

/// Sections in order of station, carried by a moving frame.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    pub id: u64,
    pub kind: SweepKind,
    pub track: Arc<Track>,
    /// The curve of the file that the track follows, if there is one.
    pub directrix: Option<Arc<Directrix>>,
    pub sections: Vec<Section>,
    pub guides: Vec<Guide>,
    /// Closed profiles get caps.
    pub is_solid: bool,
    /// From the track's coordinates to the item's.
    pub position: DAffine3,
}

impl Sweep {
    /// The stations of the first and the last section.
    pub fn range(&self) -> [f64; 2] {
        [self.sections[0].station, self.sections[self.sections.len() - 1].station]
    }
}

/// A solid, or a surface where it is not closed.
#[derive(Clone, Debug)]
pub(crate) enum Solid {
    Sweep(Sweep),
    Faces(Faces),
    Brep(Brep),
    Boolean(Boolean<Solid>),
}
