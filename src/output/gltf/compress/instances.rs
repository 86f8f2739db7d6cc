//! Many uses of one mesh as one node, and so as one draw call.
//!
//! An instance's transform is f32, unlike a node's. So space is divided into cells, each with a node at its middle, and
//! an instance moves only within its cell.

use std::io;

use glam::{DAffine3, DVec3, I64Vec3, Quat, Vec3};

use super::binary::Binary;
use super::codec::Stream;
use crate::output::gltf::decompose::Trs;
use crate::output::gltf::extensions::{FeatureIds, INSTANCE_FEATURES, INSTANCING};
use crate::output::gltf::extensions::{InstanceAttributes, Instances, Instancing};
use crate::output::gltf::schema::{Accessor, AccessorType, Gltf, Node, component, push};

/// What the instances of one node have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    /// Whole metres.
    middle: [i64; 3],
    /// Viewers turn triangles over for a node that mirrors, and not for an instance that does.
    is_mirrored: bool,
}

impl Cell {
    fn trs(self) -> Trs {
        let scale = DVec3::new(if self.is_mirrored { -1.0 } else { 1.0 }, 1.0, 1.0);
        Trs { scale, ..Trs::moving(I64Vec3::from(self.middle).as_dvec3()) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instance {
    translation: Vec3,
    rotation: Quat,
    scale: Vec3,
}

impl Instance {
    /// The nearest that an instance comes to a transform, in cells that reach `reach` metres from their middle.
    /// An instance cannot shear, so the caller must judge [`Instance::transform`].
    pub fn near(transform: &DAffine3, reach: f64) -> (Cell, Self) {
        let width = (2.0 * reach).ceil();
        let middle = ((transform.translation / width).round() * width).as_i64vec3().to_array();
        let cell = Cell { middle, is_mirrored: transform.matrix3.determinant() < 0.0 };
        let node = cell.trs();
        let mirror = glam::DMat3::from_diagonal(node.scale);
        let within = Trs::of(mirror * transform.matrix3, mirror * (transform.translation - node.translation));
        let instance = Self {
            translation: within.translation.as_vec3(),
            rotation: within.rotation.as_quat(),
            scale: within.scale.as_vec3(),
        };
        (cell, instance)
    }

    /// What a viewer makes of it.
    pub fn transform(&self, cell: Cell) -> DAffine3 {
        let node = cell.trs();
        let scale = self.scale.as_dvec3();
        DAffine3::from_scale_rotation_translation(node.scale, node.rotation, node.translation)
            * DAffine3::from_scale_rotation_translation(scale, self.rotation.as_dquat(), self.translation.as_dvec3())
    }
}

/// The instances of one mesh in one cell.
#[derive(Default)]
pub(crate) struct Flock {
    translations: Vec<[f32; 3]>,
    rotations: Vec<[f32; 4]>,
    scales: Vec<[f32; 3]>,
    /// The row of the property table for each.
    features: Vec<f32>,
}

impl Flock {
    pub fn add(&mut self, instance: Instance, row: usize) {
        self.translations.push(instance.translation.to_array());
        self.rotations.push(instance.rotation.to_array());
        self.scales.push(instance.scale.to_array());
        self.features.push(row as f32);
    }

    /// Stores the instances, and returns the node that draws them.
    pub fn node<'n>(&self, cell: Cell, mesh: usize, gltf: &mut Gltf<'_>, binary: &mut Binary) -> io::Result<Node<'n>> {
        gltf.require(INSTANCING);
        gltf.extensions_used.insert(INSTANCE_FEATURES);
        let mut accessor = |stream: Stream, r#type: AccessorType| {
            let buffer_view = binary.add_stream(gltf, &stream, None)?;
            let floats = Accessor { component_type: component::F32, ..Accessor::default() };
            io::Result::Ok(push(&mut gltf.accessors, Accessor { buffer_view, r#type, count: stream.count, ..floats }))
        };
        let is_scaled = self.scales.iter().any(|&scale| scale != [1.0; 3]);
        let attributes = InstanceAttributes {
            translation: accessor(Stream::of(&self.translations, None), AccessorType::Vec3)?,
            rotation: accessor(Stream::of(&self.rotations, None), AccessorType::Vec4)?,
            scale: is_scaled.then(|| accessor(Stream::of(&self.scales, None), AccessorType::Vec3)).transpose()?,
            feature: accessor(Stream::of(&self.features, None), AccessorType::Scalar)?,
        };
        let instancing =
            Instancing { instances: Instances { attributes }, features: FeatureIds::among(&self.features) };
        Ok(Node { mesh: Some(mesh), extensions: Some(instancing), ..cell.trs().node() })
    }
}
