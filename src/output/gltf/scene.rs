//! The nodes, meshes and materials of a plan.

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::decompose::{Trs, decompose};
use super::schema::{ElementExtras, Gltf, Material, Mesh, ModelExtras, Node, Primitive, Scene, push};
use crate::model::Colour;
use crate::tessellate::plan::{Element, MeshPlan, Occurrence};

pub(super) struct SceneBuilder<'a, 'g> {
    plan: &'a MeshPlan,
    gltf: &'g mut Gltf<'a>,
    /// The accessors of each chunk.
    primitives: &'g [Primitive],
    /// By the bits of the colour, and whether both sides show.
    materials: FxHashMap<([u32; 4], bool), usize>,
    /// By chunk and material.
    meshes: FxHashMap<(usize, usize), usize>,
}

impl<'a, 'g> SceneBuilder<'a, 'g> {
    pub fn new(plan: &'a MeshPlan, gltf: &'g mut Gltf<'a>, primitives: &'g [Primitive]) -> Self {
        Self { plan, gltf, primitives, materials: FxHashMap::default(), meshes: FxHashMap::default() }
    }

    /// Adds a node for each element that has a mesh, with its chunks below it.
    pub fn build(mut self) {
        let plan = self.plan;
        let meshed = plan.elements.iter().filter(|element| !element.occurrences.is_empty());
        let nodes = meshed.map(|element| self.element(element)).collect();
        let extras = ModelExtras { tolerance: plan.tolerance, offset: plan.offset(), georeference: &plan.georeference };
        self.gltf.extras = Some(extras);
        self.gltf.scenes = [Scene { nodes, extras: Some(extras) }];
    }

    fn element(&mut self, element: &Element) -> usize {
        let mut children = Vec::new();
        for occurrence in &self.plan.occurrences[element.occurrences.clone()] {
            self.occurrence(occurrence, &mut children);
        }
        let extras = ElementExtras {
            global_id: &element.global_id,
            ifc_type: &element.ifc_type,
            name: element.name.as_deref(),
            step_id: element.step_id,
        };
        let name = Some(extras.global_id);
        self.gltf.add_node(&Node { name, children: &children, extras: Some(extras), ..Node::default() })
    }

    /// Adds the nodes of an occurrence, and appends the topmost ones to `children`.
    fn occurrence(&mut self, occurrence: &Occurrence, children: &mut Vec<usize>) {
        let Some(transform) = occurrence.transform else { return self.leaves(occurrence, children) };

        // A lone chunk has no seams, so one node can both place it and move it to its origin.
        let chunks = self.plan.shapes[occurrence.shape].chunks.clone();
        if let [chunk] = &self.plan.chunks[chunks.clone()]
            && let (whole, None) = decompose(&(transform * DAffine3::from_translation(chunk.origin)))
        {
            return children.push(self.leaf(occurrence, chunks.start, &whole));
        }

        // Several chunks share one parent, so that their seams go through the same arithmetic.
        let mut below = Vec::new();
        self.leaves(occurrence, &mut below);
        let (outer, inner) = decompose(&transform);
        if let Some(inner) = inner {
            below = vec![self.gltf.add_node(&Node { children: &below, ..inner.node() })];
        }
        children.push(self.gltf.add_node(&Node { children: &below, ..outer.node() }));
    }

    /// Appends a node for each chunk, at the chunk's origin.
    fn leaves(&mut self, occurrence: &Occurrence, nodes: &mut Vec<usize>) {
        for chunk in self.plan.shapes[occurrence.shape].chunks.clone() {
            nodes.push(self.leaf(occurrence, chunk, &Trs::moving(self.plan.chunks[chunk].origin)));
        }
    }

    fn leaf(&mut self, occurrence: &Occurrence, chunk: usize, trs: &Trs) -> usize {
        let mesh = self.mesh(occurrence, chunk);
        self.gltf.add_node(&Node { mesh: Some(mesh), ..trs.node() })
    }

    /// A chunk in the colour that it has in an occurrence.
    fn mesh(&mut self, occurrence: &Occurrence, chunk: usize) -> usize {
        let is_surface = !self.plan.shapes[occurrence.shape].is_closed;
        let material = self.material(occurrence.colour, is_surface);
        let mesh = Mesh { primitives: [Primitive { material, ..self.primitives[chunk] }] };
        *self.meshes.entry((chunk, material)).or_insert_with(|| push(&mut self.gltf.meshes, mesh))
    }

    fn material(&mut self, colour: Colour, is_double_sided: bool) -> usize {
        let add = || push(&mut self.gltf.materials, Material::new(colour, is_double_sided));
        *self.materials.entry((colour.map(f32::to_bits), is_double_sided)).or_insert_with(add)
    }
}
