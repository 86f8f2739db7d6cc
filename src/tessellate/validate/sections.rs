//! Sections that cross each other or share a plane.

use glam::{DAffine3, DVec3};

use crate::base::diagnostic::{Fault, fault};
use crate::geometry::bounds::{Bounds, first_overlap};
use crate::geometry::solid::Sweep;
use crate::tessellate::loft::{Leg, Loft};

/// Planes within this many radians are parallel.
const PARALLEL: f64 = 1e-6;
/// Neighbours in sorted order that a plane is compared with.
const NEIGHBOURS: usize = 8;
/// Above this product of point counts, two sections' boxes overlapping is taken as no evidence either way.
const MOST_EDGE_PAIRS: usize = 1 << 22;

/// Places where a point of the section moves backwards, so that neighbouring sections pass through each other.
pub(super) fn folds(sweep: &Sweep, loft: &Loft) -> Vec<Fault> {
    loft.legs.iter().filter(|leg| !leg.is_step()).filter_map(|leg| fold(sweep, loft, leg)).collect()
}

fn fold(sweep: &Sweep, loft: &Loft, leg: &Leg) -> Option<Fault> {
    let fastest_drift = leg.points_at(leg.start).map(|(_, drift)| drift.length_squared()).fold(0.0, f64::max).sqrt();
    for (piece, from, to) in leg.stretches(&sweep.track, loft.budget.weld) {
        // An origin moves about a metre or more for each metre of station.
        if piece.spin_bound() * loft.radius + fastest_drift < 0.5 {
            continue;
        }
        for station in (0..=4).map(|i| from + (to - from) * f64::from(i) / 4.0) {
            let motion = piece.motion(station);
            let travel = motion.velocity.normalize_or(DVec3::X);
            let advance = |(point, drift): &(DVec3, DVec3)| motion.velocity_of(*point, *drift).dot(travel);
            let worst = leg.points_at(station).min_by(|a, b| advance(a).total_cmp(&advance(b)))?;
            if advance(&worst) > -1e-5 {
                continue;
            }
            let (length, overlap) = (leg.end - leg.start, -advance(&worst) * (leg.end - leg.start));
            let fault = if advance(&(worst.0, DVec3::ZERO)) < 0.0 {
                let bend = motion.spin.cross(travel);
                let (reach, radius) = (worst.0.dot(bend.normalize_or_zero()), motion.velocity.length() / bend.length());
                fault!(
                    SectionsIntersect,
                    sweep.id,
                    "the section reaches {reach:.3} m into a bend, allowed is its radius, {radius:.3} m"
                )
            } else if leg.is_mitred {
                let needed = length + overlap;
                fault!(
                    MitreTooSharp,
                    sweep.id,
                    "mitres need {needed:.3} m of a leg that is {length:.3} m long, and overlap"
                )
            } else {
                fault!(
                    SectionsIntersect,
                    sweep.id,
                    "a section reaches {overlap:.3} m behind the one before it, allowed is 0 m"
                )
            };
            return Some(fault.at_station(station));
        }
    }
    None
}

/// From each section's plane to the item's coordinates.
fn placements(sweep: &Sweep) -> Vec<DAffine3> {
    let placed = sweep.sections.iter().map(|section| {
        let (plane, frame) = (section.plane, sweep.track.piece_at(section.station + 5e-7).frame(section.station));
        frame.affine() * DAffine3::from_cols(plane.x, plane.y, plane.normal(), plane.origin)
    });
    placed.collect()
}

pub(super) fn coplanar(sweep: &Sweep, tolerance: f64) -> Option<Fault> {
    let placements = placements(sweep);
    // Equal planes get equal keys, whichever way they face, and so end up side by side.
    let key = |index: &usize| {
        let place = &placements[*index];
        let lean = place.z_axis.dot(DVec3::new(0.31, 0.57, 0.76));
        lean.abs() * 1e3 + lean.signum() * place.z_axis.dot(place.translation - placements[0].translation)
    };
    let mut order: Vec<usize> = (0..placements.len()).collect();
    order.sort_by(|a, b| key(a).total_cmp(&key(b)));
    let pairs = (0..order.len()).flat_map(|at| order[at + 1..].iter().take(NEIGHBOURS).map(move |&other| (at, other)));
    pairs.map(|(at, other)| (order[at].min(other), order[at].max(other))).find_map(|(first, second)| {
        let (a, b) = (&placements[first], &placements[second]);
        let apart = a.z_axis.dot(b.translation - a.translation).abs();
        (a.z_axis.cross(b.z_axis).length() < PARALLEL && apart < tolerance).then(|| {
            let (one, other) = (first + 1, second + 1);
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
    let pierces = |from: usize, into: usize| {
        let to_plane = placements[into].inverse();
        loft.outlines[from].edges().any(|edge| {
            let [a, b] = edge.map(|point| to_plane.transform_point3(placed(from, point)));
            let at = a.lerp(b, a.z / (a.z - b.z)).truncate();
            // Sections of one size meet edge on edge, so look a hair to either side too.
            let is_inside = || {
                [[1e-6, 1e-6], [-1e-6, -1e-6]]
                    .iter()
                    .any(|&hair| loft.outlines[into].contains(at + glam::DVec2::from(hair)))
            };
            a.z.min(b.z) < -1e-6 && a.z.max(b.z) > 1e-6 && is_inside()
        })
    };
    let bounds = loft
        .outlines
        .iter()
        .enumerate()
        .map(|(i, outline)| Bounds::around(outline.points.iter().map(|&p| placed(i, p))));
    let mut allowed = 8 * MOST_EDGE_PAIRS;
    first_overlap(bounds.collect(), |first, second| {
        let cost = loft.outlines[first].points.len() * loft.outlines[second].points.len();
        allowed = allowed.checked_sub(cost).filter(|_| cost <= MOST_EDGE_PAIRS)?;
        (pierces(first, second) || pierces(second, first)).then(|| {
            fault!(SectionsIntersect, sweep.id, "sections {} and {} pass through each other", first + 1, second + 1)
                .at_station(sweep.sections[second].station)
        })
    })
}
