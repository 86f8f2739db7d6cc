//! A bad index or face costs that face.

use directrix::Status;

use super::*;
use crate::support::run::rules;

#[track_caller]
fn assert_lost(ifc: &Ifc, item: Id, rule: &str, area: f64) {
    let (plan, glb) = planned(ifc, item);
    assert!(rules(&plan).contains(&rule), "{:#?}", plan.diagnostics());
    assert_eq!(plan.elements()[0].status, Status::Partial);
    assert!(plan.diagnostics().iter().any(|found| found.global_id.is_some() && found.message.contains("left out")));
    assert_close(glb.mesh().area(), area);
}

#[test]
fn a_bad_index_costs_its_triangle() {
    for (bad, rule) in [
        ("(1,2,7)", "Degenerate"),
        ("(0,1,2)", "Degenerate"),
        ("(1,-2,3)", "Degenerate"),
        ("(1,2,2.5)", "Degenerate"),
        ("(1,2,99999999999)", "Degenerate"),
        ("(1,2)", "WrongType"),
        ("(1,$,3)", "WrongType"),
    ] {
        let ifc = Ifc::default();
        // The flags still belong to the triangles in their listed order: the last one is a hole.
        let triangles = format!("((1,2,5),{bad},(1,5,4),(2,3,6),(2,6,5)),$,(0,0,0,0,-1)");
        let item = add!(ifc, "TriangulatedIrregularNetwork", ifc.point_list(&ROOF_POINTS, &[]), "$,.F.", triangles);
        assert_lost(&ifc, item, rule, 3.0 * ROOF_TRIANGLE_AREA);
    }
}

#[test]
fn a_bad_point_or_a_bad_entry_of_pn_index_costs_the_faces_that_use_it() {
    let mut far = ROOF_POINTS;
    far[2][2] = 1e30;
    for (points, pn_index) in [(far, "$"), (ROOF_POINTS, "(1,2,9,4,5,6)")] {
        let ifc = Ifc::default();
        let item = add!(ifc, "TriangulatedFaceSet", ifc.point_list(&points, &[]), "$,$", ROOF, pn_index);
        assert_lost(&ifc, item, "Degenerate", 3.0 * ROOF_TRIANGLE_AREA);

        let ifc = Ifc::default();
        let faces = ["(1,2,5,4)", "(2,3,6,5)"].map(|indices| add!(ifc, "IndexedPolygonalFace", indices));
        let item = add!(ifc, "PolygonalFaceSet", ifc.point_list(&points, &[]), "$", faces, pn_index);
        assert_lost(&ifc, item, "Degenerate", 2.0 * ROOF_TRIANGLE_AREA);
    }
}

#[test]
fn a_bad_face_of_a_shell_costs_only_itself() {
    type Spoil = fn(&Ifc) -> Id;
    let cases: [(Spoil, &str); 3] = [
        (|_| Id(9999), "MissingEntity"),
        (|ifc| ifc.point([0.0; 3]), "WrongType"),
        (|ifc| add!(ifc, "Face", [bound(ifc, "FaceOuterBound", &cube(5.0, 6.0)[0]), Id(9999)]), "MissingEntity"),
    ];
    for (spoil, rule) in cases {
        let ifc = Ifc::default();
        let mut faces: Vec<Id> = cube(0.0, 1.0).iter().map(|corners| face(&ifc, corners)).collect();
        faces[2] = spoil(&ifc);
        assert_lost(&ifc, add!(ifc, "FaceBasedSurfaceModel", [add!(ifc, "ConnectedFaceSet", faces)]), rule, 5.0);
    }
}

#[test]
fn a_set_that_counts_from_zero_is_refused_rather_than_garbled() {
    let ifc = Ifc::default();
    let from_zero = ROOF.map(|triangle| triangle.map(|index| index - 1));
    ifc.element(add!(ifc, "TriangulatedFaceSet", ifc.point_list(&ROOF_POINTS, &[]), "$,$", from_zero, "$"));
    let plan = plan(&ifc.text(), &options(0.001));
    assert_eq!(plan.elements()[0].status, Status::Failed);
    assert!(plan.diagnostics()[0].message.contains("from 0 to 5"));
}
