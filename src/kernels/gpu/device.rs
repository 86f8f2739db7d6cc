//! Opens an adapter, and turns whatever goes wrong with it into an error.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::adapters::is_software;
use super::pipelines::Pipelines;
use super::tuning::Tuning;
use crate::base::error::Error;

/// One device with its compute pipelines. Any number of jobs can share it.
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: wgpu::Adapter,
    pub tuning: Tuning,
    pub(super) pipelines: Pipelines,
    /// The first error that no caller caught. After one, the device is not used again.
    failure: Arc<OnceLock<String>>,
    /// Counts of submissions, over all jobs.
    pub(super) submitted: AtomicU64,
    pub(super) finished: Arc<AtomicU64>,
    #[cfg(test)]
    pub sabotage: super::sabotage::Sabotage,
}

impl Gpu {
    pub fn open(adapter: wgpu::Adapter) -> Result<Self, Error> {
        let info = adapter.get_info();
        let limits = adapter.limits();
        let is_software = is_software(&adapter);
        let shares_memory = is_software || info.device_type == wgpu::DeviceType::IntegratedGpu;
        let mut wanted = wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES;
        wanted.set(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS, shares_memory);
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("directrix"),
            required_features: adapter.features() & wanted,
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|cause| Error::Device(format!("the GPU adapter {} cannot be opened: {cause}", info.name)))?;

        let failure = Arc::new(OnceLock::new());
        let on_error = failure.clone();
        let on_loss = failure.clone();
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| _ = on_error.set(error.to_string())));
        device.set_device_lost_callback(move |_, cause| _ = on_loss.set(format!("the device was lost ({cause})")));

        let tuning = Tuning::new(&device, is_software);
        let gpu = Self {
            pipelines: Pipelines::new(&device, tuning),
            device,
            queue,
            adapter,
            tuning,
            failure,
            submitted: AtomicU64::default(),
            finished: Arc::default(),
            #[cfg(test)]
            sabotage: Default::default(),
        };
        gpu.check()?;
        Ok(gpu)
    }

    pub fn is_software(&self) -> bool {
        is_software(&self.adapter)
    }

    /// The adapter's name, and a word of warning if it is no hardware.
    pub fn description(&self) -> String {
        let info = self.adapter.get_info();
        format!("{}, {}{}", info.name, info.backend, if is_software(&self.adapter) { ", software" } else { "" })
    }

    /// Gives the device up, for all jobs.
    pub fn failed(&self, cause: impl std::fmt::Display) -> Error {
        let cause = self.failure.get_or_init(|| cause.to_string());
        Error::Device(format!("the GPU failed: {}", cause.split_whitespace().collect::<Vec<_>>().join(" ")))
    }

    /// An error if the device is lost, has hung or has dropped work.
    pub fn check(&self) -> Result<(), Error> {
        self.failure.get().map_or(Ok(()), |cause| Err(self.failed(cause)))
    }

    pub fn submit(&self, encoder: wgpu::CommandEncoder) -> Result<wgpu::SubmissionIndex, Error> {
        let commands = Some(encoder.finish());
        #[cfg(test)]
        let commands = commands.and_then(|commands| self.sabotage.submit(commands));
        self.check()?;
        self.submitted.fetch_add(1, Relaxed);
        let submission = self.queue.submit(commands).ok_or_else(|| self.failed("the work was not accepted"))?;
        let finished = self.finished.clone();
        self.queue.on_submitted_work_done(move || _ = finished.fetch_add(1, Relaxed));
        Ok(submission)
    }
}
