//! A prism to triangles, in f64 and with the exact normals of its curves.

use glam::{DVec2, DVec3};

use super::facet::{Facet, Side};
use super::mesh::{Mesh, Triangle};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::prism::Prism;
use crate::geometry::profile::{Divisions, Outline, Profile, Role};
use crate::tessellate::triangulate::triangulate;

/// Work charged for each point of an outline: finding it, and testing or triangulating what it bounds.
const STEPS_A_POINT: usize = 4;
/// The share of an operand's tolerance that its chords take, as on a prism that is swept.
const CHORD_SHARE: f64 = 0.8;
/// The sag at a chord's middle is its largest only on a circle. This margin covers the other curves.
const SAG_MARGIN: f64 = 1.05;

/// A profile as points, with no chord more than `error` metres from its curve. `None` if it would have more points
/// than a profile may.
pub(super) fn outline(profile: &Profile, error: f64, meter: &Meter) -> Outcome<Option<(Outline, Divisions)>> {
    let divisions = profile.divisions(error);
    let points: u64 = divisions.iter().flatten().map(|&chords| u64::from(chords)).sum();
    if points > meter.limits.profile_points as u64 {
        return Ok(None);
    }
    meter.spend(STEPS_A_POINT * points as usize)?;
    Ok(Some((Outline::new(profile, Some(&divisions)), divisions)))
}

/// `None` for a profile whose chords cross or are too many. The sweep planner knows what to do about either.
pub(super) fn mesh(
    prism: &Prism,
    tolerance: f64,
    operand: usize,
    facets: &mut Vec<Facet>,
    meter: &Meter,
) -> Outcome<Option<Mesh>> {
    let error = CHORD_SHARE * tolerance / prism.stretch();
    let Some((outline, divisions)) = outline(&prism.profile, error, meter)? else { return Ok(None) };
    if outline.crossing().is_some() {
        return Ok(None);
    }
    let points = prism.ends.iter().flat_map(|end| outline.points.iter().map(|&point| end.place(point))).collect();
    let mesh = Mesh { points, triangles: Vec::with_capacity(4 * outline.points.len()) };
    let handedness = prism.ends[0].normal().dot(prism.direction).signum();
    let mut builder = Builder { prism, outline: &outline, handedness, operand, facets, mesh };
    builder.add_caps();
    for (index, chords) in divisions.iter().enumerate() {
        builder.add_wall(index, chords);
    }
    let mut mesh = builder.mesh;
    mesh.join_equal_points();
    Ok(Some(mesh))
}

/// The mesh's points are those of the outline at the prism's start, and then the same at its end.
struct Builder<'a> {
    prism: &'a Prism,
    outline: &'a Outline,
    /// 1 if the profile's x and y and the prism's direction are right-handed, else -1.
    handedness: f64,
    operand: usize,
    facets: &'a mut Vec<Facet>,
    mesh: Mesh,
}

impl Builder<'_> {
    fn add_facet(&mut self, corners: [u32; 3], normals: [DVec3; 3], slack: f64) -> Side {
        self.facets.push(Facet {
            corners: corners.map(|corner| self.mesh.points[corner as usize]),
            normals: normals.map(|normal| (normal.normalize_or(DVec3::Z) * self.handedness).as_vec3()),
            slack,
            operand: self.operand,
            colour: None,
        });
        Side::front_of(self.facets.len() - 1)
    }

    /// The corners are given as they wind on a right-handed prism.
    fn add_triangle(&mut self, [a, b, c]: [u32; 3], side: Side) {
        let corners = if self.handedness > 0.0 { [a, b, c] } else { [a, c, b] };
        self.mesh.triangles.push(Triangle { corners, side });
    }

    fn add_caps(&mut self) {
        let to_end = self.outline.points.len() as u32;
        let start = self.add_facet([0; 3], [-self.prism.ends[0].normal(); 3], 0.0);
        let end = self.add_facet([to_end; 3], [self.prism.ends[1].normal(); 3], 0.0);
        for outer_and_voids in self.outline.loops.chunk_by(|_, next| next.role == Role::Void) {
            let loops: Vec<_> = outer_and_voids.iter().map(|part| part.points.clone()).collect();
            for [a, b, c] in triangulate(&self.outline.points, &loops) {
                self.add_triangle([a, c, b], start);
                self.add_triangle([a + to_end, b + to_end, c + to_end], end);
            }
        }
    }

    /// One quad for each chord of a loop. `chords` is their number on each of its edges.
    fn add_wall(&mut self, index: usize, chords: &[u32]) {
        let prism = self.prism;
        let first = self.outline.loops[index].points.start;
        let points = self.outline.loop_points(index);
        let to_end = self.outline.points.len() as u32;
        let in_space = |vector: DVec2| prism.ends[0].x * vector.x + prism.ends[0].y * vector.y;
        for (edge, &count) in chords.iter().enumerate() {
            let bend = prism.profile.loops[index].bend(edge);
            for chord in 0..count {
                let from = self.outline.point_of_corner(index, edge) + chord as usize;
                let to = (from + 1) % points.len();
                let along = points[to] - points[from];
                let fraction = |within: f64| (f64::from(chord) + within) / f64::from(count);
                let [from_normal, to_normal] = [0.0, 1.0].map(|within| {
                    let tangent = bend.map_or(along, |bend| bend.tangent(fraction(within)).truncate());
                    in_space(tangent).cross(prism.direction)
                });
                let sag = bend.map_or(0.0, |bend| {
                    let to_middle = bend.at(fraction(0.5)).0.truncate() - points[from];
                    let across = in_space(along).cross(prism.direction).normalize_or_zero();
                    across.dot(in_space(to_middle)).abs()
                });
                let [a, b] = [from, to].map(|point| (first + point) as u32);
                let side = self.add_facet([a, b, a + to_end], [from_normal, to_normal, from_normal], SAG_MARGIN * sag);
                self.add_triangle([a, b, b + to_end], side);
                self.add_triangle([a, b + to_end, a + to_end], side);
            }
        }
    }
}
