//! Cuts that leave a prism a prism. They are exact and quick, and their result is still a sweep for the GPU.

use std::sync::Arc;

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use super::accuracy::Accuracy;
use super::box_tree::BoxTree;
use super::prism_mesh::outline;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::boolean::HalfSpace;
use crate::geometry::bounds::Bounds;
use crate::geometry::prism::Prism;
use crate::geometry::profile::{Loop, Outline, Profile, Role};
use crate::geometry::solid::SectionPlane;

/// The most that a sloping end may stretch a curved profile. A sweep between unequal ends gives its chords 45% of the
/// tolerance, and the rim of the end must keep within the whole. It is a slope of 56°.
const MOST_STRETCH: f64 = 1.8;
/// Holes may take this share of the points that a profile may have. The plan's chords can be finer than ours.
const HOLE_POINTS_SHARE: f64 = 0.25;

/// What a plane does to a prism.
pub(super) enum Clip {
    /// The prism is on the side that stays, or the plane has moved one of its ends.
    Done,
    NothingLeft,
    /// The plane runs through an end, so that what stays is no prism.
    NoShortcut,
}

/// A prism that is being cut.
pub(super) struct Blank<'a> {
    pub prism: Prism,
    pub is_changed: bool,
    /// The profile as it was at first, within the distance of flush faces.
    outline: Outline,
    accuracy: Accuracy,
    meter: &'a Meter,
}

/// A loop that runs through the whole prism, in the coordinates of its profile.
struct Hole {
    bounds: Bounds,
    points: usize,
    from_tool: DAffine2,
}

impl<'a> Blank<'a> {
    /// `None` for a profile that is too intricate, or that crosses itself.
    pub fn new(prism: Prism, accuracy: Accuracy, meter: &'a Meter) -> Outcome<Option<Self>> {
        let outline = outline(&prism.profile, accuracy.flush, meter)?.map(|(outline, _)| outline);
        let outline = outline.filter(|outline| outline.crossing().is_none());
        Ok(outline.map(|outline| Self { prism, is_changed: false, outline, accuracy, meter }))
    }

    /// Keeps what lies within a half space that has no boundary.
    pub fn clip(&mut self, kept: &HalfSpace) -> Outcome<Clip> {
        self.meter.spend(self.outline.points.len())?;
        let flush = self.accuracy.flush;
        let heights =
            |end: SectionPlane| self.outline.points.iter().map(move |&point| kept.height_of(end.place(point)));
        let lowest = self.prism.ends.map(|end| heights(end).fold(f64::INFINITY, f64::min));
        let highest = self.prism.ends.map(|end| heights(end).fold(f64::NEG_INFINITY, f64::max));
        if highest.iter().all(|&height| height <= flush) {
            return Ok(Clip::Done);
        }
        if lowest.iter().all(|&height| height >= -flush) {
            return Ok(Clip::NothingLeft);
        }
        // One end must stay whole and the other go whole. The one that goes may touch the plane, as a mitre does, but
        // the plane must not be so steep that this moves the end outward by more than flush faces differ.
        let rise = kept.normal.dot(self.prism.direction);
        let goes = usize::from(rise > 0.0);
        if highest[1 - goes] > -flush || lowest[goes] < -flush * rise.abs() {
            return Ok(Clip::NoShortcut);
        }
        let slid = |vector: DVec3, height: f64| vector - self.prism.direction * (height / rise);
        let old = self.prism.ends[goes];
        let mut clipped = self.prism.clone();
        clipped.ends[goes] = SectionPlane {
            origin: slid(old.origin, kept.height_of(old.origin)),
            x: slid(old.x, kept.normal.dot(old.x)),
            y: slid(old.y, kept.normal.dot(old.y)),
        };
        if clipped.profile.has_bends() && clipped.stretch() > MOST_STRETCH {
            return Ok(Clip::NoShortcut);
        }
        self.prism = clipped;
        self.is_changed = true;
        Ok(Clip::Done)
    }

