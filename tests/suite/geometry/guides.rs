//! Tagged points that follow guide curves.

use super::oracle::*;

const TAGS: [&str; 4] = ["a", "Edge", "c", "d"];
/// The guide's offsets: from the wedge's second point, out and back.
const BULGE: [(f64, [f64; 2]); 4] = [(10.0, WEDGE[1]), (40.0, [6.0, 0.0]), (75.0, [5.0, -0.5]), (110.0, WEDGE[1])];

fn solid(ifc: &Ifc, curve: Id) -> Id {
    ifc.sectioned(curve, &[10.0, 110.0].map(|at| (at, ifc.tagged(&WEDGE, &TAGS))))
}

fn wedges(edge: &[(f64, [f64; 2])]) -> Vec<(f64, Ring)> {
    edge.iter().map(|&(at, point)| (at, ring(&[&[WEDGE[0], point, WEDGE[2], WEDGE[3]]]))).collect()
}

#[test]
fn a_solid_follows_a_guide_under_cant() {
    let (ifc, route) = (Ifc::new("IFC4X3_ADD2", Units::Feet), Route::canted());
    let curve = route.curve(&ifc);
    ifc.offset_curve(curve, &BULGE, "Edge");
    Exact::solid(|at| route.frame(at), &wedges(&BULGE)).assert_matches(&meshed(&ifc, solid(&ifc, curve)), TOLERANCE);
}

#[test]
fn a_surface_follows_a_guide_and_its_other_points_do_not() {
    let (ifc, route) = (Ifc::default(), Route::winding());
    let (curve, line) = (route.curve(&ifc), |edge: [f64; 2]| [edge, [0.0; 2], [-3.0, -0.1]]);
    ifc.offset_curve(curve, &BULGE, "Edge");
    let profile = ifc.open_cross(&line(WEDGE[1]), &["Edge", "Crown", "Right"], true);
    let mesh = meshed(&ifc, ifc.surface(curve, &[(10.0, profile), (110.0, profile)]));
    Exact::sheet(|at| route.frame(at), &BULGE.map(|(at, edge)| (at, ring(&[&line(edge)]))))
        .assert_near(&mesh, TOLERANCE);
}

#[test]
fn sections_win_at_their_own_stations() {
    let (ifc, route) = (Ifc::default(), Route::winding());
    let curve = route.curve(&ifc);
    ifc.offset_curve(curve, &BULGE.map(|(at, [x, y])| (at, [x + 0.2 + at / 100.0, y - 0.1])), "Edge");
    let mesh = meshed_with(&ifc, solid(&ifc, curve), TOLERANCE, &["GuideCurve"]);
    Exact::solid(|at| route.frame(at), &wedges(&BULGE)).assert_matches(&mesh, TOLERANCE);
}

#[test]
fn a_guide_on_another_basis_is_cut_by_the_section_plane() {
    // The guide is a circle of radius 398 m beside a straight directrix, nearest to it at its middle.
    let edge =
        |at: f64| [3.0 + (398.0_f64.powi(2) - (at - 60.0).powi(2)).sqrt() - (398.0_f64.powi(2) - 2500.0).sqrt(), -0.25];
    let exact = Exact::solid(
        along_x,
        &wedges(&(1..=11).map(|at| 10.0 * f64::from(at)).map(|at| (at, edge(at))).collect::<Vec<_>>()),
    );
    let centre = dvec2(60.0, edge(60.0)[0] - 398.0);
    // The other alignment may run either way.
    for sense in [1.0, -1.0] {
        let start = centre + DVec2::from_angle(FRAC_PI_2 + 0.2 * sense) * 400.0;
        let heading = if sense > 0.0 { 0.2 } else { PI - 0.2 };
        let other = Route::new(
            start.extend(-1.25),
            heading,
            vec![Bend::arc(160.0, -400.0 * sense)],
            vec![Grade::line(160.0, 0.0)],
        );
        let ifc = Ifc::default();
        ifc.offset_curve(other.curve(&ifc), &[0.0, 160.0].map(|at| (at, [-2.0 * sense, 1.0])), "Edge");
        let mesh = meshed(&ifc, solid(&ifc, ifc.x_axis(120.0)));
        let points = (100..=1100).map(|at| f64::from(at) / 10.0).map(|at| dvec3(at, edge(at)[0], -0.25));
        assert!(mesh.farthest(points).0 <= TOLERANCE);
        assert_solid(&mesh, exact.volume, 0.005);
    }
}

#[test]
fn the_products_own_guide_comes_before_others_with_its_tag() {
    let (ifc, route) = (Ifc::default(), Route::winding());
    let curve = route.curve(&ifc);
    ifc.offset_curve(curve, &[(10.0, WEDGE[1]), (60.0, [20.0, 0.0]), (110.0, WEDGE[1])], "Edge");
    let guides =
        add!(ifc, "ShapeRepresentation", ifc.context, "'Axis','Curve3D'", [ifc.offset_curve(curve, &BULGE, "Edge")]);
    ifc.product("Kerb", "Kerb", None, &[guides, ifc.body(&[solid(&ifc, curve)])]);
    Exact::solid(|at| route.frame(at), &wedges(&BULGE))
        .assert_matches(&run(&ifc, &options(TOLERANCE), &[]).mesh(), TOLERANCE);
}

#[test]
fn two_equal_guides_are_named_and_neither_is_followed() {
    let ifc = Ifc::default();
    let curve = ifc.x_axis(120.0);
    ifc.offset_curve(curve, &BULGE, "Edge");
    ifc.offset_curve(curve, &BULGE, "Edge");
    assert_solid(&meshed_with(&ifc, solid(&ifc, curve), TOLERANCE, &["GuideCurve"]), 500.0, 1e-5);
}

#[test]
fn a_plumb_section_meets_a_guide_whose_offsets_follow_the_cant() {
    let (ifc, route) = (Ifc::default(), Route::canted());
    let curve = route.curve(&ifc);
    let offsets = BULGE.map(|(at, offset)| (at, if at == 10.0 || at == 110.0 { [3.0, 0.0] } else { offset }));
    ifc.offset_curve(curve, &offsets, "Edge");
    let positions = [10.0, 110.0]
        .map(|at| add!(ifc, "Axis2PlacementLinear", ifc.along(curve, at, None), ifc.direction([0.0, 0.0, 1.0]), "$"));
    let profiles = [10.0, 110.0].map(|at| {
        let edge = (route.plumb(at).inverse() * route.frame(at)).transform_point3(DVec3::Y * 3.0);
        ifc.tagged(&[WEDGE[0], [edge.y, edge.z], WEDGE[2], WEDGE[3]], &TAGS)
    });
    ifc.element(add!(ifc, "SectionedSolidHorizontal", curve, profiles, positions));
    let mesh = run(&ifc, &options(0.005), &[]).mesh();
    let mut guide = Exact::sheet(|at| route.frame(at), &offsets.map(|(at, offset)| (at, ring(&[&[offset]]))));
    // The canted guide ends a little before or behind a plumb cap.
    guide.points.truncate(guide.points.len() - 1);
    guide.assert_part_of(&mesh, 0.005);
    assert_closed(&mesh);
}
