//! Opens an adapter, and turns whatever goes wrong with it into an error.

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
        device.set_device_lost_callback(move |_, cause| _ = on_loss.set(format!("the device was lost. {cause}")));

        let tuning = Tuning::new(&device, is_software);
        let gpu = Self { pipelines: Pipelines::new(&device, tuning), device, queue, adapter, tuning, failure };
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

    pub fn failed(&self, cause: impl std::fmt::Display) -> Error {
        let cause = self.failure.get_or_init(|| cause.to_string());
        Error::Device(format!("the GPU failed: {}", cause.split_whitespace().collect::<Vec<_>>().join(" ")))
    }

    /// An error if the device is lost or an allocation has failed.
    pub fn check(&self) -> Result<(), Error> {
        self.failure.get().map_or(Ok(()), |cause| Err(self.failed(cause)))
    }

    pub fn submit(&self, encoder: wgpu::CommandEncoder) -> Result<wgpu::SubmissionIndex, Error> {
        let commands = encoder.finish();
        self.check()?;
        self.queue.submit([commands]).ok_or_else(|| self.failed("the work was not accepted"))
    }

    /// Waits for a submission, then lends the first `bytes` of a mappable buffer that it wrote.
    pub fn read<T>(
        &self,
        buffer: &wgpu::Buffer,
        bytes: u64,
        after: wgpu::SubmissionIndex,
        take: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, Error> {
        self.check()?;
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, ..bytes, move |result| _ = sender.send(result));
        // Another thread's poll may be the one that runs the callback, so wait for that and not for the poll.
        let result = loop {
            let wait = wgpu::PollType::Wait { submission_index: Some(after.clone()), timeout: None };
            self.device.poll(wait).map_err(|cause| self.failed(cause))?;
            self.check()?;
            match mapped.recv_timeout(std::time::Duration::from_millis(1)) {
                Ok(result) => break result,
                Err(std::sync::mpsc::RecvTimeoutError::Timeout) => {}
                Err(cause) => return Err(self.failed(cause)),
            }
        };
        result.map_err(|cause| self.failed(cause))?;
        let taken = take(&buffer.get_mapped_range(..bytes).map_err(|cause| self.failed(cause))?);
        buffer.unmap();
        Ok(taken)
    }
}
