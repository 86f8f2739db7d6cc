//! A result that is worked out once, and then serves every thread and every plan of a model.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::diagnostic::{Outcome, Rule};

#[derive(Debug)]
pub(crate) struct Memo<T> {
    kept: OnceLock<Outcome<T>>,
    /// Held while the result is worked out, so that other threads wait for it instead of repeating the work.
    working: Mutex<()>,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { kept: OnceLock::new(), working: Mutex::new(()) }
    }
}

impl<T: Clone> Memo<T> {
    /// The result, if it is known.
    pub fn get(&self) -> Option<Outcome<T>> {
        self.kept.get().cloned()
    }

    /// The result, from `work` if it is not yet known. `work` must not wait for rayon, which could hand this thread a
    /// task that needs the same result.
    pub fn get_or_work(&self, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        if let Some(known) = self.get() {
            return known;
        }
        let _turn = self.working.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = self.get() {
            return known;
        }
        match work() {
            // A limit or a cancel belongs to one plan. The next may have more room.
            Err(fault) if fault.rule == Rule::LimitExceeded => Err(fault),
            result => self.kept.get_or_init(|| result).clone(),
        }
    }
}
