//! The three compute pipelines.

use super::tuning::Tuning;

/// Invocations in a workgroup. shaders/records.wgsl says the same.
pub(super) const WORKGROUP: u32 = 64;

/// Each kernel's name and WGSL, in the order in which they run.
pub(super) fn sources(ring_run: u32) -> [(&'static str, String); 3] {
    let kernels = [
        ("frames", include_str!("../../../shaders/frames.wgsl")),
        ("vertices", include_str!("../../../shaders/vertices.wgsl")),
        ("indices", include_str!("../../../shaders/indices.wgsl")),
    ];
    let common = concat!(
        include_str!("../../../shaders/proof.wgsl"),
        include_str!("../../../shaders/records.wgsl"),
        include_str!("../../../shaders/task.wgsl"),
    );
    // A constant, so that hardware spends no registers on frames that it does not hold.
    kernels.map(|(name, text)| (name, format!("const RING_RUN = {ring_run}u;\n{common}{text}")))
}

pub(super) struct Pipelines(pub [wgpu::ComputePipeline; 3]);

impl Pipelines {
    pub fn new(device: &wgpu::Device, tuning: Tuning) -> Self {
        Self(sources(tuning.ring_run).map(|(name, source)| compile(device, name, &source)))
    }
}

pub(super) fn compile(device: &wgpu::Device, name: &str, source: &str) -> wgpu::ComputePipeline {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(name),
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(name), source }),
        entry_point: Some("main"),
        compilation_options: Default::default(),
        cache: None,
    })
}

/// The resources at bindings 0, 1 and so on.
pub(crate) fn bind_group<'a>(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    resources: impl Iterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries: Vec<_> = (0..).zip(resources).map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}
