//! The rows below a long section: stations, levels, grades and the curvature in plan.

use glam::{DVec2, dvec2};

use crate::output::picture::measure::route::{Route, Trend, constant_parts};
use crate::output::picture::measure::skyline::Top;
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::views::axes::{Plot, TICK, fixed, round_stations, station_width};
use crate::output::picture::views::board::Board;
use crate::output::picture::views::plan::{LARGEST_RADIUS, SAME_CURVATURE};
use crate::output::picture::views::style::tint;

/// Grades that differ by less are one: a thousandth of a percent.
const SAME_GRADE: f64 = 1e-5;
/// The bands take at most this share of the long section's height.
const MOST_HEIGHT: f64 = 0.45;
/// Ems that a grade or a curve must be long on average for its band to be of use.
const LEAST_CELL: f64 = 0.6;
/// Ems between the labels of stations, at least.
const STATION_GAP: f64 = 1.2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Band {
    Station,
    Level,
    Ground,
    Grade,
    Curve,
}

impl Band {
    fn name(self) -> &'static str {
        match self {
            Self::Station => "Station",
            Self::Level => "Level",
            Self::Ground => "Ground",
            Self::Grade => "Grade %",
            Self::Curve => "Radius",
        }
    }

    fn ems(self) -> f64 {
        match self {
            Self::Station => 1.5,
            Self::Level | Self::Ground => 1.3,
            Self::Grade => 1.4,
            Self::Curve => 2.8,
        }
    }
}

pub(super) struct Bands<'a> {
    route: Route<'a>,
    range: [f64; 2],
    /// From the top down.
    shown: Vec<Band>,
    grades: Vec<Trend>,
    curvatures: Vec<Trend>,
}

impl<'a> Bands<'a> {
    /// Those that have something to tell, as far as there is room in the area of the whole long section.
    pub fn new(board: &Board<'_>, route: Route<'a>, range: [f64; 2], area: Rect, has_ground: bool) -> Self {
        let em = board.style.em;
        let grades = constant_parts(&route.grades(range), |_| SAME_GRADE);
        let curvatures = route.curvatures(range);
        let arcs = constant_parts(&curvatures, |curvature| SAME_CURVATURE * curvature.abs());
        let is_legible = |cells: usize| cells as f64 * LEAST_CELL * em < area.size().x / 2.0;
        let is_curved =
            curvatures.iter().flat_map(|trend| trend.values).any(|value| value.abs() * LARGEST_RADIUS > 1.0);
        let has_heights = route.0.directrix.is_3d;

        let mut shown = vec![Band::Station];
        let mut height = Band::Station.ems() * em;
        for (band, is_useful) in [
            (Band::Grade, has_heights && !grades.is_empty() && is_legible(grades.len())),
            (Band::Level, has_heights),
            (Band::Ground, has_ground),
            (Band::Curve, is_curved && is_legible(arcs.len())),
        ] {
            if is_useful && height + band.ems() * em <= MOST_HEIGHT * area.size().y - 1.5 * em {
                shown.push(band);
                height += band.ems() * em;
            }
        }
        shown.sort();
        Self { route, range, shown, grades, curvatures }
    }

    pub fn height(&self, board: &Board<'_>) -> f64 {
        self.shown.iter().map(|band| (band.ems() * board.style.em).round()).sum()
    }

    /// The pixels that their names need on the left. Stations alone need none.
    pub fn gutter(&self, board: &Board<'_>) -> f64 {
        let widths = self.shown[1..].iter().map(|band| board.style.note(band.name()).width());
        widths.fold(0.0, f64::max) + 2.0 * TICK * board.style.em
    }

