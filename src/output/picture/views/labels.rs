//! The band below the model: stations, legend, scale bar, caption and north arrow. And the axis of a section.

use glam::{DVec2, DVec3, dvec2};

use crate::model::Colour;
use crate::output::picture::camera::Camera;
use crate::output::picture::measure::route::Route;
use crate::output::picture::paper::canvas::{Canvas, shortened, text_width};
use crate::output::picture::view::View;

/// Pixels; a smaller picture has no room for labels.
const SMALLEST: [u32; 2] = [240, 160];
/// Heights of the rows, in ems.
const SCALE_ROW: f64 = 3.4;
const LEGEND_ROW: f64 = 1.5;
const STATION_ROW: f64 = 2.2;
/// Points at which the alignment is tried, to find the part of it that the picture shows.
const PROBES: usize = 2000;

#[derive(Default)]
pub(crate) struct Content<'a> {
    pub caption: String,
    pub legend: Vec<(String, Colour)>,
    /// In the picture's axes.
    pub north: Option<DVec2>,
    /// The stations to mark, if they run across the picture.
    pub along: Option<(Route<'a>, [f64; 2])>,
    /// Where the alignment passes through a section, and its level in metres.
    pub axis: Option<(DVec3, f64)>,
}

/// An entry of the legend, at its distance from the left edge.
struct Entry {
    x: f64,
    name: String,
    colour: Option<Colour>,
}

pub(crate) struct Labels<'a> {
    /// `None` where there are to be no labels.
    content: Option<Content<'a>>,
    legend: Vec<Vec<Entry>>,
    /// The height of the letters, and the picture's width, in pixels.
    em: f64,
    width: f64,
    ink: Colour,
}

/// The greatest of 1, 2 and 5 times a power of ten that is at most `most`.
pub(crate) fn round_length(most: f64) -> f64 {
    let power = 10_f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&length| length <= most).unwrap_or(power)
}

/// A number with no more decimals than it needs.
fn figure(value: f64) -> String {
    format!("{}", (value * 1e6).round() / 1e6 + 0.0)
}

/// The part of some stations that lies beside what is framed, if it crosses much of the picture and never turns back.
fn crossing_stations(route: Route<'_>, [from, to]: [f64; 2], camera: &Camera) -> Option<[f64; 2]> {
    let beside = camera.framed.grown(0.02 * camera.window.size().x);
    let stations = (0..=PROBES).map(|index| from + (to - from) * index as f64 / PROBES as f64);
    let placed = stations.map(|station| (station, camera.to_picture.transform_point3(route.frame(station).origin).x));
    let shown: Vec<(f64, f64)> = placed.filter(|(_, x)| (beside.low.x..=beside.high.x).contains(x)).collect();
    let (first, last) = (shown.first()?, shown.last()?);
    // A wiggle that turns back by less than a label's width misleads nobody.
    let (way, mut farthest) = ((last.1 - first.1).signum(), f64::MIN);
    let is_one_way = shown.iter().all(|(_, x)| {
        farthest = farthest.max(x * way);
        farthest - x * way < 0.02 * camera.window.size().x
    });
    let is_long = (last.1 - first.1).abs() > (0.4 * camera.window.size().x).max(0.7 * camera.framed.size().x);
    (is_one_way && is_long).then_some([first.0, last.0])
}

impl<'a> Labels<'a> {
    /// `roughly` is the camera that would do if there were no labels.
    pub fn new(view: &View, mut content: Content<'a>, roughly: &Camera) -> Self {
        let ink = if view.background.is_dark() { [0.9, 0.91, 0.93, 1.0] } else { [0.16, 0.18, 0.21, 1.0] };
        let (em, width) = ((23.0 * view.zoom()).max(12.0).round(), f64::from(view.size.width));
        let mut labels = Self { content: None, legend: Vec::new(), em, width, ink };
        if !view.bare && view.size.width >= SMALLEST[0] && view.size.height >= SMALLEST[1] {
            content.along =
                content.along.and_then(|(route, stations)| Some((route, crossing_stations(route, stations, roughly)?)));
            let rows = (0.12 * f64::from(view.size.height) / (LEGEND_ROW * em)) as usize;
            labels.lay_out_legend(&content.legend, rows.max(1));
            labels.content = Some(content);
        }
        labels
    }

