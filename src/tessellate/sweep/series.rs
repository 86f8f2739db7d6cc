//! Where the rings of a loft stand: in series of evenly spaced ones, on pieces that are short enough for f32.
//!
//! ```text
//! legs     |-------------------------|----------------|     from section to section
//! pieces   |----------|-------------------------------|     from the track
//! parts    |----------|----------|----------|---------|     long pieces, cut for f32
//! series   |  |  |  | |    |     |   |  |   | | | | | |     one or more between any two of those boundaries
//! ```

use std::rc::Rc;

use super::anchored::Anchored;
use super::layout::Layout;
use super::spacing::Spacing;
use crate::base::diagnostic::{Outcome, refuse};
use crate::base::limits::Meter;
use crate::geometry::curve::{Frame, Piece};
use crate::geometry::solid::Sweep;
use crate::tessellate::loft::{Grid, Loft};

/// The most that a piece's length may be, as a share of the grid's reach. Short enough that f32 evaluation stays
/// within a grid unit or so, and back ends agree.
const PIECE_LENGTH: f64 = 0.4;
/// The same for a straight prism, which is only evaluated at its ends. A chunk spans twice the reach.
const PRISM_LENGTH: f64 = 1.7;
/// Work charged for each anchored piece, in proportion to its memory.
const STEPS_A_PIECE: usize = 100;
/// Work charged in advance for each cut of a long piece, so that an absurd length is refused before its loop starts.
const STEPS_A_CUT: usize = 400;
/// More than any limit allows, and little enough that the meter's sum cannot wrap.
const MOST_STEPS: usize = 1 << 40;
/// Work charged for each series, besides one step for each point of its rings.
const STEPS_A_SERIES: usize = 40;

/// Rings at `start` and after each interval but the last, whose ring belongs to whatever comes next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Series {
    pub leg: usize,
    /// Index into [`Schedule::pieces`].
    pub piece: usize,
    pub start: f64,
    pub end: f64,
    pub intervals: u64,
}

/// All the rings of one sweep.
pub(super) struct Schedule {
    pub pieces: Vec<Anchored>,
    /// One for each leg; equal neighbours are shared.
    pub layouts: Vec<Rc<Layout>>,
    /// In order. Steps have none.
    pub series: Vec<Series>,
}

/// The sweep's share of one piece, cut into equal parts. They do not depend on the leg, so all legs on a part share
/// one record, and their common rings get the same bits.
struct Parts {
    start: f64,
    end: f64,
    count: f64,
}

impl Parts {
    /// `first` and `last` are the stations of the sweep. No part is more than about `longest` metres long.
    fn new(piece: &Piece, [first, last]: [f64; 2], longest: f64) -> Self {
        let start = piece.start.max(first);
        let end = piece.end.min(last);
        // Metres in space for each metre of station, at the middle of the piece.
        let speed = piece.origin[1].length() * 2.0 / (piece.end - piece.start);
        Self { start, end, count: ((end - start) * speed / longest).ceil().max(1.0) }
    }

    fn stations(&self, part: u64) -> [f64; 2] {
        [part as f64, part as f64 + 1.0].map(|cut| self.start + (self.end - self.start) * cut / self.count)
    }

    fn holding(&self, station: f64) -> u64 {
        ((station - self.start) / (self.end - self.start) * self.count).floor().clamp(0.0, self.count - 1.0) as u64
    }
}

struct Scheduler<'a> {
    sweep: &'a Sweep,
    loft: &'a Loft,
    place: Frame,
    budget: f64,
    grid: Grid,
    /// No leg changes its section.
    is_rigid: bool,
    meter: &'a Meter,
    /// The latest anchored piece: the start of the track's piece, and which part of it.
    latest: Option<(f64, u64)>,
    made: Schedule,
}

