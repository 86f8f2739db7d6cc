//! Shapes in f64 and metres, free of any schema.

pub(crate) mod boolean;
pub(crate) mod bounds;
pub(crate) mod brep;
pub(crate) mod curve;
pub(crate) mod faces;
pub(crate) mod prism;
pub(crate) mod profile;
pub(crate) mod solid;
pub(crate) mod surface;
pub(crate) mod transform;