    fn margin(&self) -> f64 {
        2.0 * self.em
    }

    fn lay_out_legend(&mut self, entries: &[(String, Colour)], most_rows: usize) {
        let (em, right, mut x) = (self.em, self.width - self.margin(), f64::INFINITY);
        for (index, (name, colour)) in entries.iter().enumerate() {
            let name = shortened(name, em, (20.0 * em).min(self.width / 2.0));
            let width = 1.3 * em + text_width(&name, em);
            let is_last_row = self.legend.len() == most_rows;
            let kept_for_the_count = if is_last_row && index + 1 < entries.len() { 5.0 * em } else { 0.0 };
            let mut entry = Entry { x, name, colour: Some(*colour) };
            if x + width + kept_for_the_count > right {
                if is_last_row {
                    entry = Entry { x, name: format!("+{} more", entries.len() - index), colour: None };
                    return self.legend[most_rows - 1].push(entry);
                }
                entry.x = self.margin();
                self.legend.push(Vec::new());
            }
            x = entry.x + width + 1.4 * em;
            let row = self.legend.len() - 1;
            self.legend[row].push(entry);
        }
    }

    /// Pixels that the band takes.
    pub fn height(&self) -> f64 {
        let Some(content) = &self.content else { return 0.0 };
        let stations = if content.along.is_some() { STATION_ROW } else { 0.0 };
        ((SCALE_ROW + LEGEND_ROW * self.legend.len() as f64 + stations) * self.em).ceil()
    }

    /// The width of a line, in pixels.
    fn hairline(&self) -> f64 {
        (self.em / 20.0).round().max(1.0)
    }

    pub fn draw(&self, camera: &Camera, canvas: &mut Canvas) {
        let Some(content) = &self.content else { return };
        let left = self.scale_bar(camera, canvas) + 2.0 * self.em;
        let mut right = self.width - self.margin();
        if let Some(north) = content.north {
            self.north_arrow(dvec2(right - self.em, 1.7 * self.em), north, canvas);
            right -= 4.0 * self.em;
        }
        let mut caption = content.caption.clone();
        if let Some((route, stations)) = content.along {
            caption =
                format!("Stations in {}{}", self.stations(route, stations, camera, canvas), route.mention("along"));
        }
        if let Some((point, level)) = content.axis
            && self.axis(point, camera, canvas)
        {
            caption += &format!(", axis at level {level:.3} m");
        }
        canvas.text(&shortened(&caption, self.em, right - left), dvec2(right, self.em), 1.0, self.em, self.ink);
        for (row, entries) in self.legend.iter().rev().enumerate() {
            let (y, side) = ((SCALE_ROW + LEGEND_ROW * row as f64 + 0.3) * self.em, (0.85 * self.em).round());
            for entry in entries {
                if let Some([red, green, blue, _]) = entry.colour {
                    let (corner, line) = (dvec2(entry.x, y - 0.12 * self.em).round(), self.hairline());
                    canvas.rectangle(corner, DVec2::splat(side), self.ink);
                    canvas.rectangle(corner + line, DVec2::splat(side - 2.0 * line), [red, green, blue, 1.0]);
                }
                let indent = if entry.colour.is_some() { 1.3 * self.em } else { 0.0 };
                canvas.text(&entry.name, dvec2(entry.x + indent, y), 0.0, self.em, self.ink);
            }
        }
    }

