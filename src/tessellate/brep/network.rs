//! The edges of a B-rep as chains of points, which all their faces share.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::allowance::{Allowance, Worst};
use super::chords::{STEPS_A_POINT, divide};
use super::sew::{Vertices, place_near};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::brep::{Brep, Edge, EdgeUse};

/// Shares of an edge that must lie on another between the same vertices for the two to be one.
const PROBES: [f64; 2] = [0.37, 0.71];
/// Work charged for comparing two such edges, besides one step for each chord.
const STEPS_TO_COMPARE: usize = 40;
/// Points of a chain that are moved up in one step of work, to make room for another.
const MOVES_A_STEP: usize = 64;

/// One edge, divided.
pub(super) struct Chain {
    pub edge: Edge,
    /// Rising, from the edge's start to its end.
    pub places: Vec<f64>,
    /// The point at each place, as an index into [`Network::points`].
    pub points: Vec<u32>,
}

pub(super) struct Network<'a> {
    pub points: Vec<DVec3>,
    pub chains: Vec<Chain>,
    /// For each edge of the B-rep, the chain that stands for it; `None` if it has no length.
    of_edge: Vec<Option<EdgeUse>>,
    /// The chains between each two vertices, the lower first.
    between: FxHashMap<[u32; 2], Vec<usize>>,
    vertices: Vertices,
    /// Between a curve and its vertex, or between two edges of a loop.
    pub worst_gap: Worst,
    pub allowance: Allowance,
    pub meter: &'a Meter,
}

impl<'a> Network<'a> {
    pub fn new(brep: &Brep, allowance: Allowance, meter: &'a Meter) -> Outcome<Self> {
        let mut allowances = vec![allowance; brep.edges.len()];
        for face in brep.faces.iter().filter(|face| face.surface.as_ref().is_some_and(|on| !on.form.is_ruled())) {
            for used in face.loops.iter().flatten() {
                allowances[used.edge] = allowance.halved();
            }
        }
        let mut network = Self {
            points: Vec::new(),
            chains: Vec::with_capacity(brep.edges.len()),
            of_edge: Vec::with_capacity(brep.edges.len()),
            between: FxHashMap::default(),
            vertices: Vertices::new(allowance.join),
            worst_gap: Worst::default(),
            allowance,
            meter,
        };
        for (edge, own) in brep.edges.iter().zip(allowances) {
            let chain = network.add(edge, own)?;
            network.of_edge.push(chain);
        }
        Ok(network)
    }

    pub fn point(&self, index: u32) -> DVec3 {
        self.points[index as usize]
    }

    pub fn add_point(&mut self, point: DVec3) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// The chain for an edge: one that is there already, a new one, or none for an edge that stays in a point.
    fn add(&mut self, edge: &Edge, allowance: Allowance) -> Outcome<Option<EdgeUse>> {
        let places = divide(edge, allowance, self.meter)?;
        let last_place = edge.segments.len() as f64;
        let gap = edge.at(0.0).0.distance(edge.ends[0]).max(edge.at(last_place).0.distance(edge.ends[1]));
        self.worst_gap.raise(gap, edge.id);

        let [first, last] = edge.ends.map(|end| self.vertices.index(end, &mut self.points));
        let key = [first.min(last), first.max(last)];
        let rivals = self.between.get(&key).cloned().unwrap_or_default();
        for &rival in &rivals {
            self.meter.spend(STEPS_TO_COMPARE + self.chains[rival].places.len())?;
            if let Some(is_forward) = self.sense_along(edge, &self.chains[rival]) {
                return Ok(Some(EdgeUse { edge: rival, is_forward }));
            }
        }

        let mut chain = Chain { edge: edge.clone(), places: vec![0.0], points: vec![first] };
        for &place in &places[1..places.len() - 1] {
            let point = edge.at(place).0;
            let repeats = |index: u32| self.point(index).distance(point) <= allowance.join;
            if !repeats(chain.points[chain.points.len() - 1]) && !repeats(last) {
                chain.places.push(place);
                chain.points.push(self.add_point(point));
            }
        }
        if first == last && chain.points.len() == 1 {
            return Ok(None);
        }
        chain.places.push(last_place);
        chain.points.push(last);
        let index = self.chains.len();
        self.chains.push(chain);
        self.between.entry(key).or_default().push(index);

        // Two edges that became the same single chord would flatten the face between them.
        for other in rivals.first().into_iter().flat_map(|&rival| [rival, index]) {
            let chain = &self.chains[other];
            if chain.points.len() == 2 && !chain.edge.is_polyline() {
                self.split(other, chain.places[1] / 2.0)?;
            }
        }
        Ok(Some(EdgeUse { edge: index, is_forward: true }))
    }

