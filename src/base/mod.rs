//! What every layer needs: diagnostics, errors, limits and cancelling.

pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod figure;
pub(crate) mod length;
pub(crate) mod limits;
pub(crate) mod memo;
