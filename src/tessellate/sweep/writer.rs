//! A loft to chunks: caps, series of rings, and steps.
//!
//! Every ring at one station is evaluated from one pose and equal points, whatever its normals or its chunk. That is
//! what makes seams bit-identical.

use std::rc::Rc;

use glam::{DAffine3, DQuat, DVec3};

use super::builder::{Builder, Pose, Rings};
use super::layout::Corner;
use super::series::{Schedule, Series};
use super::step;
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::base::figure::Figure;
use crate::base::limits::Meter;
use crate::geometry::curve::Frame;
use crate::geometry::profile::{Outline, Role};
use crate::geometry::solid::{Section, Sweep};
use crate::tessellate::loft::{Leg, Loft};
use crate::tessellate::plan::{Chunk, TO_Y_UP};
use crate::tessellate::triangulate::{Triangle, triangulate};

/// Where no point's direction changes by more than this many radians at a section, the normals do not split.
const SMOOTH: f64 = 0.005;
/// The share of the tolerance that chords get even when rounding has taken it all.
const LEAST_SHARE: f64 = 0.1;
/// Work charged for each chunk, in proportion to the memory of its records.
const STEPS_A_CHUNK: usize = 200;

/// `placement` must be rigid.
pub(crate) fn plan_sweep(
    sweep: &Sweep,
    loft: &Loft,
    placement: &DAffine3,
    most_vertices: usize,
    meter: &Meter,
    notes: &mut Vec<Fault>,
) -> Outcome<Vec<Chunk>> {
    let tolerance = loft.budget.tolerance;
    let left = loft.budget.sweep(loft.radius);
    if left < LEAST_SHARE * tolerance {
        let radius = Figure(loft.radius);
        let error = Figure(tolerance * (1.0 + LEAST_SHARE) - left);
        let allowed = Figure(tolerance);
        notes.push(fault!(
            Precision,
            sweep.id,
            "the section reaches {radius} m from its directrix, where f32 holds only {error} m; allowed is {allowed} m"
        ));
    }
    let to_output = TO_Y_UP * *placement * sweep.position;
    let place = Frame { origin: to_output.translation, rotation: DQuat::from_mat3(&to_output.matrix3).normalize() };
    let schedule = Schedule::new(sweep, loft, place, left.max(LEAST_SHARE * tolerance), meter)?;

    // A chunk must have room for two of the largest ring, be it of a leg, a step or a cap.
    let rings = schedule.layouts.iter().map(|layout| layout.columns.len());
    let steps = loft.legs.iter().filter(|leg| leg.is_step()).map(|leg| leg.from.len());
    let widest = rings.chain(steps).chain(loft.outlines.iter().map(|outline| outline.points.len())).max().unwrap_or(0);
    let builder = Builder::new(&schedule.pieces, loft.budget.grid(loft.radius), loft.radius, most_vertices, widest);
    let chunks = Writer { loft, schedule: &schedule, builder, unclosed: None }.write(sweep);
    if chunks.is_empty() {
        refuse!(Degenerate, sweep.id, "every section is a single point, so the sweep has no surface");
    }
    meter.spend(STEPS_A_CHUNK * chunks.len())?;
    Ok(chunks)
}

struct Writer<'a> {
    loft: &'a Loft,
    schedule: &'a Schedule,
    builder: Builder<'a>,
    /// The latest series, while the ring that ends it is still to come.
    unclosed: Option<Series>,
}

fn start_of(series: &Series) -> Pose {
    Pose { piece: series.piece, station: series.start }
}

