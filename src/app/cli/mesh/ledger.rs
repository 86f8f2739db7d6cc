//! Collects what becomes of each input, and ends the run with the report and the summary, at Ctrl-C too.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};
use std::time::Instant;

use super::summary::{self, Converted};
use crate::app::cli::arguments::{cannot_write, is_stream, output_name};
use crate::app::cli::console::{self, Exit, say};
use crate::app::cli::diagnostics::{counted, printable};
use crate::base::error::Error;
use crate::output::{FileStatus, ReportFormat, WholeFile};

/// The report's file, begun before the work so that a bad path costs nothing.
pub(super) struct Report {
    path: PathBuf,
    pub format: ReportFormat,
    out: WholeFile,
}

impl Report {
    pub fn create(path: &Path, format: Option<ReportFormat>) -> Result<Self, Error> {
        let is_csv = path.extension().is_some_and(|end| end.eq_ignore_ascii_case(ReportFormat::Csv.extension()));
        let format = format.unwrap_or(if is_csv { ReportFormat::Csv } else { ReportFormat::Json });
        let out = if is_stream(path) { WholeFile::standard_output() } else { WholeFile::create(path) };
        Ok(Self { path: path.to_owned(), format, out: out.map_err(cannot_write(path))? })
    }

    fn finish(mut self, files: &[Converted], tolerance: f64) -> Result<(), Error> {
        let entries: Vec<&str> = files.iter().filter_map(|file| file.entry.as_deref()).collect();
        let written = self.format.write_entries(&entries, tolerance, &mut self.out.file);
        written.and_then(|()| self.out.finish()).map_err(cannot_write(&self.path))
    }
}

/// What a run is about, for its summary.
pub(super) struct Heading {
    pub started: Instant,
    pub inputs: usize,
    pub is_batch: bool,
    pub writes_meshes: bool,
    pub tolerance: f64,
}

struct Pages {
    /// By the index of the input.
    files: BTreeMap<usize, Converted>,
    report: Option<Report>,
}

pub(super) struct Ledger {
    heading: Heading,
    /// `None` once the run is ending, one way or the other.
    pages: Mutex<Option<Pages>>,
    /// Shared by those whose files are taking their names. Ctrl-C waits for them, so no file lacks its rows.
    finishing: RwLock<()>,
}

impl Ledger {
    pub fn new(heading: Heading, report: Option<Report>) -> Self {
        Self { heading, pages: Mutex::new(Some(Pages { files: BTreeMap::new(), report })), finishing: RwLock::new(()) }
    }

    /// To be held from before an input's files take their names until it is [added](Self::add).
    pub fn finishing(&self) -> RwLockReadGuard<'_, ()> {
        self.finishing.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, index: usize, file: Converted) {
        if let Some(pages) = &mut *self.pages.lock().unwrap_or_else(PoisonError::into_inner) {
            pages.files.insert(index, file);
        }
    }

    fn take(&self) -> Option<(Vec<Converted>, Option<Report>)> {
        let pages = self.pages.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        Some((pages.files.into_values().collect(), pages.report))
    }

    fn sum_up(&self, files: &[Converted]) {
        let Heading { started, is_batch, writes_meshes, tolerance, .. } = self.heading;
        let elements = summary::of_elements(files, tolerance, started.elapsed());
        if is_batch {
            summary::troubles(files).for_each(say);
            let done = if writes_meshes { "written" } else { "measured" };
            say(format_args!("{}; {elements}", summary::of_files(files, done)));
        } else if files.iter().any(|file| file.tally.is_some()) {
            say(elements);
        }
    }

    /// Ends a run in which every input had its turn.
    pub fn close(&self) -> Result<Exit, Error> {
        let finishing = self.finishing();
        let (files, report) = self.take().expect("an interruption ends the process before it lets go");
        drop(finishing);
        // A lone file that could not be used has nothing to tell that is worth an earlier report.
        let is_told = |file: &Converted| self.heading.is_batch || file.exit != Exit::Unusable || file.tally.is_some();
        let report = report.filter(|_| files.iter().any(is_told));
        let reported = report.map_or(Ok(()), |report| report.finish(&files, self.heading.tolerance));
        self.sum_up(&files);
        reported?;
        Ok(files.iter().map(|file| file.exit).max().unwrap_or_default())
    }

    /// Ends the process with what is done so far. Files that are under way are removed.
    pub fn interrupt(&self) -> ! {
        let _no_more = self.finishing.write().unwrap_or_else(PoisonError::into_inner);
        if let Some((files, report)) = self.take() {
            let left = counted(self.heading.inputs - files.len(), "file");
            say(format_args!("\ninterrupted, with {left} not done"));
            // While no file is new, an earlier report still holds for all of them, and may well list more.
            let is_new = |file: &Converted| matches!(file.status, FileStatus::Meshed | FileStatus::Partial);
            if let Some(report) = report.filter(|_| files.iter().any(is_new)) {
                let name = output_name(&report.path);
                say(printable(&match report.finish(&files, self.heading.tolerance) {
                    Ok(()) => format!("{name} has the rows of those that are done"),
                    Err(error) => format!("error: {error}"),
                }));
            }
            self.sum_up(&files);
        }
        crate::output::abandon_and_exit(console::INTERRUPTED)
    }
}
