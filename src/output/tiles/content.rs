//! The GLB of one tile: elements merged into few primitives, and repeated shapes as instances.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::drawing::{Drawing, Fineness};
use super::globe::{Globe, Projector};
use super::input::{Body, Input};
use super::patch::Patch;
use crate::base::error::Error;
use crate::geometry::bounds::Bounds;
use crate::model::Colour;
use crate::output::gltf::compress::{Binary, Cell, Feature, Flock, Geometry, Instance, Pack, add_table};
use crate::output::gltf::decompose::Trs;
use crate::output::gltf::extensions::{FeatureIds, MESH_FEATURES, MeshFeatures};
use crate::output::gltf::schema::{Gltf, Material, Mesh, Node, Primitive, linear, push};

/// Instances take a draw call of their own, which pays if it spares storing this many vertices.
const VERTICES_WORTH_A_DRAW: usize = 2000;
/// Vertices have their own colours, which the material multiplies.
const WHITE: Colour = [1.0; 4];

/// What cannot differ within a draw call.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Finish {
    is_translucent: bool,
    is_double_sided: bool,
}

/// Patches in the tileset's coordinates that become one primitive, each with its colour and its row.
struct Merger {
    finish: Finish,
    bounds: Bounds,
    patches: Vec<(Patch, Colour, usize)>,
}

/// A tile, but for its property table and its encoding.
pub(super) struct Content<'a> {
    inputs: &'a [Input<'a>],
    projector: Projector<'a>,
    is_on_globe: bool,
    fineness: Fineness,
    mergers: Vec<Merger>,
    gltf: Gltf<'a>,
    binary: Binary,
    /// An input and one of its elements, for each row of the table, and the other way round.
    elements: Vec<(usize, usize)>,
    rows: FxHashMap<(usize, usize), usize>,
    bounds: Bounds,
}

/// A tile's file, and the box around what it draws.
pub(super) struct Encoded {
    pub glb: Vec<u8>,
    pub bounds: Bounds,
}

