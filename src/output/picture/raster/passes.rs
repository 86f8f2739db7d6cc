//! Draws a scene tile by tile and part by part, so that memory follows neither the picture's size nor the model's.

use glam::{DVec3, I64Vec2};
use wgpu::{BindingResource, BufferUsages as Usage};

use super::pipelines::{Kind, PICTURE_FORMAT, Pipelines};
use super::targets::{Targets, begin, upload};
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::kernels::gpu::{Dispatcher, Gpu, Proof, Ration, SEAL_BYTES, Setback, Upload};
use crate::output::picture::measure::survey::Survey;
use crate::output::picture::paper::canvas::Canvas;
use crate::output::picture::scene::records::{SAMPLES, Tile};
use crate::output::picture::scene::{self, Layer, Part, Scene, Shot};
use crate::tessellate::plan::MeshPlan;

/// Pixels: enough for a picture of the default size, whose samples then take about 270 MB.
const LARGEST_TILE: I64Vec2 = I64Vec2::new(2048, 1152);
/// By how much a tile's sides are divided when the device has run out of memory.
const TILE_SHRINKAGE: i64 = 4;
/// Pixels that the resolve pass looks around, for each sample of the pen.
const APRON: i64 = 16;
/// Of the depth buffer; the rest is for strokes behind everything. shaders/render/records.wgsl says the same.
pub(super) const SURFACE_DEPTHS: f64 = 0.99;

/// Draws shots on one device. It keeps its pipelines, which take a software adapter longer than a small picture does.
pub(crate) struct Rasteriser<'a> {
    gpu: &'a Gpu,
    pipelines: Pipelines,
}

impl<'a> Rasteriser<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        Self { gpu, pipelines: Pipelines::new(&gpu.device) }
    }

    /// Draws a shot into its camera's window of the canvas.
    pub fn draw(&mut self, survey: Survey<'_>, shot: Shot<'_>, canvas: &mut Canvas) -> Result<(), Error> {
        self.gpu.within_memory(survey.cancel, |ration| self.draw_within(ration, survey, shot, canvas))
    }

    fn draw_within(
        &mut self,
        ration: Ration,
        survey: Survey<'_>,
        shot: Shot<'_>,
        canvas: &mut Canvas,
    ) -> Result<(), Setback> {
        let gpu = self.gpu;
        let scene = scene::compose(survey, shot, ration.batch_bytes)?;

        // Only the part of the window that holds something is drawn, in tiles of equal size.
        let low = scene.bounds.low.max(shot.camera.window.low);
        let high = scene.bounds.high.min(shot.camera.window.high);
        let first = low.truncate().floor().as_i64vec2();
        let end = high.truncate().ceil().as_i64vec2();
        let pen = shot.view.zoom().round().max(1.0) as u32;
        let apron = APRON * i64::from(pen);
        let largest_side = i64::from(gpu.device.limits().max_texture_dimension_2d / SAMPLES) - 2 * apron;
        let divide = |whole: I64Vec2, by: I64Vec2| (whole + by - 1) / by;
        let shrinkages = if shot.view.allows_smaller_tiles { ration.failures } else { 0 };
        let largest_tile = LARGEST_TILE / TILE_SHRINKAGE.pow(shrinkages);
        let tiles = divide(end - first, largest_tile.min(I64Vec2::splat(largest_side)));
        let pixels = divide(end - first, tiles);

        // The largest allocation comes first, so that a try that cannot fit takes nothing from other jobs.
        let targets = Targets::new(gpu, pixels, apron, !scene.veil.is_empty())?;
        let mut proof = Proof::new(gpu)?;
        let mut encoder = proof.encoder(gpu)?;
        let mut painter = Painter {
            gpu,
            plan: survey.plan,
            cancel: survey.cancel,
            scene: &scene,
            is_wireframe: shot.view.wireframe,
            pipelines: &mut self.pipelines,
            dispatcher: Dispatcher::new(Usage::VERTEX | Usage::INDEX),
            targets,
            tile: gpu.buffer(size_of::<Tile>() as u64, Usage::UNIFORM | Usage::COPY_DST)?,
            instances: upload(gpu, &mut encoder, &scene.instances)?,
            vertices: upload(gpu, &mut encoder, &scene.vertices)?,
            strokes: upload(gpu, &mut encoder, &scene.strokes)?,
            proof,
            running: None,
        };
        // These uploads go with the first pass, which then proves them too.
        let mut begun = Some(encoder);
        // Clip coordinates run from -1 to 1 across a tile and its apron, and from 0 at the nearest thing.
        let scale = (2.0 / (pixels + 2 * apron).as_dvec2()).extend(SURFACE_DEPTHS / (low.z - high.z));
        for index in 0..tiles.element_product() {
            let corner = first + I64Vec2::new(index % tiles.x, index / tiles.x) * pixels;
            let encoder = begun.take().map_or_else(|| painter.proof.encoder(gpu), Ok)?;
            let submission = painter.tile(
                encoder,
                &Tile {
                    centre: (corner.as_dvec2() + pixels.as_dvec2() / 2.0).extend(high.z).as_vec3().to_array(),
                    scale: scale.as_vec3().to_array(),
                    up: (shot.camera.rotation * DVec3::Z).as_vec3().to_array(),
                    background: shot.view.background.linear(),
                    has_veil: (!scene.veil.is_empty()).into(),
                    pen,
                    apron: apron as u32,
                },
            )?;
            // The last tile of a row or a column may reach past the end.
            painter.read_back(submission, corner, pixels.min(end - corner), canvas)?;
        }
        Ok(())
    }
}

