//! The exact surface of a sweep, as points on it and the volume within.

use super::skin::Skin;
use super::*;

/// Rings between two sections. A prime, so that they fall between the mesh's own.
const RINGS: u32 = 61;

/// A cross section's loops in the moving frame: outer ones anticlockwise and voids clockwise, in their profile.
pub type Ring = Vec<Vec<DVec3>>;

/// Profile x points left and y up.
pub fn ring(loops: &[&[[f64; 2]]]) -> Ring {
    loops.iter().map(|points| points.iter().map(|&[x, y]| dvec3(0.0, x, y)).collect()).collect()
}

pub fn moved(ring: &Ring, by: DAffine3) -> Ring {
    ring.iter().map(|points| points.iter().map(|&point| by.transform_point3(point)).collect()).collect()
}

pub fn blend(from: &Ring, to: &Ring, share: f64) -> Ring {
    from.iter().zip(to).map(|(a, b)| a.iter().zip(b).map(|(a, b)| a.lerp(*b, share)).collect()).collect()
}

/// Anticlockwise from the bottom, about a centre.
pub fn rectangle([x, y]: [f64; 2], width: f64, height: f64) -> Vec<[f64; 2]> {
    [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(|[u, v]| [x + u * width, y + v * height]).to_vec()
}

/// Points at equal fractions of an arc, both ends included.
pub fn arc(centre: [f64; 2], radius: f64, [from, to]: [f64; 2], steps: u32) -> Vec<[f64; 2]> {
    let angle = |step: u32| from + (to - from) * f64::from(step) / f64::from(steps);
    (0..=steps).map(|step| (DVec2::from(centre) + DVec2::from_angle(angle(step)) * radius).into()).collect()
}

pub fn reversed(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    points.iter().rev().copied().collect()
}

/// No symmetry, so that any flip or turn shows.
pub const WEDGE: [[f64; 2]; 4] = [[-1.0, -0.5], [3.0, -0.25], [2.0, 1.5], [-0.5, 0.75]];

/// Edges shorter than this many metres stand for a curve, so only their ends are exact.
pub(super) const CHORD: f64 = 0.15;

#[derive(Default)]
pub struct Exact {
    pub points: Vec<DVec3>,
    pub volume: f64,
    is_open: bool,
    skin: Skin,
}

impl Exact {
    /// A solid whose points move linearly in a frame, from station to station.
    pub fn solid(frame: impl Fn(f64) -> DAffine3, sections: &[(f64, Ring)]) -> Self {
        Self::default().along(frame, sections)
    }

    /// The same for open lines.
    pub fn sheet(frame: impl Fn(f64) -> DAffine3, sections: &[(f64, Ring)]) -> Self {
        Self { is_open: true, ..Self::default() }.along(frame, sections)
    }

    /// One ring carried from one station to another.
    pub fn constant(frame: impl Fn(f64) -> DAffine3, [from, to]: [f64; 2], ring: Ring) -> Self {
        Self::solid(frame, &[(from, ring.clone()), (to, ring)])
    }

    pub fn along(mut self, frame: impl Fn(f64) -> DAffine3, sections: &[(f64, Ring)]) -> Self {
        for ((start, from), (end, to)) in sections.iter().zip(&sections[1..]).filter(|(a, b)| a.0 < b.0) {
            self.add(|share| moved(&blend(from, to, share), frame(start + (end - start) * share)));
        }
        self
    }

    /// Adds a stretch, given its ring in the world at each share from 0 to 1.
    pub fn add(&mut self, ring_at: impl Fn(f64) -> Ring) {
        let rings: Vec<Ring> = (0..=2 * RINGS).map(|index| ring_at(f64::from(index) / f64::from(2 * RINGS))).collect();
        for points in rings.iter().step_by(2).flatten() {
            let edges =
                edges(points).take(points.len() - usize::from(self.is_open)).filter(|(a, b)| a.distance(*b) > CHORD);
            self.points.extend(edges.flat_map(|(a, b)| [0.23, 0.5, 0.81].map(|share| a.lerp(b, share))));
            self.points.extend(points);
        }
        // Richardson's extrapolation removes the error of the chords.
        self.volume += (4.0 * volume(rings.iter()) - volume(rings.iter().step_by(2))) / 3.0;
        self.skin.add(&rings, self.is_open);
    }

    /// Each surface is within the tolerance of the other.
    #[track_caller]
    pub fn assert_near(&self, mesh: &Mesh, tolerance: f64) {
        self.assert_part_of(mesh, tolerance);
        self.skin.assert_holds(mesh, tolerance);
    }

    /// The exact surface is within the tolerance of the mesh, which may have more.
    #[track_caller]
    pub fn assert_part_of(&self, mesh: &Mesh, tolerance: f64) {
        let (distance, point) = mesh.farthest(self.points.iter().copied());
        assert!(
            distance <= tolerance,
            "{point} of the exact surface is {distance} m from the mesh, allowed is {tolerance}"
        );
    }

    /// The surface is within the tolerance; a solid is also closed, and has the volume that this implies.
    #[track_caller]
    pub fn assert_matches(&self, mesh: &Mesh, tolerance: f64) {
        self.assert_near(mesh, tolerance);
        if !self.is_open {
            assert_solid(mesh, self.volume, tolerance);
        }
    }
}

pub(super) fn edges(points: &[DVec3]) -> impl Iterator<Item = (DVec3, DVec3)> + '_ {
    points.iter().copied().zip(points.iter().copied().cycle().skip(1))
}

/// By the divergence theorem, over bilinear quads between the rings and a fan on each end.
fn volume<'a>(rings: impl Iterator<Item = &'a Ring>) -> f64 {
    let rings: Vec<&Ring> = rings.collect();
    let origin = rings[0][0][0];
    let cone = |a: DVec3, b: DVec3, c: DVec3| (a - origin).dot((b - origin).cross(c - origin)) / 6.0;
    let cap = |ring: &Ring| ring.iter().flat_map(|part| edges(part).map(|(a, b)| cone(part[0], a, b))).sum::<f64>();
    let loops = rings.windows(2).flat_map(|pair| pair[0].iter().zip(pair[1]));
    let quads = loops.flat_map(|(near, far)| edges(near).zip(edges(far)));
    let sides = quads.map(|((a, b), (d, c))| (cone(a, b, c) + cone(a, c, d) + cone(a, b, d) + cone(b, c, d)) / 2.0);
    sides.sum::<f64>() + cap(rings[rings.len() - 1]) - cap(rings[0])
}

/// The frame of a curve: x along the tangent, and y level.
pub fn upright(point: DVec3, tangent: DVec3) -> DAffine3 {
    let (ahead, left) = (tangent.normalize(), DVec3::Z.cross(tangent).normalize());
    DAffine3::from_cols(ahead, left, ahead.cross(left), point)
}

/// The frame of a curve at a parameter, with the tangent from a central difference.
pub fn frame_of(curve: impl Fn(f64) -> DVec3, parameter: f64) -> DAffine3 {
    upright(curve(parameter), curve(parameter + 1e-5) - curve(parameter - 1e-5))
}

pub fn along_x(station: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::X * station)
}
