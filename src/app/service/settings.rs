//! How a service is set up.

use std::sync::Arc;
use std::time::Duration;

use super::access::Access;
use super::logs::LogFormat;
use super::patience::Patience;
use crate::base::limits::Limits;
use crate::engine::Backend;

/// All that an operator decides.
pub(crate) struct Settings {
    pub access: Arc<Access>,
    /// For requests that name none.
    pub backend: Backend,
    /// Jobs that run at once.
    pub workers: usize,
    /// Threads of each worker; 0 for one a core.
    pub threads: usize,
    /// Requests under way beyond one for each worker.
    pub queue: usize,
    pub connections: usize,
    /// For the wait for a worker, and again for the job.
    pub timeout: Duration,
    pub patience: Patience,
    pub image_pixels: u64,
    pub limits: Limits,
    pub log_format: LogFormat,
}
