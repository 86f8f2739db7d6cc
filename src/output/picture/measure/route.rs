//! Alignments by name, and places on them by station.

use glam::{DVec2, DVec3};

use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::geometry::curve::{Frame, Piece, PieceOf};
use crate::model::{Alignment, Station, Stationing};
use crate::tessellate::plan::{MeshPlan, TO_Y_UP};

/// Metres by which a distance may pass an end, since users copy it from a rounded figure.
const ROUNDING: f64 = 0.001;
/// An error lists so many of the alignments, or of the runs of stations, that there are.
const MOST_LISTED: usize = 20;
/// Metres in plan within which a thing lies along an alignment.
pub(crate) const CORRIDOR: f64 = 30.0;
/// The cosine of a slope that is as good as vertical, where grade and curvature in plan mean nothing.
const STEEPEST: f64 = 1e-3;

/// The alignment that a view's stations refer to. Its places are distances along it.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a>(pub &'a Alignment);

/// A quantity at the two ends of a smooth part of an alignment.
#[derive(Clone, Copy)]
pub(crate) struct Trend {
    pub range: [f64; 2],
    pub values: [f64; 2],
}

impl<'a> Route<'a> {
    /// The named alignment, or else the first if there is any.
    pub fn choose(plan: &'a MeshPlan, name: Option<&str>) -> Result<Option<Self>, Error> {
        let Some(name) = name else { return Ok(plan.alignments.first().map(Self)) };
        let exact = plan.alignments.iter().find(|alignment| alignment.name == name);
        let found = exact.or_else(|| plan.alignments.iter().find(|other| other.name.trim().eq_ignore_ascii_case(name)));
        found.map(|alignment| Some(Self(alignment))).ok_or_else(|| {
            let known = listed(plan.alignments.iter().map(|other| format!("\"{}\"", other.name)).collect());
            Error::Usage(format!("there is no alignment \"{name}\"; the model has {known}"))
        })
    }

    /// The same, for a view that cannot do without one.
    pub fn require(plan: &'a MeshPlan, name: Option<&str>) -> Result<Self, Error> {
        let cause = "stations need an alignment or a sweep along a curve, and the model has neither";
        Self::choose(plan, name)?.ok_or_else(|| Error::Usage(cause.to_owned()))
    }

