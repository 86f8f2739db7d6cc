//! Colours of shells, faces and constituents.

use super::*;
use crate::support::ifc::Step;

const RED: [f64; 3] = [1.0, 0.0, 0.0];
const GREEN: [f64; 3] = [0.0, 1.0, 0.0];
const BLUE: [f64; 3] = [0.0, 0.0, 1.0];

fn paint(ifc: &Ifc, item: impl Step, colour: [f64; 3]) -> Id {
    add!(ifc, "StyledItem", item, [ifc.style(colour, 0.0)], "$")
}

/// The areas that are red, green and blue.
#[track_caller]
fn assert_areas(glb: &Glb, expected: [f64; 3]) {
    let mut areas = [0.0; 3];
    let node = &glb.elements[0];
    let mut triangles = node.mesh.triangles();
    let meshes = glb.json["meshes"].as_array().unwrap();
    for (primitive, material) in
        meshes.iter().flat_map(|mesh| mesh["primitives"].as_array().unwrap()).zip(&node.materials)
    {
        let indices = glb.json["accessors"][primitive["indices"].as_u64().unwrap() as usize]["count"].as_u64().unwrap();
        let colour = &material["pbrMetallicRoughness"]["baseColorFactor"];
        let channel = (0..3).find(|&channel| colour[channel] == 1.0).expect("each face is red, green or blue");
        areas[channel] += Mesh::from_triangles(triangles.by_ref().take(indices as usize / 3)).area();
    }
    areas.into_iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected));
}

#[test]
fn a_faces_style_wins_over_its_shells_and_that_over_the_items() {
    let ifc = Ifc::default();
    let faces: Vec<Id> = cube(0.0, 1.0).iter().map(|corners| face(&ifc, corners)).collect();
    let shells = [shell(&ifc, &cube(2.0, 4.0)), add!(ifc, "ClosedShell", faces)];
    let item = add!(ifc, "ShellBasedSurfaceModel", shells);
    for (styled, colour) in [(faces[1], RED), (shells[1], GREEN), (item, BLUE)] {
        paint(&ifc, styled, colour);
    }
    let (_, glb) = planned(&ifc, item);
    assert_areas(&glb, [1.0, 5.0, 24.0]);
    assert_encloses(&glb.mesh(), 9.0);
}

#[test]
fn a_colour_map_counts_the_listed_faces_and_leaves_the_rest_to_the_item() {
    // The first triangle is a hole, the third has a bad colour, and the last has none.
    let ifc = Ifc::default();
    let triangles = [&[[1, 3, 6], ROOF[0]], &ROOF[1..]].concat();
    let item = add!(
        ifc,
        "TriangulatedIrregularNetwork",
        ifc.point_list(&ROOF_POINTS, &[]),
        "$,$",
        triangles,
        "$,(-1,0,0,0,0)"
    );
    add!(ifc, "IndexedColourMap", item, 0.5, add!(ifc, "ColourRgbList", [RED, GREEN]), "(1,2,3,1)");
    paint(&ifc, item, BLUE);
    let (_, glb) = planned(&ifc, item);
    assert_areas(&glb, [1.0, 1.0, 2.0].map(|triangles| triangles * ROOF_TRIANGLE_AREA));
    assert_eq!(glb.elements[0].materials.iter().filter(|material| material["alphaMode"] == "BLEND").count(), 2);

    let ifc = Ifc::default();
    let faces = ["(1,2,5,4)", "(2,3,6)", "(2,6,5)"].map(|indices| add!(ifc, "IndexedPolygonalFace", indices));
    let item = add!(ifc, "PolygonalFaceSet", ifc.point_list(&ROOF_POINTS, &[]), "$", faces, "$");
    add!(ifc, "IndexedColourMap", item, "$", add!(ifc, "ColourRgbList", [RED, GREEN]), "(2,1)");
    paint(&ifc, faces[2], BLUE);
    assert_areas(&planned(&ifc, item).1, [1.0, 2.0, 1.0].map(|triangles| triangles * ROOF_TRIANGLE_AREA));
}

#[test]
fn the_constituent_that_is_named_as_a_shape_aspect_colours_its_items() {
    let ifc = Ifc::default();
    let items = [1.0, 2.0, 3.0].map(|side| ifc.extrusion(ifc.rectangle(side, side), side));
    let element = ifc.product("Window", "Window", None, &[ifc.body(&items)]);
    let constituents = [("'Other'", "'Wood'", BLUE), ("'Glazing'", "'Glass'", RED), ("$", "'Steel'", GREEN)].map(
        |(name, material, colour)| {
            let material = add!(ifc, "Material", material, "$,$");
            let look = add!(ifc, "StyledRepresentation", ifc.context, "$,$", [paint(&ifc, "$", colour)]);
            add!(ifc, "MaterialDefinitionRepresentation", "$,$", [look], material);
            add!(ifc, "MaterialConstituent", name, "$", material, "$,$")
        },
    );
    let set = add!(ifc, "MaterialConstituentSet", "$,$", constituents);
    add!(ifc, "RelAssociatesMaterial", ifc.next_global_id(), "$,$,$", [element], set);
    for (item, name) in [(items[0], "'GLAZING'"), (items[1], "'Steel'")] {
        add!(ifc, "ShapeAspect", [ifc.body(&[item])], name, "$,.T.,$");
    }
    assert_areas(&crate::support::run::mesh(&ifc.text(), 0.001), [6.0, 24.0, 54.0]);
}
