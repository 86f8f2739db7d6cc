//! The plans that make a tileset, and the parcels that are divided among its tiles.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use crate::geometry::bounds::Bounds;
use crate::model::annotations::Annotations;
use crate::tessellate::plan::{Chunk, Element, MOST_NARROW_VERTICES, MeshPlan, Occurrence};

/// Metres. A coarser plan has hardly fewer triangles, as authored sections remain.
const COARSE_TOLERANCE: f64 = 0.025;
/// The coarse plan is at least this many times coarser than the leaves.
const LEAST_COARSENING: f64 = 4.0;

/// The tolerance at which a model is planned again, for the tiles above the leaves.
pub(crate) fn coarse_tolerance(tolerance: f64) -> f64 {
    COARSE_TOLERANCE.max(LEAST_COARSENING * tolerance)
}

/// One model.
pub(crate) struct Input<'a> {
    pub(super) fine: &'a MeshPlan,
    pub(super) coarse: &'a MeshPlan,
    pub(super) annotations: &'a Annotations,
    /// For each occurrence of the fine plan, the same one in the coarse plan, unless it failed there.
    pub(super) twins: Vec<Option<usize>>,
}

impl<'a> Input<'a> {
    pub fn new(fine: &'a MeshPlan, coarse: &'a MeshPlan, annotations: &'a Annotations) -> Self {
        fn items<'p>(plan: &'p MeshPlan, element: &Element) -> impl Iterator<Item = u64> + 'p {
            plan.occurrences[element.occurrences.clone()].iter().map(|occurrence| plan.shapes[occurrence.shape].item)
        }
        let by_id: HashMap<u64, &Element> = coarse.elements.iter().map(|element| (element.step_id, element)).collect();
        let mut twins = Vec::with_capacity(fine.occurrences.len());
        for element in &fine.elements {
            match by_id.get(&element.step_id).filter(|twin| items(coarse, twin).eq(items(fine, element))) {
                Some(twin) => twins.extend(twin.occurrences.clone().map(Some)),
                None => twins.extend(element.occurrences.clone().map(|_| None)),
            }
        }
        Self { fine, coarse, annotations, twins }
    }
}

/// An occurrence of one input's fine plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Body {
    pub input: usize,
    pub occurrence: usize,
}

impl Body {
    pub fn of<'a>(self, inputs: &[Input<'a>]) -> &'a Occurrence {
        &inputs[self.input].fine.occurrences[self.occurrence]
    }

    /// The chunks of its shape.
    pub fn chunks<'a>(self, inputs: &[Input<'a>]) -> &'a [Chunk] {
        let plan = inputs[self.input].fine;
        &plan.chunks[plan.shapes[self.of(inputs).shape].chunks.clone()]
    }

    /// Whether it may be drawn as an instance. That is rounded unlike its neighbours, so all its chunks stay together.
    pub fn is_repeated(self, inputs: &[Input<'_>]) -> bool {
        let uses = inputs[self.input].fine.shapes[self.of(inputs).shape].occurrences.len();
        uses > 1 && self.vertices(inputs) <= MOST_NARROW_VERTICES
    }

    pub fn vertices(self, inputs: &[Input<'_>]) -> usize {
        self.chunks(inputs).iter().map(|chunk| chunk.vertex_count).sum()
    }

    /// From its shape's coordinates to its plan's.
    pub fn transform(self, inputs: &[Input<'_>]) -> DAffine3 {
        self.of(inputs).transform.unwrap_or(DAffine3::IDENTITY)
    }
}

/// One chunk of one body: the least that a leaf holds. No triangle is ever cut, so the leaves together are watertight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Parcel {
    pub body: Body,
    pub chunk: usize,
}

impl Parcel {
    pub fn all(inputs: &[Input<'_>]) -> Vec<Self> {
        let mut parcels = Vec::new();
        for (input, Input { fine, .. }) in inputs.iter().enumerate() {
            for (occurrence, Occurrence { shape, .. }) in fine.occurrences.iter().enumerate() {
                let body = Body { input, occurrence };
                parcels.extend(fine.shapes[*shape].chunks.clone().map(|chunk| Self { body, chunk }));
            }
        }
        parcels
    }

    /// Where it counts as being, in its plan's coordinates.
    pub fn middle(self, inputs: &[Input<'_>]) -> DVec3 {
        match self.body.is_repeated(inputs) {
            true => inputs[self.body.input].fine.rough_bounds(self.body.of(inputs)).centre(),
            false => self.bounds(inputs).centre(),
        }
    }

    /// With room to spare, in its plan's coordinates.
    pub fn bounds(self, inputs: &[Input<'_>]) -> Bounds {
        let transform = self.body.transform(inputs);
        let corners = inputs[self.body.input].fine.chunks[self.chunk].bounds.corners();
        Bounds::around(corners.map(|corner| transform.transform_point3(corner)))
    }
}
