//! Draws a scene tile by tile and part by part, so that memory follows neither the picture's size nor the model's.

use bytemuck::Pod;
use glam::{DVec3, I64Vec2};
use wgpu::{BindingResource, BufferUsages as Usage, LoadOp, TextureUsages};

use super::camera::Camera;
use super::canvas::Canvas;
use super::pipelines::{DEPTH_FORMAT, Kind, PICTURE_FORMAT, Pipelines, SAMPLE_FORMAT, VEIL_FORMAT};
use super::records::{SAMPLES, Tile};
use super::scene::{Layer, Part, Scene};
use super::view::View;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::gpu::{Dispatcher, Gpu};
use crate::tessellate::plan::MeshPlan;

/// Pixels.
const LARGEST_TILE: I64Vec2 = I64Vec2::new(2048, 1152);
/// Pixels that the resolve pass looks around, for each sample of the pen.
const APRON: i64 = 16;
/// Of the depth buffer; the rest is for strokes behind everything. shaders/render/records.wgsl says the same.
pub(super) const SURFACE_DEPTHS: f64 = 0.99;

/// The images of one tile.
struct Targets {
    samples: wgpu::TextureView,
    depth: wgpu::TextureView,
    veil: wgpu::TextureView,
    picture: wgpu::TextureView,
    readable: wgpu::Buffer,
    row_bytes: u32,
}

impl Targets {
    fn new(gpu: &Gpu, pixels: I64Vec2, apron: i64, has_veil: bool) -> Self {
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
            gpu.device.create_texture(&descriptor).create_view(&Default::default())
        };
        let samples = (pixels + 2 * apron) * i64::from(SAMPLES);
        let row_bytes = (4 * pixels.x as u32).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        Self {
            samples: texture(samples, SAMPLE_FORMAT, TextureUsages::TEXTURE_BINDING),
            depth: texture(samples, DEPTH_FORMAT, TextureUsages::TEXTURE_BINDING),
            veil: texture(if has_veil { samples } else { I64Vec2::ONE }, VEIL_FORMAT, TextureUsages::TEXTURE_BINDING),
            picture: texture(pixels, PICTURE_FORMAT, TextureUsages::COPY_SRC),
            readable: buffer(gpu, u64::from(row_bytes) * pixels.y as u64, Usage::MAP_READ),
            row_bytes,
        }
    }
}

fn buffer(gpu: &Gpu, size: u64, usage: Usage) -> wgpu::Buffer {
    let usage = usage | Usage::COPY_DST;
    gpu.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
}

fn upload<T: Pod>(gpu: &Gpu, records: &[T]) -> Result<wgpu::Buffer, Error> {
    let bytes = size_of_val(records).max(size_of::<T>()) as u64;
    if bytes > gpu.device.limits().max_buffer_size {
        let cause = "the view holds more than this adapter can list; show less with `Options::include`, or `View::from` and `View::to`";
        return Err(Error::Usage(cause.to_owned()));
    }
    let buffer = buffer(gpu, bytes, Usage::VERTEX);
    gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(records));
    Ok(buffer)
}

/// A pass over a colour target and perhaps the depths, each cleared first if it is marked so.
fn begin<'e>(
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

struct Painter<'a> {
    gpu: &'a Gpu,
    plan: &'a MeshPlan,
    cancel: &'a Cancel,
    scene: &'a Scene,
    is_wireframe: bool,
    pipelines: Pipelines<'a>,
    dispatcher: Dispatcher,
    targets: Targets,
    tile: wgpu::Buffer,
    instances: wgpu::Buffer,
    vertices: wgpu::Buffer,
    strokes: wgpu::Buffer,
    running: Option<wgpu::SubmissionIndex>,
}

