//! What the three sectioned items share.

use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::read::ifc::profiles::{CrossSection, cross_section, open_notches};
use crate::read::ifc::reader::Reader;
use crate::read::step::Value;

/// Metres. Sections that are closer stand at one distance, and make a step.
pub(super) const SAME_STATION: f64 = 1e-6;
/// Records of a section that are compared with those of the one before. A larger one is read anew.
const MOST_TWIN_RECORDS: usize = 4096;
/// Steps for comparing two records, besides one for each point of the section.
const STEPS_A_TWIN_RECORD: usize = 4;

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
    let mut sections: Vec<CrossSection<'d>> = Vec::with_capacity(positions);
    for value in values {
        // A section that repeats the one before shares its profile, which is then read, divided and checked once.
        let mut allowance = MOST_TWIN_RECORDS;
        let is_twin = |before: &&CrossSection<'d>| {
            value.as_reference().is_some_and(|id| reader.document.file.are_twins(before.profile.id, id, &mut allowance))
        };
        let twin = sections.last().filter(is_twin).cloned();
        let points = sections.last().map_or(0, |before| before.profile.corner_count());
        reader.spend(STEPS_A_TWIN_RECORD * (MOST_TWIN_RECORDS - allowance) + points)?;
        sections.push(twin.map_or_else(|| cross_section(reader, value), Ok)?);
    }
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
