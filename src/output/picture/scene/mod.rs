//! Lists what to draw: the visible chunks in parts that fit a buffer, stand-ins and lines.

pub(super) mod records;
mod shot;
mod stand_in;
mod thin;
mod visible;

use std::ops::Range;

use self::records::{Instance, Stroke};
use self::visible::{INKED, Seen, look};
use super::colour::standing_out_linear;
use super::measure::survey::Survey;
use super::view::View;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::tessellate::plan::MeshPlan;
use crate::tessellate::plan::records::VERTEX_WORDS;

pub(super) use shot::{Cover, Shot};

/// Pixels, at the default size, that lines and edges reach beyond the surfaces.
const LINE_MARGIN: f64 = 4.0;
/// Pixels: the least width of a model that is thin all over, and of a thin part of any other.
const THIN_MODEL: f64 = 2.6;
const THIN_PART: f64 = 1.0;

/// Instances of one chunk, which starts at a word of its part's buffer.
pub(crate) struct Draw {
    pub chunk: usize,
    pub word: usize,
    pub instances: Range<u32>,
}

/// Chunks for one dispatch, and the draws that use them.
pub(crate) struct Part {
    pub chunks: Range<usize>,
    pub draws: Vec<Draw>,
}

/// The opaque things, or the transparent ones.
#[derive(Default)]
pub(crate) struct Layer {
    pub parts: Vec<Part>,
    /// Ranges of loose vertices and of instances.
    pub loose: Vec<(Range<u32>, Range<u32>)>,
}

impl Layer {
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.loose.is_empty()
    }
}

pub(crate) struct Scene {
    pub opaque: Layer,
    pub veil: Layer,
    pub instances: Vec<Instance>,
    /// Triangles that no kernel writes: stand-ins, and what is left of a cropped chunk.
    pub vertices: Vec<[f32; VERTEX_WORDS]>,
    pub strokes: Vec<Stroke>,
    /// Around all of it, in the picture.
    pub bounds: Bounds,
}

/// All that a shot shows, in parts whose meshes take at most `part_bytes`.
pub(crate) fn compose(survey: Survey<'_>, shot: Shot<'_>, part_bytes: usize) -> Result<Scene, Error> {
    let zoom = shot.view.zoom().max(1.0);
    let seen = look(survey, shot, THIN_MODEL * zoom)?;
    let bounds = seen.iter().fold(shot.camera.framed, |bounds, one| bounds.union(one.footprint.bounds));
    let mut scene = Scene {
        opaque: Layer::default(),
        veil: Layer::default(),
        instances: Vec::new(),
        vertices: Vec::new(),
        strokes: Vec::new(),
        bounds: bounds.grown(LINE_MARGIN * zoom),
    };
    let (opaque, veil): (Vec<&Seen>, Vec<&Seen>) = seen.iter().partition(|one| one.instance.colour[3] >= 1.0);
    let batches = survey.plan.batches(part_bytes);
    scene.opaque = scene.layer(survey.plan, &batches, opaque);
    scene.veil = scene.layer(survey.plan, &batches, veil);
    if shot.cut.is_none() {
        scene.add_thin_lines(shot.view, &seen);
    }
    Ok(scene)
}

impl Scene {
    fn add_vertices(&mut self, vertices: impl Iterator<Item = [f32; VERTEX_WORDS]>) -> Range<u32> {
        let first = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        first..self.vertices.len() as u32
    }

    fn add_instances(&mut self, instances: impl IntoIterator<Item = Instance>) -> Range<u32> {
        let first = self.instances.len() as u32;
        self.instances.extend(instances);
        first..self.instances.len() as u32
    }

    /// `seen` is in the order of the chunks, and `batches` are the runs of chunks that fit a buffer.
    fn layer(&mut self, plan: &MeshPlan, batches: &[Range<usize>], seen: Vec<&Seen>) -> Layer {
        let mut layer = Layer::default();
        let mut meshes = Vec::new();
        let stand_in = |one: &Seen| one.stand_in.as_ref().map(|vertices| vertices.as_ptr());
        for alike in seen.chunk_by(|a, b| a.chunk == b.chunk && stand_in(a) == stand_in(b)) {
            match &alike[0].stand_in {
                Some(stand_in) => {
                    let vertices = self.add_vertices(stand_in.iter().copied());
                    let instances = self.add_instances(alike.iter().map(|one| one.instance));
                    layer.loose.push((vertices, instances));
                }
                None => meshes.extend_from_slice(alike),
            }
        }
        let batch_of = |one: &Seen| batches.partition_point(|batch| batch.end <= one.chunk);
        for together in meshes.chunk_by(|a, b| batch_of(a) == batch_of(b)) {
            layer.parts.push(self.part(plan, together));
        }
        layer
    }

    /// The part that runs from the first of some chunks to the last.
    fn part(&mut self, plan: &MeshPlan, seen: &[&Seen]) -> Part {
        let first = seen[0].chunk;
        let mut part = Part { chunks: first..first, draws: Vec::new() };
        let mut word = 0;
        for alike in seen.chunk_by(|a, b| a.chunk == b.chunk) {
            let index = alike[0].chunk;
            // The kernels also write the chunks between, which nobody sees.
            word += plan.chunks[part.chunks.end..index].iter().map(|unseen| unseen.words()).sum::<usize>();
            let chunk = &plan.chunks[index];
            let words = [word, word + chunk.vertex_words(), chunk.is_wide.into()].map(|value| value as u32);
            let instances = self.add_instances(alike.iter().map(|one| Instance { words, ..one.instance }));
            part.draws.push(Draw { chunk: index, word, instances });
            part.chunks.end = index + 1;
            word += chunk.words();
        }
        part
    }

    fn add_thin_lines(&mut self, view: &View, seen: &[Seen]) {
        let is_thin_all_over = seen.iter().all(|one| one.footprint.width < INKED.end);
        let width = view.zoom().max(1.0) * if is_thin_all_over { THIN_MODEL } else { THIN_PART };
        for one in seen.iter().filter(|one| one.footprint.width < width) {
            let colour = standing_out_linear(one.instance.colour, view.background.is_dark());
            self.strokes.extend(one.footprint.lines.iter().map(|line| {
                let [start, end] = line.map(|end| end.to_array());
                Stroke { start, end, colour, width: width as f32, is_behind: 1 }
            }));
        }
    }
}
