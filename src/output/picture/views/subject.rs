//! What a view frames: the whole model, a stretch of it, or a section.

use glam::{DMat3, DVec2, DVec3};

use super::labels::{Content, Labels};
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::output::picture::camera::{self, Camera};
use crate::output::picture::measure::cut::{self, Cut, Segment};
use crate::output::picture::measure::route::Route;
use crate::output::picture::measure::stretch;
use crate::output::picture::measure::survey::Survey;
use crate::output::picture::palette::Palette;
use crate::output::picture::scene::SECTION_STACK;
use crate::output::picture::view::{ColourBy, View};

/// Metres behind a section within which things that it does not cut, such as sleepers, are drawn.
const BEYOND_A_SECTION: f64 = 0.7;

pub(crate) struct Subject<'a> {
    pub camera: Camera,
    pub cut: Option<Cut>,
    pub palette: Palette<'a>,
    pub labels: Labels<'a>,
}

impl<'a> Subject<'a> {
    pub fn new(survey: Survey<'a>, view: &View) -> Result<Self, Error> {
        let plan = survey.plan;
        let route = Route::choose(plan, view.alignment.as_deref())?;
        let needed = || {
            let cause = "stations need an alignment or a sweep along a curve, and the model has neither";
            route.ok_or_else(|| Error::Usage(cause.to_owned()))
        };
        if let Some(station) = view.station {
            return Self::section(survey, view, needed()?, station);
        }
        let is_stretch = view.from.is_some() || view.to.is_some();
        let (points, stations) = match is_stretch {
            true => stretch(survey, view, needed()?).map(|(points, stations)| (points, Some(stations)))?,
            false => (survey.framing_points(&survey.select(|_, _| true))?, route.map(|route| route.occupied(plan))),
        };
        let (north, along) = (plan.georeference.north, route.zip(stations));
        let forward = along.and_then(|(route, stations)| route.heading(stations));
        let rotation = camera::rotation(view, &points, north, forward.unwrap_or(DVec2::X));

        let palette = Palette::new(plan, view.color_by);
        let has_legend = matches!(view.color_by, ColourBy::Type | ColourBy::Status);
        let legend = if has_legend { palette.legend(0..plan.occurrences.len()) } else { Vec::new() };
        let is_from_above = rotation.z_axis.z > 0.99;
        let north = is_from_above.then(|| (rotation * north.extend(0.0)).truncate());
        let content = Content { legend, north, along, ..Content::default() };
        let labels = Labels::new(view, content, &Camera::fit(rotation, &points, view.size, 0.0));
        let mut camera = Camera::fit(rotation, &points, view.size, labels.height());
        if is_stretch {
            // The model runs on out of the picture, but a distant part of it must not hide the stretch.
            let depth = camera.framed.high.z + camera.window.size().truncate().length();
            camera = camera.clipped(-depth, depth);
        }
        Ok(Self { camera, cut: None, palette, labels })
    }

    fn section(survey: Survey<'a>, view: &View, route: Route<'a>, station: f64) -> Result<Self, Error> {
        let plan = survey.plan;
        let cut = cut::at_station(survey, route, station)?;
        let rotation = DMat3::from_cols(-cut.frame.left(), cut.frame.up(), -cut.frame.ahead()).transpose();
        let is_all_ground = cut.outlines.keys().all(|&occurrence| survey.is_ground(occurrence));
        let points: Vec<DVec3> = cut.points(|occurrence| is_all_ground || !survey.is_ground(occurrence)).collect();
        let roughly = Camera::fit(rotation, &points, view.size, 0.0);
        let is_shown = |(_, outline): &(&usize, &Vec<Segment>)| {
            let ends = outline.iter().flatten().map(|&end| roughly.to_picture.transform_point3(cut.to_model(end)));
            Bounds::around(ends).overlaps(roughly.window)
        };
        let palette = Palette::new(plan, view.color_by);
        let content = Content {
            legend: palette.legend(cut.outlines.iter().filter(is_shown).map(|(&occurrence, _)| occurrence)),
            caption: format!("Section at {station:.3} m{}, looking forward", route.mention("on")),
            axis: Some((cut.frame.origin, cut.frame.origin.z + plan.offset.z)),
            ..Content::default()
        };
        let labels = Labels::new(view, content, &roughly);
        let camera = Camera::fit(rotation, &points, view.size, labels.height());
        let camera = camera.clipped(-BEYOND_A_SECTION * camera.pixels_a_metre, SECTION_STACK);
        Ok(Self { camera, cut: Some(cut), palette, labels })
    }
}

/// The points to frame, and the stations that they lie between.
fn stretch(survey: Survey<'_>, view: &View, route: Route<'_>) -> Result<(Vec<DVec3>, [f64; 2]), Error> {
    let ([first, last], [start, end]) = (route.range(), route.occupied(survey.plan));
    route.require(view.from.unwrap_or(f64::MIN), view.to.unwrap_or(f64::MAX))?;
    let stations @ [from, to] = [view.from.unwrap_or(start), view.to.unwrap_or(end)].map(|at| at.max(first).min(last));
    let mut points = Vec::new();
    for with_ground in [false, true] {
        if from < to && points.is_empty() {
            points =
                stretch::outline(survey, route, stations, |occurrence| with_ground || !survey.is_ground(occurrence))?;
        }
    }
    if points.is_empty() {
        let name = route.name();
        return Err(Error::Usage(format!(
            "there is nothing between stations {from:.3} and {to:.3} of \"{name}\"; the model lies between {start:.3} and {end:.3} m"
        )));
    }
    Ok((points, stations))
}
