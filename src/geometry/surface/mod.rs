//! Surfaces by two parameters, u and v. The normal is the derivative by u crossed with that by v.

mod domain;
mod form;
mod generatrix;
mod nearest;
mod patch;
mod placed;

pub(crate) use domain::Extent;
pub(crate) use form::Form;
pub(crate) use generatrix::Generatrix;
pub(crate) use patch::Patch;
pub(crate) use placed::Surface;
