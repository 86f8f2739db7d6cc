//! Each element's mesh in memory, for programs that use the library.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DAffine3, DMat4, DVec3, Vec3};

use crate::base::error::Error;
use crate::kernels::mesh::{Batch, ChunkMesh};
use crate::tessellate::plan::{Element, MeshPlan, Occurrence, TO_Y_UP, TO_Z_UP};

/// The mesh of one element, as [`Engine::visit`](crate::Engine::visit) lends it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ElementMesh<'a> {
    /// Who it is.
    pub element: &'a Element,
    /// Its index in [`Plan::elements`](crate::Plan::elements).
    pub index: usize,
    /// One for each item of its body that has a mesh.
    pub parts: &'a [Part<'a>],
}

/// A shape, where one element has it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Part<'a> {
    /// Its triangles, before the transform.
    pub shape: &'a Shape,
    /// The columns of the affine matrix from the shape's coordinates to the project's, less
    /// [`Plan::offset`](crate::Plan::offset). It may mirror and shear. `None` if the shape is in place already.
    pub transform: Option<[[f64; 4]; 4]>,
    /// sRGB and opacity, each from 0 to 1.
    pub colour: [f32; 4],
    /// Whether an earlier part had the same shape. A program that keeps shapes by their id need not read it again.
    pub is_repeat: bool,
}

/// The triangles of one solid or surface, in metres with Z up. A mapped shape is made once, however often it is used.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shape {
    /// Shapes are numbered from 0 in the order of their first use.
    pub id: usize,
    /// Whether it encloses a volume. Positions are then equal to the bit wherever faces meet.
    pub is_closed: bool,
    /// A position appears once for each normal that it has, and may appear again.
    pub positions: Vec<[f64; 3]>,
    /// A unit vector for each position.
    pub normals: Vec<[f32; 3]>,
    /// Indices into the positions, anticlockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// Runs of triangles to which the file gives a colour of their own, which goes before [`Part::colour`].
    pub face_colours: Vec<(Range<usize>, [f32; 4])>,
}

impl<'a> Part<'a> {
    fn affine(&self) -> Option<DAffine3> {
        self.transform.map(|columns| DAffine3::from_mat4(DMat4::from_cols_array_2d(&columns)))
    }

    /// The shape's positions after the transform.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = [f64; 3]> + use<'a> {
        let affine = self.affine();
        self.shape.positions.iter().map(move |&position| match affine {
            Some(affine) => affine.transform_point3(position.into()).to_array(),
            None => position,
        })
    }

    /// The shape's normals after the transform.
    pub fn normals(&self) -> impl ExactSizeIterator<Item = [f32; 3]> + use<'a> {
        let matrix = self.affine().map(|affine| affine.matrix3.inverse().transpose());
        self.shape.normals.iter().map(move |&normal| match matrix {
            Some(matrix) => (matrix * Vec3::from(normal).as_dvec3()).normalize_or(DVec3::Z).as_vec3().to_array(),
            None => normal,
        })
    }

    /// The shape's triangles, turned over if the transform mirrors, so that they still face outward.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [u32; 3]> + use<'a> {
        let is_mirrored = self.affine().is_some_and(|affine| affine.matrix3.determinant() < 0.0);
        self.shape.triangles.iter().map(move |&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] })
    }
}

impl Shape {
    fn append(&mut self, mesh: &ChunkMesh<'_>) -> Result<(), Error> {
        let first = self.positions.len();
        if u32::try_from(first + mesh.vertices.len()).is_err() {
            let cause = "a shape has more vertices than 32 bits can number: raise `Options::tolerance`";
            return Err(Error::Usage(cause.to_owned()));
        }
        // Adding the origin is exact, and so is the change of axes. Subtracting from zero never gives -0.
        let positions = mesh.vertices.iter().map(|vertex| Vec3::from_slice(vertex).as_dvec3() + mesh.chunk.origin);
        self.positions.extend(positions.map(|y_up| [y_up.x + 0.0, 0.0 - y_up.z, y_up.y + 0.0]));
        self.normals.extend(mesh.vertices.iter().map(|&[.., x, y, z]| [x, -z, y]));
        let first_triangle = self.triangles.len();
        self.triangles.extend(mesh.triangles().map(|corners| corners.map(|corner| (first + corner) as u32)));
        self.face_colours.extend(mesh.chunk.colour.map(|colour| (first_triangle..self.triangles.len(), colour)));
        Ok(())
    }
}

/// Joins chunks into shapes, and shapes into elements.
///
/// It outlives a failed GPU. When the run starts again, it passes over the shapes that it has had whole and begins the
/// unfinished one anew. So no element comes twice, and no shape has a seam between two back ends.
pub(crate) struct Gatherer<'a> {
    plan: &'a MeshPlan,
    /// The shapes before this one have been made whole.
    next_shape: usize,
    /// The chunks of that shape so far.
    unfinished: Shape,
    /// Whole shapes that an element still to come needs, by id.
    kept: HashMap<usize, Shape>,
    /// The elements before this one have been visited.
    next_element: usize,
}

impl<'a> Gatherer<'a> {
    pub fn new(plan: &'a MeshPlan) -> Self {
        Self { plan, next_shape: 0, unfinished: Shape::default(), kept: HashMap::new(), next_element: 0 }
    }

    /// Takes in a batch, and visits each element that it completes.
    pub fn add(
        &mut self,
        batch: &Batch<'_>,
        visit: &mut impl FnMut(ElementMesh<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for (chunk, mesh) in batch.chunks.clone().zip(batch.meshes()) {
            let id = mesh.chunk.shape;
            if id < self.next_shape {
                continue;
            }
            let planned = &self.plan.shapes[id];
            if chunk == planned.chunks.start {
                self.unfinished = Shape { id, is_closed: planned.is_closed, ..Shape::default() };
            }
            self.unfinished.append(&mesh)?;
            if chunk + 1 == planned.chunks.end {
                self.kept.insert(id, std::mem::take(&mut self.unfinished));
                self.next_shape = id + 1;
                self.visit_whole_elements(visit)?;
            }
        }
        Ok(())
    }

    fn visit_whole_elements(
        &mut self,
        visit: &mut impl FnMut(ElementMesh<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let plan = self.plan;
        while let Some(element) = plan.elements.get(self.next_element) {
            let occurrences = &plan.occurrences[element.occurrences.clone()];
            // From the end, where an element's newest shapes are.
            if occurrences.iter().rev().any(|occurrence| occurrence.shape >= self.next_shape) {
                break;
            }
            let numbered = element.occurrences.clone().zip(occurrences);
            let parts: Vec<Part<'_>> = numbered.clone().map(|(at, occurrence)| self.part(at, occurrence)).collect();
            if !parts.is_empty() {
                visit(ElementMesh { element, index: self.next_element, parts: &parts })?;
            }
            self.next_element += 1;
            for (at, occurrence) in numbered {
                if plan.shapes[occurrence.shape].occurrences.last() == Some(&at) {
                    self.kept.remove(&occurrence.shape);
                }
            }
        }
        Ok(())
    }

    fn part(&self, at: usize, occurrence: &Occurrence) -> Part<'_> {
        let z_up = |y_up: DAffine3| DMat4::from(TO_Z_UP * y_up * TO_Y_UP).to_cols_array_2d();
        Part {
            shape: &self.kept[&occurrence.shape],
            transform: occurrence.transform.map(z_up),
            colour: occurrence.colour,
            is_repeat: self.plan.shapes[occurrence.shape].occurrences.first() != Some(&at),
        }
    }
}
