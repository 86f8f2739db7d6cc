//! Brings a writer the kernels' output.

use super::quantities::Survey;
use crate::base::error::Error;
use crate::kernels::Runner;
use crate::kernels::mesh::{Batch, Sink};
use crate::tessellate::plan::MeshPlan;

/// A run of the kernels, whose batches are measured on their way to a writer if a report is wanted.
pub(crate) struct Feed<'a> {
    pub runner: Runner<'a>,
    pub survey: Option<&'a mut Survey>,
}

impl Feed<'_> {
    pub fn stream(self, plan: &MeshPlan, sink: Sink<'_>) -> Result<(), Error> {
        let Some(survey) = self.survey else { return self.runner.stream(plan, sink) };
        self.runner.stream(plan, &mut |batch| {
            let same = Batch { chunks: batch.chunks.clone(), ..batch };
            rayon::join(|| sink(batch), || survey.add(&same)).0
        })
    }
}
