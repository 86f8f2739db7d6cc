//! A loft as runs of evenly spaced rings, on pieces that are placed and short enough for f32.

use std::rc::Rc;

use glam::DVec3;

use super::layout::Layout;
use super::spacing::Spacing;
use crate::base::diagnostic::{Outcome, refuse};
use crate::base::limits::Meter;
use crate::geometry::bounds::Bounds;
use crate::geometry::curve::{Frame, Piece};
use crate::geometry::solid::Sweep;
use crate::tessellate::loft::{Grid, Loft};
use crate::tessellate::plan::records::PieceRecord;

/// The most that a piece's length may be, as a share of the grid's reach. Short enough that f32 evaluation stays
/// within a grid unit or so, and back ends agree.
const PIECE_LENGTH: f64 = 0.4;
/// The same for a straight prism, which is only evaluated at its ends.
const PRISM_LENGTH: f64 = 1.7;
const STEPS_A_PIECE: usize = 100;
const STEPS_A_RUN: usize = 40;

/// A piece in the output's axes, relative to a point on the grid.
pub(super) struct Anchored {
    pub placed: Piece,
    pub anchor: DVec3,
    pub record: PieceRecord,
}

impl Anchored {
    fn new(placed: Piece, grid: Grid) -> Self {
        let anchor = grid.origin_near(placed.origin[0]);
        let mut origin = placed.origin;
        origin[0] -= anchor;
        let origin = origin.map(|term| term.as_vec3().to_array());
        Self {
            record: PieceRecord { origin, rotation: placed.rotation.map(|term| term.as_vec4().to_array()) },
            placed,
            anchor,
        }
    }

    /// A box around the origins between two stations.
    pub fn bounds(&self, from: f64, to: f64) -> Bounds {
        let bend: f64 = self
            .placed
            .origin
            .iter()
            .enumerate()
            .map(|(k, term)| (k * k.saturating_sub(1)) as f64 * term.length())
            .sum();
        let width = self.placed.argument(to) - self.placed.argument(from);
        Bounds::around([from, to].map(|station| self.placed.point(station))).grown(bend * width * width / 8.0)
    }
}

/// Rings at `start` and after each interval but the last, whose ring belongs to whatever comes next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub leg: usize,
    pub piece: usize,
    pub start: f64,
    pub end: f64,
    pub intervals: u64,
}

pub(super) struct Runs {
    pub pieces: Vec<Anchored>,
    /// One for each leg; equal neighbours are shared.
    pub layouts: Vec<Rc<Layout>>,
    /// In order. Steps have none.
    pub runs: Vec<Run>,
}

impl Runs {
    /// `place` carries the track into the output's coordinates. `budget` is in metres.
    pub fn new(sweep: &Sweep, loft: &Loft, place: Frame, budget: f64, meter: &Meter) -> Outcome<Self> {
        let (grid, [first, last]) = (loft.budget.grid(loft.radius), sweep.range());
        let is_rigid = loft.legs.iter().all(|leg| leg.from == leg.to);
        let mut made = Self { pieces: Vec::new(), layouts: Vec::with_capacity(loft.legs.len()), runs: Vec::new() };
        let mut last_anchored = None;
        for (index, leg) in loft.legs.iter().enumerate() {
            let layout = Layout::new(leg);
            let layout =
                made.layouts.last().filter(|last| ***last == layout).cloned().unwrap_or_else(|| Rc::new(layout));
            made.layouts.push(layout.clone());
            for (piece, from, to) in leg.stretches(&sweep.track, loft.budget.weld).filter(|_| !leg.is_step()) {
                // The sweep's share of the piece is cut into equal parts, the same for every leg on it.
                let (start, end) = (piece.start.max(first), piece.end.min(last));
                let speed = piece.origin[1].length() * 2.0 / (piece.end - piece.start);
                let longest = grid.reach() * if piece.is_straight && is_rigid { PRISM_LENGTH } else { PIECE_LENGTH };
                let parts = ((end - start) * speed / longest).ceil().max(1.0);
                let cut = |part: f64| start + (end - start) * part / parts;
                let part_at =
                    |station: f64| ((station - start) / (end - start) * parts).floor().clamp(0.0, parts - 1.0) as u64;
                let slack = loft.budget.weld.min((to - from) / 4.0);
                let own = part_at(from + slack)..=part_at(to - slack);
                meter.spend(((own.end() - own.start()) as usize).saturating_mul(STEPS_A_PIECE * 4).min(1 << 40))?;
                for part in own.clone() {
                    if last_anchored.replace((piece.start, part)) != Some((piece.start, part)) {
                        meter.spend(STEPS_A_PIECE)?;
                        let restricted = piece.restricted(cut(part as f64), cut(part as f64 + 1.0));
                        made.pieces.push(Anchored::new(restricted.placed(place), grid));
                    }
                    let from = if part == *own.start() { from } else { cut(part as f64) };
                    let to = if part == *own.end() { to } else { cut(part as f64 + 1.0) };
                    let (before, mut triangles) = (made.runs.len(), 0.0);
                    Spacing { piece: &piece, leg, layout: &layout, budget }.divide(
                        from,
                        to,
                        &mut |start, end, intervals| {
                            made.runs.push(Run {
                                leg: index,
                                piece: made.pieces.len() - 1,
                                start,
                                end,
                                intervals: intervals as u64,
                            });
                            triangles += 2.0 * intervals * layout.quads.len().max(1) as f64;
                        },
                    );
                    meter.spend((made.runs.len() - before) * (STEPS_A_RUN + leg.from.len()))?;
                    meter.add_triangles(triangles as u64)?;
                }
            }
        }
        if made.runs.is_empty() {
            refuse!(Degenerate, sweep.id, "the sweep has no length");
        }
        Ok(made)
    }
}
