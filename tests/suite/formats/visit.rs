//! The meshes that the library lends to a visitor.

use directrix::{Engine, Error, Part, Plan};
use glam::{DVec3, Vec3};

use super::{MAP, bar, beam, mirrored_pair};
use crate::support::ifc::{Ifc, add, global_id};
use crate::support::mesh::{Mesh, area_vector};
use crate::support::run::{CPU, GPU, options, plan};

fn mesh_of(part: &Part<'_>) -> Mesh {
    Mesh {
        positions: part.positions().map(DVec3::from).collect(),
        normals: part.normals().map(|normal| Vec3::from(normal).as_dvec3()).collect(),
        indices: part.triangles().map(|corners| corners.map(|corner| corner as usize)).collect(),
    }
}

/// Of each part: its element's GlobalId, its shape's id, whether that is a repeat, and its mesh.
fn parts(engine: &Engine, plan: &Plan) -> Vec<(String, usize, bool, Mesh)> {
    let mut found = Vec::new();
    let visited = engine.visit(plan, |mesh| {
        assert_eq!(plan.elements()[mesh.index].step_id, mesh.element.step_id);
        let name = &mesh.element.global_id;
        found.extend(mesh.parts.iter().map(|part| (name.clone(), part.shape.id, part.is_repeat, mesh_of(part))));
        Ok(())
    });
    visited.unwrap();
    found
}

#[test]
fn a_mapped_shape_comes_once_and_each_use_is_placed_facing_outward() {
    let (ifc, [first, mirrored]) = mirrored_pair(MAP);
    let own = beam(&ifc, "Own", bar(&ifc, MAP + 40.0 * DVec3::Y));
    let found = parts(&CPU, &plan(&ifc.text(), &options(0.001)));
    let who: Vec<_> = found.iter().map(|(name, shape, is_repeat, _)| (name.clone(), *shape, *is_repeat)).collect();
    assert_eq!(who, [(global_id(first), 0, false), (global_id(mirrored), 0, true), (global_id(own), 1, false)]);
    for ((.., mesh), north) in found.iter().zip([0.0, 20.0, 40.0]) {
        assert!(mesh.bounds()[1].distance(MAP + DVec3::new(10.0, north + 1.0, 0.5)) < 1e-4);
        assert!((mesh.volume() - 20.0).abs() < 1e-2 && mesh.open_edges() == 0);
        for (corners, triangle) in mesh.indices.iter().zip(mesh.triangles()) {
            assert!(mesh.normals[corners[0]].dot(area_vector(triangle).normalize()) > 0.999);
        }
    }
}

#[test]
fn a_solid_of_many_chunks_is_one_closed_shape_on_either_back_end() {
    let ifc = Ifc::default();
    let line = ifc.polyline(&[MAP.to_array(), (MAP + DVec3::new(3000.0, 4000.0, 0.0)).to_array()]);
    let profile = ifc.rectangle(2.0, 1.0);
    ifc.element(ifc.sectioned(line, &[(0.0, profile), (5000.0, profile)]));
    let plan = plan(&ifc.text(), &options(0.001));
    for engine in [&*CPU, &*GPU] {
        let [(.., mesh)] = &parts(engine, &plan)[..] else { panic!("not one part") };
        assert!(mesh.open_edges() == 0 && (mesh.volume() - 10_000.0).abs() < 3.0);
    }
}

#[test]
fn a_failed_element_is_passed_over_and_a_visitor_s_error_ends_the_run() {
    let ifc = Ifc::default();
    ifc.element(ifc.extrusion(ifc.circle(-1.0), 1.0));
    let item = bar(&ifc, DVec3::ZERO);
    add!(ifc, "StyledItem", item, [ifc.style([1.0, 0.5, 0.0], 0.25)], "$");
    beam(&ifc, "Orange", item);
    beam(&ifc, "Never seen", bar(&ifc, DVec3::ZERO));
    let mut seen = Vec::new();
    let result = CPU.visit(&plan(&ifc.text(), &options(0.001)), |mesh| {
        seen.push((mesh.index, mesh.parts[0].colour));
        Err(Error::Device("the visitor's own".to_owned()))
    });
    assert_eq!(result.unwrap_err().to_string(), "the visitor's own");
    assert_eq!(seen, [(1, [1.0, 0.5, 0.0, 0.75])]);
}
