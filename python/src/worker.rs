//! Work on threads of its own, while Python's thread waits without the GIL and looks out for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use directrix::{Cancel, Error};
use pyo3::prelude::*;

use crate::errors;

/// How long Ctrl-C may go unnoticed.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// Enough for the deepest chain of references that the default limits allow.
const STACK_BYTES: usize = 8 << 20;

/// A value, or the error or the panic that ended the work.
type Message<T> = std::thread::Result<Result<T, Error>>;

/// Hands values to Python as they are made.
pub struct Outbox<T>(SyncSender<Message<T>>);

impl<T> Outbox<T> {
    /// Waits while Python is behind, and fails once nobody listens.
    pub fn send(&self, value: T) -> Result<(), Error> {
        self.0.send(Ok(Ok(value))).map_err(|_| Error::Cancelled)
    }
}

pub struct Worker<T> {
    /// In a mutex because a receiver cannot be shared among threads, and Python objects can.
    inbox: Mutex<Receiver<Message<T>>>,
    cancel: Cancel,
}

impl<T: Send + 'static> Worker<T> {
    /// Starts `work` on `threads` threads, or on one for each core if that is 0. It may run `ahead` values ahead.
    ///
    /// Each call has a pool of its own. A paused iterator then holds up no other call, and a forked process does not
    /// wait for threads that only its parent has.
    pub fn start(
        threads: usize,
        ahead: usize,
        cancel: Cancel,
        work: impl FnOnce(&Outbox<T>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Self> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(std::io::Error::other)?;
        let (sender, inbox) = sync_channel(ahead);
        // The pool's threads outlive this handle until the work is done.
        pool.spawn(move || {
            let outbox = Outbox(sender);
            let failure = match catch_unwind(AssertUnwindSafe(|| work(&outbox))) {
                Ok(Ok(())) => return,
                Ok(Err(error)) => Ok(Err(error)),
                Err(panic) => Err(panic),
            };
            _ = outbox.0.send(failure);
        });
        Ok(Self { inbox: Mutex::new(inbox), cancel })
    }

    fn wait(&self) -> Result<Message<T>, RecvTimeoutError> {
        self.inbox.lock().map_or(Err(RecvTimeoutError::Disconnected), |inbox| inbox.recv_timeout(SIGNAL_INTERVAL))
    }

    /// The next value, or `None` once the work has ended.
    pub fn next(&self, py: Python<'_>) -> PyResult<Option<T>> {
        loop {
            match py.detach(|| self.wait()) {
                Ok(Ok(result)) => return result.map(Some).map_err(|error| errors::raised(py, error)),
                Ok(Err(panic)) => return Err(errors::panicked(py, &*panic)),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| self.stop(py))?,
            }
        }
    }

    /// Cancels the work and waits for its end, by which it has removed any unfinished file.
    pub fn stop(&self, py: Python<'_>) {
        self.cancel.cancel();
        // A second Ctrl-C gives up the wait, since a read from a pipe or a stalled disk cannot be cancelled.
        while !matches!(py.detach(|| self.wait()), Err(RecvTimeoutError::Disconnected)) && py.check_signals().is_ok() {}
    }
}

/// The one result of `work`.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    cancel: Cancel,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let worker = Worker::start(threads, 1, cancel, |outbox| outbox.send(work()?))?;
    worker.next(py)?.ok_or_else(|| errors::raised(py, Error::Cancelled))
}
