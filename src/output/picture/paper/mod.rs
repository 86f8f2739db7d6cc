//! Flat drawing. Coordinates are pixels, y up from the lower edge.

pub(super) mod canvas;
