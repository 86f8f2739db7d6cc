//! Items that are passed through, colours, and what is not meshed.

use directrix::Status;

use super::oracle::*;
use crate::support::run::plan;

/// A box of 2 by 3 by 4 m at map coordinates. Corner n has the bits of n as its x, y and z.
fn corners() -> Vec<[f64; 3]> {
    let corner =
        |bits: u8| dvec3(f64::from(bits & 1) * 2.0, f64::from(bits >> 1 & 1) * 3.0, f64::from(bits >> 2) * 4.0);
    (0..8).map(|bits| (corner(bits) + dvec3(512_345.678, 9_876_543.21, 55.5)).into()).collect()
}

/// From 1, anticlockwise seen from outside.
const SIDES: [[usize; 4]; 6] = [[1, 3, 4, 2], [5, 6, 8, 7], [1, 2, 6, 5], [2, 4, 8, 6], [4, 3, 7, 8], [3, 1, 5, 7]];

#[track_caller]
fn assert_is_box(mesh: &Mesh) {
    assert_solid(mesh, 24.0, 1e-4);
    assert_vertices_at(mesh, corners().into_iter().map(DVec3::from));
    assert!(mesh.normals.iter().all(|normal| normal.abs().max_element() > 0.9999), "its faces are flat");
}

fn triangles(sides: &[[usize; 4]]) -> Vec<[usize; 3]> {
    sides.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect()
}

fn shell(ifc: &Ifc, entity: &str, corners: &[[f64; 3]], sides: &[[usize; 4]]) -> Id {
    let points: Vec<Id> = corners.iter().map(|&corner| ifc.point(corner)).collect();
    let face = |(index, &[a, b, c, d]): (usize, &[usize; 4])| {
        let (order, is_forward) = if index % 2 == 0 { ([a, b, c, d], true) } else { ([d, c, b, a], false) };
        add!(
            ifc,
            "Face",
            [add!(ifc, "FaceOuterBound", add!(ifc, "PolyLoop", order.map(|at| points[at - 1])), is_forward)]
        )
    };
    add!(ifc, entity, sides.iter().enumerate().map(face).collect::<Vec<_>>())
}

#[test]
fn a_box_in_every_faceted_form() {
    let forms: [fn(&Ifc) -> Id; 6] = [
        |ifc| add!(ifc, "TriangulatedFaceSet", ifc.point_list(&corners(), &[]), "$,.T.", triangles(&SIDES), "$"),
        |ifc| {
            let backwards: Vec<[f64; 3]> = corners().into_iter().rev().collect();
            add!(
                ifc,
                "TriangulatedFaceSet",
                ifc.point_list(&backwards, &[]),
                "$,$",
                triangles(&SIDES),
                "(8,7,6,5,4,3,2,1)"
            )
        },
        |ifc| {
            add!(
                ifc,
                "PolygonalFaceSet",
                ifc.point_list(&corners(), &[]),
                "$",
                SIDES.map(|side| add!(ifc, "IndexedPolygonalFace", side)),
                "$"
            )
        },
        |ifc| add!(ifc, "FacetedBrep", shell(ifc, "ClosedShell", &corners(), &SIDES)),
        |ifc| {
            add!(
                ifc,
                "ShellBasedSurfaceModel",
                [shell(ifc, "OpenShell", &corners(), &SIDES[..2]), shell(ifc, "OpenShell", &corners(), &SIDES[2..])]
            )
        },
        |ifc| add!(ifc, "FaceBasedSurfaceModel", [shell(ifc, "ConnectedFaceSet", &corners(), &SIDES)]),
    ];
    for form in forms {
        let ifc = Ifc::new("IFC4X3_ADD2", Units::Millimetres);
        assert_is_box(&meshed(&ifc, form(&ifc)));
    }
}

#[test]
fn a_solid_that_is_inside_out_is_turned() {
    let (ifc, inward) = (Ifc::default(), SIDES.map(|[a, b, c, d]| [d, c, b, a]));
    assert_is_box(&meshed(&ifc, add!(ifc, "FacetedBrep", shell(&ifc, "ClosedShell", &corners(), &inward))));
}

#[test]
fn a_b_rep_keeps_its_void() {
    let centre = (DVec3::from(corners()[0]) + DVec3::from(corners()[7])) / 2.0;
    let inner: Vec<[f64; 3]> = corners().into_iter().map(|corner| centre.midpoint(corner.into()).into()).collect();
    // The standard has a void's faces point into it; some programs write it as a solid of its own.
    for sides in [SIDES.map(|[a, b, c, d]| [d, c, b, a]), SIDES] {
        let ifc = Ifc::default();
        let (outer, void) =
            (shell(&ifc, "ClosedShell", &corners(), &SIDES), shell(&ifc, "ClosedShell", &inner, &sides));
        assert_solid(&meshed(&ifc, add!(ifc, "FacetedBrepWithVoids", outer, [void])), 21.0, 1e-4);
    }
}

