//! Long sections: what an upright curtain along the alignment cuts, unrolled.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec2, DVec3, dvec2};

use super::outline::{Outline, Segment, crossing};
use super::route::Route;
use super::survey::Survey;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::output::picture::paper::rect::Rect;

/// Metres by which the curtain's panels may leave the alignment.
const SAG: f64 = 0.04;
/// Metres to the left at which the curtain hangs, so that it stays on one side of a joint along the centre line.
const ASIDE: f64 = 2.0 * SAG;
/// Metres. A shorter chord has no sure heading.
const SHORTEST_PANEL: f64 = 1e-4;
/// Works of more triangles are left out. They are then so long that they would hide under the alignment's line.
const MOST_TRIANGLES: usize = 1_000_000;
/// Neighbouring panels that share a box, so that a chunk need not try each of them.
const PANELS_A_BOX: usize = 32;

/// One flat piece of the curtain.
struct Panel {
    /// To metres to the right of the panel, along it, and the model's z.
    to_plane: DAffine3,
    length: f64,
    distances: [f64; 2],
    in_plan: Rect,
}

impl Panel {
    /// The part of a segment in the panel's plane that lies within it, with distances along the alignment as x.
    fn unrolled(&self, [a, b]: Segment) -> Option<Segment> {
        if a.x.max(b.x) < 0.0 || a.x.min(b.x) >= self.length {
            return None;
        }
        let [from, to] = self.distances;
        Some([a, b].map(|end| {
            let x = end.x.clamp(0.0, self.length);
            let level = if x == end.x { end.y } else { a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x) };
            dvec2(from + (to - from) * x / self.length, level)
        }))
    }
}

fn panels(route: Route<'_>, range: [f64; 2]) -> Vec<Panel> {
    let aside = |(distance, point): (f64, DVec3)| (distance, (point + ASIDE * route.frame(distance).left()).truncate());
    let mut corners: Vec<(f64, DVec2)> = route.polyline(range, SAG).into_iter().map(aside).collect();
    corners.dedup_by(|next, last| next.1.distance(last.1) < SHORTEST_PANEL);
    let panel = |ends: &[(f64, DVec2)]| {
        let [(from, start), (to, end)] = [ends[0], ends[1]];
        let along = (end - start).normalize();
        let to_model = DAffine3::from_cols(-along.perp().extend(0.0), along.extend(0.0), DVec3::Z, start.extend(0.0));
        let in_plan = Rect::around([start, end]);
        Panel { to_plane: to_model.inverse(), length: start.distance(end), distances: [from, to], in_plan }
    };
    corners.windows(2).map(panel).collect()
}

/// The outline of each occurrence on the centre line, with the distance as x and the model's z as y.
pub(crate) fn long_section(
    survey: Survey<'_>,
    route: Route<'_>,
    range: [f64; 2],
) -> Result<BTreeMap<usize, Outline>, Error> {
    let panels = panels(route, range);
    let boxed: Vec<(Rect, &[Panel])> = panels
        .chunks(PANELS_A_BOX)
        .map(|panels| (panels.iter().fold(Rect::EMPTY, |rect, panel| rect.union(panel.in_plan)), panels))
        .collect();
    let panels_near = |bounds: Bounds| {
        let in_plan = Rect { low: bounds.low.truncate(), high: bounds.high.truncate() };
        let near = boxed.iter().filter(move |(rect, _)| rect.overlaps(in_plan)).flat_map(|(_, panels)| *panels);
        near.filter(move |panel| panel.in_plan.overlaps(in_plan))
    };
    let mut selected = survey.select(|_, corners| panels_near(Bounds::around(corners)).next().is_some());
    let of_works = selected.iter().flatten().filter(|used| !survey.is_ground(used.occurrence));
    if of_works.map(|used| survey.plan.chunks[used.chunk].index_count / 3).sum::<usize>() > MOST_TRIANGLES {
        selected.iter_mut().for_each(|uses| uses.retain(|used| survey.is_ground(used.occurrence)));
        selected.retain(|uses| !uses.is_empty());
    }

    let found = survey.measure(&selected, |mesh, uses| {
        let mut found = Vec::new();
        for used in uses {
            let points: Vec<DVec3> = mesh.positions(used.to_model).collect();
            let near: Vec<&Panel> = panels_near(Bounds::around(points.iter().copied())).collect();
            for corners in mesh.triangles().map(|triangle| triangle.map(|index| points[index])) {
                let in_plan = Rect::around(corners.map(DVec3::truncate));
                for panel in near.iter().filter(|panel| panel.in_plan.overlaps(in_plan)) {
                    let segment = crossing(corners.map(|corner| panel.to_plane.transform_point3(corner)));
                    found.extend(segment.and_then(|segment| panel.unrolled(segment)).map(|one| (used.occurrence, one)));
                }
            }
        }
        found
    })?;
    // A solid that runs on past an end of the range is closed there, so that it can be filled.
    let mut closed = found.clone();
    for end in [panels.first().map(|panel| panel.distances[0]), panels.last().map(|panel| panel.distances[1])] {
        closed.extend(end.into_iter().flat_map(|end| closing(survey, &found, end)));
    }
    Ok(Outline::by_occurrence(closed))
}

/// Upright segments that join the loose ends of each solid at a distance, in pairs from the bottom up.
fn closing(survey: Survey<'_>, found: &[(usize, Segment)], distance: f64) -> Vec<(usize, Segment)> {
    let is_there = |point: DVec2| (point.x - distance).abs() < f64::EPSILON * distance.abs().max(1.0) * 4.0;
    let mut loose = Vec::new();
    for &(occurrence, [start, end]) in found.iter().filter(|(occurrence, _)| survey.is_solid(*occurrence)) {
        if is_there(start) != is_there(end) {
            loose.push((occurrence, if is_there(start) { start } else { end }, is_there(end)));
        }
    }
    loose.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.y.total_cmp(&b.1.y)));
    let pairs = loose.chunk_by(|a, b| a.0 == b.0).flat_map(|own| own.as_chunks::<2>().0);
    let joined = |&[(occurrence, low, arrives), (_, high, _)]: &[(usize, DVec2, bool); 2]| {
        (occurrence, if arrives { [low, high] } else { [high, low] })
    };
    pairs.map(joined).collect()
}
