//! Moves the flush faces of a tool clear of the host's, so that no skin is left between them.
//!
//! Faces that a designer meant to be one are a few roundings apart once they are turned, and the chords of curved ones
//! are much farther apart. An exact boolean keeps whatever lies between: a skin over a hole, or a crack in a union.
//! Only the faces that would leave one are moved, and only as far as it takes. Each ends up where it leaves no trace,
//! so the result keeps its size.

use glam::DVec3;

use super::accuracy::{Accuracy, Fineness, Need};
use super::box_tree::BoxTree;
use super::facet::Facet;
use super::mesh::{Mesh, Triangle, normal_of};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::boolean::Operator;
use crate::geometry::bounds::Bounds;

/// Radians by which flush faces may differ, beyond the turn of their chords.
const PARALLEL: f64 = 0.02;
/// The cosine of the angle (35°) within which facets at a point move as one surface. No chord turns that far.
const ONE_SURFACE: f64 = 0.82;
/// Rounds of projection that find the move of a point. Square faces need one, and faces 35° apart gain 18% in each.
const ROUNDS: usize = 24;
/// The most that a point moves, as a multiple of its faces' shift. Only the tip of a spike would go farther.
const FARTHEST_MOVE: f64 = 6.0;
/// Work charged for clipping one triangle to another, in proportion to its time.
const STEPS_AN_OVERLAP: usize = 8;

pub(super) struct Flush<'a> {
    pub operator: Operator,
    pub accuracy: Accuracy,
    pub facets: &'a [Facet],
    pub meter: &'a Meter,
}

/// A triangle that has an area.
struct Patch<'a> {
    corners: [DVec3; 3],
    normal: DVec3,
    facet: &'a Facet,
}

impl<'a> Flush<'a> {
    /// Charges one step for each pair of triangles whose boxes overlap, which also bounds the boolean that follows.
    pub fn clear(&self, host: &Mesh, tool: &mut Mesh, fineness: &mut Fineness) -> Outcome<()> {
        let tool_patches: Vec<Option<Patch<'_>>> = tool.triangles.iter().map(|it| self.patch(tool, it)).collect();
        let slack_of = |triangle: &Triangle| self.facets[triangle.side.facet()].slack;
        let reaches = tool.boxes().zip(&tool.triangles).map(|(bounds, triangle)| bounds.grown(slack_of(triangle)));
        let tree = BoxTree::new(reaches);

        // Metres that each facet of the tool must move. A flat face moves whole, and so stays flat.
        let mut shifts = rustc_hash::FxHashMap::<usize, f64>::default();
        let mut near = Vec::new();
        for triangle in &host.triangles {
            let reach = self.accuracy.weld() + slack_of(triangle);
            tree.find(Bounds::around(host.corners(triangle)).grown(reach), &mut near);
            if near.is_empty() {
                continue;
            }
            self.meter.spend(near.len())?;
            let Some(of_host) = self.patch(host, triangle) else { continue };
            for &index in &near {
                let Some(of_tool) = &tool_patches[index] else { continue };
                if !self.may_leave_skin(&of_host, of_tool) {
                    continue;
                }
                self.meter.spend(STEPS_AN_OVERLAP)?;
                let Some(needed) = self.needed_shift(&of_host, of_tool) else { continue };
                if needed > self.accuracy.longest_shift() {
                    for facet in [of_host.facet, of_tool.facet] {
                        fineness.refine(facet.operand, facet.slack, Need::Flush);
                    }
                }
                let shift = shifts.entry(tool.triangles[index].side.facet()).or_default();
                *shift = shift.max(needed);
            }
        }
        if !shifts.is_empty() {
            let shift_of = |triangle: &Triangle| shifts.get(&triangle.side.facet()).copied().unwrap_or(0.0);
            self.move_points(tool, &tool_patches, shift_of);
        }
        Ok(())
    }

