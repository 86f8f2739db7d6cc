//! The exact surface of a sweep as fine triangles and flat caps, to measure a mesh back against.

use super::exact::{CHORD, edges};
use super::*;
use crate::support::mesh::{Triangle, first_beyond};

/// Radians. Two short edges that turn by less stand for one curve.
const SMOOTH_TURN: f64 = 0.3;
/// This many of a mesh's largest triangles are measured, and as many again spread over the rest.
const SAMPLES: usize = 150;

#[derive(Default)]
pub(super) struct Skin {
    sides: Vec<Triangle>,
    caps: Vec<Ring>,
    /// Metres that the sides may be from the exact surface, as second differences estimate it.
    slack: f64,
}

/// Metres between the short edges of a loop and the curve that they stand for.
fn sag_across(points: &[DVec3]) -> f64 {
    let sag = |three: &[DVec3]| {
        let [before, after] = [three[1] - three[0], three[2] - three[1]];
        let length = before.length().max(after.length());
        let turn = before.angle_between(after);
        if length <= CHORD && turn < SMOOTH_TURN { length * turn / 8.0 } else { 0.0 }
    };
    points.windows(3).map(sag).fold(0.0, f64::max)
}

/// Whether a point is within `allowed` metres of a flat ring's plane, and inside its loops.
fn is_on_cap(ring: &Ring, point: DVec3, allowed: f64) -> bool {
    let origin = ring[0][0];
    let area: DVec3 = edges(&ring[0]).map(|(a, b)| area_vector([origin, a, b])).sum();
    let Some(normal) = area.try_normalize() else { return false };
    let flat = |corner: DVec3| (corner - point).reject_from_normalized(normal);
    let turn = |(a, b): (DVec3, DVec3)| flat(a).cross(flat(b)).dot(normal).atan2(flat(a).dot(flat(b)));
    // The loops of voids run the other way, so the turns about a point in a void cancel.
    let winding: f64 = ring.iter().flat_map(|part| edges(part)).map(turn).sum();
    (point - origin).dot(normal).abs() <= allowed && winding.abs() > PI
}

impl Skin {
    /// Adds a stretch, given its rings at equal steps.
    pub fn add(&mut self, rings: &[Ring], is_open: bool) {
        let sizes = |ring: &Ring| ring.iter().map(Vec::len).collect::<Vec<_>>();
        match self.caps.pop_if(|end| sizes(end) == sizes(&rings[0])) {
            // No cap lies between two stretches, but only the face of a step.
            // Where its outlines cross, its quads overlap themselves, and either diagonal may part them.
            Some(end) => {
                self.join(&end, &rings[0], is_open);
                self.join(&rings[0], &end, is_open);
            }
            None if is_open => {}
            None => self.caps.push(rings[0].clone()),
        }
        if !is_open {
            self.caps.push(rings[rings.len() - 1].clone());
        }
        let twist = rings.windows(2).map(|pair| self.join(&pair[0], &pair[1], is_open)).fold(0.0, f64::max);
        let across = rings.iter().flatten().map(|part| sag_across(part)).fold(0.0, f64::max);
        let mut along = 0.0_f64;
        for three in rings.windows(3) {
            let [before, here, after] = [0, 1, 2].map(|at| three[at].concat());
            for ((before, here), after) in before.iter().zip(here).zip(after) {
                // A chord half as long sags a quarter as much, or up to half where the curvature jumps.
                along = along.max(here.distance(before.midpoint(after)) / 2.0);
            }
        }
        self.slack = self.slack.max(along + across + twist);
    }

    /// Adds the quads between two rings, and returns how far their triangles are from the twisted quads.
    fn join(&mut self, near: &Ring, far: &Ring, is_open: bool) -> f64 {
        let mut twist = 0.0_f64;
        for (near, far) in near.iter().zip(far) {
            for ((a, b), (d, c)) in edges(near).zip(edges(far)).take(near.len() - usize::from(is_open)) {
                self.sides.extend([[a, b, c], [a, c, d]]);
                let normal = (c - a).cross(d - b).normalize_or_zero();
                twist = twist.max(((a - b) + (c - d)).dot(normal).abs() / 4.0);
            }
        }
        twist
    }

    /// The mesh's triangles are within the tolerance of the exact surface, as judged by a corner and the centre.
    #[track_caller]
    pub fn assert_holds(&self, mesh: &Mesh, tolerance: f64) {
        let allowed = tolerance + self.slack;
        let mut triangles: Vec<Triangle> = mesh.triangles().collect();
        triangles.sort_by_cached_key(|&triangle| std::cmp::Reverse(area_vector(triangle).length().to_bits()));
        let (largest, rest) = triangles.split_at(triangles.len().min(SAMPLES));
        let chosen = largest.iter().chain(rest.iter().step_by(rest.len() / SAMPLES + 1));
        let samples = chosen.flat_map(|&[a, b, c]| [a, (a + b + c) / 3.0]);
        let off_the_caps = samples.filter(|&point| !self.caps.iter().any(|cap| is_on_cap(cap, point, tolerance)));
        let Some(point) = first_beyond(&self.sides, off_the_caps, allowed) else { return };
        let distance = Mesh::from_triangles(self.sides.iter().copied()).distance(point);
        panic!("{point} of the mesh is {distance} m from the exact surface, allowed is {allowed}");
    }
}

#[test]
#[should_panic(expected = "from the exact surface")]
fn a_stray_triangle_is_found() {
    let ifc = Ifc::default();
    let profile = ifc.area(&WEDGE);
    let line = ifc.polyline(&[[0.0; 3], [10.0, 0.0, 0.0]]);
    let mesh = meshed(&ifc, ifc.sectioned(line, &[(0.0, profile), (10.0, profile)]));
    // Its corners are on the surface, and it cuts through the solid.
    let stray = [dvec3(0.0, -1.0, -0.5), dvec3(10.0, 2.0, 1.5), dvec3(10.0, 3.0, -0.25)];
    let spoilt = Mesh::from_triangles(mesh.triangles().chain([stray]));
    Exact::constant(along_x, [0.0, 10.0], ring(&[&WEDGE])).assert_near(&spoilt, TOLERANCE);
}