impl Writer<'_> {
    fn write(mut self, sweep: &Sweep) -> Vec<Chunk> {
        let loft = self.loft;
        let all = &self.schedule.series;
        let first = start_of(&all[0]);
        let last = all[all.len() - 1];
        // A ring ends on the very pose with which it starts.
        let end = if loft.is_ring { first } else { Pose { piece: last.piece, station: last.end } };
        let outlines = &loft.outlines;
        let sections = &sweep.sections;
        let has_caps = sweep.is_solid && !loft.is_ring;
        let cap = |outline: &Outline| if has_caps { cap_triangles(outline) } else { Vec::new() };

        let mut triangles = cap(&outlines[0]);
        self.cap(first, &sections[0], &outlines[0], &triangles, true);
        let mut upcoming = all.iter().peekable();
        for (index, leg) in loft.legs.iter().enumerate() {
            if leg.is_step() {
                // A step has no pose of its own: it stands on the first ring that follows it.
                self.step(index, upcoming.peek().map_or(end, |series| start_of(series)));
            }
            while let Some(series) = upcoming.next_if(|series| series.leg == index) {
                self.add_series(*series);
            }
        }
        self.close_series(end);
        let section = &sections[sections.len() - 1];
        let outline = &outlines[outlines.len() - 1];
        if !Rc::ptr_eq(outline, &outlines[0]) {
            triangles = cap(outline);
        }
        self.cap(end, section, outline, &triangles, false);
        self.builder.finish()
    }

    fn cap(&mut self, pose: Pose, section: &Section, outline: &Outline, triangles: &[Triangle], faces_back: bool) {
        let ring: Vec<DVec3> = outline.points.iter().map(|&point| section.plane.place(point)).collect();
        let normal = section.plane.normal().normalize_or(DVec3::X);
        let wound = triangles.iter().map(|&[a, b, c]| if faces_back { [a, c, b] } else { [a, b, c] });
        // The plane's normal may point either way; the cap's must point away from the sweep.
        self.flat_face(pose, &ring, if (normal.x < 0.0) == faces_back { normal } else { -normal }, wound);
    }

    fn flat_face(
        &mut self,
        pose: Pose,
        ring: &[DVec3],
        normal: DVec3,
        triangles: impl ExactSizeIterator<Item = Triangle>,
    ) {
        if triangles.len() > 0 {
            self.builder.reserve(ring.len(), pose, pose.station);
            let first = self.builder.add_flat_ring(pose, ring, normal);
            self.builder.loose_triangles().extend(triangles.flatten().map(|corner| first + corner));
        }
    }

    fn step(&mut self, index: usize, pose: Pose) {
        let leg = &self.loft.legs[index];
        let layout = &self.schedule.layouts[index];
        self.close_series(pose);
        let ring = [&leg.from[..], &leg.to].concat();
        let triangles = step::triangles(leg, layout);
        if triangles.is_empty() {
            return;
        } else if let Some((normal, sides)) = step::flat_sides(&ring, &triangles) {
            self.flat_face(pose, &ring, normal, sides[0].iter().copied());
            return self.flat_face(pose, &ring, -normal, sides[1].iter().copied());
        }
        // Sections that are skewed differently are joined by a ruled strip, which is shaded like any other.
        self.builder.reserve(2 * layout.columns.len(), pose, pose.station);
        let rings = |first, second, t_step| Rings { pose, count: 1, spacing: 0.0, first, second, t: 0.0, t_step };
        let first = self.builder.add_rings(&rings(&leg.from, &leg.to, 1.0), layout);
        self.builder.add_rings(&rings(&leg.to, &leg.from, -1.0), layout);
        let place = |(point, ring): Corner| [&leg.from, &leg.to][ring][point];
        layout.triangles(|a, b| place(a) == place(b), self.builder.loose_triangles(), first);
    }

    /// Whether the first ring of `next` can also be the last of `series`.
    fn flows_into(&self, series: &Series, next: &Series) -> bool {
        let before = &self.loft.legs[series.leg];
        let after = &self.loft.legs[next.leg];
        let drifts = || before.points_at(before.end).zip(after.points_at(after.start));
        series.leg == next.leg
            || before.seam.is_none()
                && Rc::ptr_eq(&self.schedule.layouts[series.leg], &self.schedule.layouts[next.leg])
                && before.to == after.from
                && drifts().all(|((_, a), (_, b))| a.distance_squared(b) < SMOOTH * SMOOTH)
    }

    /// Adds the rings of a series, over as many chunks as they need.
    fn add_series(&mut self, mut series: Series) {
        let leg = &self.loft.legs[series.leg];
        let layout = &self.schedule.layouts[series.leg];
        let width = layout.columns.len();
        while series.intervals > 0 {
            // The unclosed series has kept room for one ring, which the first of this one may take.
            let continues = self.unclosed.is_some_and(|last| self.flows_into(&last, &series));
            if !(continues && self.builder.try_reserve(2 * width, start_of(&series), series.end)) {
                self.close_series(start_of(&series));
                self.builder.reserve(2 * width, start_of(&series), series.end);
            }
            // As many as fit, less the ring that will close them.
            let count = series.intervals.min((self.builder.spare_vertices() / width.max(1)).max(2) as u64 - 1);
            let spacing = (series.end - series.start) / series.intervals as f64;
            let end = if count == series.intervals { series.end } else { series.start + spacing * count as f64 };
            let first = self.builder.add_rings(&along(leg, start_of(&series), count as usize, spacing), layout);
            self.join_rings(&Series { end, intervals: count, ..series }, first);
            self.unclosed = Some(Series { end, ..series });
            series.start = end;
            series.intervals -= count;
        }
    }

    /// Quads, but triangles where an edge of the first or last ring of the leg has no length.
    fn join_rings(&mut self, series: &Series, first_vertex: u32) {
        let leg = &self.loft.legs[series.leg];
        let layout = &self.schedule.layouts[series.leg];
        let is_pinched = |ring: &[DVec3]| layout.edges().any(|[i, j]| ring[i] == ring[j]);
        let opens = series.start == leg.start && is_pinched(&leg.from);
        let closes = series.end == leg.end && is_pinched(&leg.to);
        let count = series.intervals as usize;
        let width = layout.columns.len() as u32;
        // The intervals with whole quads. Only the first and the last can be left over.
        let whole = usize::from(opens)..(count - usize::from(closes)).max(usize::from(opens));
        self.builder.add_quads(first_vertex + whole.start as u32 * width, whole.len());
        for interval in (0..whole.start).chain(whole.end..count) {
            // The two rings are in different frames, so only points of the same ring are compared.
            let coincide = |(i, ring): Corner, (j, other): Corner| match (ring, other) {
                (0, 0) => opens && interval == 0 && leg.from[i] == leg.from[j],
                (1, 1) => closes && interval + 1 == count && leg.to[i] == leg.to[j],
                _ => false,
            };
            layout.triangles(coincide, self.builder.loose_triangles(), first_vertex + interval as u32 * width);
        }
    }

    /// Adds the ring that ends the latest series, at the pose of whatever follows.
    fn close_series(&mut self, pose: Pose) {
        let Some(series) = self.unclosed.take() else { return };
        let leg = &self.loft.legs[series.leg];
        let back = |first, second, spacing, t_step| Rings { pose, count: 1, spacing, first, second, t: 0.0, t_step };
        let ring = match &leg.seam {
            // Within the leg, where only the chunk ends.
            _ if series.end < leg.end => along(leg, pose, 1, 1.0),
            // At its end, the blend starts from the last ring and runs backwards. With t = 0 the points are exact,
            // and the negative step still gives the normals their direction.
            Some(seam) => back(&seam.ring, &seam.behind, 0.0, -1.0),
            None => back(&leg.to, &leg.from, 1.0, -1.0 / (leg.end - leg.start)),
        };
        self.builder.add_rings(&ring, &self.schedule.layouts[series.leg]);
    }
}

/// `count` rings of a leg from a pose on, `spacing` metres apart.
fn along(leg: &Leg, pose: Pose, count: usize, spacing: f64) -> Rings<'_> {
    let t = leg.share(pose.station);
    let t_step = spacing / (leg.end - leg.start);
    Rings { pose, count, spacing, first: &leg.from, second: &leg.to, t, t_step }
}

/// Each outer loop with the voids that follow it.
fn cap_triangles(outline: &Outline) -> Vec<Triangle> {
    if outline.is_convex() {
        // Any diagonals will do. A zigzag between the two sides makes no fan of slivers.
        let last = outline.points.len() as u32 - 1;
        let triangle = |index: u32| {
            let low = index.div_ceil(2);
            let high = last - index / 2;
            [low, if index.is_multiple_of(2) { low + 1 } else { high - 1 }, high]
        };
        return (0..last - 1).map(triangle).collect();
    }
    let parts = outline.loops.chunk_by(|_, next| next.role == Role::Void).filter(|part| part[0].role != Role::Open);
    let ranges = parts.map(|part| part.iter().map(|part| part.points.clone()).collect::<Vec<_>>());
    ranges.flat_map(|loops| triangulate(&outline.points, &loops)).collect()
}