impl Painter<'_> {
    /// Stays one submission ahead of the device, so that uploads do not pile up and a cancelled job stops soon.
    fn submit(&mut self, encoder: wgpu::CommandEncoder) -> Result<wgpu::SubmissionIndex, Error> {
        self.cancel.check()?;
        let submission = self.gpu.submit(encoder)?;
        if let earlier @ Some(_) = self.running.replace(submission.clone()) {
            let wait = wgpu::PollType::Wait { submission_index: earlier, timeout: None };
            self.gpu.device.poll(wait).map_err(|cause| self.gpu.failed(cause))?;
        }
        Ok(submission)
    }

    fn layer(&mut self, layer: &Layer, is_veil: bool) -> Result<(), Error> {
        let target = if is_veil { self.targets.veil.clone() } else { self.targets.samples.clone() };
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass = begin(&mut encoder, (&target, true), Some((&self.targets.depth, !is_veil)));
        if !layer.loose.is_empty() {
            self.pipelines.set(
                &mut pass,
                Kind::Mesh { is_veil, is_wireframe: false },
                &[self.tile.as_entire_binding()],
            );
            pass.set_vertex_buffer(0, self.instances.slice(..));
            pass.set_vertex_buffer(1, self.vertices.slice(..));
            layer.loose.iter().cloned().for_each(|(vertices, instances)| pass.draw(vertices, instances));
        }
        if !is_veil && !self.scene.strokes.is_empty() {
            self.pipelines.set(&mut pass, Kind::Strokes, &[self.tile.as_entire_binding()]);
            pass.set_vertex_buffer(0, self.strokes.slice(..));
            pass.draw(0..6, 0..self.scene.strokes.len() as u32);
        }
        drop(pass);
        self.submit(encoder)?;
        layer.parts.iter().try_for_each(|part| self.part(part, &target, is_veil))
    }

    /// Runs the kernels for some chunks, and draws from the buffer that they write.
    fn part(&mut self, part: &Part, target: &wgpu::TextureView, is_veil: bool) -> Result<(), Error> {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let (mesh, _) = self.dispatcher.record(self.gpu, &self.plan.chunks[part.chunks.clone()], &mut encoder, None);
        let mut pass = begin(&mut encoder, (target, false), Some((&self.targets.depth, false)));
        let is_wireframe = self.is_wireframe;
        let resources = [self.tile.as_entire_binding(), mesh.as_entire_binding()];
        self.pipelines.set(&mut pass, Kind::Mesh { is_veil, is_wireframe }, &resources[..=usize::from(is_wireframe)]);
        pass.set_vertex_buffer(0, self.instances.slice(..));
        for draw in &part.draws {
            let chunk = &self.plan.chunks[draw.chunk];
            let indices = 0..chunk.index_count as u32;
            if is_wireframe {
                pass.draw(indices, draw.instances.clone());
                continue;
            }
            let [start, middle, end] = [0, chunk.vertex_words(), chunk.words()].map(|at| 4 * (draw.word + at) as u64);
            let format = if chunk.is_wide { wgpu::IndexFormat::Uint32 } else { wgpu::IndexFormat::Uint16 };
            pass.set_vertex_buffer(1, mesh.slice(start..middle));
            pass.set_index_buffer(mesh.slice(middle..end), format);
            pass.draw_indexed(indices, 0, draw.instances.clone());
        }
        drop(pass);
        self.submit(encoder).map(drop)
    }

    /// Draws a tile into the readable buffer.
    fn tile(&mut self, tile: &Tile) -> Result<wgpu::SubmissionIndex, Error> {
        self.gpu.queue.write_buffer(&self.tile, 0, bytemuck::bytes_of(tile));
        self.layer(&self.scene.opaque, false)?;
        if !self.scene.veil.is_empty() {
            self.layer(&self.scene.veil, true)?;
        }
        let Targets { samples, depth, veil, picture, readable, row_bytes } = &self.targets;
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass = begin(&mut encoder, (picture, true), None);
        let [samples, depth, veil] = [samples, depth, veil].map(BindingResource::TextureView);
        self.pipelines.set(&mut pass, Kind::Resolve, &[self.tile.as_entire_binding(), samples, depth, veil]);
        pass.draw(0..3, 0..1);
        drop(pass);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(*row_bytes), ..Default::default() };
        let (from, to) = (picture.texture(), wgpu::TexelCopyBufferInfo { buffer: readable, layout });
        encoder.copy_texture_to_buffer(from.as_image_copy(), to, from.size());
        self.submit(encoder)
    }
}

pub(super) fn draw(
    gpu: &Gpu,
    plan: &MeshPlan,
    cancel: &Cancel,
    view: &View,
    camera: &Camera,
    scene: &Scene,
    canvas: &mut Canvas,
) -> Result<(), Error> {
    let (low, high) = (scene.bounds.low.max(camera.window.low), scene.bounds.high.min(camera.window.high));
    let (first, end) = (low.truncate().floor().as_i64vec2(), high.truncate().ceil().as_i64vec2());
    let pen = view.zoom().round().max(1.0) as u32;
    let apron = APRON * i64::from(pen);
    let largest =
        LARGEST_TILE.min(I64Vec2::splat(i64::from(gpu.device.limits().max_texture_dimension_2d / SAMPLES) - 2 * apron));
    let divide = |whole: I64Vec2, by: I64Vec2| (whole + by - 1) / by;
    let tiles = divide(end - first, largest);
    let pixels = divide(end - first, tiles);
    let mut painter = Painter {
        gpu,
        plan,
        cancel,
        scene,
        is_wireframe: view.wireframe,
        pipelines: Pipelines::new(&gpu.device),
        dispatcher: Dispatcher::new(Usage::VERTEX | Usage::INDEX),
        targets: Targets::new(gpu, pixels, apron, !scene.veil.is_empty()),
        tile: buffer(gpu, size_of::<Tile>() as u64, Usage::UNIFORM),
        instances: upload(gpu, &scene.instances)?,
        vertices: upload(gpu, &scene.vertices)?,
        strokes: upload(gpu, &scene.strokes)?,
        running: None,
    };
    gpu.check()?;
    for index in 0..tiles.element_product() {
        let corner = first + I64Vec2::new(index % tiles.x, index / tiles.x) * pixels;
        let submission = painter.tile(&Tile {
            centre: (corner.as_dvec2() + pixels.as_dvec2() / 2.0).extend(high.z).as_vec3().to_array(),
            scale: (2.0 / (pixels + 2 * apron).as_dvec2()).extend(SURFACE_DEPTHS / (low.z - high.z)).as_vec3().into(),
            up: (camera.rotation * DVec3::Z).as_vec3().to_array(),
            background: view.background.linear(),
            has_veil: (!scene.veil.is_empty()).into(),
            pen,
            apron: apron as u32,
        })?;
        let (Targets { readable, row_bytes, .. }, kept) = (&painter.targets, pixels.min(end - corner));
        gpu.read(readable, readable.size(), submission, |bytes| {
            for (y, row) in (corner.y..corner.y + kept.y).zip(bytes.chunks(*row_bytes as usize).rev()) {
                canvas.paste(corner.x as u32, y as u32, &row[..4 * kept.x as usize]);
            }
        })?;
    }
    Ok(())
}
