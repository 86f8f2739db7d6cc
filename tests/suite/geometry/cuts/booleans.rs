//! Primitives, half spaces and the three operators, against closed forms.

use super::build::*;
use crate::geometry::oracle::*;

fn circle_points(radius: f64) -> impl Iterator<Item = DVec2> {
    (0..360).map(move |degrees| DVec2::from_angle(f64::from(degrees).to_radians()) * radius)
}

#[test]
fn the_five_primitives() {
    let slant = 13_f64.sqrt();
    let pyramid_area = 8.0 + 4.0 * 10_f64.sqrt() + 2.0 * slant;
    /// The entity, its dimensions, its volume and area, and its box.
    type Case<'a> = (&'a str, &'a [f64], f64, f64, [[f64; 3]; 2]);
    let cases: [Case<'_>; 5] = [
        ("Block", &[4.0, 2.0, 3.0], 24.0, 52.0, [[5.0, 6.0, 7.0], [9.0, 8.0, 10.0]]),
        ("RectangularPyramid", &[4.0, 2.0, 3.0], 8.0, pyramid_area, [[5.0, 6.0, 7.0], [9.0, 8.0, 10.0]]),
        ("RightCircularCylinder", &[3.0, 2.0], 12.0 * PI, 20.0 * PI, [[3.0, 4.0, 7.0], [7.0, 8.0, 10.0]]),
        ("RightCircularCone", &[3.0, 2.0], 4.0 * PI, PI * (4.0 + 2.0 * slant), [[3.0, 4.0, 7.0], [7.0, 8.0, 10.0]]),
        ("Sphere", &[0.5], PI / 6.0, PI, [[4.5, 5.5, 6.5], [5.5, 6.5, 7.5]]),
    ];
    for (entity, sizes, volume, area, bounds) in cases {
        let ifc = Ifc::new("IFC4", Units::Millimetres);
        let sizes: Vec<String> = sizes.iter().map(|&metres| ifc.length(metres).step()).collect();
        let solid = add!(ifc, "CsgSolid", add!(ifc, entity, ifc.at([5.0, 6.0, 7.0]), sizes.join(",")));
        let mesh = if entity == "Sphere" { meshed_pinched(&ifc, solid) } else { meshed(&ifc, solid) };
        assert_measures(&mesh, volume, area, TOLERANCE);
        assert_bounds(&mesh, bounds, TOLERANCE);
    }
}

#[test]
fn a_plane_through_a_prism_only_moves_its_end() {
    for (agreement, normal, volume) in [(false, 1.0, 3.0), (true, -1.0, 3.0), (true, 1.0, 1.0)] {
        let ifc = Ifc::default();
        let plane = ifc.plane_through([0.5, 0.5, 3.0], [0.5 * normal, 0.25 * normal, normal]);
        let half_space = add!(ifc, "HalfSpaceSolid", plane, agreement);
        let column = ifc.block([0.0; 3], [1.0, 1.0, 4.0]);
        let mesh = meshed(&ifc, add!(ifc, "BooleanClippingResult", DIFFERENCE, column, half_space));
        assert_solid(&mesh, volume, 1e-4);
        assert_vertices_at(&mesh, [dvec3(0.0, 0.0, 3.375), dvec3(1.0, 1.0, 2.625)]);
        assert_eq!(mesh.indices.len(), 12);
    }
}

#[test]
fn the_rim_of_a_sloping_cut_keeps_the_tolerance_however_steep() {
    for slope in [0.3, 1.4, 3.0, 12.0] {
        let ifc = Ifc::default();
        let pipe = ifc.rod([0.0, 0.0, -20.0], [0.0, 0.0, 20.0], 1.0);
        let normal = DVec2::from_angle(0.07) * -slope;
        let mesh = meshed(&ifc, ifc.boolean(DIFFERENCE, pipe, ifc.beyond([0.0; 3], [normal.x, normal.y, 1.0])));
        assert_solid(&mesh, 20.0 * PI, TOLERANCE);
        let (off, at) = mesh.farthest(circle_points(1.0).map(|point| point.extend(-normal.dot(point))));
        assert!(off <= TOLERANCE, "slope {slope}: {at} is {off} m from the mesh");
    }
}

