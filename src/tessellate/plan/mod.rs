//! Everything about a mesh but its vertices: which rings, which chunks, and exactly how many bytes.

mod chunk;
mod element;
pub(crate) mod records;

use std::collections::HashMap;
use std::ops::Range;

use glam::{DAffine3, DVec3};

use crate::base::diagnostic::{Diagnostic, Fault, Rule, Severity};
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::model::{Alignment, Colour, Georeference, LinearPlace};

pub(crate) use chunk::{Chunk, Content, MOST_NARROW_VERTICES, TO_Y_UP, TO_Z_UP, pack_indices};
pub use element::{Element, Status};

/// The mesh of one representation item. Its coordinates are Y up, like those of its chunks.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// The item's STEP id.
    pub item: u64,
    pub chunks: Range<usize>,
    pub is_closed: bool,
    /// From the shape's coordinates back to the item's own, Z up.
    pub to_item: DAffine3,
    /// Indices into [`MeshPlan::occurrences`].
    pub occurrences: Vec<usize>,
}

/// A shape in an element.
#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    pub element: usize,
    pub shape: usize,
    /// From the shape's coordinates to the output's, both Y up; it may mirror and shear. `None` where they are one.
    pub transform: Option<DAffine3>,
    pub colour: Colour,
}

impl Occurrence {
    /// The colour in which one of its shape's chunks is shown.
    pub fn colour_of(&self, chunk: &Chunk) -> Colour {
        chunk.colour.unwrap_or(self.colour)
    }

    /// From a chunk's vertices to the output's coordinates, Y up.
    pub fn place(&self, chunk: &Chunk) -> DAffine3 {
        self.transform.unwrap_or(DAffine3::IDENTITY) * DAffine3::from_translation(chunk.origin)
    }
}

/// What the kernels and the writers need of a plan. Its size follows the input's, not the mesh's.
#[derive(Debug, Default)]
pub(crate) struct MeshPlan {
    /// Every element that has body geometry, meshed or not, in file order.
    pub elements: Vec<Element>,
    /// By element, for those that are placed along a curve.
    pub places: HashMap<usize, LinearPlace>,
    pub occurrences: Vec<Occurrence>,
    pub shapes: Vec<Shape>,
    /// In output order: shape by shape.
    pub chunks: Vec<Chunk>,
    /// Those about the file first, then element by element.
    pub diagnostics: Vec<Diagnostic>,
    pub georeference: Georeference,
    /// In the output's coordinates, Z up.
    pub alignments: Vec<Alignment>,
    /// Whether the model's own alignments are a part of the output, as lines, and there are any.
    pub has_lines: bool,
    /// Only a plan with alignments has it, for a picture's title.
    pub project_name: Option<String>,
    /// Add to the output's coordinates, Z up, to get the project's.
    pub offset: DVec3,
    /// Whether the model's middle was moved to the origin.
    pub is_centred: bool,
    /// Metres that the exact surface may be from the mesh.
    pub tolerance: f64,
}

impl MeshPlan {
    /// The triangles that a viewer will draw, each occurrence of a mapped shape counted.
    pub fn triangles(&self) -> u64 {
        self.elements.iter().map(|element| element.triangles).sum()
    }

    /// Whether there is a mesh, the input has no error, and every element is meshed whole.
    pub fn is_complete(&self) -> bool {
        (!self.chunks.is_empty() || self.has_lines)
            && self.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error)
            && self.elements.iter().all(|element| element.status == Status::Meshed)
    }

    /// The alignments that the output has as lines, each with its GlobalId.
    pub fn lines(&self) -> impl Iterator<Item = (&str, &Alignment)> {
        let alignments = self.alignments.iter().filter(|_| self.has_lines);
        alignments.filter_map(|alignment| Some((alignment.global_id.as_deref()?, alignment)))
    }

    /// The offset as numbers.
    pub fn offset(&self) -> [f64; 3] {
        self.offset.to_array()
    }

    /// An error if not one element has a mesh, since no format has a useful empty file.
    pub fn require_a_mesh(&self) -> Result<(), Error> {
        let cause = match self.elements.len() {
            _ if !self.chunks.is_empty() => return Ok(()),
            0 if self.has_lines => return Ok(()),
            0 => "no selected element has body geometry".to_owned(),
            count => format!("none of the {count} elements with body geometry could be meshed"),
        };
        Err(Fault::of_file(Rule::NothingToMesh, format!("there is nothing to mesh: {cause}")).into())
    }

    /// The size of all vertices and indices.
    pub fn output_bytes(&self) -> u64 {
        self.chunks.iter().map(|chunk| 4 * chunk.words() as u64).sum()
    }

    /// A box around an occurrence, with room to spare, in the output's coordinates, Y up.
    pub fn rough_bounds(&self, occurrence: &Occurrence) -> Bounds {
        let transform = occurrence.transform.unwrap_or(DAffine3::IDENTITY);
        let corners =
            self.chunks[self.shapes[occurrence.shape].chunks.clone()].iter().flat_map(|chunk| chunk.bounds.corners());
        Bounds::around(corners.map(|corner| transform.transform_point3(corner)))
    }

    /// Consecutive chunks whose output takes at most `most_bytes`, or a single chunk that takes more.
    pub fn batches(&self, most_bytes: usize) -> Vec<Range<usize>> {
        let mut batches = Vec::<Range<usize>>::new();
        let mut bytes = 0;
        for (index, chunk) in self.chunks.iter().enumerate() {
            bytes += 4 * chunk.words();
            match batches.last_mut() {
                Some(batch) if bytes <= most_bytes => batch.end += 1,
                _ => {
                    batches.push(index..index + 1);
                    bytes = 4 * chunk.words();
                }
            }
        }
        batches
    }
}
