//! OBJ and STL, which have no instances and no node transforms.

use directrix::Format;
use glam::{DVec3, Vec3};

use super::{MAP, bar, beam, mirrored_pair};
use crate::support::ifc::{Ifc, add, global_id};
use crate::support::mesh::{Mesh, area_vector};
use crate::support::run::{CPU, GPU, VIADUCT, options, plan};

/// Each group's name and triangles.
fn read_obj(text: &str) -> Vec<(String, Mesh)> {
    let (mut points, mut groups) = (Vec::new(), Vec::<(String, Vec<_>)>::new());
    for line in text.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["v", x, y, z] => points.push(DVec3::from_array([x, y, z].map(|number| number.parse().unwrap()))),
            ["g", name] => groups.push((name.to_owned(), Vec::new())),
            ["f", a, b, c] => {
                let number = |corner: &str| corner.split('/').next().unwrap().parse::<usize>().unwrap();
                groups.last_mut().unwrap().1.push([a, b, c].map(|corner| points[number(corner) - 1]));
            }
            _ => {}
        }
    }
    groups.into_iter().map(|(name, triangles)| (name, Mesh::from_triangles(triangles))).collect()
}

fn read_stl(bytes: &[u8]) -> Mesh {
    assert!(!bytes.starts_with(b"solid"), "readers would take it for text");
    assert_eq!(bytes.len(), 84 + 50 * bytemuck::pod_read_unaligned::<u32>(&bytes[80..84]) as usize);
    Mesh::from_triangles(bytes[84..].chunks(50).map(|facet| {
        let vectors = bytemuck::pod_read_unaligned::<[[f32; 3]; 4]>(&facet[..48]);
        let [normal, a, b, c] = vectors.map(|vector| Vec3::from(vector).as_dvec3());
        assert!(normal.dot(area_vector([a, b, c]).normalize()) > 0.999);
        [a, b, c]
    }))
}

#[test]
fn an_obj_keeps_map_coordinates_and_turns_a_mirrored_shape_outward() {
    let (ifc, elements) = mirrored_pair(MAP);
    let (bytes, _) = CPU.to_bytes(&plan(&ifc.text(), &options(0.001)), Format::Obj).unwrap();
    let groups = read_obj(&String::from_utf8(bytes).unwrap());
    assert_eq!(groups.len(), 2);
    for ((name, mesh), (element, north)) in groups.iter().zip(elements.into_iter().zip([0.0, 20.0])) {
        assert_eq!((name, mesh.open_edges()), (&global_id(element), 0));
        assert!((mesh.volume() - 20.0).abs() < 1e-6);
        assert!(mesh.bounds()[1].distance(MAP + DVec3::new(10.0, north + 1.0, 0.5)) < 1e-8);
    }
}

#[test]
fn every_solid_of_the_viaduct_is_watertight_as_obj_from_the_gpu() {
    let mut options = options(0.01);
    options.include = vec!["IfcBeam".into(), "IfcColumn".into()];
    let plan = plan(&std::fs::read_to_string(VIADUCT).unwrap(), &options);
    let groups = read_obj(&String::from_utf8(GPU.to_bytes(&plan, Format::Obj).unwrap().0).unwrap());
    assert_eq!(groups.len(), plan.elements().len());
    assert!(groups.iter().all(|(_, mesh)| mesh.open_edges() == 0 && mesh.volume() > 0.0));
}

#[test]
fn an_obj_file_has_its_colours_beside_it() {
    let (ifc, folder) = (Ifc::default(), tempfile::tempdir().unwrap());
    let item = bar(&ifc, DVec3::ZERO);
    add!(ifc, "StyledItem", item, [ifc.style([1.0, 0.5, 0.0], 0.75)], "$");
    beam(&ifc, "Bar", item);
    CPU.write(&plan(&ifc.text(), &options(0.001)), Format::Obj, folder.path().join("my bar.obj")).unwrap();
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let (obj, mtl) = (read("my bar.obj"), read("my_bar.mtl"));
    let material = obj.lines().find_map(|line| line.strip_prefix("usemtl ")).unwrap();
    assert!(obj.contains("\nmtllib my_bar.mtl\n"));
    assert!(mtl.starts_with(&format!("newmtl {material}\nKd 1 0.5 0\n")) && mtl.contains("\nd 0.25\n"), "{mtl}");
}

#[test]
fn an_stl_warns_at_map_coordinates_unless_it_is_centred() {
    let (text, mut options) = (mirrored_pair(MAP).0.text(), options(0.001));
    let (_, run) = CPU.to_bytes(&plan(&text, &options), Format::Stl).unwrap();
    assert!(run.warnings[0].contains("`Options::center`"), "{run:?}");

    options.center = true;
    let (bytes, run) = CPU.to_bytes(&plan(&text, &options), Format::Stl).unwrap();
    let mesh = read_stl(&bytes);
    assert_eq!((run.warnings.len(), mesh.indices.len(), mesh.open_edges()), (0, 24, 0));
    assert!((mesh.volume() - 40.0).abs() < 1e-3);
}
