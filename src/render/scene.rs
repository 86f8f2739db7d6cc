//! Lists what to draw: the visible chunks in parts that fit a buffer, stand-ins, cut faces and lines.

use std::ops::Range;

use glam::{DAffine3, DVec2, DVec3, Vec3};

use super::palette::linear;
use super::records::{Instance, Stroke};
use super::section::{self, Cut};
use super::subject::{SECTION_STACK, Subject};
use super::survey::{self, Placed};
use super::thin::{Footprint, Gauge};
use super::view::View;
use crate::overlap::Bounds;
use crate::plan::records::VERTEX_WORDS;
use crate::{Error, Plan};

/// Pixels: the least width of a model that is thin all over, and of a thin part of any other.
const THIN_MODEL: f64 = 2.6;
const THIN_PART: f64 = 1.0;
/// Widths, in pixels, over which edges fade in. On anything narrower they would be all that shows.
const INKED: Range<f64> = 1.5..5.0;
/// The most that a surface is moved towards the viewer, so that of two in one plane the same one always wins.
const BIAS_PIXELS: f64 = 0.05;
const BIAS_METRES: f64 = 0.004;
/// Ids that fit a sample.
const IDS: usize = (1 << 14) - 1;
/// Linear light.
const OUTLINE: [f32; 3] = [0.012, 0.014, 0.018];
/// The vertices of the unit cube, which come first among the loose ones.
const CUBE: Range<u32> = 0..36;

/// Instances of one chunk, which starts at a word of its part's buffer.
pub(super) struct Draw {
    pub chunk: usize,
    pub word: usize,
    pub instances: Range<u32>,
}

/// Chunks for one dispatch, and the draws that use them.
pub(super) struct Part {
    pub chunks: Range<usize>,
    pub draws: Vec<Draw>,
}

/// The opaque things, or the transparent ones.
#[derive(Default)]
pub(super) struct Layer {
    pub parts: Vec<Part>,
    /// Ranges of loose vertices and of instances.
    pub loose: Vec<(Range<u32>, Range<u32>)>,
}

impl Layer {
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.loose.is_empty()
    }
}

pub(super) struct Scene {
    pub opaque: Layer,
    pub veil: Layer,
    pub instances: Vec<Instance>,
    /// Triangles that no kernel writes: the cube, and cut faces.
    pub vertices: Vec<[f32; VERTEX_WORDS]>,
    pub strokes: Vec<Stroke>,
    /// Around all of it, in the picture.
    pub bounds: Bounds,
}

/// A visible chunk of an occurrence.
struct Seen {
    placed: Placed,
    footprint: Footprint,
    instance: Instance,
}

pub(super) fn compose(plan: &Plan, view: &View, subject: &Subject<'_>, part_bytes: usize) -> Result<Scene, Error> {
    let zoom = view.zoom().max(1.0);
    let seen = look(plan, view, subject, THIN_MODEL * zoom)?;
    let bounds = seen.iter().fold(subject.camera.framed, |bounds, one| bounds.union(one.footprint.bounds));
    let (opaque, veil, instances, strokes) = Default::default();
    let mut scene = Scene { opaque, veil, instances, vertices: cube(), strokes, bounds: bounds.grown(4.0 * zoom) };
    let (opaque, veil): (Vec<&Seen>, Vec<&Seen>) = seen.iter().partition(|one| one.instance.colour[3] >= 1.0);
    let batches = plan.batches(part_bytes);
    scene.opaque = scene.layer(plan, &batches, opaque);
    scene.veil = scene.layer(plan, &batches, veil);
    match &subject.cut {
        Some(cut) => scene.add_cut(plan, view, subject, cut),
        None => scene.add_thin_lines(view, &seen),
    }
    Ok(scene)
}

fn instance(to_picture: DAffine3, colour: [f32; 4], occurrence: usize) -> Instance {
    let [to_x, to_y, to_z] =
        [0, 1, 2].map(|row| to_picture.matrix3.row(row).extend(to_picture.translation[row]).as_vec4().to_array());
    Instance { to_x, to_y, to_z, colour, id: (occurrence % IDS + 1) as u32, ink: 0.0, lit: 0.0, words: [0; 3] }
}

/// All that the camera sees, in the order of the chunks.
fn look(plan: &Plan, view: &View, subject: &Subject<'_>, thin: f64) -> Result<Vec<Seen>, Error> {
    let (camera, cut) = (&subject.camera, subject.cut.as_ref());
    let selected = survey::select(plan, |occurrence, corners| {
        Bounds::around(corners.map(|corner| camera.to_picture.transform_point3(corner))).overlaps(camera.window)
            && cut.is_none_or(|cut| !cut.outlines.contains_key(&occurrence))
    });
    let bias = BIAS_PIXELS.min(BIAS_METRES * camera.pixels_a_metre);
    let paper = linear(view.background.0.map(|channel| f32::from(channel) / 255.0));
    survey::measure(plan, &selected, |mesh, placed| {
        let shape = &plan.shapes[mesh.chunk.shape];
        let gauge = Gauge::new(mesh, shape.is_closed, shape.occurrences.len() > 1);
        let see = |&placed: &Placed| {
            // The golden ratio keeps the biases of neighbours in the file far apart.
            let nearer = DVec3::Z * bias * (placed.occurrence as f64 * 0.618_034).fract();
            let to_picture = DAffine3::from_translation(nearer) * camera.to_picture * placed.to_model;
            let footprint = gauge.footprint(to_picture, thin);
            let mut colour = linear(subject.palette.colour(placed.occurrence));
            let mut ink = ((footprint.width - INKED.start) / (INKED.end - INKED.start)).clamp(0.0, 1.0) as f32;
            if cut.is_some() {
                (0..3).for_each(|channel| colour[channel] = 0.35 * colour[channel] + 0.65 * paper[channel]);
                ink *= 0.5;
            }
            let instance = instance(footprint.stand_in.unwrap_or(to_picture), colour, placed.occurrence);
            Seen {
                placed,
                footprint,
                instance: Instance { ink, lit: if cut.is_some() { 0.4 } else { 1.0 }, ..instance },
            }
        };
        placed.iter().map(see).filter(|one| one.footprint.bounds.overlaps(camera.window)).collect()
    })
}

