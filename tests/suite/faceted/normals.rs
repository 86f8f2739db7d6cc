//! Normals that the file supplies.

use glam::dvec3;

use super::*;

/// Those of a round roof, for each of `ROOF_POINTS`. They need not be of unit length.
const ROUND: [[f64; 3]; 6] =
    [[-2.0, 0.0, 0.0], [0.0, 0.0, 2.0], [2.0, 0.0, 0.0], [-2.0, 0.0, 0.0], [0.0, 0.0, 2.0], [2.0, 0.0, 0.0]];

#[track_caller]
fn assert_normals(mesh: &Mesh, expected: impl Fn(DVec3, DVec3) -> DVec3) {
    assert_eq!(mesh.indices.len(), ROOF.len());
    for (corners, triangle) in mesh.indices.iter().zip(mesh.triangles()) {
        let centre = triangle.iter().sum::<DVec3>() / 3.0;
        for &corner in corners {
            let expected = expected(mesh.positions[corner], centre).normalize();
            assert!(mesh.normals[corner].distance(expected) < 1e-5, "{} for {expected}", mesh.normals[corner]);
        }
    }
}

fn round(position: DVec3, _centre: DVec3) -> DVec3 {
    position.with_y(0.0)
}

fn flat(_position: DVec3, centre: DVec3) -> DVec3 {
    dvec3(centre.x.signum(), 0.0, 1.0)
}

#[test]
fn supplied_normals_are_used_in_every_form() {
    let forms: [fn(&Ifc) -> Id; 5] = [
        |ifc| add!(ifc, "TriangulatedFaceSet", ifc.point_list(&ROOF_POINTS, &[]), ROUND, ".F.", ROOF, "$"),
        |ifc| add!(ifc, "TriangulatedFaceSet", ifc.point_list(&ROOF_POINTS, &[]), ".F.", ROUND, ROOF, "$"),
        |ifc| {
            let backwards: Vec<[f64; 3]> = ROOF_POINTS.into_iter().rev().collect();
            add!(ifc, "TriangulatedFaceSet", ifc.point_list(&backwards, &[]), ROUND, "$", ROOF, "(6,5,4,3,2,1)")
        },
        |ifc| {
            let normal_index = ROOF.map(|triangle| triangle.map(|point| (point - 1) % 3 + 1));
            add!(ifc, "TriangulatedFaceSet", ifc.point_list(&ROOF_POINTS, &[]), &ROUND[..3], "$", ROOF, normal_index)
        },
        // Normals that point inward, and a face that does.
        |ifc| {
            let inward = ROUND.map(|normal| normal.map(|part| -part));
            let mixed = [ROOF[0], [4, 5, 1], ROOF[2], ROOF[3]];
            add!(ifc, "TriangulatedFaceSet", ifc.point_list(&ROOF_POINTS, &[]), inward, "$", mixed, "$")
        },
    ];
    for form in forms {
        let ifc = Ifc::default();
        assert_normals(&planned(&ifc, form(&ifc)).1.mesh(), round);
    }
}

#[test]
fn normals_that_are_of_no_use_are_derived() {
    for normals in [&[[0.0; 3]; 6][..], &[[0.0, 1.0, 0.0]; 6], &ROUND[..5]] {
        let ifc = Ifc::default();
        let item = add!(ifc, "TriangulatedFaceSet", ifc.point_list(&ROOF_POINTS, &[]), normals, "$", ROOF, "$");
        assert_normals(&planned(&ifc, item).1.mesh(), flat);
    }
}

#[test]
fn supplied_normals_turn_with_their_element() {
    let ifc = Ifc::default();
    let item = add!(ifc, "TriangulatedFaceSet", ifc.point_list(&ROOF_POINTS, &[]), ROUND, "$", ROOF, "$");
    let placement = add!(ifc, "LocalPlacement", "$", ifc.place([0.0; 3], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]));
    ifc.product("Roof", "Turned", Some(placement), &[ifc.body(&[item])]);
    assert_normals(&crate::support::run::mesh(&ifc.text(), 0.001).mesh(), |position, _| position.with_x(0.0));
}
