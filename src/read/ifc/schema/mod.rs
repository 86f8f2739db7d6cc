//! Tables of entity names, from IFC2X3 to IFC 4.3 and its drafts.

pub(super) mod descent;
pub(super) mod kinds;
pub(super) mod product_types;
