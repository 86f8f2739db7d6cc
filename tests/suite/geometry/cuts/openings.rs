//! Which openings are taken from which elements.

use super::build::*;
use crate::geometry::oracle::*;
use crate::support::glb::Glb;
use crate::support::run::mesh_with_program;

/// 6 by 0.5 by 3 m.
fn wall(ifc: &Ifc) -> Id {
    ifc.block([0.0; 3], [6.0, 0.5, 3.0])
}

/// 1 by 2 m, flush with both faces of the wall and with its foot.
fn door(ifc: &Ifc) -> Id {
    ifc.block([1.0, 0.0, 0.0], [2.0, 0.5, 2.0])
}

fn volumes(glb: &Glb) -> Vec<f64> {
    glb.elements.iter().map(|element| (element.mesh.volume() * 1e3).round() / 1e3).collect()
}

#[test]
fn each_kind_of_opening_is_cut_and_only_an_earthworks_cut_is_a_body_too() {
    for (entity, expected) in
        [("OpeningElement", &[8.0][..]), ("VoidingFeature", &[8.0]), ("EarthworksCut", &[8.0, 1.0])]
    {
        let ifc = Ifc::default();
        ifc.voids(ifc.element(wall(&ifc)), ifc.product(entity, "Door", None, &[ifc.body(&[door(&ifc)])]));
        let glb = run(&ifc, &options(TOLERANCE), &[]);
        assert_eq!(volumes(&glb), expected);
        assert_measures(&glb.elements[0].mesh, 8.0, 43.0, 1e-5);
        assert_eq!(glb.elements[0].mesh.indices.len(), 28);
    }
}

#[test]
fn without_openings_the_host_is_whole_but_its_own_booleans_are_made() {
    let ifc = Ifc::default();
    let lowered = ifc.boolean(DIFFERENCE, wall(&ifc), ifc.beyond([0.0, 0.0, 2.5], [0.0, 0.0, 1.0]));
    ifc.opening(ifc.element(lowered), door(&ifc));
    assert_eq!(volumes(&Glb::read(&mesh_with_program(&ifc.text(), &[]))), [6.5]);
    assert_eq!(volumes(&Glb::read(&mesh_with_program(&ifc.text(), &["--no-openings"]))), [7.5]);
}

#[test]
fn an_opening_that_is_only_a_reference_or_has_no_shape_is_not_cut() {
    let ifc = Ifc::default();
    let host = ifc.element(wall(&ifc));
    let reference = add!(ifc, "ShapeRepresentation", ifc.context, "'Reference','CSG'", [door(&ifc)]);
    ifc.voids(host, ifc.product("OpeningElement", "Door", None, &[reference]));
    ifc.voids(host, add!(ifc, "OpeningElement", ifc.next_global_id(), "$,$,$,$,$,$,$,$"));
    assert_eq!(volumes(&run(&ifc, &options(TOLERANCE), &[])), [9.0]);
}

#[test]
fn the_openings_of_a_whole_cut_the_parts_of_its_parts() {
    let ifc = Ifc::default();
    let [whole, assembly] = [(); 2].map(|()| add!(ifc, "Wall", ifc.next_global_id(), "$,$,$,$,$,$,$,$"));
    let leaves =
        [[0.0, 0.2], [0.2, 0.5], [0.5, 0.6]].map(|[from, to]| ifc.element(ifc.block([0.0, from, 0.0], [6.0, to, 3.0])));
    add!(ifc, "RelAggregates", ifc.next_global_id(), "$,$,$", whole, [leaves[0], assembly]);
    add!(ifc, "RelAggregates", ifc.next_global_id(), "$,$,$", assembly, [leaves[1], leaves[2]]);
    ifc.opening(whole, door(&ifc));
    let glb = run(&ifc, &options(TOLERANCE), &[]);
    assert_eq!(volumes(&glb), [3.2, 4.8, 1.8]);
    assert_eq!(glb.elements[2].mesh.indices.len(), 12, "the last leaf is only touched");
}

