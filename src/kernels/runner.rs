//! One way to call either back end.

use super::cpu;
use super::gpu::{self, Gpu};
use super::mesh::Sink;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::tessellate::plan::MeshPlan;

/// The back end of one attempt to run a plan.
#[derive(Clone, Copy)]
pub(crate) struct Runner<'a> {
    /// `None` for the CPU.
    pub gpu: Option<&'a Gpu>,
    pub cancel: &'a Cancel,
}

impl Runner<'_> {
    /// Hands the sink each batch of the plan, in order.
    pub fn stream(self, plan: &MeshPlan, sink: Sink<'_>) -> Result<(), Error> {
        match self.gpu {
            Some(gpu) => gpu::run(gpu, plan, self.cancel, false, sink).map(drop),
            None => cpu::run(plan, self.cancel, cpu::BATCH_BYTES, sink),
        }
    }
}
