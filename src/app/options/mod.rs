//! Each option of a job, defined once. A definition gives the flag, the query parameter, their help and OpenAPI
//! schema, and the name by which messages call it.
//!
//! To add an option, add a [`Definition`] to the file of its group. It sets a field of [`Chosen`].

mod choice;
mod chosen;
mod definition;
mod flags;
mod limits;
mod mesh;
mod selection;
mod values;
#[cfg(feature = "render")]
mod view;

#[cfg(test)]
mod tests;

pub(crate) use choice::Choice;
pub(crate) use chosen::Chosen;
pub(crate) use definition::{Definition, Form};
pub(crate) use flags::{Flags, Table};
pub(crate) use values::{bytes, count};

use crate::base::limits::Limits;

/// The options of `directrix mesh` and of /v1/mesh, but for the limits, which no request may change.
pub(crate) fn of_mesh() -> Vec<Definition> {
    let tolerance = "How far the exact surface may be from the mesh, from 0.0001 to 10 m [default: 0.001]";
    mesh::definitions().into_iter().chain(selection::definitions(tolerance)).collect()
}

/// The options of `directrix render` and of /v1/render.
#[cfg(feature = "render")]
pub(crate) fn of_render() -> Vec<Definition> {
    let tolerance = "How far the exact surface may be from the mesh [default: a quarter of a pixel, at most 0.02 m]";
    view::definitions().into_iter().chain(selection::definitions(tolerance)).collect()
}

/// The options of `directrix check` and of /v1/check.
pub(crate) fn of_check() -> Vec<Definition> {
    selection::definitions("Smaller gaps and misses get no warning; above 1 mm they always do [default: 0.001]")
}

/// The options of `directrix bench`.
pub(crate) fn of_bench() -> Vec<Definition> {
    selection::definitions("How far the exact surface may be from the mesh [default: 0.001]")
}

/// The limits, with help that shows these defaults.
pub(crate) fn of_limits(defaults: &Limits) -> Vec<Definition> {
    limits::definitions(defaults)
}
