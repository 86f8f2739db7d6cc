//! Alignments by name, and places on them by station.

use glam::{DVec2, DVec3};

use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::geometry::curve::Frame;
use crate::model::Alignment;
use crate::tessellate::plan::{MeshPlan, TO_Y_UP};

/// Metres by which a station may pass an end, since users copy it from a rounded figure.
const ROUNDING: f64 = 0.001;
const NAMES_LISTED: usize = 20;
/// Metres in plan within which a thing lies along an alignment.
pub(crate) const CORRIDOR: f64 = 30.0;

/// An alignment's name, and the first and last station, in metres, at which the model has something.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Stations {
    pub name: String,
    pub from: f64,
    pub to: f64,
}

/// What a view's `alignment` may name, the default first.
pub(crate) fn alignments(plan: &MeshPlan) -> Vec<Stations> {
    let describe = |alignment: &Alignment| {
        let [from, to] = Route(alignment).occupied(plan);
        Stations { name: alignment.name.clone(), from, to }
    };
    plan.alignments.iter().map(describe).collect()
}

/// The alignment that a view's stations refer to.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a>(&'a Alignment);

impl<'a> Route<'a> {
    /// The named alignment, or else the first if there is any.
    pub fn choose(plan: &'a MeshPlan, name: Option<&str>) -> Result<Option<Self>, Error> {
        let Some(name) = name else { return Ok(plan.alignments.first().map(Self)) };
        let exact = plan.alignments.iter().find(|alignment| alignment.name == name);
        let found = exact.or_else(|| plan.alignments.iter().find(|other| other.name.eq_ignore_ascii_case(name)));
        found.map(|alignment| Some(Self(alignment))).ok_or_else(|| {
            let names: Vec<String> =
                alignments(plan).iter().take(NAMES_LISTED).map(|other| format!("\"{}\"", other.name)).collect();
            let known = match plan.alignments.len() {
                0 => "none".to_owned(),
                1..=NAMES_LISTED => names.join(", "),
                count => format!("{} and {} more", names.join(", "), count - NAMES_LISTED),
            };
            Error::Usage(format!("there is no alignment \"{name}\"; the model has {known}"))
        })
    }

    pub fn name(self) -> &'a str {
        &self.0.name
    }

    /// Words for a caption, such as " on Main line"; none for a curve that is known only by its STEP id.
    pub fn mention(self, preposition: &str) -> String {
        let is_unnamed = self.name().strip_prefix('#').is_some_and(|id| id.parse::<u64>().is_ok());
        if is_unnamed { String::new() } else { format!(" {preposition} {}", self.name()) }
    }

    pub fn range(self) -> [f64; 2] {
        [self.0.directrix.track.start(), self.0.directrix.track.end()]
    }

    /// The part of the range that has elements along it, or all of it where that cannot be told.
    pub fn occupied(self, plan: &MeshPlan) -> [f64; 2] {
        let [first, last] = self.range();
        let own = plan.elements.iter().filter_map(|element| {
            let [from, to] = element.stations.filter(|&[from, to]| to >= first && from <= last)?;
            let boxes = plan.occurrences[element.occurrences.clone()].iter().map(|one| plan.rough_bounds(one));
            let bounds = boxes.reduce(Bounds::union)?.grown(CORRIDOR);
            // Its stations may be those of another curve.
            let middle = TO_Y_UP.transform_point3(self.frame((from + to) / 2.0).origin).with_y(bounds.centre().y);
            bounds.overlaps(Bounds::around([middle])).then_some([from.max(first), to.min(last)])
        });
        own.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]).filter(|[from, to]| from < to).unwrap_or([first, last])
    }

    /// An error that gives the range, unless `from..=to` meets it.
    pub fn require(self, from: f64, to: f64) -> Result<(), Error> {
        let [first, last] = self.range();
        if to >= first - ROUNDING && from <= last + ROUNDING {
            return Ok(());
        }
        let (station, name) = (if from > last { from } else { to }, self.name());
        Err(Error::Usage(format!("station {station} is not on \"{name}\", which runs from {first:.3} to {last:.3} m")))
    }

    /// Square to the alignment, without its cant.
    pub fn frame(self, station: f64) -> Frame {
        let (frame, placement) = (self.0.directrix.track.frame(station), self.0.placement);
        let [ahead, left] = [frame.ahead(), frame.left()].map(|axis| placement.transform_vector3(axis));
        Frame::upright(placement.transform_point3(frame.origin), ahead.normalize_or(DVec3::X), left)
    }

    /// From the first station to the second, in plan.
    pub fn heading(self, [from, to]: [f64; 2]) -> Option<DVec2> {
        (self.frame(to).origin - self.frame(from).origin).truncate().try_normalize()
    }
}
