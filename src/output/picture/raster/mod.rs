//! Runs the render passes on the GPU, straight from the buffers that the compute passes write.

mod passes;
mod pipelines;
mod targets;
#[cfg(test)]
mod tests;

pub(super) use passes::Rasteriser;
