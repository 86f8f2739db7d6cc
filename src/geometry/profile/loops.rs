//! A profile's exact loops.

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use crate::geometry::curve::{Curve, Segment, Tag};

/// Ends that are closer than this, in metres, meet. It is a fifth of the finest tolerance.
pub(super) const JOINED: f64 = 2e-5;
/// An area below this, in m², is none, and has no winding.
const NO_AREA: f64 = 1e-12;
/// Chords that stand for a curved edge when only the sign of the area matters.
const ROUGH_CHORDS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Outer,
    Void,
    Open,
}

/// Edge i runs from corner i to the next. A closed loop does not repeat its first corner.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub role: Role,
    pub corners: Vec<DVec2>,
    /// Empty, or for each edge its curve if it is not straight.
    pub bends: Vec<Option<Segment>>,
    /// Empty, or one for each corner.
    pub tags: Vec<Option<Tag>>,
    /// Whether it runs against the order in the file.
    pub is_reversed: bool,
    /// Whether radii were made smaller than the file has them, so as to fit their sides.
    pub is_eased: bool,
}

impl Loop {
    pub fn polygon(role: Role, corners: Vec<DVec2>) -> Self {
        Self { role, corners, bends: Vec::new(), tags: Vec::new(), is_reversed: false, is_eased: false }
    }

    /// Follows a curve in the xy plane, and bridges its gaps with lines.
    pub fn along(curve: &Curve, role: Role) -> Self {
        let mut made = Self::polygon(role, Vec::with_capacity(curve.segments.len() + 1));
        let has_bends = curve.segments.iter().any(|(segment, _)| matches!(segment, Segment::Curved(_)));
        let tag = |index: usize| curve.tags.get(index).cloned();
        for (index, (segment, _)) in curve.segments.iter().enumerate() {
            made.corners.push(segment.start().truncate());
            made.tags.extend(tag(index));
            if has_bends {
                made.bends.push(matches!(segment, Segment::Curved(_)).then(|| segment.clone()));
            }
            let end = segment.end().truncate();
            let next = curve.segments.get(index + 1);
            let following = next.map_or(made.corners[0], |(next, _)| next.start().truncate());
            // A segment's end is a corner of its own only before a gap, or as the last of an open loop.
            if end.distance_squared(following) > JOINED * JOINED || next.is_none() && role == Role::Open {
                made.corners.push(end);
                made.tags.extend(tag(index + 1).map(|tag| tag.filter(|_| next.is_none())));
                made.bends.extend(has_bends.then_some(None));
            }
        }
        made.bends.truncate(made.edge_count());
        made
    }

    /// Whether another loop has the same corners and curves, to the bit.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        let has_same_edge = |edge: usize| match (self.bend(edge), other.bend(edge)) {
            (Some(ours), Some(theirs)) => ours.is_same(theirs),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        self.role == other.role
            && bytemuck::cast_slice::<_, u64>(&self.corners) == bytemuck::cast_slice::<_, u64>(&other.corners)
            && (0..self.edge_count()).all(has_same_edge)
    }

    pub fn is_closed(&self) -> bool {
        self.role != Role::Open
    }

    pub fn edge_count(&self) -> usize {
        self.corners.len().saturating_sub(usize::from(!self.is_closed()))
    }

    pub fn bend(&self, edge: usize) -> Option<&Segment> {
        self.bends.get(edge)?.as_ref()
    }

    /// Positive when anticlockwise. Curves count roughly: this is for the winding, not for quantities.
    pub fn signed_area(&self) -> f64 {
        // The shoelace formula, about the first corner so that the closing edge adds nothing.
        let origin = self.corners[0];
        let mut twice = 0.0;
        let mut last = DVec2::ZERO;
        let mut visit = |point: DVec2| {
            twice += last.perp_dot(point - origin);
            last = point - origin;
        };
        for (edge, &corner) in self.corners.iter().enumerate() {
            visit(corner);
            if let Some(bend) = self.bend(edge) {
                (1..ROUGH_CHORDS).for_each(|i| visit(bend.at(f64::from(i) / f64::from(ROUGH_CHORDS)).0.truncate()));
            }
        }
        twice / 2.0
    }

    /// Whether the loop is closed but encloses nothing: a line or a point.
    pub fn is_flat(&self) -> bool {
        // Corners that span an area settle it for a curved loop, without a point of its curves.
        let spans_area = || {
            let from_first = |corner: DVec2| corner - self.corners[0];
            self.corners.windows(2).map(|pair| from_first(pair[0]).perp_dot(from_first(pair[1]))).sum::<f64>().abs()
                > 2.0 * NO_AREA
        };
        self.is_closed() && !spans_area() && self.signed_area().abs() < NO_AREA
    }

    /// Runs the other way. A closed loop keeps its first corner.
    pub fn reverse(&mut self) {
        let first = usize::from(self.is_closed());
        self.corners[first..].reverse();
        if !self.tags.is_empty() {
            self.tags[first..].reverse();
        }
        self.bends.reverse();
        self.bends.iter_mut().flatten().for_each(|bend| *bend = bend.between(1.0, 0.0));
        self.is_reversed = !self.is_reversed;
    }
}

/// Loops with each outer one anticlockwise and followed by its voids, which run clockwise.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub id: u64,
    pub loops: Vec<Loop>,
    /// The parameterised shape whose named corners these are; empty for corners that the file lists.
    pub family: &'static str,
}

impl Profile {
    pub fn new(id: u64, mut loops: Vec<Loop>, family: &'static str) -> Self {
        for part in loops.iter_mut().filter(|part| part.is_closed()) {
            if part.signed_area() * if part.role == Role::Outer { 1.0 } else { -1.0 } < -NO_AREA {
                part.reverse();
            }
        }
        Self { id, loops, family }
    }

    pub fn transformed(mut self, by: DAffine2) -> Self {
        let x = by.matrix2.x_axis.extend(0.0);
        let y = by.matrix2.y_axis.extend(0.0);
        let lifted = DAffine3::from_cols(x, y, DVec3::Z, by.translation.extend(0.0));
        for part in &mut self.loops {
            part.corners.iter_mut().for_each(|corner| *corner = by.transform_point2(*corner));
            part.bends.iter_mut().flatten().for_each(|bend| *bend = bend.transformed(&lifted));
        }
        // A mirror reverses every winding.
        if by.matrix2.determinant() > 0.0 { self } else { Self::new(self.id, self.loops, self.family) }
    }

    pub fn corner_count(&self) -> usize {
        self.loops.iter().map(|part| part.corners.len()).sum()
    }

    pub fn has_bends(&self) -> bool {
        self.loops.iter().any(|part| !part.bends.is_empty())
    }

    /// The middle of its box.
    pub fn middle(&self) -> DVec2 {
        let (low, high) = self.rough_box();
        (low + high) / 2.0
    }

    /// The shorter side of its box.
    pub fn thickness(&self) -> f64 {
        let (low, high) = self.rough_box();
        (high - low).min_element()
    }

    /// The low and the high corner of the box around the corners and the curves' midpoints.
    fn rough_box(&self) -> (DVec2, DVec2) {
        let points = self.loops.iter().flat_map(|part| {
            part.corners.iter().copied().chain(part.bends.iter().flatten().map(|bend| bend.at(0.5).0.truncate()))
        });
        points.fold((DVec2::MAX, DVec2::MIN), |(low, high), p| (low.min(p), high.max(p)))
    }
}
