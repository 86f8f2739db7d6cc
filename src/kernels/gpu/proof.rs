//! Proof that the passes ran, and that what is read back is theirs.
//!
//! A finished submission proves nothing: on Metal a command buffer that failed still signals its fence, and its
//! buffers then hold the batch before. So each submission uploads a new stamp along with its inputs, each workgroup
//! and each render pass adds that stamp to a total, and the total travels back behind the output. A missing upload,
//! pass or copy leaves another total than the host has counted. shaders/proof.wgsl is the device's side.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use wgpu::BufferUsages as Usage;

use super::device::Gpu;
use super::memory::{Setback, Upload};
use crate::base::error::Error;

/// What follows an output: the total.
pub(crate) const SEAL_BYTES: u64 = 4;
/// Of the struct in shaders/proof.wgsl.
const STRUCT_BYTES: u64 = 12;
const TOTAL_OFFSET: u64 = 4;

/// An odd number that looks random, so that no multiple of it vanishes and no two jobs count alike.
fn new_stamp() -> u32 {
    /// 2^32 over the golden ratio, which scatters consecutive numbers.
    const SCATTER: u32 = 0x9E37_79B9;
    static NEXT_ODD: AtomicU32 = AtomicU32::new(1);
    NEXT_ODD.fetch_add(2, Relaxed).wrapping_mul(SCATTER)
}

pub(crate) struct Proof {
    buffer: wgpu::Buffer,
    stamp: u32,
    expected: u32,
}

impl Proof {
    pub fn new(gpu: &Gpu) -> Result<Self, Setback> {
        let buffer = gpu.buffer(STRUCT_BYTES, Usage::STORAGE | Usage::COPY_DST | Usage::COPY_SRC)?;
        Ok(Self { buffer, stamp: 0, expected: 0 })
    }

    /// Begins a submission, with a stamp of its own.
    pub fn encoder(&mut self, gpu: &Gpu) -> Result<wgpu::CommandEncoder, Setback> {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.stamp = new_stamp();
        gpu.upload(&mut encoder, &[Upload { to: &self.buffer, at: 0, bytes: bytemuck::bytes_of(&self.stamp) }])?;
        Ok(encoder)
    }

    /// The buffer to bind to a pass that adds the stamp so many times.
    pub fn expecting(&mut self, additions: u32) -> &wgpu::Buffer {
        self.expected = self.expected.wrapping_add(self.stamp.wrapping_mul(additions));
        &self.buffer
    }

    /// Puts the total behind the first `bytes` of an output, which must have room for [`SEAL_BYTES`] more.
    pub fn seal(&self, encoder: &mut wgpu::CommandEncoder, output: &wgpu::Buffer, bytes: u64) {
        encoder.copy_buffer_to_buffer(&self.buffer, TOTAL_OFFSET, output, bytes, SEAL_BYTES);
    }

    /// A sealed output without its seal. If the seal is wrong, the device has failed.
    pub fn unseal<'a>(&self, gpu: &Gpu, sealed: &'a [u8]) -> Result<&'a [u8], Error> {
        let output = sealed.strip_suffix(&self.expected.to_le_bytes());
        output.ok_or_else(|| gpu.failed("it reported work as done that it had not done"))
    }
}