#[test]
fn a_hole_through_a_steep_end_keeps_the_tolerance() {
    let ifc = Ifc::default();
    let normal = DVec2::from_angle(0.07) * -8.0;
    let column = ifc.block([-2.0, -2.0, -20.0], [2.0, 2.0, 20.0]);
    let clipped = ifc.boolean(DIFFERENCE, column, ifc.beyond([0.0; 3], [normal.x, normal.y, 1.0]));
    let mesh = meshed(&ifc, ifc.boolean(DIFFERENCE, clipped, ifc.rod([0.0, 0.0, -20.0], [0.0, 0.0, 20.0], 1.0)));
    assert_solid(&mesh, 20.0 * (16.0 - PI), TOLERANCE);
    assert!(mesh.farthest(circle_points(1.0).map(|point| point.extend(-normal.dot(point)))).0 <= TOLERANCE);
}

#[test]
fn a_plane_through_an_end_cuts_off_a_corner() {
    let ifc = Ifc::default();
    let cube = ifc.block([0.0; 3], [2.0; 3]);
    let mesh = meshed(&ifc, ifc.boolean(DIFFERENCE, cube, ifc.beyond([1.0, 2.0, 2.0], [1.0; 3])));
    assert_measures(&mesh, 8.0 - 1.0 / 6.0, 22.5 + 0.75_f64.sqrt(), 1e-5);
    assert_eq!(mesh.corners(), 10);
}

#[test]
fn a_bounded_half_space_cuts_within_its_polygon_and_a_boxed_one_everywhere() {
    let ifc = Ifc::default();
    let polygon = ifc.polygon(&[[0.0, 0.0], [0.0, 9.0], [1.0, 9.0], [1.0, 0.0]]);
    let plane = ifc.plane_through([0.0, 0.0, 1.0], [0.0, 0.0, 1.0]);
    // The polygon lies above the slab, and its edge at x = 4 is flush with the slab's.
    let bounded = add!(ifc, "PolygonalBoundedHalfSpace", plane, false, ifc.at([3.0, 1.0, 5.0]), polygon);
    let mesh = meshed(&ifc, ifc.boolean(DIFFERENCE, ifc.block([0.0; 3], [4.0, 3.0, 2.0]), bounded));
    assert_measures(&mesh, 22.0, 52.0, 1e-5);

    let ifc = Ifc::default();
    let enclosure = add!(ifc, "BoundingBox", ifc.point([0.0; 3]), 1.0, 1.0, 1.0);
    let boxed = add!(ifc, "BoxedHalfSpace", ifc.plane_through([0.0, 0.0, 1.0], [0.0, 0.0, 1.0]), false, enclosure);
    assert_solid(&meshed(&ifc, ifc.boolean(DIFFERENCE, ifc.block([0.0; 3], [4.0, 3.0, 2.0]), boxed)), 12.0, 1e-5);
}

#[test]
fn half_spaces_may_be_combined_and_may_come_first() {
    for (operator, volume) in [(INTERSECTION, 6.0), (UNION, 2.0), (DIFFERENCE, 6.0)] {
        let ifc = Ifc::default();
        let tool = ifc.boolean(operator, ifc.beyond([1.0; 3], [1.0, 0.0, 0.0]), ifc.beyond([1.0; 3], [0.0, 0.0, 1.0]));
        assert_solid(&meshed(&ifc, ifc.boolean(DIFFERENCE, ifc.block([0.0; 3], [2.0; 3]), tool)), volume, 1e-5);
    }
    let ifc = Ifc::default();
    let upper = ifc.boolean(INTERSECTION, ifc.beyond([1.5; 3], [0.0, 0.0, 1.0]), ifc.block([0.0; 3], [2.0; 3]));
    assert_solid(&meshed(&ifc, upper), 2.0, 1e-5);
}

#[test]
fn two_rods_intersect_in_the_solid_of_steinmetz() {
    let ifc = Ifc::default();
    let rods = [ifc.rod([-2.0, 0.0, 0.0], [2.0, 0.0, 0.0], 1.0), ifc.rod([0.0, -2.0, 0.0], [0.0, 2.0, 0.0], 1.0)];
    let mesh = meshed(&ifc, ifc.boolean(INTERSECTION, rods[0], rods[1]));
    assert_measures(&mesh, 16.0 / 3.0, 16.0, TOLERANCE);
    assert!(mesh.farthest(circle_points(1.0).map(|point| dvec3(point.x, point.x, point.y))).0 <= TOLERANCE);
}

