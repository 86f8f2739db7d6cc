//! A box around the solids of a recipe, found without cutting or meshing them.

use super::operands::Tessellate;
use super::recipe::{Action, Recipe};
use crate::geometry::bounds::Bounds;
use crate::geometry::solid::Solid;
use crate::tessellate::plan::TO_Z_UP;

/// Metres. A coarse plan is quick, and its box is enlarged by as much.
const COARSE: f64 = 0.02;

/// A box around each solid, with room to spare; `None` for one that cannot be read or planned.
pub(super) fn extents<'a>(
    recipe: &'a Recipe<'_>,
    tessellate: Tessellate<'a>,
) -> impl Iterator<Item = Option<Bounds>> + 'a {
    recipe.steps.iter().filter_map(move |step| match step.action {
        Action::Solid(solid, transform) => Some(of_solid(solid, tessellate).map(|own| own.transformed(&transform))),
        Action::Lost(_) => Some(None),
        _ => None,
    })
}

fn of_solid(solid: &Solid, tessellate: Tessellate<'_>) -> Option<Bounds> {
    if let Solid::Faces(faces) = solid {
        return Some(Bounds::around(faces.points.iter().copied()));
    }
    let chunks = tessellate(solid.clone(), COARSE, &mut Vec::new()).ok()?;
    let bounds = chunks.iter().map(|chunk| chunk.bounds).reduce(Bounds::union)?;
    Some(bounds.transformed(&TO_Z_UP).grown(COARSE))
}