    /// Makes a void of each tool that runs right through the prism along its direction, clear of its edges and of the
    /// other voids. Tells for each tool whether it did. To be called once.
    pub fn drill(&mut self, tools: &[Option<Prism>]) -> Outcome<Vec<bool>> {
        let mut is_drilled = vec![false; tools.len()];
        // A void belongs to the outer loop before it, so with several it would have to find its own.
        if self.prism.profile.loops.iter().filter(|part| part.role == Role::Outer).count() != 1 {
            return Ok(is_drilled);
        }
        let mut holes = Vec::new();
        for (index, tool) in tools.iter().enumerate() {
            let Some(tool) = tool else { continue };
            holes.extend(self.hole(tool)?.map(|hole| (index, tool, hole)));
        }
        let tree = BoxTree::new(holes.iter().map(|(_, _, hole)| hole.bounds));
        let mut near = Vec::new();
        let mut spare_points = (HOLE_POINTS_SHARE * self.meter.limits.profile_points as f64) as usize;
        let mut voids = Vec::new();
        for (index, tool, hole) in &holes {
            tree.find(hole.bounds, &mut near);
            self.meter.spend(near.len())?;
            if hole.points <= spare_points && near.iter().all(|&other| !is_drilled[holes[other].0]) {
                let loops = Profile::clone(&tool.profile).transformed(hole.from_tool).loops;
                voids.extend(loops.into_iter().map(|part| Loop { role: Role::Void, tags: Vec::new(), ..part }));
                spare_points -= hole.points;
                is_drilled[*index] = true;
            }
        }
        if !voids.is_empty() {
            let loops = self.prism.profile.loops.iter().cloned().chain(voids).collect();
            self.prism.profile = Arc::new(Profile::new(self.prism.profile.id, loops, ""));
            self.is_changed = true;
        }
        Ok(is_drilled)
    }

    fn hole(&self, tool: &Prism) -> Outcome<Option<Hole>> {
        let Accuracy { tolerance, flush } = self.accuracy;
        let drift = tool.direction.cross(self.prism.direction).length() * tool.length();
        if drift > self.accuracy.resolution() || tool.profile.loops.len() != 1 {
            return Ok(None);
        }
        if tool.profile.has_bends() && self.prism.stretch() > MOST_STRETCH {
            return Ok(None);
        }
        let error = tolerance / tool.stretch();
        let Some((rim, _)) = outline(&tool.profile, error, self.meter)? else { return Ok(None) };
        if rim.crossing().is_some() || tool.profile.loops[0].is_flat() {
            return Ok(None);
        }

        // In these coordinates x and y are those of the prism's profile, and z is the distance from its start.
        let [start, end] = self.prism.ends;
        let to_local = DAffine3::from_cols(start.x, start.y, self.prism.direction, start.origin).inverse();
        let runs_through = |point: &DVec2| {
            let [one, other] = tool.ends.map(|plane| to_local.transform_point3(plane.place(*point)));
            let length = to_local.transform_point3(end.place(one.truncate())).z;
            one.z.min(other.z) <= flush && one.z.max(other.z) >= length - flush
        };
        if !rim.points.iter().all(runs_through) {
            return Ok(None);
        }
        let from_tool = DAffine2::from_cols(
            to_local.transform_vector3(tool.ends[0].x).truncate(),
            to_local.transform_vector3(tool.ends[0].y).truncate(),
            to_local.transform_point3(tool.ends[0].origin).truncate(),
        );
        // The curve may pass its chords by the tolerance, and the chords of a neighbour may come as much nearer.
        let corners = rim.points.iter().map(|&point| from_tool.transform_point2(point).extend(0.0));
        let bounds = Bounds::around(corners).grown(2.0 * tolerance + flush);
        self.meter.spend(self.outline.points.len())?;
        let is_clear = self.outline.contains(bounds.centre().truncate())
            && !self.outline.edges().any(|edge| touches(edge, bounds));
        Ok(is_clear.then_some(Hole { bounds, points: rim.points.len(), from_tool }))
    }
}

/// Whether an edge in the xy plane meets a box: neither an axis nor the edge's own line separates them.
fn touches([from, to]: [DVec2; 2], bounds: Bounds) -> bool {
    let across = (to - from).perp();
    let reach = across.abs().dot(bounds.size().truncate()) / 2.0;
    Bounds::around([from.extend(0.0), to.extend(0.0)]).overlaps(bounds)
        && across.dot(bounds.centre().truncate() - from).abs() <= reach
}