/// What the passes need to draw one scene.
struct Painter<'a> {
    gpu: &'a Gpu,
    plan: &'a MeshPlan,
    cancel: &'a Cancel,
    scene: &'a Scene,
    is_wireframe: bool,
    pipelines: &'a mut Pipelines,
    dispatcher: Dispatcher,
    targets: Targets,
    tile: wgpu::Buffer,
    instances: wgpu::Buffer,
    vertices: wgpu::Buffer,
    strokes: wgpu::Buffer,
    proof: Proof,
    /// The submission that the device may still be working on.
    running: Option<wgpu::SubmissionIndex>,
}

impl Painter<'_> {
    /// Stays one submission ahead of the device, so that uploads do not pile up and a cancelled job stops soon.
    fn submit(&mut self, encoder: wgpu::CommandEncoder) -> Result<wgpu::SubmissionIndex, Error> {
        self.cancel.check()?;
        let submission = self.gpu.submit(encoder)?;
        if let Some(earlier) = self.running.replace(submission.clone()) {
            self.gpu.wait(&earlier, self.cancel)?;
        }
        Ok(submission)
    }

    /// Clears the layer's target, and draws its loose triangles, the strokes if it is opaque, and then its parts.
    fn layer(&mut self, mut encoder: wgpu::CommandEncoder, layer: &Layer, is_veil: bool) -> Result<(), Setback> {
        let target = if is_veil { self.targets.veil.clone() } else { self.targets.samples.clone() };
        let mut pass = begin(&mut encoder, (&target, true), Some((&self.targets.depth, !is_veil)));
        if !layer.loose.is_empty() {
            self.pipelines.set(
                &mut pass,
                Kind::Mesh { is_veil, is_wireframe: false },
                &[self.tile.as_entire_binding()],
            );
            pass.set_vertex_buffer(0, self.instances.slice(..));
            pass.set_vertex_buffer(1, self.vertices.slice(..));
            for (vertices, instances) in layer.loose.iter().cloned() {
                pass.draw(vertices, instances);
            }
        }
        if !is_veil && !self.scene.strokes.is_empty() {
            self.pipelines.set(&mut pass, Kind::Strokes, &[self.tile.as_entire_binding()]);
            pass.set_vertex_buffer(0, self.strokes.slice(..));
            pass.draw(0..6, 0..self.scene.strokes.len() as u32);
        }
        self.pipelines.end(pass, target.texture().format(), &mut self.proof);
        self.submit(encoder)?;
        layer.parts.iter().try_for_each(|part| self.part(part, &target, is_veil))
    }

    /// Runs the kernels for some chunks, and draws from the buffer that they write.
    fn part(&mut self, part: &Part, target: &wgpu::TextureView, is_veil: bool) -> Result<(), Setback> {
        let mut encoder = self.proof.encoder(self.gpu)?;
        let (mesh, _) = self.dispatcher.record(
            self.gpu,
            &self.plan.chunks[part.chunks.clone()],
            &mut encoder,
            &mut self.proof,
            None,
        )?;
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
        self.pipelines.end(pass, target.texture().format(), &mut self.proof);
        self.submit(encoder)?;
        Ok(())
    }

    /// Draws a tile into the readable buffer.
    fn tile(&mut self, mut encoder: wgpu::CommandEncoder, tile: &Tile) -> Result<wgpu::SubmissionIndex, Setback> {
        self.gpu.upload(&mut encoder, &[Upload { to: &self.tile, at: 0, bytes: bytemuck::bytes_of(tile) }])?;
        self.layer(encoder, &self.scene.opaque, false)?;
        if !self.scene.veil.is_empty() {
            let encoder = self.proof.encoder(self.gpu)?;
            self.layer(encoder, &self.scene.veil, true)?;
        }
        let Targets { samples, depth, veil, picture, readable, row_bytes } = &self.targets;
        let mut encoder = self.proof.encoder(self.gpu)?;
        let mut pass = begin(&mut encoder, (picture, true), None);
        let [samples, depth, veil] = [samples, depth, veil].map(BindingResource::TextureView);
        self.pipelines.set(&mut pass, Kind::Resolve, &[self.tile.as_entire_binding(), samples, depth, veil]);
        pass.draw(0..3, 0..1);
        self.pipelines.end(pass, PICTURE_FORMAT, &mut self.proof);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(*row_bytes), ..Default::default() };
        let from = picture.texture();
        let to = wgpu::TexelCopyBufferInfo { buffer: readable, layout };
        encoder.copy_texture_to_buffer(from.as_image_copy(), to, from.size());
        self.proof.seal(&mut encoder, readable, readable.size() - SEAL_BYTES);
        Ok(self.submit(encoder)?)
    }

    /// Waits for a tile, and copies the `kept` pixels at its lower left to a corner of the canvas.
    fn read_back(
        &self,
        submission: wgpu::SubmissionIndex,
        corner: I64Vec2,
        kept: I64Vec2,
        canvas: &mut Canvas,
    ) -> Result<(), Error> {
        let Targets { readable, row_bytes, .. } = &self.targets;
        self.gpu.read(readable, readable.size(), &submission, self.cancel, |sealed| {
            let bytes = self.proof.unseal(self.gpu, sealed)?;
            // A texture's rows run downwards, and the canvas's y upwards.
            let rows = bytes.chunks(*row_bytes as usize).rev();
            for (y, row) in (corner.y..corner.y + kept.y).zip(rows) {
                canvas.paste(corner.x as u32, y as u32, &row[..4 * kept.x as usize]);
            }
            Ok(())
        })
    }
}
