//! One host and many tools under one operator: the shortcuts first, and the general boolean for the rest.

use super::box_tree::BoxTree;
use super::flush::Flush;
use super::mesh::Mesh;
use super::operands::{Mesher, Operand, Shape, Unchecked, column_of};
use super::shortcuts::{Blank, Clip};
use crate::base::diagnostic::{Fault, Outcome, Rule};
use crate::geometry::boolean::{HalfSpace, Operator};
use crate::geometry::bounds::Bounds;

/// A tool that takes less than this share of the volume has only touched the host: it is the rounding of the sum.
const UNTOUCHED: f64 = 1e-12;
/// A prism whose profile is stretched by less than this is only moved and turned.
const UNSCALED: f64 = 1.0 + 1e-6;

/// A tool that was left out.
pub(super) struct Failure {
    /// The tool's place in the recipe.
    pub step: usize,
    /// It names the record at fault, which may be the host, unless the boolean itself failed.
    pub cause: Fault,
}

/// A tool that is fit for the general boolean.
struct Tool {
    step: usize,
    mesh: Mesh,
    /// With room for moving its flush faces.
    bounds: Bounds,
}

pub(super) struct Combination<'a, 'm> {
    pub operator: Operator,
    pub mesher: &'a mut Mesher<'m>,
    /// A box around all that matters. It is needed only where the result has no end.
    pub world: Bounds,
    pub failures: Vec<Failure>,
}

impl Combination<'_, '_> {
    /// The result, without the tools that are added to `failures`. An `Err` is a host without a shape, or a limit.
    pub fn apply<'s>(&mut self, mut host: Operand<'s>, mut tools: Vec<Operand<'s>>) -> Outcome<Operand<'s>> {
        if self.operator != Operator::Union {
            self.take_shortcuts(&mut host, &mut tools)?;
        }
        if !tools.is_empty()
            && let Some(mesh) = self.in_general(&host, &tools)?
        {
            host.shape = Shape::Mesh(mesh);
        }
        Ok(host)
    }

    /// Applies and removes the tools that leave a prism a prism. The order of tools makes no difference to the result.
    fn take_shortcuts(&mut self, host: &mut Operand<'_>, tools: &mut Vec<Operand<'_>>) -> Outcome<()> {
        // A sweep measures its chords in its profile, so one that a mapping has scaled would miss the tolerance.
        let is_made = matches!(host.shape, Shape::Prism(_));
        let Some(prism) = host.as_prism().filter(|prism| is_made || prism.stretch() <= UNSCALED) else { return Ok(()) };
        let general = self.mesher.general;
        let Some(mut blank) = Blank::new(prism, general.accuracy, general.meter)? else { return Ok(()) };
        for tool in std::mem::take(tools) {
            let clip = match &tool.shape {
                Shape::HalfSpace(half_space) if half_space.boundary.is_none() => match self.operator {
                    Operator::Difference => blank.clip(&half_space.opposite())?,
                    _ => blank.clip(half_space)?,
                },
                _ => Clip::NoShortcut,
            };
            match clip {
                Clip::Done => {}
                Clip::NoShortcut => tools.push(tool),
                Clip::NothingLeft => {
                    host.shape = Shape::Mesh(Mesh::default());
                    tools.clear();
                    return Ok(());
                }
            }
        }
        if self.operator == Operator::Difference {
            let prisms: Vec<_> = tools.iter().map(Operand::as_prism).collect();
            let mut is_drilled = blank.drill(&prisms)?.into_iter();
            tools.retain(|_| is_drilled.next() == Some(false));
        }
        if blank.is_changed {
            host.shape = Shape::Prism(blank.prism);
        }
        Ok(())
    }