#[test]
fn a_ball_with_a_bore_is_a_napkin_ring_with_the_normals_of_both() {
    let ifc = Ifc::default();
    let ball = add!(ifc, "Sphere", ifc.at([0.0; 3]), 0.5);
    let mesh = meshed(&ifc, ifc.boolean(DIFFERENCE, ball, ifc.rod([0.0, -1.0, 0.0], [0.0, 1.0, 0.0], 0.3)));
    assert_solid(&mesh, PI * 0.8_f64.powi(3) / 6.0, TOLERANCE);
    assert_eq!(mesh.genus(), 1);
    for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
        let is_of_ball = normal.distance(position.normalize()) < 0.03;
        let is_of_bore = normal.distance(-position.with_y(0.0).normalize()) < 0.03;
        assert!(is_of_ball || is_of_bore, "{normal} at {position}");
    }
}

#[test]
fn a_tool_inside_the_host_leaves_a_cavity() {
    let ifc = Ifc::default();
    let mesh = meshed(&ifc, ifc.boolean(DIFFERENCE, ifc.block([0.0; 3], [3.0; 3]), ifc.block([1.0; 3], [2.0; 3])));
    assert_measures(&mesh, 26.0, 60.0, 1e-5);
}

#[test]
fn a_chain_of_thousands_needs_no_depth() {
    let ifc = Ifc::default();
    let mut plate = ifc.block([0.0; 3], [50.0, 40.0, 0.1]);
    for index in 0..2000 {
        let [x, y] = [index % 50, index / 50].map(f64::from);
        // Every hundredth is a pocket, which no shortcut makes.
        let floor = if index % 100 == 0 { 0.05 } else { 0.0 };
        plate = ifc.boolean(DIFFERENCE, plate, ifc.block([x + 0.25, y + 0.25, floor], [x + 0.75, y + 0.75, 0.1]));
    }
    let mesh = meshed_pinched(&ifc, plate);
    assert_solid(&mesh, 200.0 - 0.025 * 1990.0, 1e-5);
    assert_eq!(mesh.genus(), 1980);
}

#[test]
fn an_operand_that_is_used_twice_at_each_level_is_made_once() {
    let ifc = Ifc::default();
    let notched = ifc.boolean(DIFFERENCE, ifc.block([0.0; 3], [2.0; 3]), ifc.block([1.0; 3], [3.0; 3]));
    let doubled = (0..40).fold(notched, |shape, _| ifc.boolean(UNION, shape, shape));
    assert_measures(&meshed(&ifc, doubled), 7.0, 24.0, 1e-5);
}

#[test]
fn a_drain_goes_through_a_curved_deck_on_the_map() {
    let ifc = Ifc::default();
    let route = Route::new(dvec3(5e5, 5.4e6, 300.0), 0.7, vec![Bend::arc(700.0, 900.0)], vec![Grade::line(700.0, 0.0)]);
    let slab = ifc.rectangle(10.0, 0.5);
    let mut deck = ifc.sectioned(route.curve(&ifc), &[(0.0, slab), (700.0, slab)]);
    let centres = [3.0, 350.0, 690.0].map(|station| route.frame(station).transform_point3(DVec3::Y * 4.0));
    for centre in centres {
        // Flush with the top and with the soffit.
        let drain = ifc.rod((centre - DVec3::Z * 0.25).to_array(), (centre + DVec3::Z * 0.25).to_array(), 0.4);
        deck = ifc.boolean(DIFFERENCE, deck, drain);
    }
    let mesh = meshed(&ifc, deck);
    assert_solid(&mesh, 3500.0 - 3.0 * 0.5 * 0.16 * PI, 1e-5);
    assert_eq!(mesh.genus(), 3);
    let rims = centres.into_iter().flat_map(|centre| circle_points(0.4).map(move |point| centre + point.extend(0.25)));
    assert!(mesh.farthest(rims).0 <= TOLERANCE);
}
