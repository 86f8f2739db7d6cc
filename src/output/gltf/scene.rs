//! The nodes, meshes and materials of a plan.

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::decompose::{Trs, decompose};
use super::schema::{ElementExtras, Gltf, Material, Mesh, ModelExtras, Node, NodeExtras, Primitive, Scene, push};
use crate::model::Colour;
use crate::model::annotations::Annotations;
use crate::tessellate::plan::{Element, MeshPlan, Occurrence};

/// Nodes that wait until they are turned into text together: enough to share among threads.
const MOST_QUEUED: usize = 4096;

pub(super) struct SceneBuilder<'a, 'g> {
    plan: &'a MeshPlan,
    annotations: &'a Annotations,
    pub gltf: &'g mut Gltf<'a>,
    /// The accessors of each chunk.
    primitives: &'g [Primitive],
    /// By the bits of the colour, and whether both sides show.
    materials: FxHashMap<([u32; 4], bool), usize>,
    /// By chunk and material.
    meshes: FxHashMap<(usize, usize), usize>,
    /// The nodes that draw instances, and for each occurrence whether it is among those.
    instanced_nodes: Vec<usize>,
    is_instanced: Vec<bool>,
    /// Nodes that have their indices, and are not yet in the glTF.
    queued: Vec<Node<'a>>,
}

impl<'a, 'g> SceneBuilder<'a, 'g> {
    pub fn new(
        plan: &'a MeshPlan,
        annotations: &'a Annotations,
        gltf: &'g mut Gltf<'a>,
        primitives: &'g [Primitive],
    ) -> Self {
        gltf.meshes.reserve(plan.chunks.len());
        Self {
            plan,
            annotations,
            gltf,
            primitives,
            materials: FxHashMap::default(),
            meshes: FxHashMap::with_capacity_and_hasher(plan.chunks.len(), Default::default()),
            instanced_nodes: Vec::new(),
            is_instanced: vec![false; plan.occurrences.len()],
            queued: Vec::new(),
        }
    }

    /// Adds a node that draws some occurrences, which then get no nodes of their own.
    pub fn add_instanced(&mut self, node: &Node<'_>, occurrences: &[usize]) {
        self.instanced_nodes.push(self.gltf.add_node(node));
        occurrences.iter().for_each(|&occurrence| self.is_instanced[occurrence] = true);
    }

    /// Adds a node for each element that has a mesh, with its chunks below it.
    pub fn build(mut self) {
        let plan = self.plan;
        let mut nodes = if self.annotations.tree.is_empty() { self.flat() } else { self.tree() };
        self.gltf.add_nodes(&self.queued);
        nodes.append(&mut self.instanced_nodes);
        let extras = ModelExtras { tolerance: plan.tolerance, offset: plan.offset(), georeference: &plan.georeference };
        self.gltf.extras = Some(extras);
        self.gltf.scenes = [Scene { nodes, extras: Some(extras) }];
    }

    /// The elements side by side. One that is all instances needs a node only to hold its properties.
    fn flat(&mut self) -> Vec<usize> {
        let mut nodes = Vec::new();
        for element in &self.plan.elements {
            let children = self.body(element);
            let extras = ElementExtras {
                global_id: &element.global_id,
                ifc_type: &element.ifc_type,
                name: element.name.as_deref(),
                step_id: element.step_id,
                properties: self.annotations.properties.get(&element.step_id),
            };
            if !children.is_empty() || extras.properties.is_some() {
                nodes.push(self.named_node(extras, children));
            }
        }
        nodes
    }

    /// The elements below what contains them. Returns the topmost nodes.
    fn tree(&mut self) -> Vec<usize> {
        let Annotations { tree, properties } = self.annotations;
        let elements: FxHashMap<u64, &Element> =
            self.plan.elements.iter().map(|found| (found.step_id, found)).collect();
        // From the end, so that a node's children have their indices before it needs them. They arrive last first.
        let mut contents = vec![Vec::new(); tree.len()];
        let mut roots = Vec::new();
        for (index, branch) in tree.iter().enumerate().rev() {
            let mut children = elements.get(&branch.step_id).map_or_else(Vec::new, |element| self.body(element));
            children.extend(std::mem::take(&mut contents[index]).into_iter().rev());
            let extras = ElementExtras {
                global_id: &branch.global_id,
                ifc_type: &branch.ifc_type,
                name: branch.name.as_deref(),
                step_id: branch.step_id,
                properties: properties.get(&branch.step_id),
            };
            let node = self.named_node(extras, children);
            branch.parent.map_or(&mut roots, |parent| &mut contents[parent]).push(node);
        }
        roots.reverse();
        roots
    }

    /// Returns the node's index.
    fn queue(&mut self, node: Node<'a>) -> usize {
        if self.queued.len() == MOST_QUEUED {
            self.gltf.add_nodes(&self.queued);
            self.queued.clear();
        }
        self.gltf.node_count() + push(&mut self.queued, node)
    }

    fn named_node(&mut self, extras: ElementExtras<'a>, children: Vec<usize>) -> usize {
        let name = Some(extras.global_id);
        self.queue(Node { name, children, extras: Some(NodeExtras::Element(extras)), ..Node::default() })
    }

    /// Adds the nodes that draw an element, and returns the topmost ones.
    fn body(&mut self, element: &Element) -> Vec<usize> {
        let mut nodes = Vec::new();
        for at in element.occurrences.clone() {
            if !self.is_instanced[at] {
                self.occurrence(&self.plan.occurrences[at], &mut nodes);
            }
        }
        nodes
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
            below = vec![self.queue(Node { children: below, ..inner.node() })];
        }
        children.push(self.queue(Node { children: below, ..outer.node() }));
    }

    /// Appends a node for each chunk, at the chunk's origin.
    fn leaves(&mut self, occurrence: &Occurrence, nodes: &mut Vec<usize>) {
        for chunk in self.plan.shapes[occurrence.shape].chunks.clone() {
            nodes.push(self.leaf(occurrence, chunk, &Trs::moving(self.plan.chunks[chunk].origin)));
        }
    }

    fn leaf(&mut self, occurrence: &Occurrence, chunk: usize, trs: &Trs) -> usize {
        let mesh = self.mesh(occurrence, chunk);
        self.queue(Node { mesh: Some(mesh), ..trs.node() })
    }

    /// A chunk in the colour that it has in an occurrence.
    pub fn mesh(&mut self, occurrence: &Occurrence, chunk: usize) -> usize {
        let is_surface = !self.plan.shapes[occurrence.shape].is_closed;
        let material = self.material(occurrence.colour_of(&self.plan.chunks[chunk]), is_surface);
        let mesh = Mesh { primitives: [Primitive { material, ..self.primitives[chunk] }] };
        *self.meshes.entry((chunk, material)).or_insert_with(|| push(&mut self.gltf.meshes, mesh))
    }

    fn material(&mut self, colour: Colour, is_double_sided: bool) -> usize {
        let add = || push(&mut self.gltf.materials, Material::new(colour, is_double_sided));
        *self.materials.entry((colour.map(f32::to_bits), is_double_sided)).or_insert_with(add)
    }
}