#[test]
fn a_concave_face_with_a_hole() {
    let ifc = Ifc::default();
    let outline = [[0.0, 0.0], [6.0, 0.0], [6.0, 2.0], [2.0, 2.0], [2.0, 6.0], [0.0, 6.0], [0.0, 3.0]];
    let points: Vec<[f64; 3]> =
        [&outline[..], &rectangle([1.0; 2], 1.0, 1.0)].concat().into_iter().map(|[x, z]| [x, 0.75 * x, z]).collect();
    let face = add!(ifc, "IndexedPolygonalFaceWithVoids", "(1,2,3,4,5,6,7),((8,9,10,11))");
    let mesh = meshed(&ifc, add!(ifc, "PolygonalFaceSet", ifc.point_list(&points, &[]), ".F.", [face], "$"));
    assert_close(mesh.area(), 19.0 * 1.25, 1e-3);
    assert_eq!(mesh.open_edges(), 11);
    assert!(mesh.normals.iter().all(|normal| normal.abs_diff_eq(dvec3(0.6, -0.8, 0.0), 1e-3)));
}

#[test]
fn a_wide_terrain_keeps_its_points_and_its_holes() {
    const SIDE: usize = 30;
    let point =
        |at: usize| [4e5 + 200.1 * (at % SIDE) as f64, 6e6 + 200.1 * (at / SIDE) as f64, 20.0 * (at as f64).sin()];
    let points: Vec<[f64; 3]> = (0..SIDE * SIDE).map(point).collect();
    let cells = (1..SIDE * (SIDE - 1)).filter(|at| at % SIDE != 0).map(|at| [at, at + 1, at + SIDE + 1, at + SIDE]);
    let triangles = triangles(&cells.collect::<Vec<_>>());
    let flags: Vec<&str> = (0..triangles.len()).map(|at| if at == 500 { "-1" } else { "0" }).collect();
    let ifc = Ifc::default();
    let mesh = meshed(
        &ifc,
        add!(ifc, "TriangulatedIrregularNetwork", ifc.point_list(&points, &[]), "$,.F.", triangles, "$", flags),
    );
    assert_eq!((mesh.indices.len(), mesh.open_edges()), (triangles.len() - 1, 4 * (SIDE - 1) + 3));
    assert!(mesh.farthest(points.into_iter().map(DVec3::from)).0 <= TOLERANCE);
}

#[test]
fn an_items_style_wins_over_the_material_and_that_over_the_type() {
    let ifc = Ifc::default();
    let items = [(); 4].map(|()| ifc.extrusion(ifc.rectangle(1.0, 1.0), 1.0));
    let [styled, plain, rail, pavement] = [("Beam", 0), ("Beam", 1), ("Rail", 2), ("Pavement", 3)]
        .map(|(entity, item)| ifc.product(entity, "Part", None, &[ifc.body(&[items[item]])]));
    add!(ifc, "StyledItem", items[0], [ifc.style([1.0, 0.5, 0.0], 0.25)], "$");
    let (material, look) =
        (add!(ifc, "Material", "'Steel',$,$"), add!(ifc, "StyledItem", "$", [ifc.style([0.0, 0.0, 1.0], 0.0)], "$"));
    add!(
        ifc,
        "MaterialDefinitionRepresentation",
        "$,$",
        [add!(ifc, "StyledRepresentation", ifc.context, "$,$", [look])],
        material
    );
    add!(ifc, "RelAssociatesMaterial", ifc.next_global_id(), "$,$,$", [styled, plain], material);
    let glb = run(&ifc, &options(TOLERANCE), &[]);
    let material = |element: Id| &glb.element(&global_id(element)).materials[0];
    let colour = |element: Id| {
        [0, 1, 2, 3].map(|at| material(element)["pbrMetallicRoughness"]["baseColorFactor"][at].as_f64().unwrap())
    };
    // glTF is linear, and 0.5 in sRGB is 0.214.
    colour(styled)
        .into_iter()
        .zip([1.0, 0.214, 0.0, 0.75])
        .for_each(|(found, expected)| assert_close(found, expected, 1e-3));
    assert_eq!([&material(styled)["alphaMode"], &material(plain)["alphaMode"]], ["BLEND", "OPAQUE"]);
    assert_eq!(colour(plain), [0.0, 0.0, 1.0, 1.0]);
    assert_ne!(colour(rail), colour(pavement));
}

#[test]
fn unsupported_items_are_named_and_the_rest_is_meshed() {
    let ifc = Ifc::default();
    let block = ifc.extrusion(ifc.rectangle(2.0, 2.0), 2.0);
    let [alone, beside] = [(); 2].map(|()| add!(ifc, "SolidOfALaterSchema", block));
    ifc.element(alone);
    ifc.product("Wall", "Half", None, &[ifc.body(&[block, beside])]);
    assert_solid(&run(&ifc, &options(TOLERANCE), &["UnsupportedGeometry"]).mesh(), 8.0, 1e-5);
    let plan = plan(&ifc.text(), &options(TOLERANCE));
    assert!(!plan.is_complete());
    assert_eq!(
        plan.elements().iter().map(|element| element.status).collect::<Vec<_>>(),
        [Status::Failed, Status::Partial]
    );
    assert_eq!(
        plan.diagnostics().iter().map(|found| found.entity).collect::<Vec<_>>(),
        [Some(alone.0), Some(beside.0)]
    );
}