    /// Returns the x at which it ends.
    fn scale_bar(&self, camera: &Camera, canvas: &mut Canvas) -> f64 {
        let metres = round_length(0.22 * self.width / camera.pixels_a_metre);
        let (length, line) = (metres * camera.pixels_a_metre, self.hairline());
        let (corner, height) = (dvec2(self.margin(), self.em).round(), (0.4 * self.em).round());
        let parts = if figure(metres).contains('2') { 4 } else { 5 };
        let step = length / f64::from(parts);
        for part in (0..parts).step_by(2) {
            canvas.rectangle(corner + DVec2::X * step * f64::from(part), dvec2(step, height), self.ink);
        }
        canvas.rectangle(corner, dvec2(length, line), self.ink);
        canvas.rectangle(corner + DVec2::Y * (height - line), dvec2(length, line), self.ink);
        canvas.rectangle(corner + DVec2::X * (length - line), dvec2(line, height), self.ink);
        let text = match metres {
            1000.0.. => format!("{} km", figure(metres / 1000.0)),
            1.0.. => format!("{} m", figure(metres)),
            _ => format!("{} mm", figure(metres * 1000.0)),
        };
        let above = corner + DVec2::Y * (height + 0.35 * self.em);
        canvas.text("0", above, 0.5, self.em, self.ink);
        canvas.text(&text, above + DVec2::X * length, 0.5, self.em, self.ink);
        corner.x + length
    }

    fn north_arrow(&self, centre: DVec2, north: DVec2, canvas: &mut Canvas) {
        let at = |along: f64, left: f64| centre + (north * along + north.perp() * left) * self.em;
        let (tip, notch) = (at(0.55, 0.0), at(-0.85, 0.0));
        let [red, green, blue, _] = self.ink;
        canvas.polygon(&[tip, at(-1.3, 0.55), notch], self.ink);
        canvas.polygon(&[tip, notch, at(-1.3, -0.55)], [red, green, blue, 0.45]);
        canvas.text("N", at(1.1, 0.0) - DVec2::Y * 0.3 * self.em, 0.5, self.em, self.ink);
    }

    /// A rule with a tick straight below each round station of the alignment. Returns the unit.
    fn stations(&self, route: Route<'_>, [from, to]: [f64; 2], camera: &Camera, canvas: &mut Canvas) -> &'static str {
        let x_at = |station: f64| camera.to_picture.transform_point3(route.frame(station).origin).x;
        let (left, length) = (x_at(from).min(x_at(to)), (x_at(to) - x_at(from)).abs());
        let step = round_length((to - from) * (10.0 * self.em / length).min(0.5));
        let (unit, metres) = if step >= 1000.0 { ("km", 1000.0) } else { ("m", 1.0) };
        let (y, line) = ((self.height() - 0.6 * self.em).round(), self.hairline());
        let faint = [self.ink[0], self.ink[1], self.ink[2], 0.6];
        canvas.rectangle(dvec2(left, y), dvec2(length, line), faint);
        let mut last = f64::NEG_INFINITY;
        for index in (from / step - 1e-3).ceil() as i64..=(to / step + 1e-3).floor() as i64 {
            let (x, text) = (x_at(index as f64 * step), figure(index as f64 * step / metres));
            canvas.rectangle(dvec2(x - line / 2.0, y + line), dvec2(line, 0.4 * self.em), faint);
            if (x - last).abs() > text_width(&text, self.em) + 0.5 * self.em {
                canvas.text(&text, dvec2(x, y - self.em), 0.5, 0.9 * self.em, self.ink);
                last = x;
            }
        }
        unit
    }

    /// A chain line through the alignment, with a mark at its level. Returns whether the mark is in the picture.
    fn axis(&self, point: DVec3, camera: &Camera, canvas: &mut Canvas) -> bool {
        const RED: Colour = [0.8, 0.16, 0.13, 0.9];
        let (point, line, window) =
            (camera.to_picture.transform_point3(point).truncate(), self.hairline(), camera.window);
        let mut y = (camera.framed.low.y - 1.5 * self.em).max(window.low.y);
        let top = (camera.framed.high.y + 1.5 * self.em).min(window.high.y);
        for dash in [1.0, 0.12].into_iter().cycle() {
            if y >= top {
                break;
            }
            canvas.rectangle(dvec2(point.x - line / 2.0, y), dvec2(line, (dash * self.em).min(top - y)), RED);
            y += (dash + 0.25) * self.em;
        }
        let is_shown = point.cmpgt(window.low.truncate()).all() && point.cmplt(window.high.truncate()).all();
        if is_shown {
            canvas.polygon(&[point, point + dvec2(0.3, 0.55) * self.em, point + dvec2(-0.3, 0.55) * self.em], RED);
        }
        is_shown
    }
}
