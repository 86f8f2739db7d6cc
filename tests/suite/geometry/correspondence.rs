//! Which point of one section becomes which of the next.

use super::oracle::*;

const SQUARE: [[f64; 2]; 4] = [[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]];

/// Profiles 10 m apart on the x axis.
fn straight(ifc: &Ifc, profiles: &[Id], expected: &[&str]) -> Mesh {
    let sections: Vec<(f64, Id)> = (0..).map(|index| 10.0 * f64::from(index)).zip(profiles.iter().copied()).collect();
    meshed_with(ifc, ifc.sectioned(ifc.x_axis(100.0), &sections), TOLERANCE, expected)
}

#[track_caller]
fn assert_joins(mesh: &Mesh, from: &[&[[f64; 2]]], to: &[&[[f64; 2]]]) {
    Exact::solid(along_x, &[(0.0, ring(from)), (10.0, ring(to))]).assert_matches(mesh, TOLERANCE);
}

#[test]
fn opposite_windings_join_about_the_same_start() {
    let clockwise = |[a, b, c, d]: [[f64; 2]; 4]| [a, d, c, b];
    for (first, last) in [(SQUARE, clockwise(WEDGE)), (clockwise(SQUARE), WEDGE), (clockwise(SQUARE), clockwise(WEDGE))]
    {
        let ifc = Ifc::default();
        assert_joins(&straight(&ifc, &[ifc.area(&first), ifc.area(&last)], &[]), &[&SQUARE], &[&WEDGE]);
    }
}

#[test]
fn tags_win_over_indices() {
    for order in [[2, 3, 0, 1], [1, 0, 3, 2], [3, 2, 1, 0], [1, 2, 3, 0]] {
        let (ifc, tags) = (Ifc::default(), ["a", "b", "c", "d"]);
        let last = ifc.tagged(&order.map(|at| WEDGE[at]), &order.map(|at| tags[at]));
        assert_joins(&straight(&ifc, &[ifc.tagged(&SQUARE, &tags), last], &[]), &[&SQUARE], &[&WEDGE]);
    }
}

#[test]
fn a_tag_of_one_section_branches_from_its_nearest_neighbour() {
    let (ifc, [a, b, c, d]) = (Ifc::default(), SQUARE);
    let wider = [a, b, [2.5, 1.5], c, d];
    let profiles = [ifc.tagged(&SQUARE, &["a", "b", "c", "d"]), ifc.tagged(&wider, &["a", "b", "new", "c", "d"])];
    assert_joins(&straight(&ifc, &profiles, &[]), &[&[a, b, c, c, d]], &[&wider]);
}

#[test]
fn repeated_points_keep_their_index() {
    let [a, b, c, d] = SQUARE;
    let house = [a, b, c, [0.0, 3.0], d];
    for repeated in [[a, b, c, c, d], [a, b, c, d, d], [a, a, b, c, d]] {
        let ifc = Ifc::default();
        assert_joins(&straight(&ifc, &[ifc.area(&repeated), ifc.area(&house)], &[]), &[&repeated], &[&house]);
        let ifc = Ifc::default();
        let mesh = straight(&ifc, &[ifc.area(&repeated); 2], &[]);
        assert_solid(&mesh, 160.0, 1e-6);
        assert_eq!(mesh.indices.len(), 12);
    }
}

