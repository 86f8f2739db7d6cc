//! Allocations whose failure is the affair of one job, which can then try again with less.

use wgpu::BufferUsages as Usage;

use super::device::Gpu;
use crate::base::error::Error;
use crate::base::limits::Cancel;

/// Tries of a job, each with less memory than the one before.
const TRIES: u32 = 3;
/// Each try has an eighth of the batch before: from 32 MiB, the last is about one chunk.
const BATCH_SHRINKAGE: usize = 8;

/// Why work on a device stopped.
pub(crate) enum Setback {
    /// The device is sound, and a smaller piece of work may fit.
    OutOfMemory,
    Other(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

/// How much a try may take.
#[derive(Clone, Copy)]
pub(crate) struct Ration {
    /// The tries that have run out of memory.
    pub failures: u32,
    pub batch_bytes: usize,
}

/// Bytes for a place in a buffer.
pub(crate) struct Upload<'a> {
    pub to: &'a wgpu::Buffer,
    pub at: u64,
    pub bytes: &'a [u8],
}

impl Gpu {
    /// Calls `work`, and again with a smaller ration while it runs out of memory.
    pub fn within_memory<T>(
        &self,
        cancel: &Cancel,
        mut work: impl FnMut(Ration) -> Result<T, Setback>,
    ) -> Result<T, Error> {
        for failures in 0..TRIES {
            match work(Ration { failures, batch_bytes: self.tuning.batch_bytes / BATCH_SHRINKAGE.pow(failures) }) {
                Ok(result) => return Ok(result),
                Err(Setback::Other(error)) => return Err(error),
                // The buffers of the try are free only once the device has finished what was submitted.
                Err(Setback::OutOfMemory) => {
                    let nothing = self.submit(self.device.create_command_encoder(&Default::default()))?;
                    self.wait(&nothing, cancel)?;
                }
            }
        }
        Err(Error::Device("the GPU has too little free memory for this job, even in smaller batches".to_owned()))
    }

    /// The error scope is this thread's own, so that the failure reaches no other job.
    fn allocate<T>(&self, _bytes: u64, create: impl FnOnce() -> T) -> Result<T, Setback> {
        #[cfg(test)]
        if self.sabotage.refuses(_bytes) {
            return Err(Setback::OutOfMemory);
        }
        let scope = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let created = create();
        let shortage = pollster::block_on(scope.pop());
        self.check()?;
        if shortage.is_some() { Err(Setback::OutOfMemory) } else { Ok(created) }
    }

    /// One that the host can write comes mapped.
    pub fn buffer(&self, size: u64, usage: Usage) -> Result<wgpu::Buffer, Setback> {
        if size > self.device.limits().max_buffer_size {
            return Err(Setback::OutOfMemory);
        }
        let mapped_at_creation = usage.contains(Usage::MAP_WRITE);
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation };
        self.allocate(size, || self.device.create_buffer(&descriptor))
    }

    pub fn texture(&self, descriptor: &wgpu::TextureDescriptor<'_>) -> Result<wgpu::Texture, Setback> {
        let bytes = descriptor.format.theoretical_memory_footprint(descriptor.size);
        self.allocate(bytes, || self.device.create_texture(descriptor))
    }

    /// Records the copies from one staging buffer. `Queue::write_buffer` would do the same, but gives up the whole
    /// device if there is no memory for its own.
    pub fn upload(&self, encoder: &mut wgpu::CommandEncoder, uploads: &[Upload<'_>]) -> Result<(), Setback> {
        let total: usize = uploads.iter().map(|upload| upload.bytes.len()).sum();
        if total == 0 {
            return Ok(());
        }
        let staging = self.buffer(total as u64, Usage::MAP_WRITE | Usage::COPY_SRC)?;
        let mut mapped = staging.get_mapped_range_mut(..).map_err(|cause| self.failed(cause))?;
        let mut start = 0;
        for Upload { to, at, bytes } in uploads.iter().filter(|upload| !upload.bytes.is_empty()) {
            mapped.slice(start..start + bytes.len()).copy_from_slice(bytes);
            encoder.copy_buffer_to_buffer(&staging, start as u64, to, *at, bytes.len() as u64);
            start += bytes.len();
        }
        drop(mapped);
        staging.unmap();
        Ok(())
    }
}
