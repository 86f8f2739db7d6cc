//! Polygons in space, with their holes, to triangles.

use std::ops::Range;

use glam::{DVec2, DVec3};

use super::soup::Soup;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::tessellate::triangulate::{Triangle, triangulate};

/// Metres. A quadrilateral with a corner nearer to its diagonal may be a triangle, which ear clipping finds out.
const THINNEST_HALF: f64 = 1e-5;
/// How far a point inside a loop lies from the loop's edge, as a share of the loop's mean width.
const INSET_SHARE: f64 = 1e-3;
/// Pairs of loops whose boxes are compared in one step of work.
const PAIRS_A_STEP: usize = 32;

/// Appends the triangles of each polygon. `loops` are as in [`Faces`](crate::geometry::faces::Faces).
pub(super) fn add_polygons(soup: &mut Soup, corners: &[u32], loops: &[(u32, bool)], meter: &Meter) -> Outcome<()> {
    soup.triangles.reserve(corners.len().saturating_sub(2 * loops.len()));
    let mut start = 0;
    let polygons = loops.chunk_by(|_, (_, starts_face)| !starts_face);
    for (face, polygon) in (soup.faces.len() as u32..).zip(polygons) {
        let end = polygon[polygon.len() - 1].0 as usize;
        match (polygon.len(), &corners[start..end]) {
            (1, &[a, b, c]) => soup.triangles.push([a, b, c]),
            (1, &[a, b, c, d]) if has_inner_diagonal(soup, [a, b, c, d]) => {
                soup.triangles.extend([[a, b, c], [a, c, d]])
            }
            _ => {
                meter.spend(polygon.len().pow(2) / PAIRS_A_STEP)?;
                let starts = std::iter::once(start).chain(polygon.iter().map(|(end, _)| *end as usize));
                let outlines = starts.zip(polygon).map(|(start, (end, _))| &corners[start..*end as usize]);
                add_polygon(&soup.points, outlines.collect(), &mut soup.triangles);
            }
        }
        soup.faces.resize(soup.triangles.len(), face);
        start = end;
    }
    Ok(())
}

/// Whether the diagonal from the first corner parts a quadrilateral into two true triangles that face the same way.
fn has_inner_diagonal(soup: &Soup, [a, b, c, d]: [u32; 4]) -> bool {
    let halves = [soup.facing(&[a, b, c]), soup.facing(&[a, c, d])];
    let least = THINNEST_HALF.powi(2) * soup.points[a as usize].distance_squared(soup.points[c as usize]);
    halves[0].dot(halves[1]) > 0.0 && halves.iter().all(|half| half.length_squared() > least)
}

fn sides<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// A loop in the plane of its polygon.
struct Outline {
    corners: Vec<u32>,
    flat: Vec<DVec2>,
    /// Twice the area; positive if it runs as the largest loop does.
    area: f64,
    low: DVec2,
    high: DVec2,
}

impl Outline {
    fn new(corners: &[u32], flatten: impl Fn(u32) -> DVec2) -> Self {
        let flat: Vec<DVec2> = corners.iter().map(|&corner| flatten(corner)).collect();
        Self {
            corners: corners.to_vec(),
            area: sides(&flat).map(|(from, to)| from.perp_dot(to)).sum(),
            low: flat.iter().copied().fold(DVec2::INFINITY, DVec2::min),
            high: flat.iter().copied().fold(DVec2::NEG_INFINITY, DVec2::max),
            flat,
        }
    }

    /// A point just inside the longest side. A corner would not do, as a hole may touch the loop around it.
    fn inner_point(&self) -> DVec2 {
        let length = |(from, to): &(DVec2, DVec2)| from.distance(*to);
        let (from, to) = sides(&self.flat).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default();
        // The inside is to the left where the area is positive.
        let signed_width = self.area / sides(&self.flat).map(|side| length(&side)).sum::<f64>();
        from.midpoint(to) + (to - from).perp().normalize_or_zero() * signed_width * INSET_SHARE
    }

    /// A ray from a point inside crosses the loop an odd number of times.
    fn encloses(&self, point: DVec2) -> bool {
        let is_crossed = |&(from, to): &(DVec2, DVec2)| {
            (from.y <= point.y) != (to.y <= point.y) && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y)
        };
        point.cmpge(self.low).all()
            && point.cmple(self.high).all()
            && sides(&self.flat).filter(is_crossed).count() % 2 == 1
    }
}

/// Triangles that face as the polygon's largest loop does.
fn add_polygon(points: &[DVec3], mut loops: Vec<&[u32]>, triangles: &mut Vec<Triangle>) {
    loops.retain(|corners| corners.len() >= 3);
    let Some(origin) = loops.first().map(|corners| points[corners[0] as usize]) else { return };
    let at = |corner: u32| points[corner as usize] - origin;
    let areas = loops.iter().map(|corners| sides(corners).map(|(from, to)| at(from).cross(at(to))).sum::<DVec3>());
    let largest = areas.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default();
    let (x, y) = largest.normalize_or(DVec3::Z).any_orthonormal_pair();
    let flatten = |corner: u32| DVec2::new(at(corner).dot(x), at(corner).dot(y));

    let mut outlines: Vec<Outline> = loops.iter().map(|corners| Outline::new(corners, flatten)).collect();
    outlines.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
    // Each region is an outer loop and then its holes. A loop can only lie in a larger one, which came before it, and
    // in a region that lies within another rather than in that other.
    let mut regions: Vec<Vec<Outline>> = Vec::new();
    for outline in outlines {
        let holder = (!regions.is_empty()).then(|| outline.inner_point()).and_then(|point| {
            let around = regions.iter().rposition(|region| region[0].encloses(point))?;
            // In a hole, it is an island.
            (!regions[around][1..].iter().any(|hole| hole.encloses(point))).then_some(around)
        });
        match holder {
            Some(region) => regions[region].push(outline),
            None => regions.push(vec![outline]),
        }
    }
    regions.into_iter().for_each(|region| add_region(region, triangles));
}

fn add_region(region: Vec<Outline>, triangles: &mut Vec<Triangle>) {
    let mut corners = Vec::new();
    let mut flat = Vec::new();
    let mut loops: Vec<Range<usize>> = Vec::new();
    for mut outline in region {
        // Holes run against the outer loop.
        let is_outer = loops.is_empty();
        if if is_outer { outline.area < 0.0 } else { outline.area > 0.0 } {
            outline.corners.reverse();
            outline.flat.reverse();
        }
        loops.push(corners.len()..corners.len() + outline.corners.len());
        corners.extend(outline.corners);
        flat.extend(outline.flat);
    }
    triangles.extend(triangulate(&flat, &loops).into_iter().map(|triangle| triangle.map(|at| corners[at as usize])));
}
