//! The render pipelines, each compiled when it is first needed.

use std::collections::HashMap;

use wgpu::{TextureFormat, VertexBufferLayout, VertexStepMode};

use crate::kernels::gpu::{Proof, bind_group};
use crate::output::picture::scene::records::{Instance, Stroke};
use crate::tessellate::plan::records::VERTEX_WORDS;

pub(super) const SURFACES: &str = concat!(
    include_str!("../../../../shaders/render/records.wgsl"),
    include_str!("../../../../shaders/render/surfaces.wgsl")
);
pub(super) const RESOLVE: &str = concat!(
    include_str!("../../../../shaders/render/records.wgsl"),
    include_str!("../../../../shaders/render/resolve.wgsl")
);
pub(super) const WITNESS: &str =
    concat!(include_str!("../../../../shaders/proof.wgsl"), include_str!("../../../../shaders/render/witness.wgsl"));

pub(super) const SAMPLE_FORMAT: TextureFormat = TextureFormat::Rg32Uint;
pub(super) const VEIL_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
/// The shader encodes sRGB itself, after it has divided by alpha.
pub(super) const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Mesh { is_veil: bool, is_wireframe: bool },
    Strokes,
    Resolve,
    Witness(TextureFormat),
}

pub(super) struct Pipelines {
    device: wgpu::Device,
    compiled: HashMap<Kind, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { device: device.clone(), compiled: HashMap::new() }
    }

    /// Sets a pipeline, with its bindings in order.
    pub fn set(&mut self, pass: &mut wgpu::RenderPass<'_>, kind: Kind, resources: &[wgpu::BindingResource<'_>]) {
        let pipeline = self.compiled.entry(kind).or_insert_with(|| compile(&self.device, kind));
        let group = bind_group(&self.device, &pipeline.get_bind_group_layout(0), resources.iter().cloned());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &group, &[]);
    }

    /// Ends a pass over a target of this format with the draw that proves it ran. A submission may have one such.
    pub fn end(&mut self, mut pass: wgpu::RenderPass<'_>, format: TextureFormat, proof: &mut Proof) {
        self.set(&mut pass, Kind::Witness(format), &[proof.expecting(1).as_entire_binding()]);
        pass.set_scissor_rect(0, 0, 1, 1);
        pass.draw(0..3, 0..1);
    }
}

fn compile(device: &wgpu::Device, kind: Kind) -> wgpu::RenderPipeline {
    const VERTEX: [wgpu::VertexAttribute; 2] = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3];
    let layout = |bytes: usize, step_mode, attributes| {
        Some(VertexBufferLayout { array_stride: bytes as u64, step_mode, attributes })
    };
    let instances = layout(size_of::<Instance>(), VertexStepMode::Instance, &Instance::ATTRIBUTES[..]);
    let (vertex, buffers) = match kind {
        Kind::Mesh { is_wireframe: true, .. } => ("wire_vertex", vec![instances]),
        Kind::Mesh { .. } => {
            ("mesh_vertex", vec![instances, layout(4 * VERTEX_WORDS, VertexStepMode::Vertex, &VERTEX)])
        }
        Kind::Strokes => {
            ("stroke_vertex", vec![layout(size_of::<Stroke>(), VertexStepMode::Instance, &Stroke::ATTRIBUTES)])
        }
        Kind::Resolve => ("cover", Vec::new()),
        Kind::Witness(_) => ("witness_vertex", Vec::new()),
    };
    let (source, fragment, format) = match kind {
        Kind::Mesh { is_veil: true, .. } => (SURFACES, "veil", VEIL_FORMAT),
        Kind::Mesh { .. } => (SURFACES, "opaque", SAMPLE_FORMAT),
        Kind::Strokes => (SURFACES, "stroke", SAMPLE_FORMAT),
        Kind::Resolve => (RESOLVE, "resolve", PICTURE_FORMAT),
        Kind::Witness(format) => (WITNESS, "witness", format),
    };
    // A witness is hidden by nothing, and changes nothing.
    let is_witness = matches!(kind, Kind::Witness(_));
    let write_mask = if is_witness { wgpu::ColorWrites::empty() } else { wgpu::ColorWrites::ALL };
    // Transparent surfaces are summed, in any order, and hide nothing.
    let sum = wgpu::BlendComponent {
        src_factor: wgpu::BlendFactor::One,
        dst_factor: wgpu::BlendFactor::One,
        operation: wgpu::BlendOperation::Add,
    };
    let blend = (format == VEIL_FORMAT).then_some(wgpu::BlendState { color: sum, alpha: sum });
    let source = wgpu::ShaderSource::Wgsl(source.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(fragment), source });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(fragment),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers: &buffers,
        },
        primitive: Default::default(),
        depth_stencil: (format != PICTURE_FORMAT).then(|| wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(blend.is_none() && !is_witness),
            depth_compare: Some(if is_witness { wgpu::CompareFunction::Always } else { wgpu::CompareFunction::Less }),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { format, blend, write_mask })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
