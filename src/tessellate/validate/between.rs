//! Outlines that cross themselves, or turn inside out, on the way from one sound section to the next.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::base::diagnostic::{Fault, fault};
use crate::geometry::profile::{Outline, OutlineLoop, Role};
use crate::geometry::solid::Sweep;
use crate::tessellate::loft::{Leg, Loft};

/// Shares of a leg at which its outline is judged, where it follows guides or has an edge that swings round.
const SHARES: [f64; 4] = [0.5, 0.25, 0.75, 1.0];
/// An edge swings if it turns by more than the angle with this cosine (18°). Where none does, the distance of a point
/// from an edge is nearly a parabola along the leg, and the middle is enough.
const STEADY: f64 = 0.95;

/// The first such place in a sweep. Edges that pass each other by less than `depth` metres only touch.
pub(super) fn tangle(sweep: &Sweep, loft: &Loft, depth: f64) -> Option<Fault> {
    let is_guided = !sweep.guides.is_empty();
    // A section that crosses itself has been named, and takes its neighbourhood with it.
    if !loft.crossings.is_empty() || !is_guided && !sweep.is_solid {
        return None;
    }
    let mut outline = Outline::default();
    // Seen along the directrix, skew and mitres only stretch an outline, which makes no crossing and removes none.
    let changes = |leg: &&Leg| leg.from.iter().zip(&leg.to).any(|(from, to)| from.yz() != to.yz());
    for leg in loft.legs.iter().filter(|leg| !leg.is_step()).filter(changes) {
        outline.loops.clone_from(&leg.topology.loops);
        for &share in if is_guided || has_swinging_edge(leg) { &SHARES } else { &SHARES[..1] } {
            outline.points.clear();
            outline.points.extend(leg.from.iter().zip(&leg.to).map(|(from, to)| from.lerp(*to, share).yz()));
            let what = if let Some(at) = outline.crossing_by(depth) {
                format!("two edges cross {:.3} m to the left and {:.3} m up", at.x, at.y)
            } else if sweep.is_solid && outline.loops.iter().any(|part| is_inside_out(&outline, part, depth)) {
                "the outline is inside out".to_owned()
            } else {
                continue;
            };
            let cause = if is_guided { "follow their guide curves" } else { "move to the next section" };
            let fault = fault!(ProfileSelfIntersects, sweep.id, "between two sections, as the points {cause}, {what}");
            return Some(fault.at_station(leg.start + (leg.end - leg.start) * share));
        }
    }
    None
}

fn has_swinging_edge(leg: &Leg) -> bool {
    let edge = |ends: &[DVec3]| (ends[1] - ends[0]).yz();
    let swings =
        |(from, to): (DVec2, DVec2)| from.dot(to) < STEADY * (from.length_squared() * to.length_squared()).sqrt();
    leg.from.windows(2).map(edge).zip(leg.to.windows(2).map(edge)).any(swings)
}

/// Outer loops run anticlockwise and voids clockwise, unless one side has passed wholly through the other.
fn is_inside_out(outline: &Outline, part: &OutlineLoop, depth: f64) -> bool {
    let points = &outline.points[part.points.clone()];
    let twice_area: f64 = points.windows(2).map(|pair| (pair[0] - points[0]).perp_dot(pair[1] - points[0])).sum();
    let wrong_way = match part.role {
        Role::Outer => -twice_area,
        Role::Void => twice_area,
        Role::Open => 0.0,
    };
    // For a thin loop, twice its area over its perimeter is its thickness.
    wrong_way > 0.0 && wrong_way > depth * points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>()
}
