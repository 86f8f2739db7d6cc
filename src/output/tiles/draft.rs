//! What a tile above the leaves draws. It starts from the drafts of its children, and hands its own to its parent.

use std::collections::BTreeMap;

use glam::DAffine3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::drawing::Drawing;
use super::input::{Body, Input, Parcel};
use super::patch::with_chunk;
use super::sketch::Sketch;
use crate::geometry::bounds::Bounds;
use crate::tessellate::plan::{MeshPlan, Shape};

/// The share of a level's error that planning and simplifying may take. The rest is for rounding and the Earth's curve.
const SHAPE_SHARE: f64 = 0.75;
/// Metres. A chunk's bounds hold its points but for rounding.
const BOUNDS_MARGIN: f64 = 1e-3;

/// Whose triangles a sketch holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subject {
    input: usize,
    shape: usize,
    /// `None` where the sketch is of the whole shape, and so serves every body that has it.
    part_of: Option<Body>,
    /// The bits of its own colour, if it has one.
    colour: Option<[u32; 4]>,
}

#[derive(Default)]
struct Entry {
    /// In the coordinates of the fine plan's shape. There are several only until the draft is simplified.
    sketches: Vec<Sketch>,
    bodies: Vec<Body>,
    /// It is still as the coarse plan made it.
    is_as_planned: bool,
}

#[derive(Default)]
pub(super) struct Draft {
    entries: BTreeMap<Subject, Entry>,
    /// For each body that reaches beyond the draft, or once did, the chunks that are in it, sorted.
    chunks_of: BTreeMap<Body, Vec<usize>>,
}

fn shape_of<'a>(body: Body, inputs: &[Input<'a>]) -> &'a Shape {
    &inputs[body.input].fine.shapes[body.of(inputs).shape]
}

/// The sketches of some chunks, by their own colour.
fn sketches(plan: &MeshPlan, chunks: &[usize], transform: &DAffine3) -> BTreeMap<Option<[u32; 4]>, Vec<Sketch>> {
    let mut sketches = BTreeMap::<_, Vec<Sketch>>::new();
    for &chunk in chunks {
        let colour = plan.chunks[chunk].colour.map(|colour| colour.map(f32::to_bits));
        sketches.entry(colour).or_default().push(with_chunk(plan, chunk, |mesh| Sketch::of_chunk(mesh, transform)));
    }
    sketches
}

