//! The images and buffers that the passes draw into and read from.

use bytemuck::Pod;
use glam::I64Vec2;
use wgpu::{BufferUsages as Usage, LoadOp, TextureUsages};

use super::pipelines::{DEPTH_FORMAT, PICTURE_FORMAT, SAMPLE_FORMAT, VEIL_FORMAT};
use crate::base::error::Error;
use crate::kernels::gpu::{Gpu, SEAL_BYTES, Setback, Upload};
use crate::output::picture::scene::records::SAMPLES;

/// The images of one tile.
pub(super) struct Targets {
    /// The nearest opaque thing at each sample.
    pub samples: wgpu::TextureView,
    pub depth: wgpu::TextureView,
    /// The sum of the transparent things before it.
    pub veil: wgpu::TextureView,
    /// The finished pixels, and their copy that the processor can read, with the proof's seal behind it.
    pub picture: wgpu::TextureView,
    pub readable: wgpu::Buffer,
    pub row_bytes: u32,
}

impl Targets {
    /// For a tile of so many pixels, with an apron around it.
    pub fn new(gpu: &Gpu, pixels: I64Vec2, apron: i64, has_veil: bool) -> Result<Self, Setback> {
        let texture = |size: I64Vec2, format, usage| {
            let descriptor = wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: size.x as u32, height: size.y as u32, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: usage | TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
                texture_binding_view_dimension: None,
            };
            gpu.texture(&descriptor).map(|texture| texture.create_view(&Default::default()))
        };
        let samples = (pixels + 2 * apron) * i64::from(SAMPLES);
        let row_bytes = (4 * pixels.x as u32).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        Ok(Self {
            samples: texture(samples, SAMPLE_FORMAT, TextureUsages::TEXTURE_BINDING)?,
            depth: texture(samples, DEPTH_FORMAT, TextureUsages::TEXTURE_BINDING)?,
            veil: texture(if has_veil { samples } else { I64Vec2::ONE }, VEIL_FORMAT, TextureUsages::TEXTURE_BINDING)?,
            picture: texture(pixels, PICTURE_FORMAT, TextureUsages::COPY_SRC)?,
            readable: gpu
                .buffer(u64::from(row_bytes) * pixels.y as u64 + SEAL_BYTES, Usage::MAP_READ | Usage::COPY_DST)?,
            row_bytes,
        })
    }
}

/// A buffer that the encoder fills with the records.
pub(super) fn upload<T: Pod>(
    gpu: &Gpu,
    encoder: &mut wgpu::CommandEncoder,
    records: &[T],
) -> Result<wgpu::Buffer, Setback> {
    let bytes = size_of_val(records).max(size_of::<T>()) as u64;
    if bytes > gpu.device.limits().max_buffer_size {
        let cause = "the view holds more than this adapter can list; show less with `Options::include`, or `View::from` and `View::to`";
        return Err(Error::Usage(cause.to_owned()).into());
    }
    let buffer = gpu.buffer(bytes, Usage::VERTEX | Usage::COPY_DST)?;
    gpu.upload(encoder, &[Upload { to: &buffer, at: 0, bytes: bytemuck::cast_slice(records) }])?;
    Ok(buffer)
}

/// A pass over a colour target and perhaps the depths, each cleared first if it is marked so.
pub(super) fn begin<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    (view, is_fresh): (&wgpu::TextureView, bool),
    depth: Option<(&wgpu::TextureView, bool)>,
) -> wgpu::RenderPass<'e> {
    fn operations<T>(clear: Option<T>) -> wgpu::Operations<T> {
        wgpu::Operations { load: clear.map_or(LoadOp::Load, LoadOp::Clear), store: wgpu::StoreOp::Store }
    }
    let ops = operations(is_fresh.then_some(wgpu::Color::TRANSPARENT));
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops,
        })],
        depth_stencil_attachment: depth.map(|(view, is_fresh)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(operations(is_fresh.then_some(1.0))),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
