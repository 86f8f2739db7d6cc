//! The rectangle of a surface's parameters that a face lies in, laid out flat.
//!
//! ```text
//!   pole  +-------------------+    Along a pole the whole side is one point.
//!         |                   |
//!    cut  |       face        |    cut: the left and the right side are one line of a closed surface.
//!         |~~~.___.~~~~.__.~~~|    The boundary, which need not close within the rectangle.
//!   open  +-------------------+    An open side lies outside the face.
//! ```
//!
//! Positions on a chart are in *marks*: the parameters, stretched so that a cell of one by one stays within the
//! tolerance. Triangles that are well shaped there are long where the surface is straight and short where it bends.

use glam::DVec2;

use super::cells::scales;
use super::network::Network;
use super::region::{ODD_SHARES, Region, Witness};
use super::scale::Scale;
use super::trace::{Link, Tracer, Window};
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::brep::Face;
use crate::geometry::surface::Surface;

/// The share of a period that the boundary must leave free for a cut to go there. Edges that get more points later may
/// bulge a little.
const LEAST_GAP: f64 = 0.02;
/// A cut within this share of a period from a crease is moved onto it.
const SAME_LINE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Open,
    Pole,
    Cut,
}

pub(super) struct Chart<'a> {
    pub surface: &'a Surface,
    pub window: Window,
    /// For u and for v, at the first value and at the last.
    pub sides: [[Side; 2]; 2],
    pub ranges: [[f64; 2]; 2],
    scales: [Scale; 2],
    /// A point that is known to be in the face, in parameters within the window.
    pub inner_point: Option<DVec2>,
}

impl<'a> Chart<'a> {
    /// `inner_point` is in the surface's parameters.
    pub fn new(
        face: &Face,
        tracer: &mut Tracer<'a>,
        inner_point: Option<DVec2>,
        network: &Network<'_>,
    ) -> Outcome<Self> {
        let surface = tracer.surface;
        let periods = surface.extents.each_ref().map(|extent| extent.period);

        // Cut a closed surface where the boundary leaves most room, or else through one of its points.
        let links = tracer.links(&Window::default(), network)?;
        let gaps = [0, 1].map(|axis| periods[axis].and_then(|period| widest_gap(&links, axis, period)));
        let mut window = Window::default();
        for (axis, extent) in surface.extents.iter().enumerate() {
            let Some(period) = extent.period else { continue };
            let cut = gaps[axis].or(links.first().map(|link| link.ends[0][axis])).unwrap_or(extent.range()[0]);
            let apart = |crease: &f64| ((crease - cut) / period - ((crease - cut) / period).round()).abs();
            window.start[axis] = extent.creases.iter().copied().find(|at| apart(at) < SAME_LINE).unwrap_or(cut);
        }
        let links: Vec<[DVec2; 2]> = tracer.links(&window, network)?.iter().map(|link| link.ends).collect();
        let inner_point = inner_point.map(|mut uv| {
            for (axis, period) in periods.iter().enumerate() {
                if let Some(period) = period {
                    uv[axis] = window.start[axis] + (uv[axis] - window.start[axis]).rem_euclid(*period);
                }
            }
            uv
        });

        let mut survey = Survey::new(surface, &window, &links);
        if links.is_empty() && survey.sides.as_flattened().contains(&Side::Open) {
            refuse!(Degenerate, face.id, "the face has no edge, and its surface is not closed");
        }
        // On a torus, a loop that fits between two gaps and is marked as the outer one says which side is outside.
        let is_enclosed = face.has_outer_loop && gaps.iter().all(Option::is_some);
        let witness = (survey.beyond_an_open_side())
            .or(inner_point.map(|at| Witness { at, is_inside: true }))
            .or(is_enclosed.then_some(Witness { at: window.start, is_inside: false }))
            .unwrap_or_else(|| Witness::by_direction(&links, survey.size(), face.is_reversed));
        survey.tighten(&Region::new(links, witness).repeated(periods), gaps.map(|gap| gap.is_some()));

        let Survey { sides, ranges, .. } = survey;
        if !ranges.iter().all(|[low, high]| low < high) {
            refuse!(Degenerate, face.id, "the face's edges enclose no part of its surface");
        }
        for (axis, extent) in surface.extents.iter().enumerate() {
            window.lines[axis] = extent.within(&extent.creases, ranges[axis]);
            if sides[axis][0] == Side::Cut {
                window.lines[axis].insert(0, ranges[axis][0]);
                window.lines[axis].push(ranges[axis][1]);
            }
        }
        let scales = scales(surface, ranges, network.allowance.aim, network.meter)?;
        Ok(Self { surface, window, sides, ranges, scales, inner_point })
    }

