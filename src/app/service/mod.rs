//! The pipeline behind HTTP: routes, limits and presentation only. docs/service.md is its manual.
//!
//! A request takes a place (`workers`), is received (`upload`), runs on a worker (`job`), and is sent from its
//! `spool`. So a worker never waits for a client.

mod access;
mod job;
mod listen;
mod logs;
mod metrics;
mod observe;
mod openapi;
mod page;
mod patience;
mod problem;
mod product;
mod query;
mod routes;
mod socket;
mod spool;
mod summary;
#[cfg(test)]
mod tests;
mod upload;
mod workers;

use std::net::{SocketAddr, TcpListener};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::engine::{Backend, Engine};
use crate::kernels::gpu::Gpu;

pub(crate) use access::{Access, Token};
pub(crate) use logs::LogFormat;
pub(crate) use patience::Patience;

/// They only move bytes, so a few are enough on any machine.
const ASYNC_THREADS: usize = 2;

/// All that an operator decides.
pub(crate) struct Settings {
    pub access: Access,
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

/// What all requests share.
struct Service {
    settings: Settings,
    engine: Engine,
    /// The engine's device when it was last warmed up.
    device: Mutex<Option<Arc<Gpu>>>,
    workers: workers::Workers,
    metrics: metrics::Metrics,
}

impl Service {
    fn new(settings: Settings) -> Result<Self, Error> {
        let metrics = metrics::Metrics::new();
        let workers = workers::Workers::new(&settings, &metrics)?;
        let service =
            Self { engine: Engine::new(settings.backend), device: Mutex::default(), workers, metrics, settings };
        service.warm_up()?;
        Ok(service)
    }

    /// Opens the device before a job needs it.
    fn warm_up(&self) -> Result<(), Error> {
        if self.settings.backend == Backend::Cpu {
            return Ok(());
        }
        match self.engine.gpu() {
            Ok(gpu) => {
                tracing::info!(adapter = gpu.description(), "device ready");
                *self.device.lock().unwrap_or_else(PoisonError::into_inner) = Some(gpu);
            }
            Err(error) if self.settings.backend == Backend::Gpu => return Err(error),
            Err(error) => tracing::warn!(%error, "meshing on the CPU; /v1/render will fail"),
        }
        Ok(())
    }

    /// Under `auto` the engine would stay on the CPU after a failure, which suits a command but not a server.
    fn replace_failed_device(&self) {
        let failed = self.device.lock().unwrap_or_else(PoisonError::into_inner).take_if(|gpu| gpu.check().is_err());
        if let Some(Err(error)) = failed.map(|gpu| gpu.check()) {
            tracing::warn!(%error, "replacing the device");
            _ = self.warm_up().inspect_err(|error| tracing::error!(%error, "there is no device"));
        }
    }
}

/// Serves until SIGTERM or Ctrl-C, then finishes what is under way. Calls `ready` once requests can be sent.
pub(crate) fn serve(listener: TcpListener, settings: Settings, ready: impl FnOnce(SocketAddr)) -> Result<(), Error> {
    let _flushes_last = logs::start(settings.log_format)?;
    let service = Arc::new(Service::new(settings)?);
    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(ASYNC_THREADS).enable_all().build()?;
    Ok(runtime.block_on(listen::run(listener, service, ready))?)
}
