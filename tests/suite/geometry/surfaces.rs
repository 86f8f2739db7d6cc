//! IfcSectionedSurface.

use super::oracle::*;

const CROWN: [[f64; 2]; 3] = [[4.0, -0.1], [0.0, 0.0], [-3.5, -0.2]];
const BANKED: [[f64; 2]; 3] = [[5.0, -0.4], [0.5, 0.0], [-6.0, 0.45]];

#[track_caller]
fn assert_upward_sheet(mesh: &Mesh) {
    assert!(mesh.normals.iter().all(|normal| normal.z > 0.5), "a normal does not point up");
    assert_eq!(mesh.euler_characteristic(), 1, "one sheet without a hole");
}

#[test]
fn open_cross_profiles_with_both_kinds_of_width_from_either_side() {
    let route = Route::canted();
    let exact = Exact::sheet(|at| route.frame(at), &[(5.0, ring(&[&CROWN])), (115.0, ring(&[&BANKED]))]);
    for (units, are_horizontal) in
        [(Units::Metres, true), (Units::Metres, false), (Units::Millimetres, true), (Units::Feet, false)]
    {
        for lines in [
            [CROWN.to_vec(), BANKED.to_vec()],
            [reversed(&CROWN), reversed(&BANKED)],
            [CROWN.to_vec(), reversed(&BANKED)],
        ] {
            let ifc = Ifc::new("IFC4X3_ADD2", units);
            let [first, last] = lines.map(|line| ifc.open_cross(&line, &[], are_horizontal));
            let mesh = meshed(&ifc, ifc.surface(route.curve(&ifc), &[(5.0, first), (115.0, last)]));
            exact.assert_near(&mesh, TOLERANCE);
            assert_upward_sheet(&mesh);
        }
    }
}

#[test]
fn an_open_profile_may_have_arcs() {
    let (ifc, route) = (Ifc::default(), Route::level(vec![Bend::arc(30.0, 40.0)]));
    let ditch = add!(
        ifc,
        "IndexedPolyCurve",
        ifc.point_list(&arc([5.0, 1.0], 2.0, [-2.4, -0.7], 2), &[]),
        "(IFCARCINDEX((1,2,3))),.F."
    );
    let profile = add!(ifc, "ArbitraryOpenProfileDef", ".CURVE.,$", ditch);
    let mesh = meshed(&ifc, ifc.surface(route.curve(&ifc), &[(0.0, profile), (30.0, profile)]));
    let line = ring(&[&arc([5.0, 1.0], 2.0, [-2.4, -0.7], 97)]);
    Exact::sheet(|at| route.frame(at), &[(0.0, line.clone()), (30.0, line)]).assert_near(&mesh, TOLERANCE);
    assert_upward_sheet(&mesh);
    let centroid = 5.0 + 2.0 * (2.4_f64.sin() - 0.7_f64.sin()) / 1.7;
    assert_close(mesh.area(), 3.4 * 0.75 * (40.0 - centroid), 0.03);
}

#[test]
fn breaklines_branch_and_merge_by_tag() {
    let (route, [left, crown, right]) = (Route::winding(), CROWN);
    let (lane, verge) = ([3.0, 0.1], [-5.0, -0.6]);
    let ifc = Ifc::default();
    let plain = ifc.open_cross(&CROWN, &["L", "C", "R"], true);
    let wide = ifc.open_cross(&[left, lane, crown, right, verge], &["L", "Lane", "C", "R", "Verge"], true);
    let mesh = meshed(&ifc, ifc.surface(route.curve(&ifc), &[(0.0, plain), (50.0, wide), (120.0, plain)]));
    let (merged, branched) = (ring(&[&[left, left, crown, right, right]]), ring(&[&[left, lane, crown, right, verge]]));
    Exact::sheet(|at| route.frame(at), &[(0.0, merged.clone()), (50.0, branched), (120.0, merged)])
        .assert_near(&mesh, TOLERANCE);
    assert_upward_sheet(&mesh);
}

#[test]
fn one_breakline_may_end_where_another_begins() {
    let (ifc, flat) = (Ifc::default(), |offsets: [f64; 4]| offsets.map(|x| [x, 0.0]));
    let first = ifc.open_cross(&flat([4.0, 3.0, 0.0, -4.0]), &["L", "Old", "C", "R"], true);
    let last = ifc.open_cross(&flat([4.0, 1.0, 0.0, -4.0]), &["L", "New", "C", "R"], true);
    let mesh = meshed(&ifc, ifc.surface(ifc.x_axis(10.0), &[(0.0, first), (10.0, last)]));
    assert_upward_sheet(&mesh);
    assert_close(mesh.area(), 80.0, 1e-6);
}

#[test]
fn a_width_of_zero_opens_into_a_lane() {
    let ifc = Ifc::default();
    let profiles =
        [0.0, 3.0].map(|width| add!(ifc, "OpenCrossProfileDef", ".CURVE.,$,.T.", [2.0, width, 2.0], [0.0; 3], "$,$"));
    let mesh = meshed(&ifc, ifc.surface(ifc.x_axis(10.0), &[(0.0, profiles[0]), (10.0, profiles[1])]));
    assert_upward_sheet(&mesh);
    assert_close(mesh.area(), 55.0, 1e-6);
}

#[test]
fn a_kink_is_mitred_and_the_surface_is_double_sided() {
    let ifc = Ifc::default();
    let (bent, profile) = (
        ifc.polyline(&[[0.0; 3], [20.0, 0.0, 0.0], [20.0, 20.0, 0.0]]),
        ifc.open_cross(&[[2.0, 0.0], [-2.0, 0.0]], &[], true),
    );
    let item = ifc.surface(bent, &[(0.0, profile), (40.0, profile)]);
    ifc.product(
        "Course",
        "Top",
        None,
        &[add!(ifc, "ShapeRepresentation", ifc.context, "'Surface','SectionedSurface'", [item])],
    );
    let glb = run(&ifc, &options(TOLERANCE), &[]);
    assert_upward_sheet(&glb.mesh());
    assert_close(glb.mesh().area(), 160.0, 1e-3);
    assert_eq!(glb.elements[0].materials[0]["doubleSided"], true);
}

#[test]
fn unequal_counts_without_tags_leave_no_hole() {
    let (ifc, many) = (Ifc::default(), [[5.0, -0.3], [3.0, -0.1], [0.2, 0.0], [-2.0, 0.1], [-4.0, -0.2]]);
    let sections = [(0.0, ifc.open_cross(&CROWN, &[], true)), (20.0, ifc.open_cross(&many, &[], true))];
    let mesh = meshed_with(&ifc, ifc.surface(ifc.x_axis(20.0), &sections), TOLERANCE, &["SamePointCount"]);
    assert_upward_sheet(&mesh);
    assert_vertices_at(&mesh, [ring(&[&CROWN]), moved(&ring(&[&many]), along_x(20.0))].concat().concat());
    assert_close(mesh.triangles().map(|triangle| area_vector(triangle).z).sum(), 20.0 * (7.5 + 9.0) / 2.0, 1e-2);
}
