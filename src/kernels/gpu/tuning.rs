//! How work is cut up for one adapter.

use std::time::Duration;

/// A batch takes milliseconds, and systems reset a GPU that is stuck for a few seconds.
const DEADLINE: Duration = Duration::from_secs(30);
/// A buffer of inputs can be this many times the size of the output that it describes (a piece for every ring).
const INPUT_TO_OUTPUT: u64 = 8;
/// Small enough to be still in the processor's cache when it is written to the file.
const SOFTWARE_BATCH_BYTES: u64 = 8 << 20;
/// Large enough to hide the cost of a submission.
const HARDWARE_BATCH_BYTES: u64 = 32 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Bytes of output for one dispatch.
    pub batch_bytes: usize,
    /// Workgroups along one dimension of a dispatch.
    pub most_workgroups: u32,
    /// Vertices for one invocation. A hardware GPU wants neighbouring invocations to write neighbouring memory;
    /// a software one wants few invocations.
    pub vertex_run: u32,
    /// Rings that share one reading of those vertices' points, which is dear in software. The kernels are built for it.
    pub ring_run: u32,
    /// The same two for the words of a pattern of indices, and its repeats.
    pub index_run: u32,
    pub repeat_run: u32,
    /// Map the output itself, rather than copy it to a staging buffer.
    pub maps_output: bool,
    /// A device that finishes nothing for this long, while a job waits, has failed.
    pub deadline: Duration,
}

impl Tuning {
    pub fn new(device: &wgpu::Device, is_software: bool) -> Self {
        let limits = device.limits();
        let largest_binding = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let best_batch = if is_software { SOFTWARE_BATCH_BYTES } else { HARDWARE_BATCH_BYTES };
        Self {
            batch_bytes: best_batch.min(largest_binding / INPUT_TO_OUTPUT) as usize,
            most_workgroups: limits.max_compute_workgroups_per_dimension,
            vertex_run: if is_software { 16 } else { 1 },
            ring_run: if is_software { 4 } else { 1 },
            index_run: if is_software { 32 } else { 2 },
            repeat_run: if is_software { 8 } else { 1 },
            deadline: DEADLINE,
            maps_output: device.features().contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS),
        }
    }
}
