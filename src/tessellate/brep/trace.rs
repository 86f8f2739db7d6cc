//! The boundary of a face in the parameters of its surface.
//!
//! It is kept as separate links, not as loops. A loop round a cylinder does not close in the parameters, and one through
//! a pole jumps there; a link never has to.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::network::Network;
use crate::base::diagnostic::Outcome;
use crate::geometry::brep::EdgeUse;
use crate::geometry::surface::Surface;

/// Work charged for each link, each time that a boundary is traced.
const STEPS_A_LINK: usize = 2;

/// One chord of the boundary, in the direction of its loop.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    /// In the surface's parameters. On a closed surface they lie the short way from each other.
    pub ends: [DVec2; 2],
    /// Indices into [`Network::points`].
    pub points: [u32; 2],
    pub chain: usize,
    /// Where its ends are on that chain.
    pub places: [f64; 2],
}

impl Link {
    pub fn place_at(&self, share: f64) -> f64 {
        self.places[0] + (self.places[1] - self.places[0]) * share
    }
}

/// The turn of a closed surface in which links are given, and the lines that they are snapped to.
#[derive(Clone, Debug, Default)]
pub(super) struct Window {
    /// For a parameter with a period, the value at which the window starts.
    pub start: DVec2,
    /// For each parameter, in order, the values at which no triangle may cross: cuts and creases.
    pub lines: [Vec<f64>; 2],
}

/// Where a point of an edge lies on the surface.
#[derive(Clone, Copy)]
struct Spot {
    uv: DVec2,
    /// Metres for each unit of u and of v.
    speeds: DVec2,
    /// On a pole, the parameter that has no value there.
    free: Option<usize>,
}

pub(super) struct Tracer<'a> {
    pub surface: &'a Surface,
    /// The chains that part the face from what is not the face.
    pub chains: Vec<EdgeUse>,
    spots: FxHashMap<u32, Spot>,
    /// The most metres by which a point of an edge has missed the surface.
    pub miss: f64,
}

impl<'a> Tracer<'a> {
    pub fn new(surface: &'a Surface, chains: Vec<EdgeUse>) -> Self {
        Self { surface, chains, spots: FxHashMap::default(), miss: 0.0 }
    }

    /// How many points the boundary has. It changes whenever the boundary does.
    pub fn size(&self, network: &Network<'_>) -> usize {
        self.chains.iter().map(|used| network.chains[used.edge].points.len()).sum()
    }

    pub fn links(&mut self, window: &Window, network: &Network<'_>) -> Outcome<Vec<Link>> {
        let mut links = Vec::with_capacity(self.size(network));
        let mut hint = None;
        for used in self.chains.clone() {
            let chain = &network.chains[used.edge];
            network.meter.spend(STEPS_A_LINK * chain.points.len())?;
            let mut last = None;
            for (&point, &place) in chain.points.iter().zip(&chain.places) {
                let spot = self.spot(point, hint, network);
                hint = spot.free.is_none().then_some(spot.uv);
                let here = (self.snapped(spot, window, network.allowance.snap), point, place);
                if let Some(before) = last.replace(here) {
                    let [from, to] = if used.is_forward { [before, here] } else { [here, before] };
                    let ends = self.joined([from.0, to.0], window);
                    links.push(Link { ends, points: [from.1, to.1], chain: used.edge, places: [from.2, to.2] });
                }
            }
        }
        Ok(links)
    }

    fn spot(&mut self, index: u32, hint: Option<DVec2>, network: &Network<'_>) -> Spot {
        if let Some(&known) = self.spots.get(&index) {
            return known;
        }
        let point = network.point(index);
        let spot = self.pole_at(point, network.allowance.snap).unwrap_or_else(|| {
            let uv = self.surface.nearest(point, hint, network.meter);
            let there = self.surface.at(uv);
            self.miss = self.miss.max(there.point.distance(point));
            Spot { uv, speeds: there.slopes.map(DVec3::length).into(), free: None }
        });
        self.spots.insert(index, spot);
        spot
    }

    fn pole_at(&self, point: DVec3, snap: f64) -> Option<Spot> {
        self.surface.extents.iter().enumerate().find_map(|(axis, extent)| {
            let side = extent.poles.iter().position(|pole| pole.is_some_and(|pole| pole.distance(point) <= snap))?;
            let mut uv = DVec2::splat(self.surface.extents[1 - axis].range()[0]);
            uv[axis] = extent.range()[side];
            Some(Spot { uv, speeds: DVec2::ZERO, free: Some(1 - axis) })
        })
    }

    /// The same point within the window, and exactly on a line if it is within `snap` metres of one.
    fn snapped(&self, mut spot: Spot, window: &Window, snap: f64) -> Spot {
        for (axis, lines) in window.lines.iter().enumerate() {
            let start = window.start[axis];
            let period = self.surface.extents[axis].period;
            if let Some(period) = period {
                spot.uv[axis] = start + (spot.uv[axis] - start).rem_euclid(period);
            }
            let next = lines.partition_point(|&line| line < spot.uv[axis]);
            let neighbours = &lines[next.saturating_sub(1)..lines.len().min(next + 1)];
            let apart = |line: f64| (line - spot.uv[axis]).abs();
            let Some(&line) = neighbours.iter().min_by(|&&a, &&b| apart(a).total_cmp(&apart(b))) else { continue };
            let mut moved = spot.uv;
            moved[axis] = line;
            // The speed is only a quick test: a parameter may be at rest just here.
            let is_near = spot.free.is_none()
                && apart(line) * spot.speeds[axis] <= snap
                && self.surface.at(moved).point.distance(self.surface.at(spot.uv).point) <= snap;
            if is_near {
                spot.uv[axis] = if period.is_some_and(|period| line == start + period) { start } else { line };
            }
        }
        spot
    }

    /// The ends of the link between two spots, with its middle in the window.
    fn joined(&self, spots: [Spot; 2], window: &Window) -> [DVec2; 2] {
        let mut ends = spots.map(|spot| spot.uv);
        // A link meets a pole along the meridian of its other end.
        for (side, spot) in spots.iter().enumerate() {
            if let Some(axis) = spot.free {
                ends[side][axis] = ends[1 - side][axis];
            }
        }
        for (axis, extent) in self.surface.extents.iter().enumerate() {
            let Some(period) = extent.period else { continue };
            // Whole periods are added once, to values that are in the window, so those on a line stay exactly on it.
            let turns = ((ends[0][axis] - ends[1][axis]) / period).round();
            let middle = (ends[0][axis] + ends[1][axis] + turns * period) / 2.0;
            let back = ((middle - window.start[axis]) / period).floor();
            ends[0][axis] -= back * period;
            ends[1][axis] += (turns - back) * period;
        }
        ends
    }
}
