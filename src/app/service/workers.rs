//! The bounded queue, and the threads that do the heavy work.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use rayon::ThreadPool;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};
use tokio::time::timeout;

use super::metrics::{Counted, Jobs, Metrics};
use super::problem::{Kind, Problem};
use super::settings::Settings;
use crate::base::error::Error;
use crate::base::limits::Cancel;

/// Holds the deepest chain of references that the default limits allow.
const STACK_BYTES: usize = 8 << 20;
/// A cancelled job returns within moments, unless it is stuck in a driver or a bug.
pub(super) const STUCK_AFTER: Duration = Duration::from_secs(10);

/// Each worker has a rayon pool of its own. In a shared one, a thread that waits for its own job's tasks takes up
/// another job, and a small model then waits for a large one.
type IdlePools = Arc<Mutex<Vec<Arc<ThreadPool>>>>;

pub(super) struct Workers {
    places: Arc<Semaphore>,
    /// One permit for each idle pool.
    turns: Arc<Semaphore>,
    idle: IdlePools,
    count: usize,
    /// Each job that was cancelled, until it has returned and dropped its lease.
    cancelled: Mutex<Vec<Cancelled>>,
    timeout: Duration,
    jobs: Jobs,
}

/// A request's right to hold a body or a result. Their number bounds memory and disk.
pub(super) struct Place {
    _counted: Counted,
    _permit: OwnedSemaphorePermit,
}

/// A pool, for as long as a job runs on it.
struct Lease {
    pool: Arc<ThreadPool>,
    idle: IdlePools,
    _counted: Counted,
    _turn: OwnedSemaphorePermit,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).push(self.pool.clone());
    }
}

struct Cancelled {
    since: Instant,
    lease: Weak<Lease>,
}

/// A request's future is dropped when its client leaves.
struct CancelOnDrop<'a> {
    workers: &'a Workers,
    cancel: Cancel,
    lease: Weak<Lease>,
}

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        self.cancel.cancel();
        let mut cancelled = self.workers.cancelled.lock().unwrap_or_else(PoisonError::into_inner);
        cancelled.push(Cancelled { since: Instant::now(), lease: self.lease.clone() });
        cancelled.retain(|job| job.lease.strong_count() > 0);
    }
}

impl Workers {
    pub fn new(settings: &Settings, metrics: &Metrics) -> Result<Self, Error> {
        let pool = |worker| {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(settings.threads).stack_size(STACK_BYTES);
            builder.thread_name(move |thread| format!("worker-{worker}-{thread}")).build().map(Arc::new)
        };
        let pools = (0..settings.workers).map(pool).collect::<Result<Vec<_>, _>>();
        let pools = pools.map_err(|cause| Error::Usage(format!("the threads cannot be started: {cause}")))?;
        Ok(Self {
            places: Arc::new(Semaphore::new(settings.workers + settings.queue)),
            turns: Arc::new(Semaphore::new(settings.workers)),
            idle: Arc::new(Mutex::new(pools)),
            count: settings.workers,
            cancelled: Mutex::default(),
            timeout: settings.timeout,
            jobs: metrics.jobs.clone(),
        })
    }

    pub fn admit(&self) -> Result<Place, Problem> {
        match self.places.clone().try_acquire_owned() {
            Ok(permit) => Ok(Place { _counted: Counted::new(&self.jobs.admitted), _permit: permit }),
            Err(_) => Err(Problem::new(Kind::Busy, "the queue is full (--queue): try again shortly")),
        }
    }

    /// A problem if every worker is held by a job that should have stopped long before `now`.
    pub fn require_one_alive(&self, now: Instant) -> Result<(), Problem> {
        let is_stuck = |job: &&Cancelled| job.lease.strong_count() > 0 && now.duration_since(job.since) > STUCK_AFTER;
        let stuck = self.cancelled.lock().unwrap_or_else(PoisonError::into_inner).iter().filter(is_stuck).count();
        if stuck < self.count {
            return Ok(());
        }
        Err(Problem::new(Kind::Busy, "every worker is stuck in a job that was cancelled: restart the server"))
    }

    async fn lease(&self) -> Result<Lease, Problem> {
        let _waiting = Counted::new(&self.jobs.waiting);
        let Ok(Ok(turn)) = timeout(self.timeout, self.turns.clone().acquire_owned()).await else {
            return Err(Problem::new(Kind::Busy, "no worker became free in time (--timeout): try again shortly"));
        };
        let pool = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop().expect("each turn has a pool");
        Ok(Lease { pool, idle: self.idle.clone(), _counted: Counted::new(&self.jobs.running), _turn: turn })
    }

    /// Waits for a worker and runs `job` on it. At the time limit, or if this future is dropped, the job is
    /// cancelled; its worker is free again once it has returned.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Cancel) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let lease = Arc::new(self.lease().await?);
        let cancel = Cancel::default();
        let jobs = self.jobs.clone();
        let span = tracing::Span::current();
        let _cancels = CancelOnDrop { workers: self, cancel: cancel.clone(), lease: Arc::downgrade(&lease) };
        let (sender, answer) = oneshot::channel();
        lease.pool.clone().spawn(move || {
            let started = Instant::now();
            let result = span.in_scope(|| catch_unwind(AssertUnwindSafe(|| job(&cancel))));
            let outcome = match &result {
                Ok(Ok(_)) => "done",
                Ok(Err(_)) if cancel.is_cancelled() => "cancelled",
                Ok(Err(problem)) if problem.code == Kind::Internal => "failed",
                Ok(Err(_)) => "refused",
                Err(_) => "panicked",
            };
            jobs.ended(outcome, started.elapsed());
            drop(lease);
            if let Ok(result) = result {
                _ = sender.send(result);
            }
        });
        match timeout(self.timeout, answer).await {
            Ok(Ok(result)) => result,
            Ok(Err(_)) => Err(Problem::new(Kind::Internal, "the job hit a bug in Directrix; the log has the details")),
            Err(_) => {
                let seconds = self.timeout.as_secs_f64();
                let detail = format!("the job took more than {seconds} s (--timeout); a larger tolerance is quicker");
                Err(Problem::new(Kind::Timeout, detail))
            }
        }
    }
}
