//! What one model may cost. These are flags only: a service's operator sets them, and no request can.

use super::definition::Definition;
use super::values::{BYTE_STEP, COUNT_STEP, abbreviated, bytes, count, small_count};
use crate::base::limits::Limits;

pub(super) fn definitions(defaults: &Limits) -> Vec<Definition> {
    let of_size = |help: &str, default: u64| format!("{help} [default: {}]", abbreviated(default, BYTE_STEP));
    let of_count = |help: &str, default: u64| format!("{help} [default: {}]", abbreviated(default, COUNT_STEP));
    vec![
        Definition::value("max-input-size", "BYTES", bytes, |chosen, most| chosen.options.limits.input_bytes = most)
            .help(of_size("Size of an input, as it is stored or sent", defaults.input_bytes))
            .in_library("Limits::input_bytes"),
        Definition::value("max-unzipped-size", "BYTES", bytes, |chosen, most| {
            chosen.options.limits.unzipped_bytes = most;
        })
        .help(of_size("Size of a zipped model, once it is unpacked", defaults.unzipped_bytes))
        .in_library("Limits::unzipped_bytes"),
        Definition::value("max-nesting", "N", small_count, |chosen, most| chosen.options.limits.nesting = most)
            .help(of_count("Lists within lists in one record", defaults.nesting as u64))
            .in_library("Limits::nesting"),
        Definition::value("max-depth", "N", small_count, |chosen, most| chosen.options.limits.reference_depth = most)
            .help(of_count("Length of a chain of references", defaults.reference_depth as u64))
            .in_library("Limits::reference_depth"),
        Definition::value("max-profile-points", "N", small_count, |chosen, most| {
            chosen.options.limits.profile_points = most;
        })
        .help(of_count("Points in one cross section", defaults.profile_points as u64))
        .in_library("Limits::profile_points"),
        Definition::value("max-triangles", "N", count, |chosen, most| chosen.options.limits.triangles = most)
            .help(of_count("Triangles in one model", defaults.triangles))
            .in_library("Limits::triangles"),
        Definition::value("max-work", "N", count, |chosen, most| chosen.options.limits.work = most)
            .help(of_count(
                "Steps to read and plan one element; the limit of a whole file follows from it",
                defaults.work,
            ))
            .in_library("Limits::work"),
    ]
}
