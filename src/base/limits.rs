//! Bounds on what one input may cost.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::base::diagnostic::{Fault, Outcome, Rule, refuse};

/// Bounds on one job. Past one, the record, the element or the job is refused with `LimitExceeded`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Size of the input as it is stored.
    pub input_bytes: u64,
    /// Size of the model inside an archive.
    pub unzipped_bytes: u64,
    /// Lists within lists in one record.
    pub nesting: usize,
    /// Length of a chain of references, such as placements within placements.
    pub reference_depth: usize,
    /// Points in one cross section, after its arcs are divided.
    pub profile_points: usize,
    /// Triangles in the job, each occurrence of a mapped shape counted. An element that alone has more costs only
    /// itself.
    pub triangles: u64,
    /// Steps of reading and planning for one element, beyond four for each byte of input. A step is about one value
    /// read or one point placed, so this stops shared references that fan out. The whole job may take four times as
    /// many, and as many again for each MiB of input.
    pub work: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            input_bytes: 2 << 30,
            unzipped_bytes: 2 << 30,
            nesting: 32,
            reference_depth: 256,
            profile_points: 100_000,
            triangles: 500_000_000,
            work: 100_000_000,
        }
    }
}

/// Stops a job from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the job to stop. It returns [`Error::Cancelled`](crate::Error::Cancelled) soon after.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), crate::base::error::Error> {
        if self.is_cancelled() { Err(crate::base::error::Error::Cancelled) } else { Ok(()) }
    }
}

/// Reading a file once takes fewer steps than this for each byte, so one element may well be the whole file.
const STEPS_A_BYTE: u64 = 4;
/// However small its file, a job has the work of so many elements at their limit. So three may run away.
const ALLOWANCES_A_JOB: u64 = 4;
/// Bytes of input that earn a job one more such allowance. At the default that is 95 steps a byte, where bent
/// bars take about 3, drilled beams 8, and a deck with a row of drains 27.
const BYTES_AN_ALLOWANCE: u64 = 1 << 20;
/// Steps. An element's work goes to the job in such lots, and the rest at its end, so that threads seldom contend.
const WORK_LOT: u64 = 1 << 14;
/// More triangles than any machine holds. Counts are cut to this, so that no sum of them wraps.
const COUNTLESS: u64 = 1 << 48;

/// Steps and triangles.
#[derive(Debug, Default)]
struct Account {
    work: AtomicU64,
    triangles: AtomicU64,
}

/// What one thread's element has used of the limits, and what all threads together have.
///
/// An element that runs out costs itself. A job that runs out is refused whole, since which element crosses that line
/// depends on scheduling.
#[derive(Debug)]
pub(crate) struct Meter {
    pub limits: Limits,
    work_of_element: u64,
    work_of_job: u64,
    element: Account,
    job: Arc<Account>,
    cancel: Cancel,
}

impl Meter {
    pub fn new(limits: &Limits, input_bytes: usize, cancel: &Cancel) -> Self {
        let input_bytes = input_bytes as u64;
        let work_of_element = limits.work.saturating_add(STEPS_A_BYTE * input_bytes);
        let earned = limits.work as f64 * input_bytes as f64 / BYTES_AN_ALLOWANCE as f64;
        Self {
            limits: limits.clone(),
            work_of_element,
            work_of_job: work_of_element.saturating_mul(ALLOWANCES_A_JOB).saturating_add(earned as u64),
            element: Account::default(),
            job: Arc::default(),
            cancel: cancel.clone(),
        }
    }

    /// A meter of the same job, for elements that are worked on one after another.
    pub fn for_another_thread(&self) -> Self {
        let Self { limits, job, cancel, .. } = self;
        Self { limits: limits.clone(), element: Account::default(), job: job.clone(), cancel: cancel.clone(), ..*self }
    }

    pub fn spend(&self, steps: usize) -> Outcome<()> {
        let steps = steps as u64;
        if steps > self.work_of_element {
            // So large a charge is an estimate, whose work is now never done. The job need not pay for it.
            self.element.work.fetch_max(steps.min(u64::MAX / 2), Relaxed);
        } else {
            let before = self.element.work.fetch_add(steps, Relaxed);
            let whole_lots = (before % WORK_LOT + steps) / WORK_LOT;
            if whole_lots > 0 {
                self.job.work.fetch_add(whole_lots * WORK_LOT, Relaxed);
            }
        }
        self.verdict()
    }

    pub fn add_triangles(&self, count: u64) -> Outcome<()> {
        self.element.triangles.fetch_add(count.min(COUNTLESS), Relaxed);
        self.verdict()
    }

    /// Ends one element's account, and begins the next one's. An error means that the element ran away, and that all
    /// its results must be dropped. So only now do its triangles count for the job.
    pub fn close_element(&self) -> Outcome<()> {
        let verdict = self.verdict_on_element();
        self.job.work.fetch_add(self.element.work.swap(0, Relaxed) % WORK_LOT, Relaxed);
        let triangles = self.element.triangles.swap(0, Relaxed);
        verdict.map(|()| _ = self.job.triangles.fetch_add(triangles, Relaxed))
    }

    pub fn require_few_points(&self, profile: u64, count: u64) -> Outcome<()> {
        let most = self.limits.profile_points;
        if count > most as u64 {
            refuse!(
                LimitExceeded,
                profile,
                "the profile has {count} points, allowed are {most} (`Limits::profile_points`)"
            );
        }
        Ok(())
    }

    /// An error if the element or the job has run out, or the job is cancelled.
    #[inline]
    pub fn verdict(&self) -> Outcome<()> {
        self.verdict_on_element()?;
        let cause = if self.job.work.load(Relaxed) > self.work_of_job {
            too_much_work("all elements together", self.work_of_job)
        } else if self.job.triangles.load(Relaxed) > self.limits.triangles {
            self.too_many_triangles("the mesh")
        } else if self.cancel.is_cancelled() {
            "the job was cancelled".to_owned()
        } else {
            return Ok(());
        };
        Err(Fault::of_file(Rule::LimitExceeded, cause))
    }

    #[inline]
    fn verdict_on_element(&self) -> Outcome<()> {
        let cause = if self.element.work.load(Relaxed) > self.work_of_element {
            too_much_work("this", self.work_of_element)
        } else if self.element.triangles.load(Relaxed) > self.limits.triangles {
            self.too_many_triangles("this alone")
        } else {
            return Ok(());
        };
        Err(Fault::of_file(Rule::LimitExceeded, cause))
    }

    #[cold]
    fn too_many_triangles(&self, what: &str) -> String {
        let most = self.limits.triangles;
        format!(
            "{what} needs more than {most} triangles (`Limits::triangles`); a larger `Options::tolerance` needs fewer"
        )
    }
}

#[cold]
fn too_much_work(what: &str, steps: u64) -> String {
    format!(
        "reading and planning {what} takes more than {steps} steps: references fan out, or curves turn without end \
         (`Limits::work`)"
    )
}

#[cfg(test)]
impl Default for Meter {
    fn default() -> Self {
        Self::new(&Limits::default(), 0, &Cancel::default())
    }
}
