//! Works through a recipe until its operands are fine enough, and says what was left out.

use glam::DAffine3;

use super::accuracy::{Accuracy, Fineness};
use super::combine::Failure;
use super::extent::extents;
use super::finish;
use super::general::General;
use super::operands::{Mesher, Shape, Tessellate};
use super::pass::work_through;
use super::recipe::{Action, Recipe, Step};
use crate::base::diagnostic::{Fault, Outcome, Rule, fault, refuse};
use crate::base::limits::Meter;
use crate::geometry::boolean::Operator;
use crate::geometry::bounds::Bounds;
use crate::geometry::solid::Solid;

/// Passes over one recipe, each with finer operands than the last. This many take the coarsest tolerance to flush.
const MOST_PASSES: usize = 10;

pub(crate) struct Cutter<'a> {
    /// Metres.
    pub tolerance: f64,
    pub meter: &'a Meter,
    pub tessellate: Tessellate<'a>,
}

/// One item of an opening's body.
pub(crate) struct OpeningItem {
    /// The id of the opening element.
    pub opening: u64,
    pub item: u64,
    pub solid: Outcome<Solid>,
    /// From the item's coordinates to those of the cut.
    pub transform: DAffine3,
}

pub(crate) enum Remains {
    /// Nothing was taken from the host or added to it.
    Host,
    /// A sweep or faces, in the coordinates of the cut.
    Solid(Solid),
    Nothing,
}

pub(crate) struct Cut<'a> {
    /// The solid that all is cut from: the item itself, or the very first operand of its boolean.
    pub host: &'a Solid,
    pub remains: Remains,
    /// An operand of a boolean was left out, so the shape is not the item's.
    pub is_partial: bool,
}

impl Cutter<'_> {
    /// Evaluates an item, and takes openings from it. `transform` is from its coordinates to those of the cut.
    pub fn cut<'s>(
        &self,
        item: u64,
        solid: &'s Solid,
        transform: DAffine3,
        openings: &'s [OpeningItem],
        notes: &mut Vec<Fault>,
    ) -> Outcome<Cut<'s>> {
        let recipe = self.recipe(item, solid, transform, openings)?;
        let trunk = recipe.trunk();
        let host_step = trunk[trunk.len() - 1];
        let host = match recipe.steps[host_step].action {
            Action::Solid(host, _) if recipe.steps[trunk[0]].is_bounded => host,
            Action::Lost(fault) => return Err(fault.clone()),
            _ => refuse!(Degenerate, item, "the shape is a half space, or holds one, and so has no end"),
        };
        let accuracy = Accuracy::new(self.tolerance);
        let general = General { accuracy, meter: self.meter };
        let world = self.world(&recipe);
        let mut fineness = Fineness::new(accuracy, recipe.steps.len());
        let mut passes = 0;
        loop {
            passes += 1;
            let tessellate = self.tessellate;
            let mut mesher = Mesher { general, tessellate, fineness: &mut fineness, facets: vec![], notes: vec![] };
            let (result, failures) = work_through(&recipe, &trunk, world, &mut mesher)?;
            if let Shape::Mesh(mesh) = &result.shape {
                finish::check_edges(mesh, &mesher.facets, accuracy, mesher.fineness);
            }
            if mesher.fineness.advance() && passes < MOST_PASSES {
                continue;
            }
            let remains = match result.shape {
                Shape::Given(..) | Shape::HalfSpace(_) => Remains::Host,
                Shape::Prism(prism) => Remains::Solid(Solid::Sweep(prism.to_sweep()?)),
                Shape::Mesh(mesh) if mesh.triangles.is_empty() => Remains::Nothing,
                Shape::Mesh(mesh) => {
                    Remains::Solid(Solid::Faces(finish::to_faces(item, &mesh, &mesher.facets, host_step)))
                }
            };
            // A host that stays is planned again by the caller, who then hears of its faults.
            let is_told = |step: usize| step == host_step && matches!(remains, Remains::Host);
            let of_item = |step: usize| recipe.steps[step].opening.is_none();
            let found = mesher.notes.into_iter().filter(|(step, _)| of_item(*step) && !is_told(*step));
            notes.extend(found.map(|(_, note)| note));
            notes.extend(failures.iter().flat_map(|failure| report(&recipe, failure)));
            let has_lost_faces =
                |step: &Step<'_>| matches!(step.action, Action::Solid(Solid::Faces(it), _) if it.has_losses);
            let is_partial = failures.iter().any(|failure| of_item(failure.step))
                || recipe.steps.iter().any(|step| step.opening.is_none() && has_lost_faces(step));
            return Ok(Cut { host, remains, is_partial });
        }
    }

    /// A box around a solid, with room to spare. `None` for one that has no end, or that cannot be planned.
    pub fn extent(&self, solid: &Solid) -> Option<Bounds> {
        let mut recipe = Recipe::default();
        let root = recipe.add_solid(0, solid, DAffine3::IDENTITY, None);
        if !recipe.steps[root].is_bounded {
            return None;
        }
        extents(&recipe, self.tessellate).try_fold(Bounds::EMPTY, |all, own| Some(all.union(own?)))
    }

    fn recipe<'s>(
        &self,
        item: u64,
        solid: &'s Solid,
        transform: DAffine3,
        openings: &'s [OpeningItem],
    ) -> Outcome<Recipe<'s>> {
        let mut recipe = Recipe::default();
        let mut operands = vec![recipe.add_solid(item, solid, transform, None)];
        for OpeningItem { opening, item, solid, transform } in openings {
            operands.push(match solid {
                Ok(solid) => recipe.add_solid(*item, solid, *transform, Some(*opening)),
                Err(fault) => recipe.add(*item, Action::Lost(fault), Some(*opening)),
            });
        }
        if operands.len() > 1 {
            recipe.add(item, Action::Combine(Operator::Difference, operands), None);
        }
        recipe.flatten(self.meter)?;
        Ok(recipe)
    }

    /// Where a step has no end, such as the wedge between two half spaces, it is made as far as the solids reach.
    fn world(&self, recipe: &Recipe<'_>) -> Bounds {
        let is_needed = recipe.steps.iter().any(|step| !step.is_bounded && matches!(step.action, Action::Combine(..)));
        if !is_needed {
            return Bounds::EMPTY;
        }
        extents(recipe, self.tessellate).flatten().fold(Bounds::EMPTY, Bounds::union)
    }
}

/// An opening that is not cut is one warning. An operand that is left out is one too, after its own fault if it has one.
fn report(recipe: &Recipe<'_>, Failure { step, cause }: &Failure) -> Vec<Fault> {
    let tool = &recipe.steps[*step];
    let why = cause.entity.map_or_else(|| cause.message.clone(), |entity| format!("#{entity}: {}", cause.message));
    if let Some(opening) = tool.opening {
        return vec![fault!(OpeningsNotCut, opening, "the opening #{opening} is not cut, because of {why}")];
    }
    let at_fault = cause.entity.unwrap_or(tool.id);
    let left_out = fault!(CutNotMade, at_fault, "the operand #{} is left out, because of {why}", tool.id);
    if cause.rule == Rule::CutNotMade { vec![left_out] } else { vec![cause.clone(), left_out] }
}