    /// `None` if the host stays as it is.
    fn in_general(&mut self, host: &Operand<'_>, operands: &[Operand<'_>]) -> Outcome<Option<Mesh>> {
        let general = self.mesher.general;
        let unchecked = match self.mesh(host, self.world) {
            Err(cause) if cause.rule == Rule::CutNotMade => {
                operands.iter().try_for_each(|operand| self.fail(operand.step, cause.clone()))?;
                return Ok(None);
            }
            meshed => meshed?,
        };
        let host_bounds = unchecked.bounds;
        let reach = if self.operator == Operator::Union { self.world } else { host_bounds };
        let mut tools = Vec::new();
        for operand in operands {
            let tool = self.mesh(operand, reach);
            // A tool that misses does no harm, whatever is wrong with it.
            let misses = |tool: &Unchecked| !tool.bounds.overlaps(host_bounds);
            if self.operator == Operator::Difference && tool.as_ref().is_ok_and(misses) {
                continue;
            }
            match tool.and_then(|tool| tool.checked(general)) {
                Ok(mesh) => {
                    let bounds = mesh.bounds().grown(general.accuracy.tolerance);
                    tools.push(Tool { step: operand.step, mesh, bounds });
                }
                Err(cause) => self.fail(operand.step, cause)?,
            }
        }
        if tools.is_empty() {
            return Ok(None);
        }
        let mut result = match unchecked.checked(general) {
            Ok(mesh) => mesh,
            Err(cause) => {
                tools.iter().try_for_each(|tool| self.fail(tool.step, cause.clone()))?;
                return Ok(None);
            }
        };
        let volume = result.volume();
        for round in self.rounds(&tools)? {
            match self.apply_round(&result, &round) {
                Ok(mesh) => result = mesh,
                Err(cause) => round.iter().try_for_each(|tool| self.fail(tool.step, cause.clone()))?,
            }
        }
        // A host that is only touched keeps its own plan, and with that its place among the instances of its shape.
        if (result.volume() - volume).abs() <= UNTOUCHED * volume && !matches!(host.shape, Shape::HalfSpace(_)) {
            return Ok(None);
        }
        result.collapse_short_edges(general.accuracy.weld());
        Ok(Some(result))
    }

    fn fail(&mut self, step: usize, cause: Fault) -> Outcome<()> {
        self.mesher.general.meter.verdict()?;
        self.failures.push(Failure { step, cause });
        Ok(())
    }

    /// A half space with a boundary is itself an intersection: of the column over that boundary, and the plain one.
    fn mesh(&mut self, operand: &Operand<'_>, reach: Bounds) -> Outcome<Unchecked> {
        let Shape::HalfSpace(half_space) = &operand.shape else { return self.mesher.mesh(operand, reach) };
        let Some(column) = column_of(half_space, operand.id, reach) else { return self.mesher.mesh(operand, reach) };
        let column = Operand { shape: Shape::Prism(column), ..*operand };
        let plain = Operand { shape: Shape::HalfSpace(HalfSpace { boundary: None, ..*half_space }), ..*operand };
        let mut inner =
            Combination { operator: Operator::Intersection, mesher: self.mesher, world: reach, failures: Vec::new() };
        let bounded = inner.apply(column, vec![plain])?;
        match inner.failures.pop() {
            Some(failure) => Err(failure.cause),
            None => self.mesher.mesh(&bounded, reach),
        }
    }

    /// Sorts the tools into rounds, in each of which they lie apart and so can be applied as one mesh. Tools that
    /// touch come in different rounds, where the later is cleared of the faces that the earlier has left.
    fn rounds<'t>(&self, tools: &'t [Tool]) -> Outcome<Vec<Vec<&'t Tool>>> {
        if self.operator == Operator::Intersection {
            return Ok(tools.iter().map(|tool| vec![tool]).collect());
        }
        let tree = BoxTree::new(tools.iter().map(|tool| tool.bounds));
        let mut rounds: Vec<Vec<&Tool>> = Vec::new();
        let mut round_of: Vec<usize> = Vec::with_capacity(tools.len());
        let mut near = Vec::new();
        for tool in tools {
            tree.find(tool.bounds, &mut near);
            self.mesher.general.meter.spend(near.len())?;
            let mut is_taken = vec![false; rounds.len()];
            near.iter().filter_map(|&other| round_of.get(other)).for_each(|&round| is_taken[round] = true);
            let round = is_taken.iter().position(|is_taken| !is_taken).unwrap_or(rounds.len());
            rounds.resize_with(rounds.len().max(round + 1), Vec::new);
            rounds[round].push(tool);
            round_of.push(round);
        }
        Ok(rounds)
    }

    fn apply_round(&mut self, host: &Mesh, round: &[&Tool]) -> Outcome<Mesh> {
        let Mesher { general, fineness, facets, .. } = self.mesher;
        let mut tool = Mesh::default();
        round.iter().for_each(|part| tool.append(&part.mesh));
        if host.triangles.is_empty() {
            return Ok(if self.operator == Operator::Union { tool } else { Mesh::default() });
        }
        let flush = Flush { operator: self.operator, accuracy: general.accuracy, facets, meter: general.meter };
        flush.clear(host, &mut tool, fineness)?;
        general.apply(self.operator, host, &tool)
    }
}
