//! Finds what the camera sees, and how each thing is to look.

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::palette::linear;
use super::records::Instance;
use super::stand_in::Triangles;
use super::subject::Subject;
use super::survey::{self, Placed};
use super::thin::Footprint;
use super::view::View;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::geometry::bounds::Bounds;
use crate::tessellate::plan::MeshPlan;
use crate::tessellate::plan::records::VERTEX_WORDS;

/// Widths, in pixels, over which edges fade in. On anything narrower they would be all that shows.
pub(super) const INKED: Range<f64> = 1.5..5.0;
/// The most that a surface is moved towards the viewer, so that of two in one plane the same one always wins.
const BIAS_PIXELS: f64 = 0.05;
const BIAS_METRES: f64 = 0.004;
/// A chunk whose repeats add more triangles than this gets a stand-in, on a grid of so many pixels.
const REPEATED_TRIANGLES: usize = 200_000;
const STAND_IN_CELL: f64 = 0.6;
/// A stand-in has no wires, so in a wireframe it is only for things shorter than so many pixels.
const UNWIRED: f64 = 12.0;

/// A visible chunk of an occurrence.
pub(super) struct Seen {
    pub chunk: usize,
    pub footprint: Footprint,
    pub instance: Instance,
    /// Triangles to draw instead of the chunk's.
    pub stand_in: Option<Arc<[[f32; VERTEX_WORDS]]>>,
}

/// A likeness of a chunk, if that saves much.
fn stand_in(exact: &Triangles, placed: &[Placed], view: &View, pixels_a_metre: f64) -> Option<Triangles> {
    if (placed.len() - 1) * exact.corners.len() <= REPEATED_TRIANGLES {
        return None;
    }
    let axes = placed.iter().flat_map(|one| DVec3::AXES.map(|axis| one.to_model.transform_vector3(axis).length()));
    let pixels_a_unit = axes.fold(0.0, f64::max) * pixels_a_metre;
    let length = Bounds::around(exact.points.iter().copied()).size().max_element() * pixels_a_unit;
    let likeness = (!view.wireframe || length < UNWIRED).then(|| exact.clustered(STAND_IN_CELL / pixels_a_unit));
    likeness.filter(|likeness| (1..exact.corners.len() / 2).contains(&likeness.corners.len()))
}

/// All that the camera sees, in the order of the chunks. What is narrower than `thin` pixels gets lines.
pub(super) fn look(
    plan: &MeshPlan,
    cancel: &Cancel,
    view: &View,
    subject: &Subject<'_>,
    thin: f64,
) -> Result<Vec<Seen>, Error> {
    let (camera, cut) = (&subject.camera, subject.cut.as_ref());
    let selected = survey::select(plan, |occurrence, corners| {
        Bounds::around(corners.map(|corner| camera.to_picture.transform_point3(corner))).overlaps(camera.window)
            && cut.is_none_or(|cut| !cut.outlines.contains_key(&occurrence))
    });
    let bias = BIAS_PIXELS.min(BIAS_METRES * camera.pixels_a_metre);
    // A space that stands on a slab is meshed apart from it, and must not show through it in patches.
    let recess = (4.0 * plan.tolerance * camera.pixels_a_metre).min(1.0) + bias;
    let paper = view.background.linear();
    survey::measure(plan, cancel, &selected, |mesh, placed| {
        let exact =
            Triangles { points: mesh.positions(DAffine3::IDENTITY).collect(), corners: mesh.triangles().collect() };
        let likeness = stand_in(&exact, placed, view, camera.pixels_a_metre);
        let stand_in: Option<Arc<[_]>> = likeness.as_ref().map(|likeness| likeness.flat_vertices().into());
        let (drawn, is_closed) = (likeness.unwrap_or(exact), plan.shapes[mesh.chunk.shape].is_closed);
        let see = |&Placed { chunk, occurrence, to_model }: &Placed| {
            let mut colour = linear(subject.palette.colour(occurrence));
            // The golden ratio keeps the biases of neighbours in the file far apart.
            let nearer = if colour[3] < 1.0 { -recess } else { bias * (occurrence as f64 * 0.618_034).fract() };
            let to_picture = DAffine3::from_translation(DVec3::Z * nearer) * camera.to_picture * to_model;
            let points: Vec<DVec3> = drawn.points.iter().map(|&point| to_picture.transform_point3(point)).collect();
            let footprint = Footprint::new(&points, &drawn.corners, is_closed, thin);
            let mut ink = ((footprint.width - INKED.start) / (INKED.end - INKED.start)).clamp(0.0, 1.0) as f32;
            let mut lit = 1.0;
            if cut.is_some() {
                (0..3).for_each(|channel| colour[channel] = 0.4 * colour[channel] + 0.6 * paper[channel]);
                (ink, lit) = (0.7 * ink, 0.4);
            }
            let instance = Instance { ink, lit, ..Instance::new(to_picture, colour, occurrence) };
            Seen { chunk, footprint, instance, stand_in: stand_in.clone() }
        };
        placed.iter().map(see).filter(|one| one.footprint.bounds.overlaps(camera.window)).collect()
    })
}
