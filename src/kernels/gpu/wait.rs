//! Waits that always end: with the result, with a cancel, or with a device that has failed.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use wgpu::{PollError, PollType, SubmissionIndex};

use super::device::Gpu;
use super::poll;
use crate::base::error::Error;
use crate::base::limits::Cancel;

/// How long a wait goes without looking at the cancel flag.
const SLICE: Duration = Duration::from_millis(20);
/// Time for another thread to run a callback that its poll has taken.
const HAND_OVER: Duration = Duration::from_millis(1);
/// Between two looks at a device that was dropped while it was busy.
const LOOK_AGAIN: Duration = Duration::from_secs(1);

impl Gpu {
    /// Whether a submission, or else the last one, is finished after one slice at most.
    fn finishes_soon(&self, submission: Option<&SubmissionIndex>) -> Result<bool, Error> {
        let wait = PollType::Wait { submission_index: submission.cloned(), timeout: Some(SLICE) };
        let polled = poll::caught(|| {
            #[cfg(test)]
            self.sabotage.poll(SLICE)?;
            self.device.poll(wait)
        });
        match polled.map_err(|cause| self.failed(cause))? {
            Ok(_) => Ok(true),
            Err(PollError::Timeout) => Ok(false),
            Err(cause) => Err(self.failed(cause)),
        }
    }

    /// Waits for a submission, and then until `result` has something.
    fn wait_for<T>(
        &self,
        submission: &SubmissionIndex,
        cancel: &Cancel,
        mut result: impl FnMut() -> Option<T>,
    ) -> Result<T, Error> {
        let mut finished = self.finished.load(Relaxed);
        let mut last_progress = Instant::now();
        loop {
            cancel.check()?;
            self.check()?;
            if self.finishes_soon(Some(submission))?
                && let Some(result) = result()
            {
                return self.check().map(|()| result);
            }
            // Other jobs' work may be ahead in the queue, so the time counts from whatever finished last.
            let finished_now = self.finished.load(Relaxed);
            if finished_now != finished {
                finished = finished_now;
                last_progress = Instant::now();
            } else if last_progress.elapsed() > self.tuning.deadline {
                return Err(self.failed(format!("it finished nothing for {} s", self.tuning.deadline.as_secs_f64())));
            }
        }
    }

    pub fn wait(&self, submission: &SubmissionIndex, cancel: &Cancel) -> Result<(), Error> {
        self.wait_for(submission, cancel, || Some(()))
    }

    /// Waits for a submission, then lends the first `bytes` of a mappable buffer that it wrote.
    pub fn read<T>(
        &self,
        buffer: &wgpu::Buffer,
        bytes: u64,
        after: &SubmissionIndex,
        cancel: &Cancel,
        take: impl FnOnce(&[u8]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.check()?;
        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, ..bytes, move |result| _ = sender.send(result));
        // Another thread's poll may be the one that runs the callback, so wait for that and not only for the poll.
        let answer = || Some(mapped.recv_timeout(HAND_OVER)).filter(|answer| *answer != Err(RecvTimeoutError::Timeout));
        let answer = self.wait_for(after, cancel, answer)?;
        answer.map_err(|cause| self.failed(cause))?.map_err(|cause| self.failed(cause))?;
        let taken = take(&buffer.get_mapped_range(..bytes).map_err(|cause| self.failed(cause))?);
        buffer.unmap();
        taken
    }
}

impl Drop for Gpu {
    /// wgpu waits without limit for a queue that it drops. So one that is still busy goes to a thread of its own,
    /// which keeps it for as long as it stays so.
    fn drop(&mut self) {
        let is_idle = self.finished.load(Relaxed) == self.submitted.load(Relaxed);
        if is_idle || !matches!(self.finishes_soon(None), Ok(false)) {
            return;
        }
        let device = self.device.clone();
        // If no thread can be started, it is never dropped.
        let queue = std::mem::ManuallyDrop::new(self.queue.clone());
        _ = std::thread::Builder::new().name("busy GPU".to_owned()).spawn(move || {
            loop {
                std::thread::sleep(LOOK_AGAIN);
                let polled = poll::caught(|| device.poll(PollType::Poll));
                if !matches!(polled, Ok(Ok(status)) if !status.is_queue_empty()) {
                    break drop(std::mem::ManuallyDrop::into_inner(queue));
                }
            }
        });
    }
}
