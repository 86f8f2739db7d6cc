//! A host, its booleans and its openings as one list of steps in one system of coordinates.

use glam::DAffine3;

use crate::base::diagnostic::{Fault, Outcome};
use crate::base::limits::Meter;
use crate::geometry::boolean::{HalfSpace, Operand, Operator};
use crate::geometry::solid::Solid;

/// Work charged for each step, in proportion to its memory.
const STEPS_A_STEP: usize = 16;

pub(super) enum Action<'a> {
    /// A solid that is no boolean, with the transform from its coordinates to the cut's.
    Solid(&'a Solid, DAffine3),
    HalfSpace(HalfSpace),
    Lost(&'a Fault),
    /// The first of these steps, with each of the others taken from it, added to it or intersected with it.
    Combine(Operator, Vec<usize>),
    /// A later step has taken over its operands.
    Absorbed,
}

pub(super) struct Step<'a> {
    pub id: u64,
    /// The opening that it is a part of.
    pub opening: Option<u64>,
    pub action: Action<'a>,
    /// How many later steps have it as an operand.
    pub uses: usize,
    /// Whether its shape has an end in every direction, as a half space has not.
    pub is_bounded: bool,
}

/// Each step comes after its operands, and the last is the result.
#[derive(Default)]
pub(super) struct Recipe<'a> {
    pub steps: Vec<Step<'a>>,
}

impl<'a> Recipe<'a> {
    /// Adds the steps that make a solid, and returns the last.
    pub fn add_solid(&mut self, id: u64, solid: &'a Solid, transform: DAffine3, opening: Option<u64>) -> usize {
        let Solid::Boolean(boolean) = solid else { return self.add(id, Action::Solid(solid, transform), opening) };
        let first = self.steps.len();
        for node in &boolean.nodes {
            let action = match &node.operand {
                Operand::Solid(solid) => Action::Solid(solid, transform),
                Operand::HalfSpace(half_space) => Action::HalfSpace(half_space.transformed(&transform)),
                Operand::Result(operator, pair) => Action::Combine(*operator, pair.map(|at| first + at).to_vec()),
                Operand::Lost(fault) => Action::Lost(fault),
            };
            self.add(node.id, action, opening);
        }
        self.steps.len() - 1
    }

    pub fn add(&mut self, id: u64, mut action: Action<'a>, opening: Option<u64>) -> usize {
        let is_bounded = match &mut action {
            Action::HalfSpace(_) => false,
            Action::Combine(operator, operands) => {
                operands.iter().for_each(|&operand| self.steps[operand].uses += 1);
                let is_bounded = |operand: &usize| self.steps[*operand].is_bounded;
                // The first operand is the one that is cut, so let it be one that has an end.
                if *operator == Operator::Intersection && !is_bounded(&operands[0]) {
                    operands.reverse();
                }
                if *operator == Operator::Union { operands.iter().all(is_bounded) } else { is_bounded(&operands[0]) }
            }
            _ => true,
        };
        self.steps.push(Step { id, opening, action, uses: 0, is_bounded });
        self.steps.len() - 1
    }

    /// Makes one step of each chain, so that many tools can be applied at once: (A − B) − C and A − (B ∪ C) both
    /// become A − B − C.
    pub fn flatten(&mut self, meter: &Meter) -> Outcome<()> {
        for index in 0..self.steps.len() {
            meter.spend(STEPS_A_STEP)?;
            let Action::Combine(operator, operands) = &self.steps[index].action else { continue };
            let operator = *operator;
            let operands = operands.clone();
            let of_tools = if operator == Operator::Difference { Operator::Union } else { operator };
            let mut flat = self.absorb(operands[0], operator);
            for &tool in &operands[1..] {
                let parts = self.absorb(tool, of_tools);
                meter.spend(parts.len())?;
                flat.extend(parts);
            }
            self.steps[index].action = Action::Combine(operator, flat);
        }
        Ok(())
    }

    /// The operands of a step that has this operator and only one use; for any other, the step itself.
    fn absorb(&mut self, index: usize, wanted: Operator) -> Vec<usize> {
        let step = &mut self.steps[index];
        match &mut step.action {
            Action::Combine(operator, operands) if *operator == wanted && step.uses == 1 => {
                let operands = std::mem::take(operands);
                step.action = Action::Absorbed;
                operands
            }
            _ => vec![index],
        }
    }

    /// The result, its first operand, the first operand of that, and so on down to the solid that all is cut from.
    pub fn trunk(&self) -> Vec<usize> {
        let first_operand = |&index: &usize| match &self.steps[index].action {
            Action::Combine(_, operands) => Some(operands[0]),
            _ => None,
        };
        std::iter::successors(self.steps.len().checked_sub(1), first_operand).collect()
    }
}
