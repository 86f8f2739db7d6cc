//! Diagnostics as a compiler would print them.

use std::collections::HashMap;
use std::fmt::Write;

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;

/// Entries for one rule that a terminal shows before it only counts the rest.
const SHOWN_A_RULE: usize = 5;

/// Text from a file, without the control characters that a terminal would obey.
pub(super) fn printable(text: &str) -> String {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if is_unsafe(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// "1 element", "2,500 elements".
pub(super) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

fn entry(text: &mut String, file: &str, diagnostic: &Diagnostic, count: usize) -> std::fmt::Result {
    writeln!(text, "{}[{}]: {}", diagnostic.severity, diagnostic.rule, printable(&diagnostic.message))?;
    let line = diagnostic.line.map(|line| line.to_string()).unwrap_or_default();
    let margin = " ".repeat(line.len().max(1));
    writeln!(text, "{margin}--> {}{}{line}", printable(file), if line.is_empty() { "" } else { ":" })?;
    if let Some(record) = &diagnostic.record {
        writeln!(text, "{line} | {}", printable(record))?;
    }
    if let Some(global_id) = &diagnostic.global_id {
        let name = diagnostic.name.as_ref().map(|name| format!("\"{name}\" ")).unwrap_or_default();
        writeln!(text, "{margin} = element: {}", printable(&format!("{name}({global_id})")))?;
    }
    if let Some(station) = diagnostic.station {
        writeln!(text, "{margin} = station: {station:.3} m")?;
    }
    if count > 1 {
        writeln!(text, "{margin} = repeats: {} in all; `check --json` lists each", counted(count, "time"))?;
    }
    writeln!(text, "{margin} = help: {}\n", diagnostic.help)
}

/// Faults that differ only in their numbers become one entry with a count.
pub(super) fn render(file: &str, diagnostics: &[Diagnostic]) -> String {
    // The first diagnostic of each group, and how many it stands for.
    let mut groups = Vec::<(&Diagnostic, usize)>::new();
    let mut places = HashMap::new();
    for diagnostic in diagnostics {
        let wording = diagnostic.message.replace(|c: char| c.is_ascii_digit() || c == '-', "");
        let place = *places.entry((diagnostic.rule, wording)).or_insert(groups.len());
        if place == groups.len() {
            groups.push((diagnostic, 0));
        }
        groups[place].1 += 1;
    }
    // Rule by rule, in the order in which each first appears.
    let mut text = String::new();
    let mut rules: Vec<&str> = Vec::new();
    for (first, _) in &groups {
        if rules.contains(&first.rule) {
            continue;
        }
        rules.push(first.rule);
        let mut own = groups.iter().filter(|(diagnostic, _)| diagnostic.rule == first.rule);
        own.by_ref().take(SHOWN_A_RULE).for_each(|(diagnostic, count)| _ = entry(&mut text, file, diagnostic, *count));
        if let hidden @ 1.. = own.map(|(_, count)| count).sum::<usize>() {
            _ = writeln!(text, "{}[{}]: {hidden} more; `check --json` lists each\n", first.severity, first.rule);
        }
    }
    text
}

/// What stopped the work on one file.
pub(super) fn render_error(file: &str, error: &Error) -> String {
    match error {
        Error::Refused(diagnostic) => render(file, std::slice::from_ref(diagnostic)).trim_end().to_owned(),
        Error::Io(_) => format!("error: {}", printable(&error.to_string())),
        other => format!("error: {}", printable(&format!("{file}: {other}"))),
    }
}
