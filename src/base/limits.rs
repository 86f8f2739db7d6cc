//! Bounds on what one input may cost.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::base::diagnostic::{Fault, Outcome, Rule, refuse};

/// Bounds on one job. Past one, the record or the job is refused with `LimitExceeded`.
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
    /// Triangles in the job, each occurrence of a mapped shape counted.
    pub triangles: u64,
    /// Steps of reading and planning, beyond four for each byte of input. A step is about one value read or one
    /// point placed, so this stops shared references that fan out.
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

/// What a job has used of its limits, shared by its threads. Running out refuses the whole job, since which
/// element crosses the line depends on scheduling.
#[derive(Debug)]
pub(crate) struct Meter {
    pub limits: Limits,
    allowed_work: u64,
    work: AtomicU64,
    triangles: AtomicU64,
    cancel: Cancel,
}

impl Meter {
    pub fn new(limits: &Limits, input_bytes: usize, cancel: &Cancel) -> Self {
        Self {
            limits: limits.clone(),
            allowed_work: limits.work.saturating_add(4 * input_bytes as u64),
            work: AtomicU64::new(0),
            triangles: AtomicU64::new(0),
            cancel: cancel.clone(),
        }
    }

    pub fn spend(&self, steps: usize) -> Outcome<()> {
        self.work.fetch_add(steps as u64, Relaxed);
        self.verdict()
    }

    pub fn add_triangles(&self, count: u64) -> Outcome<()> {
        // Clamped so that the sum cannot wrap.
        self.triangles.fetch_add(count.min(1 << 48), Relaxed);
        self.verdict()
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

    pub fn verdict(&self) -> Outcome<()> {
        let cause = if self.work.load(Relaxed) > self.allowed_work {
            format!(
                "reading and planning take more than {} steps: references fan out, or curves turn without end \
                 (`Limits::work`)",
                self.allowed_work
            )
        } else if self.triangles.load(Relaxed) > self.limits.triangles {
            format!(
                "the mesh needs more than {} triangles (`Limits::triangles`); a larger `Options::tolerance` needs fewer",
                self.limits.triangles
            )
        } else if self.cancel.is_cancelled() {
            "the job was cancelled".to_owned()
        } else {
            return Ok(());
        };
        Err(Fault::of_file(Rule::LimitExceeded, cause))
    }
}

#[cfg(test)]
impl Default for Meter {
    fn default() -> Self {
        Self::new(&Limits::default(), 0, &Cancel::default())
    }
}
