//! Finds what the camera sees, and how each thing is to look.

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::records::Instance;
use super::shot::Shot;
use super::stand_in::Triangles;
use super::thin::Footprint;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::output::picture::colour::linear;
use crate::output::picture::measure::crop::Crop;
use crate::output::picture::measure::survey::{ChunkUse, Survey};
use crate::tessellate::plan::records::VERTEX_WORDS;

/// Widths, in pixels, over which edges fade in. On anything narrower they would be all that shows.
pub(super) const INKED: Range<f64> = 1.5..5.0;
/// The most that a surface is moved towards the viewer, so that of two in one plane the same one always wins.
const BIAS_PIXELS: f64 = 0.05;
const BIAS_METRES: f64 = 0.004;
/// Its multiples have fractions that lie far apart, and so do the biases of neighbours in the file.
const GOLDEN_RATIO: f64 = 0.618_034;
/// Tolerances by which what is transparent is moved away, though by a pixel at most. A space that stands on a slab is
/// meshed apart from it, and must not show through it in patches.
const RECESS_TOLERANCES: f64 = 4.0;
/// A chunk whose repeats add more triangles than this gets a stand-in, on a grid of so many pixels.
const REPEATED_TRIANGLES: usize = 200_000;
const STAND_IN_CELL: f64 = 0.6;
/// A stand-in has no wires, so in a wireframe it is only for things shorter than so many pixels.
const UNWIRED: f64 = 12.0;
/// What lies beyond a section is faint: the shares of its own colour and of the paper's, of its edges and its lighting.
const FAINT_COLOUR: f32 = 0.4;
const FAINT_PAPER: f32 = 0.6;
const FAINT_INK: f32 = 0.7;
const FAINT_LIGHT: f32 = 0.4;

/// A visible chunk of an occurrence.
pub(super) struct Seen {
    pub chunk: usize,
    pub footprint: Footprint,
    pub instance: Instance,
    /// Triangles to draw instead of the chunk's.
    pub stand_in: Option<Arc<[[f32; VERTEX_WORDS]]>>,
}

/// All that the camera sees, in the order of the chunks. What is narrower than `thin` pixels gets lines.
pub(super) fn look(survey: Survey<'_>, shot: Shot<'_>, thin: f64) -> Result<Vec<Seen>, Error> {
    let camera = shot.camera;
    let selected = survey.select(|occurrence, corners| {
        let bounds = Bounds::around(corners.map(|corner| camera.to_picture.transform_point3(corner)));
        let is_cut = shot.cut.is_some_and(|cut| cut.outlines.contains_key(&occurrence));
        let is_cropped = shot.crop.is_some_and(|crop| !crop.bounds_of(corners).overlaps(crop.bounds));
        let is_covered = shot.cover.is_some_and(|cover| cover.hides(bounds));
        bounds.overlaps(camera.window) && !is_cut && !is_cropped && !is_covered
    });
    let bias = BIAS_PIXELS.min(BIAS_METRES * camera.pixels_a_metre);
    let recess = (RECESS_TOLERANCES * survey.plan.tolerance * camera.pixels_a_metre).min(1.0) + bias;
    survey.measure(&selected, |mesh, uses| {
        let points = mesh.positions(DAffine3::IDENTITY).collect();
        let exact = Triangles { points, corners: mesh.triangles().collect() };
        let likeness = stand_in(&exact, uses, shot);
        let stand_in: Option<Arc<[_]>> = likeness.as_ref().map(|likeness| likeness.flat_vertices().into());
        let drawn = likeness.unwrap_or(exact);
        let see = |used @ &ChunkUse { chunk, occurrence, to_model }: &ChunkUse| {
            // A chunk that reaches out of the block is drawn from what is left of it.
            let reaches_out = |crop: &&Crop| crop.bounds.union(crop.bounds_of(mesh.positions(to_model))) != crop.bounds;
            let cropped = shot.crop.filter(reaches_out).map(|crop| crop.triangles(mesh, used));
            let remainder = cropped.as_deref().map(Triangles::of_vertices);
            let drawn = remainder.as_ref().unwrap_or(&drawn);

            let colour = linear(shot.palette.colour_of(occurrence, mesh.chunk));
            let nearer = if colour[3] < 1.0 { -recess } else { bias * (occurrence as f64 * GOLDEN_RATIO).fract() };
            let to_picture = DAffine3::from_translation(DVec3::Z * nearer) * camera.to_picture * to_model;
            let points: Vec<DVec3> = drawn.points.iter().map(|&point| to_picture.transform_point3(point)).collect();
            let footprint = Footprint::new(&points, &drawn.corners, survey.is_solid(occurrence), thin);
            let ink = ((footprint.width - INKED.start) / (INKED.end - INKED.start)).clamp(0.0, 1.0) as f32;
            let mut instance = Instance { ink, lit: 1.0, ..Instance::new(to_picture, colour, occurrence) };
            if shot.cut.is_some() {
                fade(&mut instance, shot.view.background.linear());
            }
            Seen { chunk, footprint, instance, stand_in: cropped.map(Arc::from).or_else(|| stand_in.clone()) }
        };
        uses.iter().map(see).filter(|seen| seen.footprint.bounds.overlaps(camera.window)).collect()
    })
}

fn fade(instance: &mut Instance, paper: [f32; 4]) {
    for (channel, paper) in instance.colour[..3].iter_mut().zip(paper) {
        *channel = FAINT_COLOUR * *channel + FAINT_PAPER * paper;
    }
    instance.ink *= FAINT_INK;
    instance.lit = FAINT_LIGHT;
}

/// A likeness of a chunk, if that saves much.
fn stand_in(exact: &Triangles, uses: &[ChunkUse], shot: Shot<'_>) -> Option<Triangles> {
    if (uses.len() - 1) * exact.corners.len() <= REPEATED_TRIANGLES {
        return None;
    }
    // One likeness serves all occurrences, so it must be fine enough for the largest.
    let scales = uses.iter().flat_map(|used| DVec3::AXES.map(|axis| used.to_model.transform_vector3(axis).length()));
    let pixels_a_unit = scales.fold(0.0, f64::max) * shot.camera.pixels_a_metre;
    let length = Bounds::around(exact.points.iter().copied()).size().max_element() * pixels_a_unit;
    if shot.view.wireframe && length >= UNWIRED {
        return None;
    }
    let likeness = exact.clustered(STAND_IN_CELL / pixels_a_unit);
    (1..exact.corners.len() / 2).contains(&likeness.corners.len()).then_some(likeness)
}
