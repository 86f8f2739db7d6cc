//! Where the time of planning goes.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Wall time of the stages that make a plan. Elements go through them in parallel, so the time for all elements is
/// divided in proportion to what the threads spent in each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PlanTimes {
    pub read: Duration,
    pub validate: Duration,
    pub plan: Duration,
}

#[derive(Clone, Copy)]
pub(super) enum Stage {
    Read,
    Validate,
    Plan,
}

/// The time that all threads together spent in each stage. The default one stands still, and costs nothing.
#[derive(Default)]
pub(super) struct Clock {
    is_running: bool,
    nanoseconds: [AtomicU64; 3],
}

impl Clock {
    pub fn new(is_running: bool) -> Self {
        Self { is_running, ..Self::default() }
    }

    #[inline]
    pub fn time<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let started = self.is_running.then(Instant::now);
        let result = work();
        if let Some(started) = started {
            self.nanoseconds[stage as usize].fetch_add(started.elapsed().as_nanos() as u64, Relaxed);
        }
        result
    }

    /// Shares out the time that passed on the wall.
    pub fn divide(&self, wall: Duration) -> PlanTimes {
        let spent = self.nanoseconds.each_ref().map(|stage| stage.load(Relaxed) as f64);
        let total = spent.iter().sum::<f64>().max(1.0);
        let [read, validate, plan] = spent.map(|stage| wall.mul_f64(stage / total));
        PlanTimes { read, validate, plan }
    }
}
