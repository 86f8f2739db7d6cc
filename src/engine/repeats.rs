//! A finding about something that elements share is given once.

use std::collections::HashMap;

use crate::base::diagnostic::{Diagnostic, Fault, Rule};

/// What makes two findings the same: the rule, the record, the station's bits and the words.
type Key = (Rule, Option<u64>, Option<u64>, String);

struct First {
    /// Its place among the plan's diagnostics.
    index: usize,
    /// The latest element that has it.
    latest_element: usize,
    other_elements: usize,
}

#[derive(Default)]
pub(super) struct Repeats(HashMap<Key, First>);

/// Whether a finding tells of the record alone. The others tell of each element's mesh, so each element keeps its own.
fn is_about_the_record(fault: &Fault, has_losses: bool) -> bool {
    match fault.rule {
        Rule::LayoutEndsEarly | Rule::DirectrixGap | Rule::DirectrixSelfIntersects => true,
        Rule::AssumedReading | Rule::PlacementsDisagree => true,
        // An element that lost something must say why.
        Rule::WrongType => !has_losses,
        _ => false,
    }
}

impl Repeats {
    /// Drops those of an element's findings that were given before. The rest become diagnostics from `first_index` on.
    pub fn drop_known(&mut self, findings: &mut Vec<Fault>, element: usize, first_index: usize, has_losses: bool) {
        let mut index = first_index;
        findings.retain(|fault| {
            if is_about_the_record(fault, has_losses) {
                let key = (fault.rule, fault.entity, fault.station.map(f64::to_bits), fault.message.clone());
                let first = self.0.entry(key).or_insert(First { index, latest_element: element, other_elements: 0 });
                if first.index != index {
                    first.other_elements += usize::from(first.latest_element != element);
                    first.latest_element = element;
                    return false;
                }
            }
            index += 1;
            true
        });
    }

    /// Adds to each finding how many more elements it concerns.
    pub fn count_in(&self, diagnostics: &mut [Diagnostic]) {
        for First { index, other_elements, .. } in self.0.values() {
            match other_elements {
                0 => {}
                1 => diagnostics[*index].message += " (also for 1 more element)",
                count => diagnostics[*index].message += &format!(" (also for {count} more elements)"),
            }
        }
    }
}
