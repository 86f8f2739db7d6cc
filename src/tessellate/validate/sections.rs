//! Sections that cross each other or share a plane.

use glam::{DAffine3, DVec3};

use crate::base::diagnostic::{Fault, fault};
use crate::geometry::bounds::{Bounds, first_overlap};
use crate::geometry::solid::Sweep;
use crate::tessellate::loft::Loft;

/// Planes within this many radians are parallel.
const PARALLEL: f64 = 1e-6;
/// Neighbours in sorted order that a plane is compared with.
const NEIGHBOURS: usize = 8;
/// Above this product of point counts, two sections' boxes overlapping is taken as no evidence either way.
const MOST_EDGE_PAIRS: usize = 1 << 22;
/// The same for all pairs of sections together.
const MOST_EDGE_PAIRS_IN_ALL: usize = 8 * MOST_EDGE_PAIRS;
/// Metres past a section at which its frame is looked up, so that one on a kink gets the frame after it.
const JUST_AFTER: f64 = 5e-7;
/// A direction that no plane of a real model is likely to share its angle with.
const ODD_DIRECTION: DVec3 = DVec3::new(0.31, 0.57, 0.76);
/// Metres of a plane's distance that a whole turn of its normal is worth in its sort key.
const LEAN_WEIGHT: f64 = 1e3;
/// Metres by which an edge must reach through a plane, since less is rounding.
const HAIR: f64 = 1e-6;

/// From each section's plane to the item's coordinates.
fn placements(sweep: &Sweep) -> Vec<DAffine3> {
    let placed = sweep.sections.iter().map(|section| {
        let plane = section.plane;
        let frame = sweep.track.piece_at(section.station + JUST_AFTER).frame(section.station);
        frame.affine() * DAffine3::from_cols(plane.x, plane.y, plane.normal(), plane.origin)
    });
    placed.collect()
}

/// Any two sections that lie in one plane.
pub(super) fn coplanar(sweep: &Sweep, tolerance: f64) -> Option<Fault> {
    let placements = placements(sweep);
    // Equal planes get equal keys, whichever way they face, and so end up side by side.
    let key = |index: &usize| {
        let place = &placements[*index];
        let lean = place.z_axis.dot(ODD_DIRECTION);
        lean.abs() * LEAN_WEIGHT + lean.signum() * place.z_axis.dot(place.translation - placements[0].translation)
    };
    let mut order: Vec<usize> = (0..placements.len()).collect();
    order.sort_by(|a, b| key(a).total_cmp(&key(b)));
    let pairs = (0..order.len()).flat_map(|at| order[at + 1..].iter().take(NEIGHBOURS).map(move |&other| (at, other)));
    pairs.map(|(at, other)| (order[at].min(other), order[at].max(other))).find_map(|(first, second)| {
        let a = &placements[first];
        let b = &placements[second];
        let apart = a.z_axis.dot(b.translation - a.translation).abs();
        (a.z_axis.cross(b.z_axis).length() < PARALLEL && apart < tolerance).then(|| {
            let one = first + 1;
            let other = second + 1;
            fault!(
                SectionsCoplanar,
                sweep.id,
                "sections {one} and {other} lie in one plane: {apart:.4} m apart, allowed is over {tolerance} m"
            )
            .at_station(sweep.sections[second].station)
        })
    })
}

/// Any two placed sections that pass through each other, however far apart along the spine.
pub(super) fn intersect(sweep: &Sweep, loft: &Loft) -> Option<Fault> {
    let placements = placements(sweep);
    let placed = |index: usize, point: glam::DVec2| placements[index].transform_point3(point.extend(0.0));
    // Two flat shapes in different planes meet only if an edge of one passes through the other.
    let pierces = |from: usize, into: usize| {
        let to_plane = placements[into].inverse();
        loft.outlines[from].edges().any(|edge| {
            let [a, b] = edge.map(|point| to_plane.transform_point3(placed(from, point)));
            let at = a.lerp(b, a.z / (a.z - b.z)).truncate();
            // Sections of one size meet edge on edge, so look a hair to either side too.
            let is_inside = || [HAIR, -HAIR].iter().any(|&hair| loft.outlines[into].contains(at + hair));
            a.z.min(b.z) < -HAIR && a.z.max(b.z) > HAIR && is_inside()
        })
    };
    let bounds = loft
        .outlines
        .iter()
        .enumerate()
        .map(|(i, outline)| Bounds::around(outline.points.iter().map(|&p| placed(i, p))));
    let mut allowed = MOST_EDGE_PAIRS_IN_ALL;
    first_overlap(bounds.collect(), |first, second| {
        let cost = loft.outlines[first].points.len() * loft.outlines[second].points.len();
        allowed = allowed.checked_sub(cost).filter(|_| cost <= MOST_EDGE_PAIRS)?;
        (pierces(first, second) || pierces(second, first)).then(|| {
            fault!(SectionsIntersect, sweep.id, "sections {} and {} pass through each other", first + 1, second + 1)
                .at_station(sweep.sections[second].station)
        })
    })
}
