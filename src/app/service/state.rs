//! What lives as long as the server: its settings, device, workers and metrics.

use std::sync::{Arc, Mutex, PoisonError};

use super::metrics::Metrics;
use super::settings::Settings;
use super::workers::Workers;
use crate::base::error::Error;
use crate::engine::{Backend, Engine};
use crate::kernels::gpu::Gpu;

/// What all requests share.
pub(super) struct Service {
    pub settings: Settings,
    pub engine: Engine,
    /// The engine's device when it was last warmed up.
    pub device: Mutex<Option<Arc<Gpu>>>,
    pub workers: Workers,
    pub metrics: Metrics,
}

impl Service {
    pub fn new(settings: Settings, engine: Engine) -> Result<Self, Error> {
        let metrics = Metrics::new();
        let workers = Workers::new(&settings, &metrics)?;
        let service = Self { engine, device: Mutex::default(), workers, metrics, settings };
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
    pub fn replace_failed_device(&self) {
        let failed = self.device.lock().unwrap_or_else(PoisonError::into_inner).take_if(|gpu| gpu.check().is_err());
        if let Some(Err(error)) = failed.as_deref().map(Gpu::check) {
            tracing::warn!(%error, "replacing the device");
            _ = self.warm_up().inspect_err(|error| tracing::error!(%error, "there is no device"));
        }
    }
}
