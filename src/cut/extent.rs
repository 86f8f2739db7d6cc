//! A box around the solids of a recipe, found without cutting or meshing them.

use super::operands::Tessellate;
use super::recipe::{Action, Recipe};
use crate::geometry::bounds::Bounds;
use crate::geometry::solid::Solid;
use crate::tessellate::plan::TO_Z_UP;

/// Metres. A coarse plan is quick, and its box is enlarged by as much.
const COARSE: f64 = 0.02;

/// With room to spare. `None` if a solid cannot be read or planned.
pub(super) fn extent(recipe: &Recipe<'_>, tessellate: Tessellate<'_>) -> Option<Bounds> {
    let mut all = Bounds::EMPTY;
    for step in &recipe.steps {
        match step.action {
            Action::Solid(solid, transform) => all = all.union(of_solid(solid, tessellate)?.transformed(&transform)),
            Action::Lost(_) => return None,
            _ => {}
        }
    }
    Some(all)
}

fn of_solid(solid: &Solid, tessellate: Tessellate<'_>) -> Option<Bounds> {
    if let Solid::Faces(faces) = solid {
        return Some(Bounds::around(faces.points.iter().copied()));
    }
    let chunks = tessellate(solid.clone(), COARSE, &mut Vec::new()).ok()?;
    let bounds = chunks.iter().map(|chunk| chunk.bounds).reduce(Bounds::union)?;
    Some(bounds.transformed(&TO_Z_UP).grown(COARSE))
}
