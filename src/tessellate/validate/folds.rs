//! Places where a point of the section moves backwards, so that neighbouring sections pass through each other.

use glam::DVec3;

use crate::base::diagnostic::{Fault, fault};
use crate::geometry::curve::Motion;
use crate::geometry::solid::Sweep;
use crate::tessellate::loft::{Leg, Loft};

/// An origin moves about a metre or more for each metre of station. Turning and drifting that stay below this many
/// metres a metre cannot undo that.
const HARMLESS_SPEED: f64 = 0.5;
/// Intervals between the stations that are tested on one piece.
const INTERVALS: u32 = 4;
/// Metres a metre. A point that goes back more slowly stands still, as on the axis of a revolution.
const STANDSTILL: f64 = 1e-5;

/// The first fold of each leg.
pub(super) fn folds(sweep: &Sweep, loft: &Loft) -> Vec<Fault> {
    loft.legs.iter().filter(|leg| !leg.is_step()).filter_map(|leg| first_fold(sweep, loft, leg)).collect()
}

fn first_fold(sweep: &Sweep, loft: &Loft, leg: &Leg) -> Option<Fault> {
    let fastest_drift = leg.points_at(leg.start).map(|(_, drift)| drift.length_squared()).fold(0.0, f64::max).sqrt();
    for (piece, from, to) in leg.stretches(&sweep.track, loft.budget.weld) {
        if piece.spin_bound() * loft.radius + fastest_drift < HARMLESS_SPEED {
            continue;
        }
        for station in (0..=INTERVALS).map(|i| from + (to - from) * f64::from(i) / f64::from(INTERVALS)) {
            if let Some(fault) = fold_at(sweep.id, leg, station, &piece.motion(station)) {
                return Some(fault.at_station(station));
            }
        }
    }
    None
}

fn fold_at(id: u64, leg: &Leg, station: f64, motion: &Motion) -> Option<Fault> {
    let travel = motion.velocity.normalize_or(DVec3::X);
    let advance = |&(point, drift): &(DVec3, DVec3)| motion.velocity_of(point, drift).dot(travel);
    let (point, drift) = leg.points_at(station).min_by(|a, b| advance(a).total_cmp(&advance(b)))?;
    let slowest = advance(&(point, drift));
    if slowest > -STANDSTILL {
        return None;
    }

    // If the point would go back even without its drift, the bend is the cause. Else it is a mitre or a skew.
    let length = leg.end - leg.start;
    let overlap = -slowest * length;
    Some(if advance(&(point, DVec3::ZERO)) < 0.0 {
        let to_centre = motion.spin.cross(travel);
        let reach = point.dot(to_centre.normalize_or_zero());
        let radius = motion.velocity.length() / to_centre.length();
        fault!(
            SectionsIntersect,
            id,
            "the section reaches {reach:.3} m into a bend, allowed is its radius, {radius:.3} m"
        )
    } else if leg.is_mitred {
        let needed = length + overlap;
        fault!(MitreTooSharp, id, "mitres need {needed:.3} m of a leg that is {length:.3} m long, and overlap")
    } else {
        fault!(SectionsIntersect, id, "a section reaches {overlap:.3} m behind the one before it, allowed is 0 m")
    })
}
