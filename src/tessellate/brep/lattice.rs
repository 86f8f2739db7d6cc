//! The sides of a chart in marks, and the nodes that a face starts with: one at each corner of a cell.

use glam::DVec2;

use super::chart::{Chart, Side};
use super::trace::Link;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;

/// Marks by which an open side stands off from the boundary.
const MARGIN: f64 = 1.0;
/// Marks. A node nearer to the boundary would only make slivers with it.
const CLEARANCE: f64 = 0.4;
/// Work charged for each node: placing it, triangulating it and keeping it.
pub(super) const STEPS_A_NODE: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub low: DVec2,
    pub high: DVec2,
    sides: [[Side; 2]; 2],
}

impl Rectangle {
    pub fn around(chart: &Chart<'_>, boundary: &[Link]) -> Self {
        let mut corners = [0, 1].map(|side| chart.position(DVec2::new(chart.ranges[0][side], chart.ranges[1][side])));
        // The boundary may have grown since the chart was made.
        let reached = boundary.iter().flat_map(|link| link.ends).map(|end| chart.position(end));
        let outer =
            [reached.clone().fold(corners[0], DVec2::min) - MARGIN, reached.fold(corners[1], DVec2::max) + MARGIN];
        for (axis, sides) in chart.sides.iter().enumerate() {
            for side in (0..2).filter(|&side| sides[side] == Side::Open) {
                corners[side][axis] = outer[side][axis];
            }
        }
        Self { low: corners[0], high: corners[1], sides: chart.sides }
    }

    pub fn confined(&self, position: DVec2) -> DVec2 {
        position.max(self.low).min(self.high)
    }

    /// If a position is on a side across `axis` that is of this kind: 0 for the low side, 1 for the high one.
    fn side_at(&self, position: DVec2, axis: usize, kind: Side) -> Option<usize> {
        (0..2).find(|&side| self.sides[axis][side] == kind && position[axis] == [self.low, self.high][side][axis])
    }

    pub fn pole_at(&self, position: DVec2, axis: usize) -> Option<usize> {
        self.side_at(position, axis, Side::Pole)
    }

    pub fn is_open(&self, position: DVec2) -> bool {
        (0..2).any(|axis| self.side_at(position, axis, Side::Open).is_some())
    }

    /// A corner that is outside the face, if one surely is.
    pub fn open_corner(&self) -> Option<DVec2> {
        [self.low, self.high].into_iter().find(|&corner| self.is_open(corner))
    }

    /// A position and those across a cut that are the same point of the surface, the lowest first.
    pub fn copies(&self, position: DVec2) -> impl Iterator<Item = DVec2> + use<> {
        let [us, vs] = [0, 1].map(|axis| match self.side_at(position, axis, Side::Cut) {
            Some(_) => [Some(self.low[axis]), Some(self.high[axis])],
            None => [Some(position[axis]), None],
        });
        us.into_iter().flatten().flat_map(move |u| vs.into_iter().flatten().map(move |v| DVec2::new(u, v)))
    }

    /// A link, and its copy on the other side if it runs along a cut.
    pub fn copies_of_link(&self, link: [DVec2; 2]) -> impl Iterator<Item = [DVec2; 2]> + use<> {
        let copy = (0..2).find_map(|axis| {
            let side = self.side_at(link[0], axis, Side::Cut).filter(|_| link[0][axis] == link[1][axis])?;
            Some(link.map(|mut end| {
                end[axis] = [self.high, self.low][side][axis];
                end
            }))
        });
        [link].into_iter().chain(copy)
    }
}

pub(super) struct Lattice {
    /// For u and v, the marks of all lines of nodes. An open side has none, and a cut only its low one.
    lines: [Vec<f64>; 2],
    /// For u and v, the marks of both sides and of the creases between them.
    borders: [Vec<f64>; 2],
}

impl Lattice {
    pub fn new(chart: &Chart<'_>, rectangle: &Rectangle, meter: &Meter) -> Outcome<Self> {
        let mut lattice = Self { lines: Default::default(), borders: Default::default() };
        for axis in 0..2 {
            let [first, last] = chart.ranges[axis];
            let creases = chart.window.lines[axis].iter().copied().filter(|&line| line > first && line < last);
            let stops: Vec<f64> =
                [first].into_iter().chain(creases).chain([last]).map(|at| chart.mark(axis, at)).collect();
            // Whole cells fit between any two stops.
            meter.spend(stops[stops.len() - 1] as u32 as usize)?;
            let lines = &mut lattice.lines[axis];
            for pair in stops.windows(2) {
                let cells = ((pair[1] - pair[0]).ceil() as u32).max(1);
                lines.extend((0..cells).map(|cell| pair[0] + (pair[1] - pair[0]) * f64::from(cell) / f64::from(cells)));
            }
            if chart.sides[axis][0] == Side::Open {
                lines.remove(0);
            }
            if chart.sides[axis][1] == Side::Pole {
                lines.push(rectangle.high[axis]);
            }
            lattice.borders[axis] =
                [&[rectangle.low[axis]], &stops[1..stops.len() - 1], &[rectangle.high[axis]]].concat();
        }
        let [count, forced] = [&lattice.lines, &lattice.borders].map(|[us, vs]| us.len().saturating_mul(vs.len()));
        meter.spend(
            count.saturating_add(forced).min(u32::MAX as usize) * (STEPS_A_NODE + chart.surface.steps_a_point),
        )?;
        Ok(lattice)
    }

    /// Those that keep clear of the links, and wherever two sides or creases meet.
    pub fn nodes(&self, links: &[[DVec2; 2]]) -> Vec<DVec2> {
        let [us, vs] = &self.lines;
        let mut is_clear = vec![true; us.len() * vs.len()];
        for &[from, to] in links {
            let [near_us, near_vs] = [0, 1].map(|axis| {
                let count_below = |mark: f64| self.lines[axis].partition_point(|&line| line < mark);
                count_below(from[axis].min(to[axis]) - CLEARANCE)..count_below(from[axis].max(to[axis]) + CLEARANCE)
            });
            for (i, j) in near_us.flat_map(|i| near_vs.clone().map(move |j| (i, j))) {
                let node = DVec2::new(us[i], vs[j]);
                let share = (node - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
                is_clear[i * vs.len() + j] &= node.distance(from.lerp(to, share.clamp(0.0, 1.0))) > CLEARANCE;
            }
        }
        let clear = crossings(&self.lines).zip(is_clear).filter(|(_, is_clear)| *is_clear).map(|(node, _)| node);
        crossings(&self.borders).chain(clear).collect()
    }

    /// Each crease, from side to side.
    pub fn creases(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let [us, vs] = &self.borders;
        let across_u = us[1..us.len() - 1].iter().map(|&u| [vs[0], vs[vs.len() - 1]].map(|v| DVec2::new(u, v)));
        let across_v = vs[1..vs.len() - 1].iter().map(|&v| [us[0], us[us.len() - 1]].map(|u| DVec2::new(u, v)));
        across_u.chain(across_v)
    }
}

fn crossings([us, vs]: &[Vec<f64>; 2]) -> impl Iterator<Item = DVec2> {
    us.iter().flat_map(move |&u| vs.iter().map(move |&v| DVec2::new(u, v)))
}
