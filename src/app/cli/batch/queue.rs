//! Many inputs, side by side where they are small, with a progress bar on a terminal.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::app::cli::console::say;
use crate::app::cli::diagnostics::printable;
use crate::app::cli::inputs::Input;

/// Bytes of IFC text that may be at work together. A file this large keeps every core busy by itself.
const BYTES_AT_WORK: u64 = 64 << 20;
/// About how much an .ifczip grows when it is unpacked.
const ZIP_RATIO: u64 = 8;
/// More files than this at once only add open files and buffers.
const MOST_FILES_AT_WORK: usize = 16;
/// Often enough that the bar's clock seems to run.
const REDRAW_EVERY: Duration = Duration::from_millis(250);

/// About the bytes of an input's text.
fn weight(input: &Input) -> u64 {
    let is_zip = input.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ifczip"));
    let bytes = std::fs::metadata(&input.path).map_or(0, |metadata| metadata.len());
    bytes.saturating_mul(if is_zip { ZIP_RATIO } else { 1 }).max(1)
}

/// Hands out the inputs in order, each when there is room for it.
struct Queue {
    weights: Vec<u64>,
    state: Mutex<State>,
    room: Condvar,
}

#[derive(Default)]
struct State {
    next: usize,
    weight_at_work: u64,
}

/// An input's share of the room, which it gives back even if its work panics.
struct Turn<'a> {
    queue: &'a Queue,
    index: usize,
}

impl Queue {
    fn next(&self) -> Option<Turn<'_>> {
        // An input that is too large to share the room gets it when it is empty.
        let must_wait = |state: &mut State| {
            let would_overfill = |weight: &u64| weight.saturating_add(state.weight_at_work) > BYTES_AT_WORK;
            state.weight_at_work > 0 && self.weights.get(state.next).is_some_and(would_overfill)
        };
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let mut state = self.room.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        let index = state.next;
        state.weight_at_work += self.weights.get(index)?;
        state.next += 1;
        Some(Turn { queue: self, index })
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut state = self.queue.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.weight_at_work -= self.queue.weights[self.index];
        self.queue.room.notify_all();
    }
}

/// Calls `work` with the index of each input. The messages that it returns are printed together.
pub(crate) fn run(inputs: &[&Input], work: impl Fn(usize) -> Vec<String> + Sync) {
    let weights = inputs.iter().map(|input| weight(input)).collect();
    let queue = Queue { weights, state: Mutex::default(), room: Condvar::new() };
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} files, {elapsed} {wide_msg}");
    // It draws nothing unless stderr is a terminal.
    let bar = ProgressBar::new(inputs.len() as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    if !bar.is_hidden() {
        bar.enable_steady_tick(REDRAW_EVERY);
    }
    let take_turns = || {
        while let Some(turn) = queue.next() {
            bar.set_message(printable(&inputs[turn.index].name()));
            let messages = work(turn.index);
            if !messages.is_empty() {
                bar.suspend(|| say(messages.join("\n")));
            }
            bar.inc(1);
        }
    };
    // These threads mostly wait: the work itself runs in the one pool that -j sizes.
    std::thread::scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(inputs.len()).min(MOST_FILES_AT_WORK) {
            // If no thread can be started, this one does the work alone.
            _ = std::thread::Builder::new().spawn_scoped(scope, take_turns);
        }
        take_turns();
    });
    bar.finish_and_clear();
}
