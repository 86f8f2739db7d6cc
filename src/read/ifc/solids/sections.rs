//! What the three sectioned items share.

use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::read::ifc::profiles::{CrossSection, cross_section, open_notches};
use crate::read::ifc::reader::Reader;
use crate::read::step::Value;

/// Metres. Sections that are closer stand at one distance, and make a step.
pub(super) const SAME_STATION: f64 = 1e-6;

/// The cross sections of the item `id`, checked against its number of positions. There are at least two.
pub(super) fn cross_sections<'d>(
    reader: &mut Reader<'d>,
    id: u64,
    list: Value<'_>,
    positions: usize,
) -> Outcome<Vec<CrossSection<'d>>> {
    let values = list.list()?;
    if values.len() != positions {
        refuse!(CorrespondingSectionPositions, id, "there are {positions} positions for {} sections", values.len());
    } else if positions < 2 {
        refuse!(TooFewSections, id, "there are {positions} sections, and at least 2 are needed");
    }
    let mut sections = values.map(|value| cross_section(reader, value)).collect::<Outcome<Vec<_>>>()?;
    let first = &sections[0];
    if let Some(other) = sections.iter().find(|section| section.is_area != first.is_area) {
        let other = other.profile.id;
        reader.note(fault!(ConsistentProfileTypes, id, "#{other} has another ProfileType than #{}", first.profile.id));
    }
    if sections.iter().any(|section| section.is_open() != first.is_open()) {
        refuse!(Degenerate, id, "some sections are open and some closed, so they cannot be joined");
    }
    open_notches(reader, sections.iter_mut().map(|section| &mut section.profile))?;
    Ok(sections)
}