#[test]
fn only_the_occurrence_that_has_an_opening_is_cut_however_it_is_mapped() {
    let ifc = Ifc::default();
    let mapped = |item: Id| add!(ifc, "RepresentationMap", ifc.at([0.0; 3]), ifc.body(&[item]));
    let occurrence = |map: Id, x: f64, sign: f64, scale: f64| {
        let [along, across, up] = [[sign, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|axis| ifc.direction(axis));
        let origin = ifc.point([x, 0.0, 0.0]);
        add!(ifc, "MappedItem", map, add!(ifc, "CartesianTransformationOperator3D", along, across, origin, scale, up))
    };
    let [pile, bore] = [0.1, 0.05].map(|radius| mapped(ifc.rod([0.0; 3], [0.0, 0.0, 0.2], radius)));
    let hosts = [(0.0, 1.0), (10.0, 1.0), (20.0, -1.0), (30.0, 1.0)]
        .map(|(x, sign)| ifc.element(occurrence(pile, x, sign, 10.0)));
    ifc.opening(hosts[1], occurrence(bore, 10.0, -1.0, 10.0));
    ifc.opening(hosts[2], occurrence(bore, 20.0, 1.0, 10.0));
    ifc.opening(hosts[3], occurrence(bore, 40.0, 1.0, 10.0));
    let glb = run(&ifc, &options(TOLERANCE), &[]);
    for (index, (element, share)) in glb.elements.iter().zip([1.0, 0.75, 0.75, 1.0]).enumerate() {
        assert_solid(&element.mesh, TAU * share, TOLERANCE);
        let rim =
            (0..100).map(|step| (DVec2::from_angle(f64::from(step)) + DVec2::X * 10.0 * index as f64).extend(2.0));
        assert!(element.mesh.farthest(rim).0 <= TOLERANCE);
    }
    assert_eq!(glb.json["meshes"].as_array().unwrap().len(), 3, "the two that are whole share a mesh");
}

#[test]
fn a_cut_face_has_the_colour_of_its_host() {
    let ifc = Ifc::default();
    let [host, tool] = [wall(&ifc), door(&ifc)];
    add!(ifc, "StyledItem", host, [ifc.style([1.0, 0.0, 0.0], 0.0)], "$");
    add!(ifc, "StyledItem", tool, [ifc.style([0.0, 1.0, 0.0], 0.0)], "$");
    ifc.element(ifc.boolean(DIFFERENCE, host, tool));
    let glb = run(&ifc, &options(TOLERANCE), &[]);
    let colours: Vec<_> =
        glb.elements[0].materials.iter().map(|it| &it["pbrMetallicRoughness"]["baseColorFactor"]).collect();
    assert_eq!(colours.len(), 1);
    assert_eq!([0, 1].map(|channel| colours[0][channel].as_f64()), [Some(1.0), Some(0.0)]);
}

#[test]
fn faces_keep_their_own_colours_and_a_cut_face_takes_the_commonest() {
    let ifc = Ifc::default();
    let host = ifc.faceted_box(DAffine3::IDENTITY, dvec3(6.0, 0.5, 3.0), 0);
    let colours = add!(ifc, "ColourRgbList", [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    // The top is green.
    add!(ifc, "IndexedColourMap", host, "$", colours, "(1,1,2,2,1,1,1,1,1,1,1,1)");
    ifc.opening(ifc.element(host), door(&ifc));
    let glb = run(&ifc, &options(TOLERANCE), &[]);
    assert_measures(&glb.mesh(), 8.0, 43.0, 1e-5);
    let channel =
        |material: &serde_json::Value, at: usize| material["pbrMetallicRoughness"]["baseColorFactor"][at].as_f64();
    let mut found: Vec<_> = glb.elements[0].materials.iter().map(|it| [channel(it, 0), channel(it, 1)]).collect();
    found.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(found, [[Some(0.0), Some(1.0)], [Some(1.0), Some(0.0)]]);
}
