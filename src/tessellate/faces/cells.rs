//! Sorts triangles by place into cells that hold about equally many, in one pass and without moving them.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::soup::TASK_ITEMS;
use crate::geometry::bounds::Bounds;

/// Triangles that are looked at for each cell. A cell's count is then within about 6% of its share.
const SAMPLES_A_CELL: usize = 256;
/// If less than one part in this many lies outside the fullest cell, the triangles lie on each other.
const WORST_CUT: usize = 8;

/// Triangles, as runs of their indices. They stay in the file's order, in which neighbours usually share vertices.
#[derive(Default)]
pub(super) struct Cell {
    runs: Vec<Range<u32>>,
    pub count: usize,
}

/// A tree of planes that are square to the axes.
enum Cuts {
    Cell(usize),
    Plane { axis: usize, at: f64, sides: Box<[Cuts; 2]> },
}

impl Cuts {
    /// Divides the samples across their longest extent, again and again, among the cells with these numbers.
    fn new(samples: &mut [DVec3], cells: Range<usize>) -> Self {
        if cells.len() == 1 || samples.is_empty() {
            return Self::Cell(cells.start);
        }
        let axis = Bounds::around(samples.iter().copied()).size().max_position();
        let low_cells = cells.len() / 2;
        let low_count = samples.len() * low_cells / cells.len();
        let at = samples.select_nth_unstable_by(low_count, |a, b| a[axis].total_cmp(&b[axis])).1[axis];
        let (low, high) = samples.split_at_mut(low_count);
        let middle = cells.start + low_cells;
        Self::Plane {
            axis,
            at,
            sides: Box::new([Self::new(low, cells.start..middle), Self::new(high, middle..cells.end)]),
        }
    }

    /// The cell that holds a point, and the box of all the points that it holds, less its upper faces.
    fn cell_of(&self, point: DVec3) -> (usize, Bounds) {
        let mut cuts = self;
        let mut room = Bounds { low: DVec3::NEG_INFINITY, high: DVec3::INFINITY };
        loop {
            match *cuts {
                Self::Cell(cell) => return (cell, room),
                Self::Plane { axis, at, ref sides } if point[axis] < at => {
                    room.high[axis] = room.high[axis].min(at);
                    cuts = &sides[0];
                }
                Self::Plane { axis, at, ref sides } => {
                    room.low[axis] = room.low[axis].max(at);
                    cuts = &sides[1];
                }
            }
        }
    }
}

impl Cell {
    /// The first `count` triangles.
    pub fn whole(count: usize) -> Self {
        let mut cell = Self::default();
        // In several runs, so that threads can share them.
        (0..count).step_by(TASK_ITEMS).for_each(|first| cell.push(first as u32..count.min(first + TASK_ITEMS) as u32));
        cell
    }

    fn push(&mut self, run: Range<u32>) {
        self.count += run.len();
        self.runs.push(run);
    }

    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.runs.iter().map(|run| run.start as usize..run.end as usize)
    }

    /// The places of triangles at even steps, enough to divide them among so many cells.
    pub fn samples(&self, cells: usize, place: impl Fn(usize) -> DVec3) -> Vec<DVec3> {
        self.runs().flatten().step_by(self.count.div_ceil(cells * SAMPLES_A_CELL)).map(place).collect()
    }

    /// Two to `count` smaller cells, none of them empty. This one must have two triangles or more.
    pub fn divide(self, count: usize, mut samples: Vec<DVec3>, place: impl Fn(usize) -> DVec3 + Sync) -> Vec<Self> {
        let cuts = Cuts::new(&mut samples, 0..count);
        let sort = |runs: &[Range<u32>]| {
            let mut cells: Vec<Vec<Range<u32>>> = vec![Vec::new(); count];
            for mut rest in runs.iter().cloned() {
                while let Some(first) = rest.next() {
                    // Neighbours in the file mostly share a cell, whose box is quicker to test than the tree.
                    let (cell, room) = cuts.cell_of(place(first as usize));
                    let is_inside = |point: DVec3| (point.cmpge(room.low) & point.cmplt(room.high)).all();
                    rest.start = rest.clone().find(|&next| !is_inside(place(next as usize))).unwrap_or(rest.end);
                    cells[cell].push(first..rest.start);
                }
            }
            cells
        };
        let runs_a_task = self.runs.len().div_ceil(self.count.div_ceil(TASK_ITEMS));
        let sorted: Vec<_> = self.runs.par_chunks(runs_a_task).map(sort).collect();
        let mut cells: Vec<Self> = (0..count).map(|_| Self::default()).collect();
        for (cell, runs) in sorted.into_iter().flat_map(|of_task| of_task.into_iter().enumerate()) {
            runs.into_iter().for_each(|run| cells[cell].push(run));
        }
        cells.retain(|cell| cell.count > 0);
        let is_fair = cells.iter().all(|cell| self.count - cell.count > self.count / WORST_CUT);
        if is_fair { cells } else { self.halves() }
    }

    /// The earlier triangles and the later.
    fn halves(self) -> Vec<Self> {
        let mut earlier = Self::default();
        let mut later = Self::default();
        for run in self.runs {
            let middle = run.start + (self.count / 2 - earlier.count).min(run.len()) as u32;
            for (half, part) in [(&mut earlier, run.start..middle), (&mut later, middle..run.end)] {
                if !part.is_empty() {
                    half.push(part);
                }
            }
        }
        vec![earlier, later]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn divided(count: usize, cells: usize, place: impl Fn(usize) -> DVec3 + Sync) -> Vec<Vec<usize>> {
        let whole = Cell::whole(count);
        let samples = whole.samples(cells, &place);
        whole.divide(cells, samples, &place).iter().map(|cell| cell.runs().flatten().collect()).collect()
    }

    #[test]
    fn cells_hold_each_triangle_once_and_lie_apart() {
        // A grid of 300 by 211, listed in a scrambled order.
        let count = 300 * 211;
        let place = |index: usize| {
            let at = index * 7919 % count;
            DVec3::new((at % 300) as f64, 0.0, (at / 300) as f64)
        };
        let cells = divided(count, 5, place);
        let mut all = cells.concat();
        all.sort_unstable();
        assert_eq!(all, Vec::from_iter(0..count));
        assert!(cells.iter().all(|cell| cell.is_sorted() && cell.len().abs_diff(count / 5) < count / 25));
        let boxes: Vec<Bounds> = cells.iter().map(|cell| Bounds::around(cell.iter().map(|&at| place(at)))).collect();
        assert!((0..5).all(|one| (0..one).all(|other| !boxes[one].overlaps(boxes[other]))));
    }

    #[test]
    fn triangles_in_one_place_are_halved_by_their_order() {
        assert_eq!(divided(5, 3, |_| DVec3::ONE), [vec![0, 1], vec![2, 3, 4]]);
    }
}