    /// If an edge runs along a chain, whether it does so in the chain's direction.
    fn sense_along(&self, edge: &Edge, chain: &Chain) -> Option<bool> {
        let Allowance { stray, join, .. } = self.allowance;
        let [first, second] = PROBES.map(|share| {
            let (point, slope) = edge.at(share * edge.segments.len() as f64);
            // Each of the two may be a joining distance from where it was meant to be.
            let place = place_near(&chain.edge, &chain.places, point, stray, 2.0 * join)?;
            Some(slope.dot(chain.edge.at(place).1) > 0.0)
        });
        first.and(second)
    }

    /// Adds a point to a chain, unless it would all but repeat one.
    pub fn split(&mut self, index: usize, place: f64) -> Outcome<()> {
        let chain = &self.chains[index];
        self.meter.spend(STEPS_A_POINT + chain.edge.steps_a_point() + chain.points.len() / MOVES_A_STEP)?;
        let next = chain.places.partition_point(|&known| known < place).clamp(1, chain.places.len() - 1);
        let point = chain.edge.at(place).0;
        // Half the snapping distance: where a crossing gets no point, its neighbour is snapped instead.
        let is_apart = |&other: &u32| self.point(other).distance(point) > self.allowance.snap / 2.0;
        if chain.points[next - 1..=next].iter().all(is_apart) {
            let added = self.add_point(point);
            self.chains[index].places.insert(next, place);
            self.chains[index].points.insert(next, added);
        }
        Ok(())
    }

    /// The points of a chain, in the direction in which it is used.
    pub fn points_of(&self, used: EdgeUse) -> impl Iterator<Item = u32> {
        let points = &self.chains[used.edge].points;
        (0..points.len()).map(move |index| points[if used.is_forward { index } else { points.len() - 1 - index }])
    }

    fn ends(&self, used: EdgeUse) -> [u32; 2] {
        let points = &self.chains[used.edge].points;
        let [first, last] = [points[0], points[points.len() - 1]];
        if used.is_forward { [first, last] } else { [last, first] }
    }

    /// A loop of the face `id` as chains that follow on one another, whatever their order and senses in the file.
    pub fn closed_loop(&mut self, id: u64, edges: &[EdgeUse]) -> Outcome<Vec<EdgeUse>> {
        let as_chain =
            |used: &EdgeUse| self.of_edge[used.edge].map(|own| if used.is_forward { own } else { own.reversed() });
        // Backwards, so that in a loop which is in order the next chain is always the last of these.
        let mut left: Vec<EdgeUse> = edges.iter().rev().filter_map(as_chain).collect();
        let Some(first) = left.pop() else { return Ok(Vec::new()) };
        let [start, mut reached] = self.ends(first);
        let mut chains = vec![first];
        while let Some(&listed) = left.last() {
            let next = if self.ends(listed)[0] == reached {
                left.pop();
                listed
            } else {
                self.meter.spend(left.len())?;
                self.take_nearest(&mut left, reached)
            };
            chains.extend(self.bridge(id, reached, self.ends(next)[0])?);
            chains.push(next);
            reached = self.ends(next)[1];
        }
        chains.extend(self.bridge(id, reached, start)?);
        Ok(chains)
    }

    /// Takes out the chain that starts nearest to a point, turned round if it is its end that does.
    fn take_nearest(&self, left: &mut Vec<EdgeUse>, point: u32) -> EdgeUse {
        let gap = |used: EdgeUse| self.point(self.ends(used)[0]).distance(self.point(point));
        let as_listed = left.iter().copied().enumerate().rev();
        let either_way = as_listed.clone().chain(as_listed.map(|(index, used)| (index, used.reversed())));
        let (index, used) = either_way.min_by(|a, b| gap(a.1).total_cmp(&gap(b.1))).unwrap_or((0, left[0]));
        left.remove(index);
        used
    }

    /// A straight chain across a gap in a loop, if there is one.
    fn bridge(&mut self, id: u64, from: u32, to: u32) -> Outcome<Option<EdgeUse>> {
        if from == to {
            return Ok(None);
        }
        let ends = [self.point(from), self.point(to)];
        self.worst_gap.raise(ends[0].distance(ends[1]), id);
        self.add(&Edge::straight(id, ends), self.allowance)
    }
}
