//! The user's choice between the two readings of a position's directions.

/// The axes in which a position's Axis and RefDirection are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Directions {
    /// Decide for each item, as docs/geometry.md describes.
    #[default]
    Auto,
    /// The item's coordinates.
    World,
    /// x ahead, y left and z up along the curve.
    Curve,
}