impl Schedule {
    /// `place` carries the track into the output's coordinates. `budget` is in metres.
    pub fn new(sweep: &Sweep, loft: &Loft, place: Frame, budget: f64, meter: &Meter) -> Outcome<Self> {
        let grid = loft.budget.grid(loft.radius);
        let is_rigid = loft.legs.iter().all(|leg| leg.from == leg.to);
        let [first, last] = sweep.range();
        let pieces = sweep.track.between(first, last).count();
        let made = Self {
            pieces: Vec::with_capacity(pieces),
            layouts: Vec::with_capacity(loft.legs.len()),
            series: Vec::with_capacity(pieces + loft.legs.len()),
        };
        let mut scheduler = Scheduler { sweep, loft, place, budget, grid, is_rigid, meter, latest: None, made };
        for (index, leg) in loft.legs.iter().enumerate() {
            match scheduler.made.layouts.last() {
                Some(before) if leg.has_rings_of(&loft.legs[index - 1]) => scheduler.made.layouts.push(before.clone()),
                _ => scheduler.made.add_layout(Layout::new(leg)),
            }
            if leg.is_step() {
                continue;
            }
            for (piece, from, to) in leg.stretches(&sweep.track, loft.budget.weld) {
                scheduler.add_stretch(index, &piece, from, to)?;
            }
        }
        if scheduler.made.series.is_empty() {
            refuse!(Degenerate, sweep.id, "the sweep has no length");
        }
        Ok(scheduler.made)
    }

    /// Equal neighbours become one, which is how the writer knows that a ring can serve both legs.
    fn add_layout(&mut self, layout: Layout) {
        let equal = self.layouts.last().filter(|last| ***last == layout).cloned();
        self.layouts.push(equal.unwrap_or_else(|| Rc::new(layout)));
    }
}

impl Scheduler<'_> {
    /// Adds the rings of one leg on one piece of the track.
    fn add_stretch(&mut self, leg: usize, piece: &Piece, from: f64, to: f64) -> Outcome<()> {
        let longest = self.grid.reach() * if piece.is_straight && self.is_rigid { PRISM_LENGTH } else { PIECE_LENGTH };
        let parts = Parts::new(piece, self.sweep.range(), longest);
        // A part that the stretch barely enters would be a sliver, so its neighbour is used a little past its end.
        let slack = self.loft.budget.weld.min((to - from) / 4.0);
        let first = parts.holding(from + slack);
        let last = parts.holding(to - slack);
        self.meter.spend(((last - first) as usize).saturating_mul(STEPS_A_CUT).min(MOST_STEPS))?;

        for part in first..=last {
            let [start, end] = parts.stations(part);
            if self.latest != Some((piece.start, part)) {
                self.latest = Some((piece.start, part));
                self.meter.spend(STEPS_A_PIECE)?;
                self.made.pieces.push(Anchored::new(piece.restricted(start, end).placed(self.place), self.grid));
            }
            let start = if part == first { from } else { start };
            let end = if part == last { to } else { end };
            self.add_series(leg, piece, start, end)?;
        }
        Ok(())
    }

    /// Spaces rings on the latest anchored piece, which is a part of `piece`.
    fn add_series(&mut self, leg: usize, piece: &Piece, from: f64, to: f64) -> Outcome<()> {
        let Schedule { pieces, layouts, series } = &mut self.made;
        let spacing = Spacing { piece, leg: &self.loft.legs[leg], layout: &layouts[leg], budget: self.budget };
        let count_before = series.len();
        // In f64, since a tiny budget can ask for more than any integer holds.
        let mut triangles = 0.0;
        spacing.divide(from, to, &mut |start, end, intervals| {
            series.push(Series { leg, piece: pieces.len() - 1, start, end, intervals: intervals as u64 });
            triangles += 2.0 * intervals * spacing.layout.quads.len().max(1) as f64;
        });
        self.meter.spend((series.len() - count_before) * (STEPS_A_SERIES + spacing.leg.from.len()))?;
        self.meter.add_triangles(triangles as u64)
    }
}
