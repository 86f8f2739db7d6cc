//! Offsets, skew and roll, and the two readings of a position's directions.

use directrix::Directions;

use super::oracle::*;

const STATIONS: [f64; 3] = [10.0, 60.0, 110.0];

/// The wedge at each station, with the Axis and RefDirection that `directions` gives for its index and frame.
fn model(route: &Route, directions: impl Fn(usize, DAffine3) -> [Option<DVec3>; 2]) -> Ifc {
    let ifc = Ifc::default();
    let curve = route.curve(&ifc);
    let positions = [0, 1, 2].map(|index| {
        let given = directions(index, route.frame(STATIONS[index])).map(|v| v.map(|v| ifc.direction(v.into())));
        add!(ifc, "Axis2PlacementLinear", ifc.along(curve, STATIONS[index], None), given[0], given[1])
    });
    ifc.element(add!(ifc, "SectionedSolidHorizontal", curve, [ifc.area(&WEDGE); 3], positions));
    ifc
}

fn turned_wedges(turn: impl Fn(usize) -> DAffine3) -> [(f64, Ring); 3] {
    [0, 1, 2].map(|index| (STATIONS[index], moved(&ring(&[&WEDGE]), turn(index))))
}

fn read(ifc: &Ifc, directions: Directions, expected: &[&str]) -> Mesh {
    let mut options = options(TOLERANCE);
    options.directions = directions;
    run(ifc, &options, expected).mesh()
}

#[test]
fn profile_x_points_left_and_y_up() {
    let ifc = Ifc::default();
    let (north, profile) = (ifc.polyline(&[[0.0; 3], [0.0, 9.0, 0.0]]), ifc.area(&rectangle([3.0, 5.0], 2.0, 2.0)));
    assert_bounds(
        &meshed(&ifc, ifc.sectioned(north, &[(2.0, profile), (7.0, profile)])),
        [[-4.0, 2.0, 4.0], [-2.0, 7.0, 6.0]],
        1e-4,
    );
}

#[test]
fn an_upright_axis_at_every_section_is_plumb_throughout() {
    let route = Route::canted();
    let exact = Exact::constant(|at| route.plumb(at), [10.0, 110.0], ring(&[&WEDGE]));
    let normals: [fn(DAffine3) -> Option<DVec3>; 3] = [|_| None, |frame| Some(frame.x_axis), |_| Some(DVec3::X)];
    for normal in normals {
        exact.assert_matches(
            &read(&model(&route, |_, frame| [Some(DVec3::Z), normal(frame)]), Directions::Auto, &[]),
            TOLERANCE,
        );
    }
}

#[test]
fn an_upright_axis_at_one_section_only_turns_that_one() {
    let route = Route::canted();
    let mesh = read(&model(&route, |index, _| [(index == 1).then_some(DVec3::Z), None]), Directions::Auto, &[]);
    let turn = |index| if index == 1 { route.frame(60.0).inverse() * route.plumb(60.0) } else { DAffine3::IDENTITY };
    Exact::solid(|at| route.frame(at), &turned_wedges(turn)).assert_matches(&mesh, TOLERANCE);
}

#[test]
fn skew_needs_no_axis() {
    let (route, skew) = (Route::winding(), |index: usize| DAffine3::from_rotation_z([0.6, 0.0, -0.4][index]));
    let mesh = read(&model(&route, |index, frame| [None, Some((frame * skew(index)).x_axis)]), Directions::Auto, &[]);
    Exact::solid(|at| route.frame(at), &turned_wedges(skew)).assert_matches(&mesh, TOLERANCE);
}

#[test]
fn the_axis_is_exact_and_the_normal_gives_way() {
    let route = Route::winding();
    let turn = |index: usize| DAffine3::from_rotation_x([0.3, -0.2, 0.1][index]) * DAffine3::from_rotation_y(0.4);
    let ifc = model(&route, |index, frame| [Some((frame * turn(index)).z_axis * 7.0), Some(frame.x_axis)]);
    Exact::solid(|at| route.frame(at), &turned_wedges(turn))
        .assert_matches(&read(&ifc, Directions::Auto, &[]), TOLERANCE);
}

#[test]
fn normals_along_x_and_normals_that_face_away_are_in_curve_axes() {
    let route = Route::winding();
    for skew in [0.0, 0.3] {
        let turn = |index: usize| DAffine3::from_rotation_x([0.2, -0.1, 0.0][index]) * DAffine3::from_rotation_z(skew);
        let ifc = model(&route, |index, _| [Some(turn(index).z_axis), Some(turn(index).x_axis)]);
        Exact::solid(|at| route.frame(at), &turned_wedges(turn))
            .assert_matches(&read(&ifc, Directions::Auto, &[]), TOLERANCE);
    }
}

#[test]
fn two_plausible_readings_get_a_warning_and_a_choice() {
    let route = Route::new(DVec3::ZERO, 0.5, vec![Bend::line(120.0)], vec![Grade::line(120.0, 0.0)]);
    let ifc = model(&route, |_, _| [None, Some(DVec2::from_angle(0.2).extend(0.0))]);
    for (directions, skew, expected) in [
        (Directions::Auto, -0.3, &["AmbiguousDirections"][..]),
        (Directions::World, -0.3, &[]),
        (Directions::Curve, 0.2, &[]),
    ] {
        let exact = Exact::solid(|at| route.frame(at), &turned_wedges(|_| DAffine3::from_rotation_z(skew)));
        exact.assert_matches(&read(&ifc, directions, expected), TOLERANCE);
    }
}

#[test]
fn offsets_move_linearly_in_the_canted_frame() {
    let (ifc, route, offsets) = (Ifc::default(), Route::canted(), [[12.0, 0.0], [-4.0, 3.0], [0.0, -6.0]]);
    let curve = route.curve(&ifc);
    let positions =
        [0, 1, 2].map(|at| add!(ifc, "Axis2PlacementLinear", ifc.along(curve, STATIONS[at], Some(offsets[at])), "$,$"));
    let mesh = meshed(&ifc, add!(ifc, "SectionedSolidHorizontal", curve, [ifc.area(&WEDGE); 3], positions));
    let shift = |index: usize| DAffine3::from_translation(dvec3(0.0, offsets[index][0], offsets[index][1]));
    Exact::solid(|at| route.frame(at), &turned_wedges(shift)).assert_matches(&mesh, TOLERANCE);
}