    fn patch(&self, mesh: &Mesh, triangle: &Triangle) -> Option<Patch<'a>> {
        let corners = mesh.corners(triangle);
        Some(Patch { corners, normal: normal_of(corners)?, facet: &self.facets[triangle.side.facet()] })
    }

    /// The way that the tool's flush faces move: 1 along their normals, which enlarges the tool, or -1 against them.
    fn growth(&self) -> f64 {
        if self.operator == Operator::Intersection { -1.0 } else { 1.0 }
    }

    /// A difference leaves a skin where the tool is inside the host and both face one way: 1. A union leaves a crack,
    /// and an intersection a sheet, where they touch from outside and so face each other: -1.
    fn facing(&self) -> f64 {
        if self.operator == Operator::Difference { 1.0 } else { -1.0 }
    }

    /// Metres that two triangles may be apart if their exact surfaces are flush.
    fn widest_gap(&self, host: &Patch<'_>, tool: &Patch<'_>) -> f64 {
        self.accuracy.flush + self.accuracy.resolution() + host.facet.slack + tool.facet.slack
    }

    /// A quick test that most pairs fail: the two are parallel, and the tool's triangle comes near the host's plane.
    fn may_leave_skin(&self, host: &Patch<'_>, tool: &Patch<'_>) -> bool {
        let gaps = tool.corners.map(|corner| host.normal.dot(corner - host.corners[0]));
        let widest = self.widest_gap(host, tool);
        if gaps.iter().all(|&gap| gap > widest) || gaps.iter().all(|&gap| gap < -widest) {
            return false;
        }
        let parallel = PARALLEL + host.facet.turn() + tool.facet.turn();
        host.normal.distance(tool.normal * self.facing()) <= parallel.min(1.0)
    }

    /// Metres that a triangle of the tool must move to be clear of a parallel one of the host. `None` if it is clear
    /// already, or if the two are not flush.
    fn needed_shift(&self, host: &Patch<'_>, tool: &Patch<'_>) -> Option<f64> {
        // Both are flat, so the gap between them is largest and least at corners of their overlap.
        let flush = self.widest_gap(host, tool);
        let way = self.facing() * self.growth();
        let mut least_lead = f64::INFINITY;
        for corner in overlap(host, tool) {
            let gap = host.normal.dot(corner - host.corners[0]);
            if gap.abs() > flush {
                return None;
            }
            least_lead = least_lead.min(gap * way);
        }
        let lacking = self.accuracy.clearance() - least_lead;
        (lacking > 0.0).then(|| lacking / host.normal.dot(tool.normal).abs())
    }

    fn move_points(&self, tool: &mut Mesh, patches: &[Option<Patch<'_>>], shift_of: impl Fn(&Triangle) -> f64) {
        let mut demands: Vec<(u32, Demand)> = Vec::with_capacity(3 * patches.len());
        for (triangle, patch) in tool.triangles.iter().zip(patches) {
            let Some(patch) = patch else { continue };
            let demand = Demand { way: patch.normal * self.growth(), shift: shift_of(triangle) };
            demands.extend(triangle.corners.map(|corner| (corner, demand)));
        }
        demands.sort_by_key(|(point, _)| *point);
        for of_point in demands.chunk_by(|a, b| a.0 == b.0) {
            let point = of_point[0].0 as usize;
            tool.points[point] += meeting(of_point.iter().map(|(_, demand)| *demand));
        }
    }
}

/// What one triangle asks of a corner: to move at least `shift` metres along `way`, or at zero to stay in its plane.
#[derive(Clone, Copy)]
struct Demand {
    way: DVec3,
    shift: f64,
}

/// A short move that meets the demands on a point, found by projecting it onto each in turn.
fn meeting(demands: impl Iterator<Item = Demand>) -> DVec3 {
    let (moving, mut staying): (Vec<Demand>, Vec<Demand>) = demands.partition(|demand| demand.shift > 0.0);
    if moving.is_empty() {
        return DVec3::ZERO;
    }
    // The next chord of a curved face tilts to follow: holding it would throw the point far along the surface.
    staying.retain(|stays| moving.iter().all(|moves| moves.way.dot(stays.way).abs() < ONE_SURFACE));
    let mut moved = DVec3::ZERO;
    for _ in 0..ROUNDS {
        for stays in &staying {
            moved -= stays.way * stays.way.dot(moved);
        }
        // These come last, so that they win where not all can be met.
        for moves in &moving {
            moved += moves.way * (moves.shift - moves.way.dot(moved)).max(0.0);
        }
    }
    let largest_shift = moving.iter().map(|moves| moves.shift).fold(0.0, f64::max);
    moved.clamp_length_max(FARTHEST_MOVE * largest_shift)
}

/// The corners of the part of the tool's triangle that lies over the host's.
fn overlap(host: &Patch<'_>, tool: &Patch<'_>) -> Vec<DVec3> {
    let mut polygon = tool.corners.to_vec();
    for edge in 0..3 {
        let start = host.corners[edge];
        let inward = host.normal.cross(host.corners[(edge + 1) % 3] - start);
        let mut inside = Vec::with_capacity(polygon.len() + 1);
        for (index, &from) in polygon.iter().enumerate() {
            let to = polygon[(index + 1) % polygon.len()];
            let [from_depth, to_depth] = [from, to].map(|point| inward.dot(point - start));
            if from_depth > 0.0 {
                inside.push(from);
            }
            if (from_depth > 0.0) != (to_depth > 0.0) {
                inside.push(from.lerp(to, from_depth / (from_depth - to_depth)));
            }
        }
        polygon = inside;
    }
    polygon
}
