//! Operands in the forms that they take while a recipe is worked through, and the one way from each to triangles.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::accuracy::Fineness;
use super::facet::Facet;
use super::general::General;
use super::mesh::Mesh;
use super::{prism_mesh, twin_mesh};
use crate::base::diagnostic::{Fault, Outcome, Rule, refuse};
use crate::geometry::boolean::HalfSpace;
use crate::geometry::bounds::Bounds;
use crate::geometry::prism::Prism;
use crate::geometry::profile::{Loop, Profile, Role};
use crate::geometry::solid::Solid;
use crate::geometry::transform::largest_stretch;
use crate::tessellate::plan::Chunk;

/// Plans any solid but a boolean, in its own coordinates and at a tolerance, and notes what it finds.
pub(crate) type Tessellate<'a> = &'a dyn Fn(Solid, f64, &mut Vec<Fault>) -> Outcome<Vec<Chunk>>;

/// Metres. A longer prism needs rings between its ends to stay exact in f32, and the sweep planner places those.
const LONGEST_PRISM: f64 = 500.0;
/// Metres by which the solid that stands in for a half space reaches past what it cuts, so that it is never flush.
const OVERREACH: f64 = 0.1;
/// Work charged for each triangle that the twin makes, in proportion to the memory of its facet.
const STEPS_A_TRIANGLE: usize = 12;
/// About all the work that one triangle costs, from the twin through one boolean and back into the plan.
const STEPS_TO_CUT_A_TRIANGLE: u64 = 80;

#[derive(Clone)]
pub(super) enum Shape<'a> {
    /// A solid as the file gives it, with the transform from its coordinates to the cut's.
    Given(&'a Solid, DAffine3),
    Prism(Prism),
    HalfSpace(HalfSpace),
    /// Closed, and not passing through itself. It may be empty.
    Mesh(Mesh),
}

/// A shape, with the step of the recipe that it stems from.
#[derive(Clone)]
pub(super) struct Operand<'a> {
    pub shape: Shape<'a>,
    pub step: usize,
    /// The record of that step.
    pub id: u64,
}

impl Operand<'_> {
    pub fn as_prism(&self) -> Option<Prism> {
        match &self.shape {
            Shape::Given(Solid::Sweep(sweep), transform) => Prism::of(sweep).map(|prism| prism.transformed(transform)),
            Shape::Prism(prism) => Some(prism.clone()),
            _ => None,
        }
    }
}

/// An operand's triangles. Whether they are fit for a boolean is asked only once they are known to take part in one.
pub(super) struct Unchecked {
    mesh: Mesh,
    pub bounds: Bounds,
    id: u64,
    /// It was made in a way that cannot leave it open or tangled.
    is_sound: bool,
}

impl Unchecked {
    pub fn checked(self, general: General<'_>) -> Outcome<Mesh> {
        if self.is_sound {
            return Ok(self.mesh);
        }
        if !self.mesh.is_closed() {
            refuse!(CutNotMade, self.id, "its surface is open, so it has no inside");
        }
        let mesh = general.untangled(self.mesh, self.id)?;
        if mesh.volume() <= 0.0 {
            refuse!(CutNotMade, self.id, "it encloses no volume");
        }
        Ok(mesh)
    }
}

/// Meshes the operands of one pass, and keeps their facets.
pub(super) struct Mesher<'a> {
    pub general: General<'a>,
    pub tessellate: Tessellate<'a>,
    pub fineness: &'a mut Fineness,
    pub facets: Vec<Facet>,
    /// What was found in planning each step.
    pub notes: Vec<(usize, Fault)>,
}