    pub fn mark(&self, axis: usize, value: f64) -> f64 {
        self.scales[axis].mark(value)
    }

    pub fn position(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.mark(0, uv.x), self.mark(1, uv.y))
    }

    pub fn parameters(&self, position: DVec2) -> DVec2 {
        DVec2::new(self.scales[0].value(position.x), self.scales[1].value(position.y))
    }
}

/// The middle of the widest stretch of a periodic parameter that no link covers.
fn widest_gap(links: &[Link], axis: usize, period: f64) -> Option<f64> {
    let span = |link: &Link| [link.ends[0][axis].min(link.ends[1][axis]), link.ends[0][axis].max(link.ends[1][axis])];
    let mut spans: Vec<[f64; 2]> = links.iter().map(span).collect();
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    // What reaches farthest comes round again before the first.
    let mut covered = spans.iter().map(|span| span[1]).reduce(f64::max)? - period;
    let mut widest = [0.0, 0.0];
    for [from, to] in spans {
        if from - covered > widest[1] - widest[0] {
            widest = [covered, from];
        }
        covered = covered.max(to);
    }
    (widest[1] - widest[0] > LEAST_GAP * period).then_some((widest[0] + widest[1]) / 2.0)
}

/// The rectangle while it is being found.
struct Survey {
    sides: [[Side; 2]; 2],
    ranges: [[f64; 2]; 2],
    /// The values that the boundary reaches.
    reached: [[f64; 2]; 2],
}

impl Survey {
    /// All of the surface that the face could cover: round every period, and up to every pole.
    fn new(surface: &Surface, window: &Window, links: &[[DVec2; 2]]) -> Self {
        let low = links.as_flattened().iter().copied().fold(DVec2::INFINITY, DVec2::min);
        let high = links.as_flattened().iter().copied().fold(DVec2::NEG_INFINITY, DVec2::max);
        let reached = [[low.x, high.x], [low.y, high.y]];
        let mut survey = Self { sides: [[Side::Open; 2]; 2], ranges: reached, reached };
        for (axis, extent) in surface.extents.iter().enumerate() {
            if let Some(period) = extent.period {
                survey.sides[axis] = [Side::Cut; 2];
                survey.ranges[axis] = [window.start[axis], window.start[axis] + period];
            }
            for side in (0..2).filter(|&side| extent.poles[side].is_some()) {
                survey.sides[axis][side] = Side::Pole;
                survey.ranges[axis][side] = extent.range()[side];
            }
        }
        survey
    }

    fn size(&self) -> DVec2 {
        self.ranges.map(|[low, high]| high - low).into()
    }

    /// A point on a side, away from its corners.
    fn on_side(&self, axis: usize, side: usize) -> DVec2 {
        let mut point = DVec2::new(self.ranges[0][0], self.ranges[1][0]) + self.size() * ODD_SHARES;
        point[axis] = self.ranges[axis][side];
        point
    }

    /// A face is bounded, so it does not go on where the surface does.
    fn beyond_an_open_side(&self) -> Option<Witness> {
        let index = self.sides.as_flattened().iter().position(|&side| side == Side::Open)?;
        let [axis, side] = [index / 2, index % 2];
        let mut at = self.on_side(axis, side);
        // A single ring round a cylinder has no size that way.
        at[axis] += (self.size()[axis] + 1.0) * if side == 0 { -1.0 } else { 1.0 };
        Some(Witness { at, is_inside: false })
    }

    /// Gives up the cuts and poles that the face does not reach, so that a small face has a small chart.
    fn tighten(&mut self, region: &Region, has_gap: [bool; 2]) {
        // No link crosses a cut in a gap, or a pole that none touches, so one point speaks for such a side.
        let is_outside = [0, 1].map(|axis| {
            [0, 1].map(|side| {
                let is_clear = match self.sides[axis][side] {
                    Side::Open => false,
                    Side::Cut => has_gap[axis],
                    Side::Pole => self.reached[axis][side] != self.ranges[axis][side],
                };
                is_clear && !region.contains(self.on_side(axis, side))
            })
        });
        for (axis, is_outside) in is_outside.into_iter().enumerate() {
            // The two sides of a cut are one line, and go together.
            let is_outside = if self.sides[axis][0] == Side::Cut { [is_outside[0]; 2] } else { is_outside };
            for side in (0..2).filter(|&side| is_outside[side]) {
                self.sides[axis][side] = Side::Open;
                self.ranges[axis][side] = self.reached[axis][side];
            }
        }
    }
}