fn cube() -> Vec<[f32; VERTEX_WORDS]> {
    let mut vertices = Vec::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, 0.0), (axis, 1.0)]) {
        let [normal, u, v] = [0, 1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3]);
        let (u, v) = if side > 0.0 { (u, v) } else { (v, u) };
        for corner in [Vec3::ZERO, u, u + v, Vec3::ZERO, u + v, v] {
            vertices.push(bytemuck::cast([corner + normal * side, normal * (2.0 * side - 1.0)]));
        }
    }
    vertices
}

impl Scene {
    fn add_instances(&mut self, instances: impl IntoIterator<Item = Instance>) -> Range<u32> {
        let first = self.instances.len() as u32;
        self.instances.extend(instances);
        first..self.instances.len() as u32
    }

    fn layer(&mut self, plan: &Plan, batches: &[Range<usize>], seen: Vec<&Seen>) -> Layer {
        let (boxes, meshes): (Vec<&Seen>, Vec<&Seen>) = seen.iter().partition(|one| one.footprint.stand_in.is_some());
        let mut layer = Layer::default();
        if !boxes.is_empty() {
            layer.loose.push((CUBE, self.add_instances(boxes.iter().map(|one| one.instance))));
        }
        let batch_of = |one: &Seen| batches.partition_point(|batch| batch.end <= one.placed.chunk);
        for together in meshes.chunk_by(|a, b| batch_of(a) == batch_of(b)) {
            let first = together[0].placed.chunk;
            let (mut part, mut word) = (Part { chunks: first..first, draws: Vec::new() }, 0);
            for alike in together.chunk_by(|a, b| a.placed.chunk == b.placed.chunk) {
                let index = alike[0].placed.chunk;
                word += plan.chunks[part.chunks.end..index].iter().map(|unseen| unseen.words()).sum::<usize>();
                let chunk = &plan.chunks[index];
                let words = [word, word + chunk.vertex_words(), chunk.is_wide.into()].map(|value| value as u32);
                let instances = self.add_instances(alike.iter().map(|one| Instance { words, ..one.instance }));
                part.draws.push(Draw { chunk: index, word, instances });
                (part.chunks.end, word) = (index + 1, word + chunk.words());
            }
            layer.parts.push(part);
        }
        layer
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

    fn add_cut(&mut self, plan: &Plan, view: &View, subject: &Subject<'_>, cut: &Cut) {
        let zoom = view.zoom().max(0.7) as f32;
        let place = |point: DVec2, layer: f64| {
            subject.camera.to_picture.transform_point3(cut.to_model(point)).with_z(layer * SECTION_STACK).as_vec3()
        };
        let mut solids = Vec::new();
        for (&occurrence, outline) in &cut.outlines {
            let colour = linear(subject.palette.colour(occurrence));
            let is_solid = plan.shapes[plan.occurrences[occurrence].shape].is_closed;
            let (pen, width, layer) = match is_solid {
                true if view.background.is_dark() => ([0.7; 3], 1.2, 0.8),
                true => (OUTLINE, 1.2, 0.8),
                false => (standing_out(colour, view), 3.4, 0.9),
            };
            self.strokes.extend(outline.iter().map(|segment| {
                let [start, end] = segment.map(|end| place(end, layer).to_array());
                Stroke { start, end, colour: pen, width: width * zoom, is_behind: 0 }
            }));
            if is_solid {
                let faces = section::fill(outline);
                let area: f64 = faces.iter().map(|&[a, b, c, d]| (c - a).perp_dot(d - b)).sum();
                solids.push((area, occurrence, colour, faces));
            }
        }
        // The smaller in front, so that a bar or a duct shows in the concrete that has no void for it.
        solids.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (rank, (_, occurrence, colour, faces)) in solids.iter().enumerate() {
            let (first, layer) = (self.vertices.len() as u32, 0.2 + 0.5 * rank as f64 / solids.len() as f64);
            let corners = faces.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]);
            self.vertices.extend(corners.map(|corner| bytemuck::cast::<_, [f32; 6]>([place(corner, layer), Vec3::Z])));
            let instances = self.add_instances([instance(DAffine3::IDENTITY, *colour, *occurrence)]);
            let layer = if colour[3] >= 1.0 { &mut self.opaque } else { &mut self.veil };
            layer.loose.push((first..self.vertices.len() as u32, instances));
        }
    }
}

/// A colour made dark or light enough for a line to show against the background.
fn standing_out([red, green, blue, _]: [f32; 4], view: &View) -> [f32; 3] {
    let colour = Vec3::new(red, green, blue);
    let luminance = colour.dot(Vec3::new(0.2126, 0.7152, 0.0722));
    match view.background.is_dark() {
        true => colour + (0.3 - luminance).max(0.0),
        false => colour * (0.22 / luminance).min(1.0),
    }
    .to_array()
}
