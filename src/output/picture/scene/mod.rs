//! Lists what to draw: the visible chunks in parts that fit a buffer, stand-ins, cut faces and lines.

pub(super) mod records;
mod shot;
mod stand_in;
mod thin;
mod visible;

use std::ops::Range;

use glam::{DAffine3, DVec2, Vec3};

use self::records::{Instance, SAMPLES, Stroke};
use self::visible::{INKED, Seen, look};
use super::colour::linear;
use super::measure::cut::Cut;
use super::measure::fill::fill;
use super::measure::survey::Survey;
use super::view::View;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::tessellate::plan::MeshPlan;
use crate::tessellate::plan::records::VERTEX_WORDS;

pub(super) use shot::Shot;

/// Pixels before a section that its faces and outlines are stacked in.
pub(crate) const SECTION_STACK: f64 = 4.0;
/// Pixels, at the default size, that lines and edges reach beyond the surfaces.
const LINE_MARGIN: f64 = 4.0;
/// The luminance of linear red, green and blue.
const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);
/// A line shows against a dark background from this luminance on, and against a light one up to this.
const DIMMEST_ON_DARK: f32 = 0.3;
const BRIGHTEST_ON_LIGHT: f32 = 0.16;
/// Pixels: the least width of a model that is thin all over, and of a thin part of any other.
const THIN_MODEL: f64 = 2.6;
const THIN_PART: f64 = 1.0;
/// Linear light.
const OUTLINE: [f32; 3] = [0.012, 0.014, 0.018];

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
    /// Triangles that no kernel writes: stand-ins and cut faces.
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
    match shot.cut {
        Some(cut) => scene.add_cut(survey, shot, cut),
        None => scene.add_thin_lines(shot.view, &seen),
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
        for alike in seen.chunk_by(|a, b| a.chunk == b.chunk) {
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
            let colour = standing_out(one.instance.colour, view);
            self.strokes.extend(one.footprint.lines.iter().map(|line| {
                let [start, end] = line.map(|end| end.to_array());
                Stroke { start, end, colour, width: width as f32, is_behind: 1 }
            }));
        }
    }

    fn add_cut(&mut self, survey: Survey<'_>, shot: Shot<'_>, cut: &Cut) {
        let view = shot.view;
        // Whole samples, since a line of any other width looks beaded.
        let pixels = |width: f64| (width * view.zoom().max(0.75) * f64::from(SAMPLES)).round() as f32 / SAMPLES as f32;
        let place = |point: DVec2, layer: f64| {
            shot.camera.to_picture.transform_point3(cut.to_model(point)).with_z(layer * SECTION_STACK).as_vec3()
        };
        let mut solids = Vec::new();
        for (&occurrence, outline) in &cut.outlines {
            let colour = linear(shot.palette.colour(occurrence));
            let is_solid = survey.is_solid(occurrence);
            let (pen, width, layer) = match is_solid {
                true if view.background.is_dark() => ([0.7; 3], 1.2, 0.8),
                true => (OUTLINE, 1.2, 0.8),
                false => (standing_out(colour, view), 3.4, 0.9),
            };
            self.strokes.extend(outline.iter().map(|segment| {
                let [start, end] = segment.map(|end| place(end, layer).to_array());
                Stroke { start, end, colour: pen, width: pixels(width), is_behind: 0 }
            }));
            if is_solid {
                let faces = fill(outline);
                let area: f64 = faces.iter().map(|&[a, b, c, d]| (c - a).perp_dot(d - b)).sum();
                solids.push((area, occurrence, colour, faces));
            }
        }
        // The smaller in front, so that a bar or a duct shows in the concrete that has no void for it.
        solids.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (rank, (_, occurrence, colour, faces)) in solids.iter().enumerate() {
            let height = 0.2 + 0.5 * rank as f64 / solids.len() as f64;
            let corners = faces.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]);
            let vertices = self.add_vertices(corners.map(|corner| bytemuck::cast([place(corner, height), Vec3::Z])));
            let instances = self.add_instances([Instance::new(DAffine3::IDENTITY, *colour, *occurrence)]);
            let layer = if colour[3] >= 1.0 { &mut self.opaque } else { &mut self.veil };
            layer.loose.push((vertices, instances));
        }
    }
}

/// A colour made dark or light enough for a line to show against the background.
fn standing_out([red, green, blue, _]: [f32; 4], view: &View) -> [f32; 3] {
    let colour = Vec3::new(red, green, blue);
    let luminance = colour.dot(LUMINANCE);
    let shown = if view.background.is_dark() {
        colour + (DIMMEST_ON_DARK - luminance).max(0.0)
    } else {
        colour * (BRIGHTEST_ON_LIGHT / luminance).min(1.0)
    };
    shown.to_array()
}