    /// `None` for a curve that is known only by its STEP id.
    pub fn title(self) -> Option<&'a str> {
        let is_unnamed = self.0.name.strip_prefix('#').is_some_and(|id| id.parse::<u64>().is_ok());
        (!is_unnamed).then(|| self.0.name.trim())
    }

    pub fn stationing(self) -> &'a Stationing {
        &self.0.stationing
    }

    pub fn range(self) -> [f64; 2] {
        self.0.range()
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

    /// The distance of a station, which must lie on the alignment.
    pub fn locate(self, station: Station) -> Result<f64, Error> {
        let range @ [first, last] = self.range();
        match self.stationing().distances(station, range)[..] {
            [distance] if (first - ROUNDING..=last + ROUNDING).contains(&distance) => Ok(distance.clamp(first, last)),
            [one, other, ..] => Err(Error::Usage(format!(
                "an equation repeats station {station} on \"{}\"; give its distance, {one:.3} or {other:.3}",
                self.0.name
            ))),
            _ => Err(self.missed(station)),
        }
    }

    /// The distances of a stretch, which may reach past the ends. By default it is the part that has elements.
    pub fn stretch(self, plan: &MeshPlan, from: Option<Station>, to: Option<Station>) -> Result<[f64; 2], Error> {
        let [first, last] = self.range();
        let [start, end] = self.occupied(plan);
        // Past an end, the stations run on as they do there.
        let beyond = |station: Station| {
            let found = self.stationing().distances(station, [f64::MIN, f64::MAX]);
            self.locate(station).or_else(|error| found.into_iter().find(|at| !(first..=last).contains(at)).ok_or(error))
        };
        // An open end goes to the alignment's own where the elements end before the stretch starts.
        let [low, high] = match [from.map(beyond).transpose()?, to.map(beyond).transpose()?] {
            [Some(low), Some(high)] => [low, high],
            [Some(low), None] => [low, if low < end { end } else { last }],
            [None, Some(high)] => [if high > start { start } else { first }, high],
            [None, None] => [start, end],
        };
        match (from, to) {
            (Some(from), _) if low >= last => Err(self.missed(from)),
            (_, Some(to)) if high <= first => Err(self.missed(to)),
            _ if low >= high => {
                Err(Error::Usage("`View::from` must come before `View::to` along the alignment".to_owned()))
            }
            _ => Ok([low.max(first), high.min(last)]),
        }
    }

    fn missed(self, station: Station) -> Error {
        let range @ [first, last] = self.range();
        let runs = self.stationing().runs(range).into_iter().map(|(ends, restart)| {
            let [from, to] = ends.map(|end| self.stationing().notation.full(restart.station_at(end)));
            format!("{from} to {to}")
        });
        Error::Usage(format!(
            "station {station} is not on \"{}\", which runs from {first:.3} to {last:.3} m, with stations {}",
            self.0.name,
            listed(runs.collect())
        ))
    }

    /// What a view that has nothing to show says: "there is nothing {place}".
    pub fn nothing(self, plan: &MeshPlan, place: &str) -> String {
        let [from, to] = self.occupied(plan);
        let whereabouts = if plan.chunks.is_empty() {
            "the model has no bodies".to_owned()
        } else {
            format!("the model lies between {from:.3} and {to:.3} m")
        };
        format!("there is nothing {place} of \"{}\"; {whereabouts}", self.0.name)
    }

    /// Square to the alignment, without its cant.
    pub fn frame(self, distance: f64) -> Frame {
        let frame = self.0.directrix.track.frame(distance);
        let placement = self.0.placement;
        let [ahead, left] = [frame.ahead(), frame.left()].map(|axis| placement.transform_vector3(axis));
        Frame::upright(placement.transform_point3(frame.origin), ahead.normalize_or(DVec3::X), left)
    }

    /// Rise over run.
    pub fn grade(self, distance: f64) -> f64 {
        grade(self.frame(distance).ahead())
    }

    /// From the first distance to the second, in plan.
    pub fn heading(self, [from, to]: [f64; 2]) -> Option<DVec2> {
        (self.frame(to).origin - self.frame(from).origin).truncate().try_normalize()
    }

    /// Distances and points of a line that stays within a tolerance of the alignment.
    pub fn polyline(self, range: [f64; 2], tolerance: f64) -> Vec<(f64, DVec3)> {
        self.0.polyline(range, tolerance)
    }

    /// The grades. They are the frame's, since cant lifts the centre line of a track without being part of its grade.
    pub fn grades(self, range: [f64; 2]) -> Vec<Trend> {
        self.trends(range, |piece, distance| grade(self.0.placement.transform_vector3(piece.frame(distance).ahead())))
    }

    /// The curvatures in plan, in 1/m and positive to the left.
    pub fn curvatures(self, range: [f64; 2]) -> Vec<Trend> {
        self.trends(range, |piece, distance| {
            let motion = piece.motion(distance);
            let to_model = self.0.placement * piece.frame(distance).affine();
            let [velocity, acceleration] =
                [motion.velocity, motion.acceleration].map(|own| to_model.transform_vector3(own).truncate());
            velocity.perp_dot(acceleration) / velocity.length().max(STEEPEST).powi(3)
        })
    }

    fn trends(self, [from, to]: [f64; 2], value: impl Fn(&Piece, f64) -> f64) -> Vec<Trend> {
        let trend = |piece: PieceOf<'_>| {
            let range = [piece.start.max(from), piece.end.min(to)];
            Trend { range, values: range.map(|distance| value(&piece, distance)) }
        };
        self.0.directrix.track.between(from, to).map(trend).collect()
    }
}

fn grade(ahead: DVec3) -> f64 {
    ahead.z / ahead.truncate().length().max(STEEPEST)
}

fn listed(names: Vec<String>) -> String {
    match names.len() {
        0 => "none".to_owned(),
        1..=MOST_LISTED => names.join(", "),
        count => format!("{} and {} more", names[..MOST_LISTED].join(", "), count - MOST_LISTED),
    }
}

/// The parts over which a quantity keeps its value, to within `same` of that value.
pub(crate) fn constant_parts(trends: &[Trend], same: impl Fn(f64) -> f64) -> Vec<Trend> {
    let is_same = |a: f64, b: f64| (a - b).abs() <= same(a);
    let mut parts: Vec<Trend> = trends.iter().copied().filter(|one| is_same(one.values[0], one.values[1])).collect();
    parts.dedup_by(|next, last| {
        let continues = next.range[0] - last.range[1] < ROUNDING && is_same(last.values[0], next.values[1]);
        if continues {
            last.range[1] = next.range[1];
        }
        continues
    });
    parts
}
