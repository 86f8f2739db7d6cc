//! Cross sections: what a plane square to the alignment cuts.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec2, DVec3, dvec2};

use super::outline::{Outline, Segment, crossing};
use super::route::{CORRIDOR, Route};
use super::survey::Survey;
use crate::base::error::Error;
use crate::geometry::curve::Frame;
use crate::output::picture::paper::rect::Rect;

/// Metres behind a section within which things that it does not cut, such as sleepers, are drawn.
pub(crate) const BEYOND: f64 = 0.7;
/// The plane keeps clear of the station itself, where caps and steps lie flat in it: by so many metres, and by this
/// share of the tolerance, which is more than the rounding of their vertices.
const CLEARANCE: f64 = 0.001;
const CLEARANCE_IN_TOLERANCES: f64 = 0.2;
/// Metres from a sweep's end within which a plumb plane can pass by a cap that leans with the gradient.
const NEAR_AN_END: f64 = 0.5;
/// The cosine of 10°. A face that is nearer than that to the plane is the end of something, and the plane only grazes it.
const GRAZING: f64 = 0.985;
/// A later choice of plane wins with so many times the outline of the first; one behind the station, with so many.
const FULLER: f64 = 1.02;
const MUCH_FULLER: f64 = 4.0;
/// Metres of nothing, sideways, beyond which the plane has met another part of the route.
const WIDEST_GAP: f64 = 25.0;
/// Metres. What is wider, or farther from the alignment, is no part of the works there.
const WIDEST_WORK: f64 = 4.0 * CORRIDOR;

/// Its points are metres to the right of the alignment and above it.
pub(crate) struct Cut {
    /// On the alignment; the plane is square to its `ahead`.
    pub frame: Frame,
    /// By occurrence.
    pub outlines: BTreeMap<usize, Outline>,
    /// The occurrences that the plane misses but that lie just beyond it, each with a box around that part.
    pub beyond: Vec<(usize, Rect)>,
    /// Around the works that belong to this place on the alignment. Empty if there are none.
    pub works: Rect,
    /// The length of their outlines.
    length: f64,
    /// Whether the plane passes through the end of a solid, and so holds only a part of its section.
    grazes: bool,
}

/// What one chunk adds to a cut.
enum Found {
    Crossing { segment: Segment, is_grazing: bool },
    Beyond(Rect),
}

impl Cut {
    /// The section at a distance: plumb, and of what starts there rather than of what ends there.
    pub fn at(survey: Survey<'_>, route: Route<'_>, distance: f64) -> Result<Self, Error> {
        let clearance = CLEARANCE.max(CLEARANCE_IN_TOLERANCES * survey.plan.tolerance);
        let plumb = Self::through(survey, route.frame(distance + clearance).plumb())?;
        let ranges = survey.plan.elements.iter().filter_map(|element| element.stations).filter(|[from, to]| from < to);
        let is_near_an_end = ranges.flatten().chain(route.range()).any(|end| (end - distance).abs() < NEAR_AN_END);
        if !plumb.grazes && !plumb.works.is_empty() && !is_near_an_end {
            return Ok(plumb);
        }
        // A joint leans with the gradient, so that a plumb plane passes through it. A plane that leans likewise does
        // not. Nor does a plumb one that is past the whole joint, where some ends lean and others are plumb.
        let reach = if plumb.works.is_empty() { 0.0 } else { plumb.works.high.y.max(-plumb.works.low.y) };
        let lean = (reach * route.grade(distance).abs()).min(NEAR_AN_END);
        let best_towards = |side: f64, plumb: Self| {
            let mut best = plumb.or(Self::through(survey, route.frame(distance + side * clearance))?);
            if best.grazes {
                best = best.or(Self::through(survey, route.frame(distance + side * (2.0 * clearance + lean)).plumb())?);
            }
            Ok::<_, Error>(best)
        };
        let ahead = best_towards(1.0, plumb)?;
        // Where the model ends, only a sliver of it lies ahead, if anything.
        let behind = best_towards(-1.0, Self::through(survey, route.frame(distance - clearance).plumb())?)?;
        let ends_here = behind.length > MUCH_FULLER * ahead.length || ahead.outlines.is_empty();
        Ok(if ends_here { behind } else { ahead })
    }

    /// This cut, unless the other is cleaner, or as clean and fuller.
    fn or(self, other: Self) -> Self {
        let is_better = if self.grazes == other.grazes { other.length > FULLER * self.length } else { self.grazes };
        if is_better { other } else { self }
    }

    /// What the plane x = 0 of a frame cuts.
    pub fn through(survey: Survey<'_>, frame: Frame) -> Result<Self, Error> {
        // The plane's y and z are then right and up.
        let to_plane = glam::DAffine3::from_scale(DVec3::new(1.0, -1.0, 1.0)) * frame.affine().inverse();
        let reaches_the_slab = |xs: &[f64]| xs.iter().any(|&x| x > 0.0) && xs.iter().any(|&x| x <= BEYOND);
        let selected = survey.select(|_, corners| reaches_the_slab(&corners.map(|at| to_plane.transform_point3(at).x)));
        let found = survey.measure(&selected, |mesh, uses| {
            let mut found = Vec::new();
            for used in uses {
                let points: Vec<DVec3> = mesh.positions(to_plane * used.to_model).collect();
                let mut beyond = Rect::EMPTY;
                for corners @ [a, b, c] in mesh.triangles().map(|triangle| triangle.map(|index| points[index])) {
                    if let Some(segment) = crossing(corners) {
                        let is_grazing = (b - a).cross(c - a).normalize_or_zero().x.abs() > GRAZING;
                        found.push((used.occurrence, Found::Crossing { segment, is_grazing }));
                    } else if reaches_the_slab(&[a.x, b.x, c.x]) {
                        beyond = beyond.union(Rect::around(corners.map(|corner| dvec2(corner.y, corner.z))));
                    }
                }
                found.push((used.occurrence, Found::Beyond(beyond)));
            }
            found
        })?;
        Ok(Self::gathered(survey, frame, &found))
    }

