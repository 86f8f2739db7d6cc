//! A picture while it is laid out.

use glam::{DVec2, dvec2};

use super::style::Style;
use crate::output::picture::camera::Camera;
use crate::output::picture::measure::crop::Crop;
use crate::output::picture::measure::cut::Cut;
use crate::output::picture::measure::survey::Survey;
use crate::output::picture::palette::Palette;
use crate::output::picture::paper::drawing::{Drawing, Group};
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::scene::{Cover, Shot};
use crate::output::picture::view::View;

/// Pixels; a smaller picture has no room for labels.
const SMALLEST_LABELLED: DVec2 = dvec2(240.0, 160.0);
/// Of the picture's shorter side: what stays empty around the subject.
const MARGIN: f64 = 0.05;

/// A part of the picture in which the GPU draws the model.
pub(super) struct Window {
    pub camera: Camera,
    pub cut: Option<Cut>,
    pub crop: Option<Crop>,
    pub cover: Option<Cover>,
}

impl Window {
    pub fn new(camera: Camera) -> Self {
        Self { camera, cut: None, crop: None, cover: None }
    }
}

pub(crate) struct Board<'a> {
    pub(super) survey: Survey<'a>,
    pub(super) view: &'a View,
    pub(super) palette: Palette<'a>,
    pub(super) style: Style,
    pub(super) windows: Vec<Window>,
    /// It lies over the windows.
    pub drawing: Drawing,
    /// The picture's size, unless a table hangs below it.
    pub page: Rect,
    /// What the picture is of.
    pub about: Group,
    /// The scale of its subject.
    pub pixels_a_metre: f64,
    /// Says that there is nothing at the place that it shows.
    pub notice: Option<String>,
    /// The elements that a section cuts, by index, with their areas in square metres.
    pub(super) areas: Vec<(usize, f64)>,
}

impl<'a> Board<'a> {
    pub(super) fn new(survey: Survey<'a>, view: &'a View) -> Self {
        Self {
            survey,
            view,
            palette: Palette::new(survey.plan, view.color_by),
            style: Style::new(view),
            windows: Vec::new(),
            drawing: Drawing::default(),
            page: Rect::new([0.0, view.size.width.into()], [0.0, view.size.height.into()]),
            about: Group { title: String::new(), facts: Vec::new() },
            pixels_a_metre: 1.0,
            notice: None,
            areas: Vec::new(),
        }
    }

    pub fn shots(&self) -> impl Iterator<Item = Shot<'_>> {
        self.windows.iter().map(|Window { camera, cut, crop, cover }| Shot {
            camera,
            view: self.view,
            palette: &self.palette,
            cut: cut.as_ref(),
            crop: crop.as_ref(),
            cover: cover.as_ref(),
        })
    }

    pub(super) fn has_labels(&self) -> bool {
        !self.view.bare && self.page.size().cmpge(SMALLEST_LABELLED).all()
    }

    /// In pixels.
    pub(super) fn margin(&self) -> f64 {
        MARGIN * self.page.size().min_element()
    }

    /// Writes a title along the top of an area, and then the first of the notes that fits. The area keeps the rest.
    pub(super) fn heading(&mut self, area: &mut Rect, title: &str, notes: &[String]) {
        let style = self.style;
        let strip = area.take_top(1.5 * style.em);
        let y = strip.centre().y + 0.1 * style.em;
        let title = style.text(title).bold().within(strip.size().x).at(dvec2(strip.low.x, y), 0.0);
        let room = strip.size().x - title.width() - style.em;
        self.drawing.text(title);
        if let Some(note) = notes.iter().map(|note| style.note(note)).find(|note| note.width() <= room) {
            self.drawing.text(note.at(dvec2(strip.high.x, y), 1.0));
        }
    }
}