impl Mesher<'_> {
    /// A half space is meshed as far as `reach`, and whatever its boundary.
    pub fn mesh(&mut self, operand: &Operand<'_>, reach: Bounds) -> Outcome<Unchecked> {
        let Operand { step, id, .. } = *operand;
        let sound = |mesh: Mesh| Unchecked { bounds: mesh.bounds(), mesh, id, is_sound: true };
        let prism = match &operand.shape {
            Shape::HalfSpace(half_space) => block_of(half_space, id, reach),
            _ => operand.as_prism().filter(|prism| prism.length() <= LONGEST_PRISM),
        };
        let tolerance = self.fineness.tolerance_of(step);
        if let Some(prism) = prism
            && let Some(mesh) = prism_mesh::mesh(&prism, tolerance, step, &mut self.facets, self.general.meter)?
        {
            return Ok(sound(mesh));
        }
        let mesh = match &operand.shape {
            Shape::Given(solid, transform) => self.by_twin((*solid).clone(), *transform, step),
            Shape::Prism(prism) => self.by_twin(Solid::Sweep(prism.to_sweep()?), DAffine3::IDENTITY, step),
            Shape::HalfSpace(_) => return Ok(sound(Mesh::default())),
            Shape::Mesh(mesh) => return Ok(sound(mesh.clone())),
        };
        Ok(Unchecked { is_sound: false, ..sound(mesh.map_err(|fault| fault.on(id))?) })
    }

    fn by_twin(&mut self, solid: Solid, transform: DAffine3, step: usize) -> Outcome<Mesh> {
        let tolerance = self.fineness.tolerance_of(step);
        // Flat faces are the exact surface, however smoothly they are shaded.
        let slack = if matches!(solid, Solid::Faces(_)) { 0.0 } else { tolerance };
        let mut notes = Vec::new();
        let chunks = (self.tessellate)(solid, tolerance / largest_stretch(&transform), &mut notes)?;
        let triangles: usize = chunks.iter().map(|chunk| chunk.index_count / 3).sum();
        let most = self.general.meter.limits.work / STEPS_TO_CUT_A_TRIANGLE;
        // Told before it is spent, the limit costs only the cut and not the host.
        if triangles as u64 > most {
            let cause = format!("it has {triangles} triangles, and {most} can be cut (`Limits::work`)");
            return Err(Fault::of_file(Rule::CutNotMade, cause));
        }
        self.general.meter.spend(STEPS_A_TRIANGLE * triangles)?;
        // That warning is about the grid, which an operand is not rounded to.
        notes.retain(|note| note.rule != Rule::Precision);
        self.notes.extend(notes.into_iter().map(|note| (step, note)));
        Ok(twin_mesh::mesh(chunks, &twin_mesh::Source { transform, slack, operand: step }, &mut self.facets))
    }
}

/// The box around `bounds` in other coordinates, with room to spare.
fn seen_from(placement: &DAffine3, bounds: Bounds) -> Bounds {
    bounds.transformed(&placement.inverse()).grown(OVERREACH)
}

/// A block that equals the half space within `reach`. `None` if the half space does not get there.
fn block_of(half_space: &HalfSpace, id: u64, reach: Bounds) -> Option<Prism> {
    if reach.is_empty() {
        return None;
    }
    let (x, y) = half_space.normal.any_orthonormal_pair();
    let foot = reach.centre() - half_space.normal * half_space.height_of(reach.centre());
    let plane = DAffine3::from_mat3_translation(DMat3::from_cols(x, y, half_space.normal), foot);
    let Bounds { low, high } = seen_from(&plane, reach);
    let corners = [[low.x, low.y], [high.x, low.y], [high.x, high.y], [low.x, high.y]].map(DVec2::from);
    let profile = Profile::new(id, vec![Loop::polygon(Role::Outer, corners.to_vec())], "");
    (low.z < -OVERREACH).then(|| Prism::upright(id, Arc::new(profile), &plane, [low.z, high.z.min(0.0)]))
}

/// The column over a half space's boundary, as far as it matters within `reach`.
pub(super) fn column_of(half_space: &HalfSpace, id: u64, reach: Bounds) -> Option<Prism> {
    let (profile, placement) = half_space.boundary.as_ref()?;
    // A mapping may have scaled the placement, and the room to spare is in metres.
    let placement = DAffine3::from_cols(
        placement.x_axis,
        placement.y_axis,
        placement.z_axis.normalize_or(DVec3::Z),
        placement.translation,
    );
    let Bounds { low, high } = seen_from(&placement, reach);
    (!reach.is_empty()).then(|| Prism::upright(id, profile.clone(), &placement, [low.z, high.z]))
}
