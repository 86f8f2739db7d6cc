//! Keeps layers in their order at coarse levels.
//!
//! A pavement's courses lie centimetres apart. Once each may stray by more than that, a lower one rises through the top
//! one in patches, which are as wide as the road and plain to see however small the error is on the screen. So the
//! fine mesh is probed for what lies on what, and a coarse level lowers each covered body until it is clear.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::globe::Globe;
use super::input::{Body, Input, Parcel};
use super::patch::with_chunk;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::geometry::bounds::Bounds;

/// Vertical lines through each parcel.
const PROBES_A_PARCEL: usize = 8;
/// Metres across. A smaller parcel is no layer.
const SMALLEST_LAYER: f64 = 4.0;
/// Metres wide. Nor is a narrower one, such as a bar: no level has a smaller error.
const NARROWEST_LAYER: f64 = 0.05;
/// The cosine of the steepest slope that counts as a top: 60 degrees.
const FLATTEST_WALL: f64 = 0.5;
/// Metres. Tops that are closer than this have no order.
const SMALLEST_GAP: f64 = 1e-4;
/// Metres. Probes are sorted into lanes of this width along the map's x.
const LANE: f64 = 64.0;
/// The gap that two layers need, in errors of their level. Each strays by at most three quarters of one.
const CLEARANCE: f64 = 1.5;
/// Layers that are kept in order from the top down. Those below them sink no further, and are hidden by them.
const ORDERED_LAYERS: f64 = 3.0;
/// Rounds of passing a sinking on downward. Gaps absorb it, or it reaches its limit, well before.
const ROUNDS: usize = 12;

/// A point on the top of a body, on the map.
#[derive(Clone, Copy)]
struct Probe {
    body: Body,
    point: DVec3,
    /// Metres: the area of the parcel's top over its length.
    width: f64,
}

/// What the probes found of one body over another.
#[derive(Clone, Copy)]
struct Cover {
    probes: usize,
    /// Metres between their tops, at least.
    gap: f64,
}

pub(super) struct Stacking {
    /// Upper body, lower body, and the least gap.
    covers: Vec<(Body, Body, f64)>,
    widths: FxHashMap<Body, f64>,
}

struct Prober<'a> {
    inputs: &'a [Input<'a>],
    globe: &'a Globe,
}

fn lane(point: DVec3) -> i64 {
    (point.x / LANE).floor() as i64
}

/// Twice the area in plan; positive if anticlockwise from above.
fn plan_area([a, b, c]: &[DVec3; 3]) -> f64 {
    (*b - *a).truncate().perp_dot((*c - *a).truncate())
}

/// The height of a triangle over a point of the map, if it is over it.
fn height_at(triangle: &[DVec3; 3], point: DVec2) -> Option<f64> {
    let [a, b, c] = triangle.map(|corner| corner.truncate() - point);
    let shares = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / plan_area(triangle);
    (shares.min_element() >= 0.0).then(|| shares.dot(DVec3::from(triangle.map(|corner| corner.z))))
}

impl Prober<'_> {
    /// A parcel's triangles that face upward, on the map.
    fn top(&self, parcel: Parcel) -> Vec<[DVec3; 3]> {
        let plan = self.inputs[parcel.body.input].fine;
        let is_closed = plan.shapes[parcel.body.of(self.inputs).shape].is_closed;
        let to_map = self.globe.to_map(parcel.body.input) * parcel.body.transform(self.inputs);
        let outward = to_map.matrix3.determinant().signum();
        with_chunk(plan, parcel.chunk, |mesh| {
            let points: Vec<DVec3> = mesh.positions(to_map * DAffine3::from_translation(mesh.chunk.origin)).collect();
            let faces_up = |[a, b, c]: &[DVec3; 3]| {
                let normal = (*b - *a).cross(*c - *a) * outward;
                (normal.z > 0.0 || !is_closed) && normal.z.powi(2) > FLATTEST_WALL.powi(2) * normal.length_squared()
            };
            mesh.triangles().map(|corners| corners.map(|corner| points[corner])).filter(faces_up).collect()
        })
    }

    /// Spread evenly over the area of a parcel's top.
    fn probes(&self, parcel: Parcel) -> Vec<Probe> {
        let top = self.top(parcel);
        let area = |triangle: &[DVec3; 3]| plan_area(triangle).abs() / 2.0;
        let whole: f64 = top.iter().map(area).sum();
        let width = whole / Bounds::around(top.as_flattened().iter().copied()).size().length();
        let mut probes = Vec::new();
        let mut passed = 0.0;
        for triangle in top.iter().filter(|_| width >= NARROWEST_LAYER) {
            passed += area(triangle);
            if passed * PROBES_A_PARCEL as f64 > whole * (probes.len() as f64 + 0.5) {
                probes.push(Probe { body: parcel.body, point: triangle.iter().sum::<DVec3>() / 3.0, width });
            }
        }
        probes
    }

    /// Where the lines of other bodies' probes meet a parcel's top: the upper body, the lower one, and the gap.
    /// `probes` are in order of lane, and then of y.
    fn meetings(&self, parcel: Parcel, probes: &[Probe]) -> Vec<(Body, Body, f64)> {
        let to_map = self.globe.to_map(parcel.body.input);
        let bounds = Bounds::around(parcel.bounds(self.inputs).corners().map(|corner| to_map.transform_point3(corner)));
        let mut near: Vec<&Probe> = Vec::new();
        let mut rest = &probes[probes.partition_point(|probe| lane(probe.point) < lane(bounds.low))..];
        while let Some(first) = rest.first().filter(|first| lane(first.point) <= lane(bounds.high)) {
            let (in_lane, later) = rest.split_at(rest.partition_point(|probe| lane(probe.point) == lane(first.point)));
            let northward = &in_lane[in_lane.partition_point(|probe| probe.point.y < bounds.low.y)..];
            let within = northward.iter().take_while(|probe| probe.point.y <= bounds.high.y);
            let across = bounds.low.x..=bounds.high.x;
            near.extend(within.filter(|probe| probe.body != parcel.body && across.contains(&probe.point.x)));
            rest = later;
        }
        if near.is_empty() {
            return Vec::new();
        }

        // Along the parcel's length, each triangle spans few of the probes.
        let axis = bounds.size().truncate().max_position();
        near.sort_by(|a, b| a.point[axis].total_cmp(&b.point[axis]));
        let places: Vec<f64> = near.iter().map(|probe| probe.point[axis]).collect();
        let mut meetings = Vec::new();
        for triangle in self.top(parcel) {
            let along = DVec3::from(triangle.map(|corner| corner[axis]));
            let from = places.partition_point(|&place| place < along.min_element());
            for probe in near[from..].iter().take_while(|probe| probe.point[axis] <= along.max_element()) {
                match height_at(&triangle, probe.point.truncate()).map(|height| height - probe.point.z) {
                    Some(gap) if gap > SMALLEST_GAP => meetings.push((parcel.body, probe.body, gap)),
                    Some(gap) if gap < -SMALLEST_GAP => meetings.push((probe.body, parcel.body, -gap)),
                    _ => {}
                }
            }
        }
        meetings
    }
}

