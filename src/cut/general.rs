//! The general boolean of two closed meshes, by the manifold-rust crate, with its silent failures made loud.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use glam::DVec3;
use manifold_rust::cancel::CancelToken;
use manifold_rust::manifold::Manifold;
use manifold_rust::robust::soup::has_self_intersections_with_token;
use manifold_rust::types::{BooleanEngine, Error, MeshGL64, OpType, WindingRule};

use super::accuracy::Accuracy;
use super::box_tree::BoxTree;
use super::facet::Side;
use super::mesh::{Mesh, Triangle};
use crate::base::diagnostic::{Fault, Outcome, Rule, refuse};
use crate::base::limits::Meter;
use crate::geometry::boolean::Operator;

/// Work charged for each triangle that goes into a boolean, in proportion to its memory.
const STEPS_A_TRIANGLE: usize = 16;
/// Work charged for each pair of nearby triangles of a mesh that passes through itself. Mending takes exact fractions,
/// whose digits multiply where many faces cross at one place, as on the axis of a revolution.
const STEPS_A_TANGLED_PAIR: usize = 500;
/// Mending one operand may take this part of the work limit. Past that it costs the cut, and not the whole element.
const MENDINGS_A_LIMIT: u64 = 4;
/// A boolean of fewer triangles is over too soon to be worth a thread that watches for a cancel.
const WATCHED_TRIANGLES: usize = 5000;
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
pub(super) struct General<'a> {
    pub accuracy: Accuracy,
    pub meter: &'a Meter,
}

