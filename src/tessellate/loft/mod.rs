//! A sweep as legs: stretches over which corresponding 3D points move linearly in the moving frame.
//!
//! Offsets, skew, roll, guide curves and mitres all end up in those points, so one kernel serves every sweep.
//! Where two legs meet, both hold exactly the same points in the frame of the later one.

mod budget;
mod correspond;
mod course;
mod distortion;
mod guides;
mod joint;
mod leg;
mod mitre;
mod orient;
mod outlines;
mod recent;
mod sections;
mod shear;
mod tags;

use std::rc::Rc;

use glam::DVec2;

use crate::base::diagnostic::{Fault, Outcome};
use crate::base::limits::Meter;
use crate::geometry::profile::Outline;
use crate::geometry::solid::{Sweep, SweepKind};

pub(crate) use budget::{Budget, Grid};
pub(crate) use leg::Leg;
pub(crate) use mitre::Kink;
pub(crate) use shear::SHARPEST_MITRE;

pub(crate) struct Loft {
    pub legs: Vec<Leg>,
    /// Each section as points.
    pub outlines: Vec<Rc<Outline>>,
    /// Sections whose edges cross, and where.
    pub crossings: Vec<(usize, DVec2)>,
    pub kinks: Vec<Kink>,
    /// The last ring is the first, as in a whole revolution, so there are no caps.
    pub is_ring: bool,
    /// Metres from the directrix to the farthest point.
    pub radius: f64,
    pub budget: Budget,
}

/// Points move linearly along a leg, so the farthest is at one of its ends.
fn radius_of(legs: &[Leg]) -> f64 {
    let points = legs.iter().flat_map(|leg| leg.from.iter().chain(&leg.to));
    points.map(|point| point.length_squared()).fold(0.0, f64::max).sqrt()
}

impl Loft {
    pub fn new(sweep: &Sweep, tolerance: f64, meter: &Meter, notes: &mut Vec<Fault>) -> Outcome<Self> {
        let budget = Budget::new(tolerance, sweep);

        // Corners are matched before curves are divided, so that edges which correspond can get as many chords.
        let profiles = orient::oriented(sweep);
        let matches: Vec<_> = profiles
            .windows(2)
            .map(|pair| correspond::match_profiles(&pair[0], &pair[1], meter))
            .collect::<Outcome<_>>()?;
        notes.extend(correspond::unequal_counts(sweep, &matches));
        let outlines::Outlines { outlines, crossings } = outlines::outlines(&profiles, &matches, budget.arcs, meter)?;

        // One leg from each section to the next, or several where guide curves bend the paths of its points.
        let mut legs = Vec::with_capacity(matches.len());
        for (index, matched) in matches.iter().enumerate() {
            let ends = [index, index + 1].map(|i| sections::End {
                section: &sweep.sections[i],
                profile: &profiles[i],
                outline: &outlines[i],
            });
            let (leg, sources) = sections::leg(&ends, matched, meter)?;
            if sweep.guides.is_empty() || leg.is_step() {
                legs.push(leg);
            } else {
                legs.extend(guides::follow(sweep, leg, &guides::pulls(sweep, &ends, &sources), &budget, meter, notes)?);
            }
        }

        // So far the directrix has played no part. Where its frame jumps, the legs must be made to meet.
        let mut joiner = mitre::Joiner {
            track: &sweep.track,
            weld: budget.weld,
            radius: radius_of(&legs),
            meter,
            kinks: Vec::new(),
        };
        let round = if sweep.kind == SweepKind::Horizontal { joiner.join_round(&legs)? } else { None };
        let is_round = round.is_some();
        let mut legs = match round {
            Some(joined) => joined,
            None if sweep.kind == SweepKind::Spine => joiner.join_pinned(legs)?,
            None => joiner.join(legs)?,
        };
        let is_ring = is_round || joiner.close_ring(&mut legs);
        // A mitre carries points farther out.
        let radius = if joiner.kinks.is_empty() { joiner.radius } else { radius_of(&legs) };
        Ok(Self { legs, outlines, crossings, kinks: joiner.kinks, is_ring, radius, budget })
    }
}
