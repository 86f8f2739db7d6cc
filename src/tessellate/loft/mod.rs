//! A sweep as legs: stretches over which corresponding 3D points move linearly in the moving frame.
//!
//! Offsets, skew, roll, guide curves and mitres all end up in those points, so one kernel serves every sweep.
//! Where two legs meet, both hold exactly the same points in the frame of the later one.

mod budget;
mod correspond;
mod distortion;
mod guides;
mod mitre;
mod orient;
mod sections;

use std::borrow::Cow;
use std::rc::Rc;

use glam::{DVec2, DVec3};

use crate::base::diagnostic::{Fault, Outcome};
use crate::base::limits::Meter;
use crate::geometry::curve::{Piece, Track};
use crate::geometry::profile::{Outline, OutlineLoop};
use crate::geometry::solid::{Sweep, SweepKind};

pub(crate) use budget::{Budget, Grid};
pub(crate) use mitre::{Kink, SHARPEST_MITRE};

/// How the points of a leg's two rings form loops.
#[derive(Debug, Default)]
pub(crate) struct Topology {
    pub loops: Vec<OutlineLoop>,
    /// Empty, or for each point whether a curve runs smoothly through it, at the start and at the end.
    pub is_smooth: Vec<[bool; 2]>,
}

/// The end of a leg where the frame jumps, in the frame that follows.
#[derive(Clone, Debug)]
pub(crate) struct Seam {
    pub ring: Vec<DVec3>,
    /// Each point less its velocity on arrival, for the normals.
    pub behind: Vec<DVec3>,
}

#[derive(Clone, Debug)]
pub(crate) struct Leg {
    pub start: f64,
    /// Equal to `start` for a step: a flat face between two rings.
    pub end: f64,
    pub from: Vec<DVec3>,
    pub to: Vec<DVec3>,
    pub topology: Rc<Topology>,
    pub seam: Option<Seam>,
    pub is_mitred: bool,
}

impl Leg {
    pub fn is_step(&self) -> bool {
        self.start == self.end
    }

    /// From 0 at the start to 1 at the end.
    pub fn share(&self, station: f64) -> f64 {
        (station - self.start) / (self.end - self.start)
    }

    fn ring_at(&self, station: f64) -> Vec<DVec3> {
        let share = self.share(station);
        self.from.iter().zip(&self.to).map(|(&a, &b)| a + (b - a) * share).collect()
    }

    /// Each point at a station, with its drift a metre.
    pub fn points_at(&self, station: f64) -> impl Iterator<Item = (DVec3, DVec3)> + '_ {
        let (share, rate) = (self.share(station), 1.0 / (self.end - self.start));
        self.from.iter().zip(&self.to).map(move |(&a, &b)| (a + (b - a) * share, (b - a) * rate))
    }

    /// Cuts off and returns the part before `station`, where it has the given ring.
    fn split_off_start(&mut self, station: f64, ring: Vec<DVec3>) -> Leg {
        let from = std::mem::replace(&mut self.from, ring.clone());
        let start = std::mem::replace(&mut self.start, station);
        Leg { start, end: station, from, to: ring, topology: self.topology.clone(), seam: None, is_mitred: false }
    }

    /// The pieces that carry the leg, each with its stations. A boundary within `snap` metres of an end is moved
    /// onto that end, so that rounded distances leave no slivers.
    pub fn stretches<'t>(
        &self,
        track: &'t Track,
        snap: f64,
    ) -> impl Iterator<Item = (Cow<'t, Piece>, f64, f64)> + use<'t> {
        let (start, end) = (self.start, self.end);
        let snap = snap.min((end - start) / 4.0);
        track.between(start + snap, end - snap).map(move |piece| {
            let from = if piece.start <= start + snap { start } else { piece.start };
            let to = if piece.end >= end - snap { end } else { piece.end };
            (piece, from, to)
        })
    }
}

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

fn radius_of(legs: &[Leg]) -> f64 {
    let points = legs.iter().flat_map(|leg| leg.from.iter().chain(&leg.to));
    points.map(|point| point.length_squared()).fold(0.0, f64::max).sqrt()
}

impl Loft {
    pub fn new(sweep: &Sweep, tolerance: f64, meter: &Meter, notes: &mut Vec<Fault>) -> Outcome<Self> {
        let budget = Budget::new(tolerance, sweep);
        let profiles = orient::oriented(sweep);
        let matches: Vec<_> = profiles
            .windows(2)
            .map(|pair| correspond::match_profiles(&pair[0], &pair[1], meter))
            .collect::<Outcome<_>>()?;
        notes.extend(correspond::unequal_counts(sweep, &matches));
        let (outlines, crossings) = sections::outlines(&profiles, &matches, budget.arcs, meter)?;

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
        let mut joiner = mitre::Joiner {
            track: &sweep.track,
            weld: budget.weld,
            radius: radius_of(&legs),
            meter,
            kinks: Vec::new(),
        };
        let mut legs = if sweep.kind == SweepKind::Spine { joiner.join_pinned(legs)? } else { joiner.join(legs)? };
        let is_ring = joiner.close_ring(&mut legs);
        let radius = if joiner.kinks.is_empty() { joiner.radius } else { radius_of(&legs) };
        Ok(Self { legs, outlines, crossings, kinks: joiner.kinks, is_ring, radius, budget })
    }
}