impl Draft {
    /// A body that is here whole comes from the coarse plan. One that goes on in other tiles comes from the fine plan,
    /// since only that has the very vertices at which their leaves take over.
    pub fn of_parcels(mut parcels: Vec<Parcel>, inputs: &[Input<'_>]) -> Self {
        parcels.sort_unstable();
        let mut draft = Self::default();
        let mut whole = BTreeMap::<(usize, usize), Vec<Body>>::new();
        for of_body in parcels.chunk_by(|a, b| a.body == b.body) {
            let body = of_body[0].body;
            let shape = body.of(inputs).shape;
            if of_body.len() == shape_of(body, inputs).chunks.len() {
                whole.entry((body.input, shape)).or_default().push(body);
                continue;
            }
            let chunks: Vec<usize> = of_body.iter().map(|parcel| parcel.chunk).collect();
            for (colour, sketches) in sketches(inputs[body.input].fine, &chunks, &DAffine3::IDENTITY) {
                let subject = Subject { input: body.input, shape, part_of: Some(body), colour };
                draft.entries.insert(subject, Entry { sketches, bodies: vec![body], is_as_planned: false });
            }
            draft.chunks_of.insert(body, chunks);
        }

        for ((input, shape), bodies) in whole {
            let Input { fine, coarse, twins, .. } = &inputs[input];
            let twin = twins[bodies[0].occurrence].map(|twin| &coarse.occurrences[twin]);
            let found = match twin {
                Some(twin) => {
                    let to_fine = bodies[0].transform(inputs).inverse() * twin.transform.unwrap_or(DAffine3::IDENTITY);
                    sketches(coarse, &Vec::from_iter(coarse.shapes[twin.shape].chunks.clone()), &to_fine)
                }
                None => sketches(fine, &Vec::from_iter(fine.shapes[shape].chunks.clone()), &DAffine3::IDENTITY),
            };
            for (colour, sketches) in found {
                let entry = Entry { sketches, bodies: bodies.clone(), is_as_planned: twin.is_some() };
                draft.entries.insert(Subject { input, shape, part_of: None, colour }, entry);
            }
        }
        draft
    }

    pub fn absorb(&mut self, other: Self) {
        for (subject, entry) in other.entries {
            let known = self.entries.entry(subject).or_default();
            if subject.part_of.is_some() {
                known.sketches.extend(entry.sketches);
                known.bodies = entry.bodies;
            } else if known.bodies.is_empty() {
                *known = entry;
            } else {
                known.bodies.extend(entry.bodies);
            }
        }
        for (body, chunks) in other.chunks_of {
            let known = self.chunks_of.entry(body).or_default();
            known.extend(chunks);
            known.sort_unstable();
        }
    }

    /// The bounds of the chunks of a subject's body that are in other tiles.
    fn elsewhere(chunks_of: &BTreeMap<Body, Vec<usize>>, subject: &Subject, inputs: &[Input<'_>]) -> Vec<Bounds> {
        let Some(body) = subject.part_of else { return Vec::new() };
        let absent =
            shape_of(body, inputs).chunks.clone().filter(|chunk| chunks_of[&body].binary_search(chunk).is_err());
        absent.map(|chunk| inputs[body.input].fine.chunks[chunk].bounds.grown(BOUNDS_MARGIN)).collect()
    }

    /// Leaves out what is smaller than `error` metres, and simplifies the rest. `keeps_planned` spares the work on
    /// what the coarse plan has made coarse enough.
    pub fn coarsen(&mut self, error: f64, keeps_planned: bool, inputs: &[Input<'_>]) {
        let chunks_of = &self.chunks_of;
        self.entries.par_iter_mut().for_each(|(subject, entry)| {
            // In the shape's own metres, for the body that enlarges it most.
            let matrices = entry.bodies.iter().map(|body| body.transform(inputs).matrix3);
            let stretch =
                matrices.flat_map(|matrix| [0, 1, 2].map(|axis| matrix.col(axis).length())).fold(0.0, f64::max);
            let mut sketch = Sketch::joined(&std::mem::take(&mut entry.sketches));
            let elsewhere = Self::elsewhere(chunks_of, subject, inputs);
            // A sliver of a larger surface would leave a hole in it.
            let shape = &inputs[subject.input].fine.shapes[subject.shape];
            let stands_alone = subject.colour.is_none() && (elsewhere.is_empty() || shape.is_closed);
            if stands_alone && sketch.is_smaller_than(error / stretch) {
                return;
            }
            entry.is_as_planned &= keeps_planned;
            if !entry.is_as_planned {
                let allowed = SHAPE_SHARE * error - inputs[subject.input].coarse.tolerance;
                sketch.simplify(allowed / stretch, &sketch.rim_towards(&elsewhere));
            }
            entry.sketches.extend((sketch.triangle_count() > 0).then_some(sketch));
        });
        self.entries.retain(|_, entry| !entry.sketches.is_empty());
    }

    /// What a viewer would draw, each instance counted.
    pub fn triangles(&self) -> usize {
        let of_entry = |entry: &Entry| entry.sketches.iter().map(Sketch::triangle_count).sum::<usize>();
        self.entries.values().map(|entry| of_entry(entry) * entry.bodies.len()).sum()
    }

    pub fn drawings(&self, sinkings: &FxHashMap<Body, f64>, inputs: &[Input<'_>]) -> Vec<Drawing> {
        let sketches = self
            .entries
            .par_iter()
            .flat_map_iter(|(subject, entry)| entry.sketches.iter().map(move |sketch| (subject, entry, sketch)));
        let drawing = |(subject, entry, sketch): (&Subject, &Entry, &Sketch)| Drawing {
            patch: sketch.shaded(&sketch.rim_towards(&Self::elsewhere(&self.chunks_of, subject, inputs))),
            vertices: sketch.triangle_count(),
            colour: subject.colour.map(|bits| bits.map(f32::from_bits)),
            bodies: entry.bodies.iter().map(|body| (*body, sinkings.get(body).copied().unwrap_or(0.0))).collect(),
        };
        sketches.map(drawing).collect()
    }
}
