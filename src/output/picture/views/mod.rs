//! What each view frames, and its labels.

pub(super) mod labels;
pub(super) mod subject;