impl<'a> Content<'a> {
    pub fn new(inputs: &'a [Input<'a>], globe: &'a Globe, fineness: Fineness) -> Self {
        Self {
            inputs,
            projector: globe.projector(),
            is_on_globe: globe.frame.is_some(),
            fineness,
            mergers: Vec::new(),
            gltf: Gltf::default(),
            binary: Binary::default(),
            elements: Vec::new(),
            rows: FxHashMap::default(),
            bounds: Bounds::EMPTY,
        }
    }

    fn row(&mut self, body: Body) -> usize {
        let element = (body.input, body.of(self.inputs).element);
        *self.rows.entry(element).or_insert_with(|| push(&mut self.elements, element))
    }

    fn is_surface(&self, body: Body) -> bool {
        !self.inputs[body.input].fine.shapes[body.of(self.inputs).shape].is_closed
    }

    pub fn add(&mut self, drawing: &Drawing) -> Result<(), Error> {
        let is_instanced = self.add_instances(drawing)?;
        for (&(body, sinking), is_instanced) in drawing.bodies.iter().zip(is_instanced) {
            if !is_instanced {
                self.merge(drawing.patch.clone(), body, sinking, drawing.colour_in(body, self.inputs))?;
            }
        }
        Ok(())
    }

    /// Tells of each body whether it became an instance. That depends on its whole shape and not on the patch, so the
    /// patches of one body go through the same arithmetic.
    fn add_instances(&mut self, drawing: &Drawing) -> Result<Vec<bool>, Error> {
        let inputs = self.inputs;
        let mut is_instanced = vec![false; drawing.bodies.len()];
        let is_worth_a_draw = |count: usize| (count - 1) * drawing.vertices >= VERTICES_WORTH_A_DRAW;
        let (first, _) = drawing.bodies[0];
        if !is_worth_a_draw(drawing.bodies.len()) || !first.is_repeated(inputs) {
            return Ok(is_instanced);
        }
        let whole = first.chunks(inputs).iter().map(|chunk| chunk.bounds).fold(Bounds::EMPTY, Bounds::union);
        let origin = whole.centre().round();
        let mut flocks = BTreeMap::<_, Vec<(usize, Instance)>>::new();
        for (index, &(body, sinking)) in drawing.bodies.iter().enumerate() {
            if let Some((cell, instance)) = self.instance(body, sinking, whole, origin)? {
                flocks.entry((body.of(inputs).colour.map(f32::to_bits), cell)).or_default().push((index, instance));
            }
        }
        flocks.retain(|_, members| is_worth_a_draw(members.len()));
        if flocks.is_empty() {
            return Ok(is_instanced);
        }

        let primitive = self.store_shape(&drawing.patch, origin)?;
        let corners = drawing.patch.bounds().corners().map(|corner| corner - origin);
        for ((colour, cell), members) in flocks {
            let mut flock = Flock::default();
            for (index, instance) in members {
                is_instanced[index] = true;
                flock.add(instance, self.row(drawing.bodies[index].0));
                let transform = instance.transform(cell);
                self.bounds =
                    self.bounds.union(Bounds::around(corners.map(|corner| transform.transform_point3(corner))));
            }
            let colour = drawing.colour.unwrap_or(colour.map(f32::from_bits));
            let mesh = self.add_mesh(primitive, Material::new(colour, self.is_surface(first)));
            let node = flock.node(cell, mesh, &mut self.gltf, &mut self.binary)?;
            self.add_node(&node);
        }
        Ok(is_instanced)
    }

    /// The instance that puts a box of a body's shape where the projection does, if one comes near enough.
    fn instance(
        &mut self,
        body: Body,
        sinking: f64,
        bounds: Bounds,
        origin: DVec3,
    ) -> Result<Option<(Cell, Instance)>, Error> {
        let in_plan = DAffine3::from_translation(-sinking * DVec3::Y)
            * body.transform(self.inputs)
            * DAffine3::from_translation(origin);
        let wanted = self.projector.near(body.input, in_plan.translation)? * in_plan;
        let (cell, instance) = Instance::near(&wanted, self.fineness.grid.reach());
        let rounded = instance.transform(cell);
        for corner in bounds.corners().map(|corner| corner - origin) {
            let exact = self.projector.project(body.input, in_plan.transform_point3(corner))?;
            if rounded.transform_point3(corner).distance(exact) > self.fineness.slack {
                return Ok(None);
            }
        }
        Ok(Some((cell, instance)))
    }

    /// Stores a patch for its instances.
    fn store_shape(&mut self, patch: &Patch, origin: DVec3) -> Result<Primitive, Error> {
        let geometry = Geometry {
            positions: patch.positions.iter().map(|&position| (position - origin).as_vec3().to_array()).collect(),
            normals: patch.normals.iter().copied().map(Geometry::octahedral).collect(),
            triangles: patch.triangles.clone(),
            ..Geometry::default()
        };
        Ok(self.binary.add_pack(&mut self.gltf, &Pack::encode(&[geometry]))?[0])
    }

    /// Projects a patch vertex by vertex, and gives it to a primitive that is near enough to hold it exactly.
    fn merge(&mut self, mut patch: Patch, body: Body, sinking: f64, colour: Colour) -> Result<(), Error> {
        if let Some(transform) = &body.of(self.inputs).transform {
            patch.transform(transform);
        }
        if sinking > 0.0 {
            patch.sink(sinking);
        }
        if self.is_on_globe {
            patch.shorten_edges(self.fineness.longest_edge());
            patch.turn(&self.projector.near(body.input, patch.positions[0])?);
        }
        let grid = self.fineness.grid;
        for position in &mut patch.positions {
            *position = (self.projector.project(body.input, *position)? / grid.unit).round() * grid.unit;
        }
        // A triangle that rounding has left with two equal corners answers its own edges, so nothing opens without it.
        let positions = &patch.positions;
        patch.triangles.retain(|triangle| {
            let [a, b, c] = triangle.map(|corner| positions[corner as usize]);
            a != b && b != c && c != a
        });
        if patch.triangles.is_empty() {
            return Ok(());
        }

        let [.., opacity] = colour;
        let finish = Finish { is_translucent: opacity < 1.0, is_double_sided: self.is_surface(body) };
        let bounds = patch.bounds();
        self.bounds = self.bounds.union(bounds);
        let has_room = |merger: &Merger| merger.bounds.union(bounds).size().max_element() < 0.99 * grid.reach();
        let found = self.mergers.iter().rposition(|merger| merger.finish == finish && has_room(merger));
        let index = found.unwrap_or_else(|| push(&mut self.mergers, Merger { finish, bounds, patches: Vec::new() }));
        let row = self.row(body);
        let merger = &mut self.mergers[index];
        merger.bounds = merger.bounds.union(bounds);
        merger.patches.push((patch, colour, row));
        Ok(())
    }

    fn add_mesh(&mut self, primitive: Primitive, material: Material) -> usize {
        let known = self.gltf.materials.iter().position(|known| *known == material);
        let material = known.unwrap_or_else(|| push(&mut self.gltf.materials, material));
        push(&mut self.gltf.meshes, Mesh { primitives: [Primitive { material, ..primitive }] })
    }

    fn add_node(&mut self, node: &Node<'_>) {
        let index = self.gltf.add_node(node);
        self.gltf.scenes[0].nodes.push(index);
    }

    fn store_merger(&mut self, merger: Merger) -> Result<(), Error> {
        let origin = self.fineness.grid.origin_near(merger.bounds.centre());
        let mut geometry = Geometry::default();
        for (patch, colour, row) in merger.patches {
            let first = geometry.positions.len() as u32;
            geometry.triangles.extend(patch.triangles.iter().map(|corners| corners.map(|corner| first + corner)));
            geometry.positions.extend(patch.positions.iter().map(|&position| (position - origin).as_vec3().to_array()));
            geometry.normals.extend(patch.normals.into_iter().map(Geometry::octahedral));
            let bytes = linear(colour).map(|share| (share * 255.0).round() as u8);
            geometry.colours.resize(geometry.positions.len(), bytes);
            geometry.features.resize(geometry.positions.len(), row as f32);
        }
        let extensions = Some(MeshFeatures { features: FeatureIds::among(&geometry.features) });
        let primitive = self.binary.add_pack(&mut self.gltf, &Pack::encode(&[geometry]))?[0];
        let material = Material::new(WHITE, merger.finish.is_double_sided).blended(merger.finish.is_translucent);
        let mesh = self.add_mesh(Primitive { extensions, ..primitive }, material);
        self.gltf.extensions_used.insert(MESH_FEATURES);
        self.add_node(&Node { mesh: Some(mesh), ..Trs::moving(origin).node() });
        Ok(())
    }

    /// `None` if there is nothing to draw.
    pub fn encode(mut self, has_properties: bool) -> Result<Option<Encoded>, Error> {
        for merger in std::mem::take(&mut self.mergers) {
            self.store_merger(merger)?;
        }
        if self.elements.is_empty() {
            return Ok(None);
        }
        let feature = |&(input, element): &(usize, usize)| {
            let Input { fine, annotations, .. } = &self.inputs[input];
            let element = &fine.elements[element];
            Feature { element, properties: annotations.properties.get(&element.step_id).filter(|_| has_properties) }
        };
        let features: Vec<Feature<'_>> = self.elements.iter().map(feature).collect();
        add_table(&features, &mut self.gltf, &mut self.binary)?;
        let mut glb = Vec::new();
        self.binary.finish(self.gltf, &mut glb)?;
        Ok(Some(Encoded { glb, bounds: self.bounds }))
    }
}
