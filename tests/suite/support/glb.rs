//! Reads a GLB as a viewer would, but in f64 and back into project coordinates, Z up.

use glam::{DMat3, DQuat, DVec3};
use serde_json::Value;

use super::mesh::Mesh;

pub struct Glb {
    pub json: Value,
    /// The size of the binary chunk.
    pub binary_bytes: usize,
    /// In the scene's order.
    pub elements: Vec<Node>,
}

/// The node of one element, with everything below it.
pub struct Node {
    pub global_id: String,
    pub extras: Value,
    pub mesh: Mesh,
    /// The material of each primitive.
    pub materials: Vec<Value>,
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn numbers<const N: usize>(value: &Value, default: [f64; N]) -> [f64; N] {
    if value.is_null() { default } else { std::array::from_fn(|at| value[at].as_f64().unwrap()) }
}

struct Reader<'a> {
    json: &'a Value,
    binary: &'a [u8],
}

impl Reader<'_> {
    /// The bytes of each of an accessor's items.
    fn items(&self, accessor: &Value) -> impl Iterator<Item = &[u8]> {
        let accessor = &self.json["accessors"][index(accessor)];
        let view = &self.json["bufferViews"][index(&accessor["bufferView"])];
        let size = match (accessor["type"].as_str(), index(&accessor["componentType"])) {
            (Some("VEC3"), 5126) => 12,
            (Some("SCALAR"), 5125) => 4,
            (Some("SCALAR"), 5123) => 2,
            _ => panic!("unexpected accessor {accessor}"),
        };
        let bytes = &self.binary[index(&view["byteOffset"])..][..index(&view["byteLength"])];
        let (first, stride) = (index(&accessor["byteOffset"]), index(&view["byteStride"]).max(size));
        (0..index(&accessor["count"])).map(move |item| &bytes[first + item * stride..][..size])
    }

    fn vectors(&self, accessor: &Value) -> impl Iterator<Item = DVec3> {
        self.items(accessor).map(|bytes| glam::Vec3::from(bytemuck::pod_read_unaligned::<[f32; 3]>(bytes)).as_dvec3())
    }

    /// `above` holds the transforms of the node's ancestors, nearest first.
    fn visit(&self, node: &Value, above: &[(DMat3, DVec3)], out: &mut Node) {
        assert!(node["matrix"].is_null(), "nodes are expected to have translation, rotation and scale");
        let rotation = DQuat::from_array(numbers(&node["rotation"], [0.0, 0.0, 0.0, 1.0]));
        let linear = DMat3::from_quat(rotation) * DMat3::from_diagonal(numbers(&node["scale"], [1.0; 3]).into());
        let chain = [&[(linear, numbers(&node["translation"], [0.0; 3]).into())], above].concat();
        let whole = chain.iter().fold(DMat3::IDENTITY, |inner, (outer, _)| *outer * inner);
        let (for_normals, z_up) = (whole.inverse().transpose(), |v: DVec3| DVec3::new(v.x, -v.z, v.y));
        let mesh = node.get("mesh").map(|mesh| &self.json["meshes"][index(mesh)]["primitives"]);
        for primitive in mesh.map_or(&[][..], list) {
            let (attributes, first) = (&primitive["attributes"], out.mesh.positions.len());
            let placed = |point| chain.iter().fold(point, |point, &(linear, shift)| linear * point + shift);
            out.mesh.positions.extend(self.vectors(&attributes["POSITION"]).map(placed).map(z_up));
            // A normal keeps the length that it was stored with.
            let turned = |normal: DVec3| (for_normals * normal).normalize_or_zero() * normal.length();
            out.mesh.normals.extend(self.vectors(&attributes["NORMAL"]).map(turned).map(z_up));
            let little_endian = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
            let indices: Vec<usize> = self.items(&primitive["indices"]).map(|at| first + little_endian(at)).collect();
            assert!(indices.iter().all(|&at| at < out.mesh.positions.len()), "an index is past the last vertex");
            let wound = |&[a, b, c]: &[usize; 3]| if whole.determinant() < 0.0 { [a, c, b] } else { [a, b, c] };
            out.mesh.indices.extend(indices.as_chunks().0.iter().map(wound));
            out.materials.push(self.json["materials"][index(&primitive["material"])].clone());
        }
        for child in list(&node["children"]) {
            self.visit(&self.json["nodes"][index(child)], &chain, out);
        }
    }
}

impl Glb {
    pub fn read(bytes: &[u8]) -> Self {
        let word = |at: usize| bytemuck::pod_read_unaligned::<u32>(&bytes[at..at + 4]) as usize;
        assert_eq!((&bytes[..4], word(4), word(8)), (&b"glTF"[..], 2, bytes.len()));
        let json: Value = serde_json::from_slice(&bytes[20..20 + word(12)]).unwrap();
        let reader = Reader { json: &json, binary: &bytes[28 + word(12)..] };
        let element = |root: &Value| {
            let node = &json["nodes"][index(root)];
            let global_id = node["extras"]["globalId"].as_str().expect("a root has a GlobalId").to_owned();
            let mut out =
                Node { global_id, extras: node["extras"].clone(), mesh: Mesh::default(), materials: Vec::new() };
            reader.visit(node, &[], &mut out);
            out
        };
        let elements = list(&json["scenes"][index(&json["scene"])]["nodes"]).iter().map(element).collect();
        Self { binary_bytes: reader.binary.len(), elements, json }
    }

    pub fn open(path: impl AsRef<std::path::Path>) -> Self {
        Self::read(&std::fs::read(path).unwrap())
    }

    #[track_caller]
    pub fn element(&self, global_id: &str) -> &Node {
        self.elements.iter().find(|node| node.global_id == global_id).expect("the element has a node")
    }

    /// All elements as one mesh.
    pub fn mesh(&self) -> Mesh {
        let mut whole = Mesh::default();
        for Node { mesh, .. } in &self.elements {
            whole.indices.extend(mesh.indices.iter().map(|corners| corners.map(|at| at + whole.positions.len())));
            whole.positions.extend(&mesh.positions);
            whole.normals.extend(&mesh.normals);
        }
        whole
    }
}