#[test]
fn collinear_points_leave_no_open_edges_in_a_cap() {
    let (ifc, [a, b, c, d]) = (Ifc::default(), SQUARE);
    let outline = [a, [-1.0, -2.0], [0.0, -2.0], b, [2.0, 0.0], c, [0.5, 2.0], d, [-2.0, 1.0], [-2.0, -1.0]];
    let profile = ifc.voided(&outline, &[&[[-1.0, -1.0], [0.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]]);
    let mesh = straight(&ifc, &[profile; 2], &[]);
    assert_solid(&mesh, 120.0, 1e-6);
    assert_close(mesh.area(), 24.0 + 240.0, 1e-6);
}

#[test]
fn unequal_counts_keep_every_corner() {
    for count in [3, 5, 7, 16] {
        let (ifc, polygon) = (Ifc::default(), arc([0.0; 2], 2.5, [1.0, 1.0 + TAU], count));
        let mesh =
            straight(&ifc, &[ifc.area(&SQUARE), ifc.area(&polygon[1..]), ifc.area(&SQUARE)], &["SamePointCount"]);
        assert_eq!((mesh.open_edges(), mesh.genus()), (0, 0));
        assert_vertices_at(&mesh, moved(&ring(&[&polygon]), along_x(10.0)).concat());
        assert_vertices_at(
            &mesh,
            [0.0, 20.0].into_iter().flat_map(|at| moved(&ring(&[&SQUARE]), along_x(at)).concat()),
        );
        // A join that twists would be pinched below its smaller end.
        let area = f64::from(count) / 2.0 * 6.25 * (TAU / f64::from(count)).sin();
        assert!(mesh.volume() > 20.0 * area.min(16.0), "{count} corners give {}", mesh.volume());
    }
}

#[test]
fn voids_pair_up_whatever_their_order() {
    let ifc = Ifc::default();
    let [left, right, later_left, later_right] =
        [(1.0, 0.5), (-1.0, 0.8), (1.1, 0.9), (-0.9, 0.4)].map(|(x, size)| reversed(&rectangle([x, 0.0], size, 1.0)));
    let mesh = straight(
        &ifc,
        &[ifc.voided(&SQUARE, &[&left, &right]), ifc.voided(&SQUARE, &[&later_right, &later_left])],
        &[],
    );
    assert_joins(&mesh, &[&SQUARE, &left, &right], &[&SQUARE, &later_left, &later_right]);
    assert_eq!(mesh.genus(), 2);
}

#[test]
fn a_void_that_appears_grows_from_a_point() {
    let (ifc, [left, right]) = (Ifc::default(), [1.0, -1.0].map(|x| rectangle([x, 0.0], 1.0, 1.5)));
    let (one, two) = (ifc.voided(&SQUARE, &[&left]), ifc.voided(&SQUARE, &[&right, &left]));
    let mesh = straight(&ifc, &[one, two, one], &["SamePointCount"]);
    assert_solid(&mesh, 20.0 * (16.0 - 1.5 - 1.5 / 3.0), 1e-5);
}

#[test]
fn a_step_is_closed_by_a_flat_face() {
    let route = Route::canted();
    for (width, height) in [(2.0, 1.0), (4.0, 1.0), (6.0, 1.0), (4.0, 4.0)] {
        let (ifc, after) = (Ifc::default(), rectangle([0.0; 2], width, height));
        let sections = [(10.0, &SQUARE[..]), (50.0, &SQUARE), (50.0, &after), (90.0, &after)];
        let mesh = meshed(&ifc, ifc.sectioned(route.curve(&ifc), &sections.map(|(at, points)| (at, ifc.area(points)))));
        Exact::solid(|at| route.frame(at), &sections.map(|(at, points)| (at, ring(&[points]))))
            .assert_matches(&mesh, TOLERANCE);
    }
}

#[test]
fn a_step_has_the_area_between_its_two_sections() {
    for (width, height, between) in [(2.0, 1.0, 14.0), (4.0, 1.0, 12.0), (6.0, 5.0, 14.0)] {
        let ifc = Ifc::default();
        let (before, after) = (ifc.rectangle(4.0, 4.0), ifc.rectangle(width, height));
        let mesh = meshed_pinched(
            &ifc,
            ifc.sectioned(ifc.x_axis(9.0), &[(0.0, before), (5.0, before), (5.0, after), (9.0, after)]),
        );
        assert_close(mesh.area(), 16.0 + 80.0 + between + 8.0 * (width + height) + width * height, 1e-6);
    }
}

#[test]
fn a_section_may_shrink_to_a_line_or_a_point() {
    let (line, point) = (SQUARE.map(|[x, _]| [x, 0.0]), [[0.5, 0.5]; 4]);
    for (outlines, volume) in [
        (&[SQUARE, line][..], 80.0),
        (&[line, SQUARE], 80.0),
        (&[point, SQUARE], 160.0 / 3.0),
        (&[point, SQUARE, line], 400.0 / 3.0),
        (&[SQUARE, point, SQUARE], 320.0 / 3.0),
        (&[line, SQUARE.map(|[_, y]| [0.0, y])], 80.0 / 3.0),
    ] {
        let ifc = Ifc::default();
        assert_solid(
            &straight(&ifc, &outlines.iter().map(|points| ifc.area(points)).collect::<Vec<_>>(), &[]),
            volume,
            1e-5,
        );
    }
}

#[test]
fn a_section_may_shrink_along_a_curve() {
    let route = Route::canted();
    for last in [WEDGE.map(|[x, _]| [x, 0.0]), [[0.5, 0.5]; 4], [WEDGE[0], WEDGE[1], WEDGE[1], WEDGE[0]]] {
        let (ifc, sections) = (Ifc::default(), [(0.0, last), (50.0, WEDGE), (120.0, last)]);
        let mesh = meshed_pinched(
            &ifc,
            ifc.sectioned(route.curve(&ifc), &sections.map(|(at, points)| (at, ifc.area(&points)))),
        );
        Exact::solid(|at| route.frame(at), &sections.map(|(at, points)| (at, ring(&[&points]))))
            .assert_matches(&mesh, TOLERANCE);
    }
}

#[test]
fn arcs_join_by_equal_fractions() {
    let ifc = Ifc::default();
    let mesh = straight(&ifc, &[ifc.circle(0.05), ifc.circle(3.0), ifc.circle(1.0)], &[]);
    let circle = |at: f64, radius: f64| (at, ring(&[&arc([0.0; 2], radius, [0.0, TAU], 301)]));
    Exact::solid(along_x, &[circle(0.0, 0.05), circle(10.0, 3.0), circle(20.0, 1.0)]).assert_matches(&mesh, TOLERANCE);
}

#[test]
fn a_rounded_corner_may_become_sharp_or_take_the_whole_side() {
    let ifc = Ifc::default();
    let profiles = [0.0, 1.0].map(|radius| add!(ifc, "RoundedRectangleProfileDef", ".AREA.,$,$", 2.0, 2.0, radius));
    assert_solid(&straight(&ifc, &profiles, &[]), 10.0 * (4.0 - (4.0 - PI) / 3.0), TOLERANCE);
}

#[test]
fn a_circle_may_become_a_square() {
    let ifc = Ifc::default();
    let mesh = straight(&ifc, &[ifc.circle(2.0), ifc.rectangle(4.0, 4.0)], &["SectionsSameType"]);
    assert_eq!((mesh.open_edges(), mesh.genus()), (0, 0));
    assert!((40.0 * PI..160.0).contains(&mesh.volume()), "{}", mesh.volume());
    assert_vertices_at(&mesh, moved(&ring(&[&SQUARE]), along_x(10.0)).concat());
}
