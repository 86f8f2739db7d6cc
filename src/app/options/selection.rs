//! Which elements to take, how to read them, and how finely: the options of every job.

use super::choice::{choice, value_enum};
use super::definition::Definition;
use crate::engine::Options;
use crate::read::ifc::Directions;

choice!(Directions {
    Auto "auto" "Decide for each item, as docs/geometry.md describes",
    World "world" "The item's coordinates",
    Curve "curve" "x ahead, y left and z up along the curve",
});
value_enum!(Directions);

/// What the tolerance means, and its default, depend on the job.
pub(super) fn definitions(tolerance_help: &str) -> Vec<Definition> {
    vec![
        Definition::number("tolerance", "LENGTH", Options::parse_tolerance, |chosen, metres| {
            chosen.options.tolerance = metres;
            chosen.has_tolerance = true;
        })
        .within(Options::TOLERANCES)
        .help(tolerance_help)
        .in_library("Options::tolerance"),
        Definition::list("include", "TYPE|GLOBALID", |chosen, name| chosen.options.include.push(name))
            .help("Only these types (with their subtypes) or GlobalIds")
            .in_library("Options::include"),
        Definition::list("exclude", "TYPE|GLOBALID", |chosen, name| chosen.options.exclude.push(name))
            .help("Leave out these types (with their subtypes) or GlobalIds")
            .in_library("Options::exclude"),
        Definition::value(
            "context",
            "NAME",
            |name| Ok(name.to_owned()),
            |chosen, name| chosen.options.context = Some(name),
        )
        .help("Of bodies in several contexts, take those in this one: its number, identifier, view or scale (1:50)")
        .in_library("Options::context"),
        Definition::switch("no-openings", |chosen, is_on| chosen.options.openings = !is_on)
            .help("Leave the hosts of openings uncut")
            .in_library("Options::openings"),
        Definition::choice("directions", "DIRECTIONS", |chosen, directions| chosen.options.directions = directions)
            .help("The axes in which a position's Axis and RefDirection are read [default: auto]"),
    ]
}