impl Stacking {
    pub fn probe(inputs: &[Input<'_>], globe: &Globe, parcels: &[Parcel], cancel: &Cancel) -> Result<Self, Error> {
        let prober = Prober { inputs, globe };
        let is_large = |parcel: &&Parcel| parcel.bounds(inputs).size().length() >= SMALLEST_LAYER;
        let large = parcels.par_iter().filter(|parcel| !cancel.is_cancelled() && is_large(parcel));
        let probed = large.map(|&parcel| (parcel, prober.probes(parcel)));
        let (layers, probes): (Vec<Parcel>, Vec<Vec<Probe>>) = probed.filter(|(_, found)| !found.is_empty()).unzip();
        let mut probes = probes.concat();
        probes.sort_by(|a, b| lane(a.point).cmp(&lane(b.point)).then(a.point.y.total_cmp(&b.point.y)));
        let layers = layers.into_par_iter().filter(|_| !cancel.is_cancelled());
        let meetings: Vec<_> = layers.flat_map_iter(|parcel| prober.meetings(parcel, &probes)).collect();
        cancel.check()?;

        let mut found = BTreeMap::<(Body, Body), Cover>::new();
        for (upper, lower, gap) in meetings {
            let cover = found.entry((upper, lower)).or_insert(Cover { probes: 0, gap });
            *cover = Cover { probes: cover.probes + 1, gap: cover.gap.min(gap) };
        }
        // Where two bodies cross, as a road does the ground, the order that most probes found is kept.
        let prevails = |(upper, lower): (Body, Body), cover: &Cover| {
            found.get(&(lower, upper)).is_none_or(|contrary| contrary.probes < cover.probes)
        };
        let prevailing = found.iter().filter(|(pair, cover)| prevails(**pair, cover));
        let covers = prevailing.map(|(&(upper, lower), cover)| (upper, lower, cover.gap)).collect();
        let mut widths = FxHashMap::<Body, f64>::default();
        for probe in probes {
            let width = widths.entry(probe.body).or_default();
            *width = width.max(probe.width);
        }
        Ok(Self { covers, widths })
    }

    /// Metres by which bodies sink at a level with this error. Those that stay are left out.
    pub fn sinkings(&self, error: f64) -> FxHashMap<Body, f64> {
        let clearance = CLEARANCE * error;
        // What is narrower than a pixel shows no patches.
        let is_wide = |body: &Body| self.widths.get(body).is_some_and(|&width| width >= error);
        let covers: Vec<_> = self.covers.iter().filter(|(upper, ..)| is_wide(upper)).collect();
        let mut sinkings = FxHashMap::<Body, f64>::default();
        for _ in 0..ROUNDS {
            for &&(upper, lower, gap) in &covers {
                let needed = sinkings.get(&upper).unwrap_or(&0.0) + clearance - gap;
                if needed > 0.0 {
                    let sinking = sinkings.entry(lower).or_default();
                    *sinking = sinking.max(needed.min(ORDERED_LAYERS * clearance));
                }
            }
        }
        sinkings
    }
}