impl General<'_> {
    /// Neither mesh may pass through itself. A fault that is not the meter's names no entity.
    pub fn apply(self, operator: Operator, host: &Mesh, tool: &Mesh) -> Outcome<Mesh> {
        let triangles = host.triangles.len() + tool.triangles.len();
        self.meter.spend(STEPS_A_TRIANGLE * triangles)?;
        let (operation, is_tool_turned) = match operator {
            Operator::Difference => (OpType::Subtract, true),
            Operator::Union => (OpType::Add, false),
            Operator::Intersection => (OpType::Intersect, false),
        };
        // The crate's own precision is relative to the largest coordinate, so it works near the origin.
        let origin = host.bounds().centre().round();
        self.guarded(triangles, |token| {
            let first = self.import(host, origin, false)?;
            let second = self.import(tool, origin, is_tool_turned)?;
            let result = first.boolean_with_engine_and_token(&second, operation, BooleanEngine::Exact, Some(token));
            export(&result, origin)
        })
    }

    /// The mesh, if it does not pass through itself; else the union of its parts, if that has one meaning.
    pub fn untangled(self, mesh: Mesh, id: u64) -> Outcome<Mesh> {
        self.meter.spend(STEPS_A_TRIANGLE * mesh.triangles.len())?;
        let pairs = self.charge_nearby_pairs(&mesh)?;
        let origin = mesh.bounds().centre().round();
        let mended = self.guarded(mesh.triangles.len(), |token| {
            let given = self.import(&mesh, origin, false)?;
            if !has_self_intersections_with_token(given.as_impl(), Some(token)) {
                return Ok(None);
            }
            let steps = STEPS_A_TANGLED_PAIR * pairs;
            if steps as u64 > self.meter.limits.work / MENDINGS_A_LIMIT {
                refuse!(CutNotMade, id, "its surface passes through itself, and is too large to mend (`Limits::work`)");
            }
            self.meter.spend(steps)?;
            // Parts that merely overlap are matter by either rule. A part that is inside out is so by one only.
            // However few the triangles, this can take seconds, so it is always watched.
            let [positive, nonzero] = self.guarded(WATCHED_TRIANGLES, |token| {
                let rules = [WindingRule::Positive, WindingRule::Nonzero];
                Ok(rules.map(|rule| given.rebuild_solid_with_token(rule, Some(token))))
            })?;
            let in_doubt = (nonzero.volume() - positive.volume()).abs();
            if in_doubt > self.accuracy.resolution() * given.surface_area() {
                refuse!(CutNotMade, id, "its surface passes through itself, and turns {in_doubt:.2e} m³ inside out");
            }
            export(&positive, origin).map(Some)
        });
        Ok(mended.map_err(|fault| fault.on(id))?.unwrap_or(mesh))
    }

    /// Counts the pairs of triangles whose boxes overlap, since the search for crossings compares each.
    fn charge_nearby_pairs(self, mesh: &Mesh) -> Outcome<usize> {
        let tree = BoxTree::new(mesh.boxes());
        let mut near = Vec::new();
        let mut pairs = 0;
        for bounds in mesh.boxes() {
            tree.find(bounds, &mut near);
            // Each pair is found from both sides.
            pairs += near.len() / 2;
            self.meter.spend(near.len() / 2)?;
        }
        Ok(pairs)
    }

    fn import(self, mesh: &Mesh, origin: DVec3, is_turned: bool) -> Outcome<Manifold> {
        let side = |triangle: &Triangle| if is_turned { triangle.side.turned() } else { triangle.side };
        checked(Manifold::from_mesh_gl64(&MeshGL64 {
            num_prop: 3,
            vert_properties: mesh.points.iter().flat_map(|&point| (point - origin).to_array()).collect(),
            tri_verts: mesh.triangles.iter().flat_map(|triangle| triangle.corners.map(u64::from)).collect(),
            // Within one face the crate removes the points that a cut leaves on its diagonals.
            face_id: mesh.triangles.iter().map(|triangle| u64::from(side(triangle).0)).collect(),
            tolerance: self.accuracy.resolution(),
            ..MeshGL64::default()
        }))
    }

    /// Does the crate's work so that a panic in it costs one cut, and so that the job's cancel reaches it.
    fn guarded<T>(self, triangles: usize, work: impl FnOnce(&CancelToken) -> Outcome<T>) -> Outcome<T> {
        let token = &CancelToken::new();
        let result = std::thread::scope(|scope| {
            // The watcher ends when this sender is dropped, at the end of the scope's closure.
            let (_working, finished) = channel::<()>();
            let watch = move || {
                while finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if self.meter.verdict().is_err() {
                        token.cancel();
                    }
                }
            };
            if triangles >= WATCHED_TRIANGLES {
                // Where no thread can be had, the cancel waits for the end of this one boolean.
                let _ = std::thread::Builder::new().spawn_scoped(scope, watch);
            }
            catch_unwind(AssertUnwindSafe(|| work(token)))
        });
        self.meter.verdict()?;
        result.unwrap_or_else(|_| Err(Fault::of_file(Rule::CutNotMade, "the boolean broke off")))
    }
}

/// The crate takes a mesh that it has refused for an empty one, and would go on without a word.
fn checked(manifold: Manifold) -> Outcome<Manifold> {
    match manifold.status() {
        Error::NoError => Ok(manifold),
        status => Err(Fault::of_file(Rule::CutNotMade, format!("the boolean refuses the mesh ({status:?})"))),
    }
}

fn export(manifold: &Manifold, origin: DVec3) -> Outcome<Mesh> {
    if manifold.status() != Error::NoError {
        return Err(Fault::of_file(Rule::CutNotMade, format!("the boolean fails ({:?})", manifold.status())));
    }
    let exported = manifold.get_mesh_gl64(-1);
    let points = exported.vert_properties.as_chunks().0.iter().map(|&point| DVec3::from_array(point) + origin);
    let triangle = |(corners, &face): (&[u64; 3], &u64)| Triangle {
        corners: corners.map(|corner| corner as u32),
        side: Side(face as u32),
    };
    let triangles = exported.tri_verts.as_chunks().0.iter().zip(&exported.face_id).map(triangle);
    Ok(Mesh { points: points.collect(), triangles: triangles.collect() })
}