    fn gathered(survey: Survey<'_>, frame: Frame, found: &[(usize, Found)]) -> Self {
        let segments = found.iter().filter_map(|(occurrence, found)| match found {
            Found::Crossing { segment, .. } => Some((*occurrence, *segment)),
            Found::Beyond(_) => None,
        });
        let outlines = Outline::by_occurrence(segments);

        // A plane may meet a winding road again far away, so the works are only the lines that hang together.
        let is_massive = |occurrence: usize| survey.is_solid(occurrence) && outlines[&occurrence].is_massive();
        let surroundings: BTreeSet<usize> =
            outlines.keys().copied().filter(|&one| survey.is_ground(one) || is_massive(one)).collect();
        let is_work = |occurrence: usize| !surroundings.contains(&occurrence);
        let of_works = outlines.iter().filter(|(occurrence, _)| is_work(**occurrence));
        let lines = of_works.flat_map(|(_, outline)| &outline.lines).map(|line| Rect::around(line.iter().copied()));
        let works = nearest_cluster(lines.filter(|line| line.size().x <= WIDEST_WORK).collect());

        let mut cut = Self { frame, outlines, beyond: Vec::new(), works, length: 0.0, grazes: false };
        for &(occurrence, ref found) in found {
            match *found {
                Found::Crossing { segment: [start, end], is_grazing }
                    if is_work(occurrence) && works.contains(start) =>
                {
                    cut.length += start.distance(end);
                    cut.grazes |= is_grazing && survey.is_solid(occurrence);
                }
                Found::Beyond(bounds) if !bounds.is_empty() && !cut.outlines.contains_key(&occurrence) => {
                    cut.beyond.push((occurrence, bounds));
                }
                _ => {}
            }
        }
        cut
    }

    pub fn to_model(&self, point: DVec2) -> DVec3 {
        self.frame.to_world(DVec3::new(0.0, -point.x, point.y))
    }

    /// A box around what is cut between two offsets, of the occurrences that count.
    pub fn bounds_between(&self, [left, right]: [f64; 2], counts: impl Fn(usize) -> bool) -> Rect {
        let mut bounds = Rect::EMPTY;
        let outlines = self.outlines.iter().filter(|(occurrence, _)| counts(**occurrence));
        for [a, b] in outlines.flat_map(|(_, outline)| outline.segments()) {
            if a.x.max(b.x) >= left && a.x.min(b.x) <= right {
                // An end that lies outside moves along the segment to the edge.
                let inside = |end: DVec2| match end.x.clamp(left, right) {
                    x if x == end.x => end,
                    x => a.lerp(b, (x - a.x) / (b.x - a.x)),
                };
                bounds = bounds.union(Rect::around([inside(a), inside(b)]));
            }
        }
        bounds
    }

    /// What a picture of it frames: the works, or all within a `width` about the alignment. Without works it is the
    /// surroundings near the alignment. Empty if there is nothing.
    pub fn framed(&self, survey: Survey<'_>, width: Option<f64>) -> Rect {
        if width.is_none() && !self.works.is_empty() {
            return self.works;
        }
        let half = width.map_or(CORRIDOR, |width| width / 2.0);
        let sides = [-half, half];
        let mut levels = self.bounds_between(sides, |occurrence| self.is_work(survey, occurrence));
        if levels.is_empty() {
            levels = self.bounds_between(sides, |_| true);
        }
        if width.is_some() && !levels.is_empty() { Rect::new(sides, [levels.low.y, levels.high.y]) } else { levels }
    }

    /// Whether an occurrence that is cut is a part of the works, and not of their surroundings.
    pub fn is_work(&self, survey: Survey<'_>, occurrence: usize) -> bool {
        let outline = &self.outlines[&occurrence];
        let is_narrow = |line: &Vec<DVec2>| Rect::around(line.iter().copied()).size().x <= WIDEST_WORK;
        let is_massive = survey.is_solid(occurrence) && outline.is_massive();
        !survey.is_ground(occurrence) && !is_massive && outline.lines.iter().any(is_narrow)
    }
}

/// Joins boxes across small gaps sideways, and gives the result that is nearest to the alignment.
fn nearest_cluster(mut boxes: Vec<Rect>) -> Rect {
    boxes.sort_unstable_by(|a, b| a.low.x.total_cmp(&b.low.x));
    boxes.dedup_by(|next, last| {
        // The alignment holds together what lies either side of it, such as two carriageways.
        let straddle = last.high.x >= -WIDEST_GAP && next.low.x <= WIDEST_GAP;
        let joins = next.low.x - last.high.x <= WIDEST_GAP || straddle;
        if joins {
            *last = last.union(*next);
        }
        joins
    });
    let distance = |cluster: &Rect| cluster.low.x.max(-cluster.high.x);
    let nearest = boxes.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.filter(|cluster| distance(cluster) <= WIDEST_WORK).unwrap_or(Rect::EMPTY)
}
