//! Many inputs, side by side where they are small, with a progress bar on a terminal.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::conversions::Conversion;
use super::convert::{Converted, Converter};
use crate::app::cli::console::say;
use crate::app::cli::diagnostics::{counted, printable};
use crate::output::FileStatus;

/// Bytes of IFC text that may be at work together. A file this large keeps every core busy by itself.
const BYTES_AT_WORK: u64 = 64 << 20;
/// About how much an .ifczip grows when it is unpacked.
const ZIP_RATIO: u64 = 8;
/// More files than this at once only add open files and buffers.
const MOST_FILES_AT_WORK: usize = 16;

fn weight(conversion: &Conversion) -> u64 {
    let is_zip = conversion.input.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ifczip"));
    let bytes = std::fs::metadata(&conversion.input.path).map_or(0, |metadata| metadata.len());
    bytes.saturating_mul(if is_zip { ZIP_RATIO } else { 1 }).max(1)
}

/// Hands out the conversions in order, each when there is room for it.
struct Queue {
    weights: Vec<u64>,
    /// The next conversion, and the weight at work.
    state: Mutex<(usize, u64)>,
    room: Condvar,
}

/// A conversion's share of the room, which it gives back even if it panics.
struct Turn<'a> {
    queue: &'a Queue,
    index: usize,
}

impl Queue {
    fn next(&self) -> Option<Turn<'_>> {
        let must_wait = |&mut (next, at_work): &mut (usize, u64)| {
            at_work > 0 && self.weights.get(next).is_some_and(|weight| weight.saturating_add(at_work) > BYTES_AT_WORK)
        };
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let mut state = self.room.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        let index = state.0;
        *state = (index + 1, state.1 + self.weights.get(index)?);
        Some(Turn { queue: self, index })
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.queue.state.lock().unwrap_or_else(PoisonError::into_inner).1 -= self.queue.weights[self.index];
        self.queue.room.notify_all();
    }
}

/// The results, in the order of the conversions. Each file's messages are printed together, when it is done.
pub(super) fn run(converter: &Converter, conversions: &[Conversion]) -> Vec<Converted> {
    let queue =
        Queue { weights: conversions.iter().map(weight).collect(), state: Mutex::default(), room: Condvar::new() };
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} files, {elapsed} {wide_msg}");
    // It draws nothing unless stderr is a terminal.
    let bar =
        ProgressBar::new(conversions.len() as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    let done = Mutex::new(Vec::with_capacity(conversions.len()));
    let work = || {
        while let Some(turn) = queue.next() {
            let conversion = &conversions[turn.index];
            bar.set_message(printable(&conversion.input.name()));
            let mut converted = converter.convert(conversion);
            if !converted.messages.is_empty() {
                bar.suspend(|| say(std::mem::take(&mut converted.messages).join("\n")));
            }
            bar.inc(1);
            done.lock().unwrap_or_else(PoisonError::into_inner).push((turn.index, converted));
        }
    };
    // These threads mostly wait: the work itself runs in the one pool that -j sizes.
    std::thread::scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(conversions.len()).min(MOST_FILES_AT_WORK) {
            // If no thread can be started, this one does the work alone.
            _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    bar.finish_and_clear();
    let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, converted)| converted).collect()
}

/// "5 files: 3 written (1 incomplete), 1 skipped, 1 failed".
pub(super) fn summary(results: &[Converted]) -> String {
    let count = |status: FileStatus| results.iter().filter(|converted| converted.status == status).count() as u64;
    let partial = count(FileStatus::Partial);
    format!(
        "{}: {} written{}, {} skipped, {} failed",
        counted(results.len(), "file"),
        HumanCount(count(FileStatus::Meshed) + partial),
        if partial > 0 { format!(" ({} incomplete)", HumanCount(partial)) } else { String::new() },
        HumanCount(count(FileStatus::Skipped)),
        HumanCount(count(FileStatus::Failed)),
    )
}