    /// Draws them below a plot, within the area of the whole long section. `ground` is its top across the stretch.
    pub fn draw(&self, board: &mut Board<'_>, plot: &Plot, whole: Rect, ground: &[Option<Top>]) {
        let style = board.style;
        let stationing = self.route.stationing();
        let widest = station_width(board, self.route, self.range).max(style.small("0000.00").width());
        let stations = round_stations(self.route, self.range, (widest + STATION_GAP * style.em) / plot.scale.x);
        let mut rest = Rect::new(plot.frame.across(), [whole.low.y, plot.frame.low.y]);
        for &band in &self.shown {
            let row = rest.take_top(band.ems() * style.em);
            let datum = board.survey.plan.offset.z;
            let level = |board: &mut Board<'_>, distance: f64, z: f64| {
                let text = style.small(&fixed((z + datum) / stationing.notation.unit(), 2));
                // A figure at an end of the row moves in, and stays within it.
                let text = text
                    .at(row.centre().with_x(plot.x(distance)), 0.5)
                    .kept_between(row.grown(-0.2 * style.em).across());
                let colour = if band == Band::Ground { style.earth } else { style.red };
                board.drawing.label(text.coloured(colour), row);
            };
            match band {
                Band::Station => self.draw_stations(board, plot, &stations, whole),
                Band::Level => stations.iter().for_each(|&at| level(board, at, self.route.frame(at).origin.z)),
                Band::Ground => {
                    for &distance in &stations {
                        let share = (distance - self.range[0]) / (self.range[1] - self.range[0]);
                        if let Some(top) = ground[((share * ground.len() as f64) as usize).min(ground.len() - 1)] {
                            level(board, distance, top.point.y + top.slope * (distance - top.point.x));
                        }
                    }
                }
                Band::Grade => self.draw_grades(board, plot, row),
                Band::Curve => self.draw_curvature(board, plot, row),
            }
            if band != Band::Station {
                board.drawing.outline(row, style.frame_pen());
                board.drawing.text(style.note(band.name()).at(row.centre().with_x(whole.low.x), 0.0));
            }
        }
    }

    fn draw_stations(&self, board: &mut Board<'_>, plot: &Plot, stations: &[f64], room: Rect) {
        let stationing = self.route.stationing();
        for &distance in stations {
            plot.tick_below(board, distance, &stationing.short_label(distance), room);
        }
        // Without a mark at each equation, the stations would seem to be wrong.
        for ([distance, _], _) in stationing.runs(self.range).into_iter().skip(1) {
            let style = board.style;
            let x = plot.x(distance);
            board.drawing.upright(x, [plot.frame.low.y, plot.frame.high.y], style.frame_pen());
            let text = style.callout(&format!("= {}", stationing.short_label(distance)), style.ink);
            board
                .drawing
                .label(text.at(dvec2(x + TICK * style.em, plot.frame.low.y + 0.7 * style.em), 0.0), plot.frame);
        }
    }

    /// A cell for each even grade. Between them lie the vertical curves.
    fn draw_grades(&self, board: &mut Board<'_>, plot: &Plot, row: Rect) {
        let style = board.style;
        let cell_of = |grade: &Trend| Rect::new(grade.range.map(|end| plot.x(end)), [row.low.y, row.high.y]);
        for grade in &self.grades {
            let cell = cell_of(grade);
            board.drawing.fill(cell.rounded().corners(), tint(style.ink, 0.09));
            for x in cell.across() {
                board.drawing.upright(x, [row.low.y, row.high.y], style.grid_pen());
            }
        }
        // The longest first. A figure may reach over the curves beside its grade, but not over another grade.
        let mut order: Vec<usize> = (0..self.grades.len()).collect();
        order.sort_by(|&a, &b| cell_of(&self.grades[b]).size().x.total_cmp(&cell_of(&self.grades[a]).size().x));
        for index in order {
            let grade = &self.grades[index];
            let left = index.checked_sub(1).map_or(row.low.x, |before| cell_of(&self.grades[before]).high.x);
            let right = self.grades.get(index + 1).map_or(row.high.x, |after| cell_of(after).low.x);
            let room = Rect::new([left, right], [row.low.y, row.high.y]);
            let sign = if grade.values[0] >= 0.5e-4 { "+" } else { "" };
            let mut forms = [2, 1]
                .into_iter()
                .map(|decimals| style.small(&format!("{sign}{}", fixed(100.0 * grade.values[0], decimals))));
            _ = forms.any(|text| board.drawing.label(text.at(cell_of(grade).centre(), 0.5), room));
        }
    }

    /// The curvature in plan: a curve to the right lies above the straights, and one to the left below them.
    fn draw_curvature(&self, board: &mut Board<'_>, plot: &Plot, row: Rect) {
        let style = board.style;
        let sharpest =
            self.curvatures.iter().flat_map(|trend| trend.values).fold(0.0, |most: f64, value| most.max(value.abs()));
        let middle = row.centre().y;
        let place =
            |distance: f64, curvature: f64| dvec2(plot.x(distance), middle - 0.4 * row.size().y * curvature / sharpest);
        let ends =
            self.curvatures.iter().flat_map(|trend| [0, 1].map(|end| place(trend.range[end], trend.values[end])));
        let line: Vec<DVec2> = ends.collect();
        let feet = [self.range[1], self.range[0]].map(|end| place(end, 0.0));
        board.drawing.fill(line.iter().copied().chain(feet), tint(style.red, 0.12));
        board.drawing.line(line, style.pen(style.red, 0.06));
        for arc in constant_parts(&self.curvatures, |curvature| SAME_CURVATURE * curvature.abs()) {
            let radius = arc.values[0].recip();
            if radius.abs() < LARGEST_RADIUS {
                // On the empty side of the straights' line.
                let place =
                    dvec2(plot.x((arc.range[0] + arc.range[1]) / 2.0), middle + radius.signum() * 0.65 * style.em);
                let text = style.small(&fixed(radius.abs() / self.route.stationing().notation.unit(), 0));
                board.drawing.label(text.at(place, 0.5), row);
            }
        }
    }
}
