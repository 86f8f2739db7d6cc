//! One pass over the steps of a recipe.

use super::combine::{Combination, Failure};
use super::mesh::Mesh;
use super::operands::{Mesher, Operand, Shape};
use super::recipe::{Action, Recipe};
use crate::base::diagnostic::{Fault, Outcome};
use crate::base::limits::Meter;
use crate::geometry::bounds::Bounds;

/// Work charged for each triangle of a result that is copied for another use, in proportion to its memory.
const STEPS_A_COPIED_TRIANGLE: usize = 4;

/// Along the trunk a tool that fails is left out. Any other step fails with its first failure, since a tool
/// that is only half made could take away what should stay.
pub(super) fn work_through<'s>(
    recipe: &Recipe<'s>,
    trunk: &[usize],
    world: Bounds,
    mesher: &mut Mesher<'_>,
) -> Outcome<(Operand<'s>, Vec<Failure>)> {
    let mut results = Results { kept: Vec::new(), meter: mesher.general.meter };
    let mut failures = Vec::new();
    for (index, step) in recipe.steps.iter().enumerate() {
        let leaf = |shape| Ok(Operand { shape, step: index, id: step.id });
        let result = match &step.action {
            Action::Solid(solid, transform) => leaf(Shape::Given(solid, *transform)),
            Action::HalfSpace(half_space) => leaf(Shape::HalfSpace(half_space.clone())),
            Action::Lost(fault) => Err(Fault::clone(fault)),
            Action::Absorbed => leaf(Shape::Mesh(Mesh::default())),
            Action::Combine(operator, operands) => {
                let mut combination = Combination { operator: *operator, mesher, world, failures: Vec::new() };
                let host = results.take(operands[0]);
                let mut tools = Vec::new();
                for &step in &operands[1..] {
                    match results.take(step) {
                        Ok(tool) => tools.push(tool),
                        Err(cause) => combination.failures.push(Failure { step, cause }),
                    }
                }
                let result = host.and_then(|host| combination.apply(host, tools));
                // The trunk runs from the last step to earlier ones.
                if trunk.binary_search_by(|on_trunk| index.cmp(on_trunk)).is_ok() {
                    failures.append(&mut combination.failures);
                }
                combination.failures.into_iter().next().map_or(result, |failure| Err(failure.cause))
            }
        };
        mesher.general.meter.verdict()?;
        results.kept.push((result, step.uses));
    }
    Ok((results.take(trunk[0])?, failures))
}

struct Results<'s, 'm> {
    /// The result of each step, with the number of later steps that are still to take it.
    kept: Vec<(Outcome<Operand<'s>>, usize)>,
    meter: &'m Meter,
}

impl<'s> Results<'s, '_> {
    /// The last to take a mesh takes it for good, so that a long chain holds one at a time.
    fn take(&mut self, step: usize) -> Outcome<Operand<'s>> {
        let (result, uses) = &mut self.kept[step];
        let operand = result.as_mut().map_err(|fault| fault.clone())?;
        *uses = uses.saturating_sub(1);
        if *uses == 0 {
            let shape = std::mem::replace(&mut operand.shape, Shape::Mesh(Mesh::default()));
            return Ok(Operand { shape, ..*operand });
        }
        if let Shape::Mesh(mesh) = &operand.shape {
            self.meter.spend(STEPS_A_COPIED_TRIANGLE * mesh.triangles.len())?;
        }
        Ok(operand.clone())
    }
}
