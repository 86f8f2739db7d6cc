//! Cuts the mesh with a plane, and fills what is solid.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use super::route::Route;
use super::survey::Survey;
use crate::base::error::Error;
use crate::geometry::curve::Frame;

/// Metres by which the plane keeps clear of the station itself, where caps and steps lie flat in it.
const CLEARANCE: f64 = 0.001;
/// Metres from a sweep's end within which a plumb plane can pass through a cap that leans with the gradient.
const NEAR_AN_END: f64 = 0.5;
/// Metres of nothing, sideways, beyond which the plane has met another part of the route.
const WIDEST_GAP: f64 = 25.0;

/// In metres to the right of the alignment and above it.
pub(crate) type Segment = [DVec2; 2];

pub(crate) struct Cut {
    /// On the alignment; the plane is square to its `ahead`.
    pub frame: Frame,
    /// By occurrence.
    pub outlines: BTreeMap<usize, Vec<Segment>>,
}

impl Cut {
    pub fn to_model(&self, point: DVec2) -> DVec3 {
        self.frame.to_world(DVec3::new(0.0, -point.x, point.y))
    }

    /// The points on the outlines of the occurrences that count.
    pub fn points(&self, counts: impl Fn(usize) -> bool) -> impl Iterator<Item = DVec3> {
        let outlines = self.outlines.iter().filter(move |(occurrence, _)| counts(**occurrence));
        outlines.flat_map(|(_, outline)| outline).flatten().map(|&point| self.to_model(point))
    }

    fn length(&self) -> f64 {
        self.outlines.values().flatten().map(|[a, b]| a.distance(*b)).sum()
    }
}

/// The first cut, unless the second has so many times its outline.
fn fuller(first: Cut, second: Cut, factor: f64) -> Cut {
    if second.length() > factor * first.length() { second } else { first }
}

/// The section at a station: plumb, and of what starts there rather than of what ends there.
pub(crate) fn at_station(survey: Survey<'_>, route: Route<'_>, station: f64) -> Result<Cut, Error> {
    route.require(station, station)?;
    let station = station.max(route.range()[0]).min(route.range()[1]);
    let (ahead, behind) = (route.frame(station + CLEARANCE), route.frame(station - CLEARANCE));
    let mut best = cut(survey, ahead.plumb())?;
    let ends =
        survey.plan.elements.iter().filter_map(|element| element.stations).filter(|[from, to]| from < to).flatten();
    if best.outlines.is_empty() || ends.chain(route.range()).any(|end| (end - station).abs() < NEAR_AN_END) {
        best = fuller(best, cut(survey, ahead)?, 1.02);
        // Where the model ends, only a sliver of it lies ahead, if anything.
        best = fuller(best, fuller(cut(survey, behind.plumb())?, cut(survey, behind)?, 1.02), 4.0);
    }
    if best.outlines.is_empty() {
        let (name, [from, to]) = (route.name(), route.occupied(survey.plan));
        return Err(Error::Usage(format!(
            "there is nothing to cut at station {station} of \"{name}\"; the model lies between {from:.3} and {to:.3} m"
        )));
    }
    Ok(best)
}

pub(crate) fn cut(survey: Survey<'_>, frame: Frame) -> Result<Cut, Error> {
    let to_frame = frame.affine().inverse();
    let selected = survey.select(|_, corners| {
        let sides = corners.map(|corner| to_frame.transform_point3(corner).x > 0.0);
        sides.contains(&true) && sides.contains(&false)
    });
    let mut found = survey.measure(&selected, |mesh, uses| {
        let mut segments = Vec::new();
        for one in uses {
            let points: Vec<DVec3> = mesh.positions(to_frame * one.to_model).collect();
            let crossing = mesh.triangles().filter_map(|triangle| cross(triangle.map(|index| points[index])));
            segments.extend(crossing.map(|segment| (one.occurrence, segment)));
        }
        segments
    })?;
    let [left, right] = nearest_cluster(found.iter().map(|(_, [a, b])| [a.x.min(b.x), a.x.max(b.x)]).collect());
    found.retain(|(_, [a, _])| (left..=right).contains(&a.x));
    let mut outlines = BTreeMap::<usize, Vec<Segment>>::new();
    found.into_iter().for_each(|(occurrence, segment)| outlines.entry(occurrence).or_default().push(segment));
    Ok(Cut { frame, outlines })
}

/// Where a triangle crosses x = 0.
fn cross([a, b, c]: [DVec3; 3]) -> Option<Segment> {
    let mut ends = [(a, b), (b, c), (c, a)].into_iter().filter(|(p, q)| (p.x > 0.0) != (q.x > 0.0)).map(|(p, q)| {
        // Always from the same side, so that both triangles at an edge get the same point.
        let (behind, ahead) = if p.x > 0.0 { (q, p) } else { (p, q) };
        let point = behind.lerp(ahead, behind.x / (behind.x - ahead.x));
        DVec2::new(-point.y, point.z)
    });
    Some([ends.next()?, ends.next()?])
}

/// Joins intervals across small gaps, and gives the result that is nearest to zero.
fn nearest_cluster(mut intervals: Vec<[f64; 2]>) -> [f64; 2] {
    intervals.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    intervals.dedup_by(|next, last| {
        // The alignment holds together what lies either side of it, such as two carriageways.
        let joins = next[0] - last[1] <= WIDEST_GAP || (last[1] >= -WIDEST_GAP && next[0] <= WIDEST_GAP);
        if joins {
            last[1] = last[1].max(next[1]);
        }
        joins
    });
    let distance = |[from, to]: &[f64; 2]| from.max(-to);
    intervals.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
}
