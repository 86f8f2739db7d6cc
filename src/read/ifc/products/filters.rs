//! Finds the names in a selection that select nothing, which are most likely misspelt.

use std::collections::HashSet;

use crate::base::diagnostic::{Fault, Rule};
use crate::model::Selection;
use crate::read::ifc::document::Document;
use crate::read::ifc::schema::product_types;

/// From 0 to 1. A type that is less like the name than this is no help.
const ALIKE: f64 = 0.6;
/// Characters of a name that a message repeats: more than the longest type has.
const LONGEST_NAME: usize = 60;

fn is_type(name: &str) -> bool {
    let upper_case = name.to_ascii_uppercase();
    upper_case == "IFCPRODUCT" || product_types::is_product(&upper_case)
}

/// The type that the fewest slips of the fingers would turn into `name`. Its "Ifc" may be missing too.
fn nearest_type(name: &str) -> Option<String> {
    let lower_case = name.to_lowercase();
    let bare = lower_case.strip_prefix("ifc").unwrap_or(&lower_case);
    let likeness = |known: &str| strsim::normalized_damerau_levenshtein(bare, &known.to_ascii_lowercase());
    let candidates = product_types::names().map(|known| (likeness(known), known));
    // Among equals the first in the alphabet, so that the message is always the same.
    let (likeness, known) = candidates.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(a.1)))?;
    (likeness >= ALIKE).then(|| format!("Ifc{known}"))
}

impl Document {
    /// A warning for each name that is no type of element, and that no element here has as its type or GlobalId.
    pub fn unknown_names(&self, selection: Selection<'_>) -> Vec<Fault> {
        let lists = [("`Options::include`", selection.include), ("`Options::exclude`", selection.exclude)];
        let mut unknown = Vec::new();
        for (option, names) in lists {
            unknown.extend(names.iter().filter(|name| !name.is_empty() && !is_type(name)).map(|name| (option, name)));
        }
        if unknown.is_empty() {
            return Vec::new();
        }
        let mut global_ids = HashSet::new();
        let mut kinds = HashSet::new();
        for record in self.product_candidates().into_iter().filter_map(|id| self.file.record(id).ok()) {
            // An entity of a later schema counts, since it can be selected by its name.
            kinds.insert(record.kind);
            let [global_id] = record.attributes();
            let global_id = global_id.text().filter(|text| !text.is_empty());
            global_ids.insert(global_id.map_or_else(|| format!("#{}", record.id), Into::into));
        }
        unknown.retain(|(_, name)| !global_ids.contains(*name) && !kinds.contains(name.to_ascii_uppercase().as_str()));
        let warning = |(option, name): (&str, &String)| {
            let name: String = name.chars().take(LONGEST_NAME).collect();
            let advice = nearest_type(&name).map(|known| format!("; did you mean {known}?")).unwrap_or_default();
            let message = format!("\"{name}\" in {option} is no type of element, and no GlobalId in this file{advice}");
            Fault::of_file(Rule::UnknownName, message)
        };
        unknown.into_iter().map(warning).collect()
    }
}
