//! Flat drawing, as pixels or as vectors. Coordinates are pixels, y up from the lower edge.

pub(super) mod canvas;
pub(super) mod drawing;
mod fonts;
pub(super) mod rect;
pub(super) mod stencils;
mod surface;
pub(super) mod svg;
pub(super) mod text;
