//! What became of each input, and the lines that sum it up.

use std::collections::BTreeSet;
use std::time::Duration;

use indicatif::HumanCount;

use crate::app::cli::console::Exit;
use crate::app::cli::diagnostics::{counted, printable};
use crate::engine::{Plan, Run};
use crate::output::FileStatus;
use crate::tessellate::plan::Status;

/// What the summary counts of one file.
pub(super) struct Tally {
    pub meshed: u64,
    pub partial: u64,
    pub failed: u64,
    pub triangles: u64,
    pub backend: Option<String>,
}

impl Tally {
    pub fn new(plan: &Plan, run: Option<&Run>) -> Self {
        let count = |status: Status| plan.elements().iter().filter(|element| element.status == status).count() as u64;
        Self {
            meshed: count(Status::Meshed),
            partial: count(Status::Partial),
            failed: count(Status::Failed),
            triangles: plan.triangles(),
            backend: run.map(|run| run.backend_name().to_owned()),
        }
    }
}

/// What became of one input.
pub(super) struct Converted {
    pub name: String,
    pub status: FileStatus,
    pub exit: Exit,
    /// For stderr, each without its last line end.
    pub messages: Vec<String>,
    /// `None` where the file was skipped, its elements were never known, or their mesh could not be written.
    pub tally: Option<Tally>,
    /// Its part of the report.
    pub entry: Option<String>,
}

impl Converted {
    pub fn new(name: String, status: FileStatus) -> Self {
        Self { name, status, exit: Exit::Done, messages: Vec::new(), tally: None, entry: None }
    }
}

/// A line for each file that wants attention, since its own messages may be thousands of lines up.
pub(super) fn troubles(files: &[Converted]) -> impl Iterator<Item = String> {
    files.iter().filter(|file| file.exit != Exit::Done).map(|file| {
        let trouble = if file.status == FileStatus::Failed { "failed" } else { "incomplete" };
        printable(&format!("{trouble}: {}", file.name))
    })
}

/// "5 files: 3 written (1 incomplete), 1 skipped, 1 failed", where `done` is "written".
pub(super) fn of_files(files: &[Converted], done: &str) -> String {
    let count = |status: FileStatus| files.iter().filter(|file| file.status == status).count() as u64;
    let partial = count(FileStatus::Partial);
    format!(
        "{}: {} {done}{}, {} skipped, {} failed",
        counted(files.len(), "file"),
        HumanCount(count(FileStatus::Meshed) + partial),
        if partial > 0 { format!(" ({} incomplete)", HumanCount(partial)) } else { String::new() },
        HumanCount(count(FileStatus::Skipped)),
        HumanCount(count(FileStatus::Failed)),
    )
}

/// Elements, triangles, back ends, the tolerance and the time.
pub(super) fn of_elements(files: &[Converted], tolerance: f64, time: Duration) -> String {
    let tallies = || files.iter().filter_map(|file| file.tally.as_ref());
    let sum = |count: fn(&Tally) -> u64| tallies().map(count).sum::<u64>();
    let mut parts = vec![counted(sum(|tally| tally.meshed), "element") + " meshed"];
    if let partial @ 1.. = sum(|tally| tally.partial) {
        parts.push(format!("{} in part", HumanCount(partial)));
    }
    parts.push(format!("{} not meshed", HumanCount(sum(|tally| tally.failed))));
    parts.push(counted(sum(|tally| tally.triangles), "triangle"));
    let backends: BTreeSet<&str> = tallies().filter_map(|tally| tally.backend.as_deref()).collect();
    if !backends.is_empty() {
        parts.push(Vec::from_iter(backends).join(" and "));
    }
    // With its unit, for whoever meant `--tolerance 5` as millimetres.
    parts.push(format!("tolerance {tolerance} m"));
    parts.push(format!("{:.2} s", time.as_secs_f64()));
    parts.join(", ")
}
