//! The area and extent of each kind of profile.

use super::oracle::*;

const FINE: f64 = 0.0001;
/// What a fillet of unit radius adds to a right angle.
const FILLET: f64 = 1.0 - PI / 4.0;

/// Sweeps a profile for a metre. `bounds` are its least and greatest x and y.
#[track_caller]
fn assert_profile(ifc: &Ifc, profile: Id, area: f64, [low, high]: [[f64; 2]; 2]) -> Mesh {
    let mesh = meshed_with(ifc, ifc.sectioned(ifc.x_axis(1.0), &[(0.0, profile), (1.0, profile)]), FINE, &[]);
    assert_solid(&mesh, area, FINE);
    assert_bounds(&mesh, [[0.0, low[0], low[1]], [1.0, high[0], high[1]]], FINE);
    mesh
}

/// A parameterised profile in metres and in feet. `corner` is a point of its outline that tells which way it faces.
#[track_caller]
fn assert_shape(entity: &str, sizes: &[f64], area: f64, [x, y]: [f64; 2], corner: [f64; 2]) {
    for units in [Units::Metres, Units::Feet] {
        let ifc = Ifc::new("IFC4X3_ADD2", units);
        // Zero stands for unset, and a negative number for a slope.
        let value =
            |&size: &f64| (size != 0.0).then(|| if size < 0.0 { ifc.angle(-size) } else { ifc.length(size) }).step();
        let sizes: Vec<String> = sizes.iter().map(value).collect();
        let profile = add!(ifc, &format!("{entity}ProfileDef"), ".AREA.,$,$", sizes.join(","));
        let mesh = assert_profile(&ifc, profile, area, [[-x / 2.0, -y / 2.0], [x / 2.0, y / 2.0]]);
        assert!(mesh.distance(dvec3(0.5, corner[0], corner[1])) <= FINE, "{entity} misses {corner:?}");
    }
}

#[test]
fn boxes_and_conics() {
    assert_shape("Rectangle", &[3.0, 2.0], 6.0, [3.0, 2.0], [1.5, 1.0]);
    assert_shape("RoundedRectangle", &[3.0, 2.0, 0.5], 6.0 - FILLET, [3.0, 2.0], [1.3, 0.9]);
    assert_shape("RoundedRectangle", &[3.0, 2.0, 1.0], 2.0 + PI, [3.0, 2.0], [1.1, 0.8]);
    assert_shape("RectangleHollow", &[3.0, 2.0, 0.25, 0.0, 0.0], 2.25, [3.0, 2.0], [1.25, 0.75]);
    assert_shape("RectangleHollow", &[3.0, 2.0, 0.25, 0.2, 0.5], 2.25 - 0.84 * FILLET, [3.0, 2.0], [1.3, 0.9]);
    assert_shape("Circle", &[1.0], PI, [2.0; 2], [0.6, 0.8]);
    assert_shape("CircleHollow", &[1.0, 0.5], 0.75 * PI, [2.0; 2], [0.3, 0.4]);
    assert_shape("Ellipse", &[3.0, 0.5], 1.5 * PI, [6.0, 1.0], [1.8, 0.4]);
    assert_shape("Trapezium", &[4.0, 1.0, 2.0, 0.5], 5.0, [4.0, 2.0], [-1.5, 1.0]);
}

#[test]
fn steel_shapes_with_fillets() {
    let rounding = (0.2 * 0.2 - 0.1 * 0.1) * FILLET;
    assert_shape("IShape", &[2.0, 3.0, 0.2, 0.3, 0.2, 0.1, 0.0], 1.68 + 4.0 * rounding, [2.0, 3.0], [0.5, 1.2]);
    let asymmetric = [2.0, 3.0, 0.2, 0.3, 0.2, 1.0, 0.4, 0.2, 0.1, 0.0, 0.1, 0.0];
    assert_shape("AsymmetricIShape", &asymmetric, 1.46 + 4.0 * rounding, [2.0, 3.0], [0.5, 1.5]);
    assert_shape("LShape", &[3.0, 2.0, 0.3, 0.2, 0.1, 0.0], 1.41 + 0.02 * FILLET, [2.0, 3.0], [-1.0, -1.5]);
    assert_shape(
        "TShape",
        &[3.0, 2.0, 0.3, 0.4, 0.2, 0.1, 0.1, 0.0, 0.0],
        1.58 + 0.04 * FILLET,
        [2.0, 3.0],
        [1.0, 1.5],
    );
    assert_shape("UShape", &[3.0, 2.0, 0.2, 0.3, 0.2, 0.1, 0.0], 1.68 + 2.0 * rounding, [2.0, 3.0], [-0.8, 0.0]);
    assert_shape("CShape", &[3.0, 2.0, 0.1, 0.6, 0.0], 0.78, [2.0, 3.0], [1.0, 0.9]);
    assert_shape("CShape", &[3.0, 2.0, 0.1, 0.6, 0.2], 0.78 - 0.2 * FILLET, [2.0, 3.0], [-0.9, 0.0]);
    assert_shape("ZShape", &[3.0, 1.5, 0.2, 0.3, 0.2, 0.1], 1.38 + 2.0 * rounding, [2.8, 3.0], [-1.4, 1.5]);
}

#[test]
fn sloping_flanges() {
    // The nominal thickness is a quarter of the width from the tip of an I or T, and halfway along a U.
    let slope = -0.1_f64.atan();
    assert_shape("IShape", &[2.0, 3.0, 0.2, 0.3, 0.0, 0.0, slope], 0.6 + 4.0 * 0.9 * 0.295, [2.0, 3.0], [1.0, 1.25]);
    assert_shape("UShape", &[3.0, 2.0, 0.2, 0.3, 0.0, 0.0, slope], 0.6 + 2.0 * 1.8 * 0.29, [2.0, 3.0], [1.0, 1.3]);
    assert_shape(
        "TShape",
        &[3.0, 2.0, 0.2, 0.3, 0.0, 0.0, 0.0, 0.0, slope],
        0.6 + 1.8 * 0.295,
        [2.0, 3.0],
        [1.0, 1.25],
    );
}

#[test]
fn positioned_derived_and_mirrored() {
    let ifc = Ifc::default();
    let placed = add!(ifc, "RectangleProfileDef", ".AREA.,$", ifc.place_2d([5.0, 1.0], FRAC_PI_2), 3.0, 2.0);
    assert_profile(&ifc, placed, 6.0, [[4.0, -0.5], [6.0, 2.5]]);

    let ifc = Ifc::default();
    assert_profile(
        &ifc,
        add!(ifc, "MirroredProfileDef", ".AREA.,$", ifc.area(&WEDGE), "*,$"),
        5.0,
        [[-3.0, -0.5], [1.0, 1.5]],
    );

    let ifc = Ifc::default();
    let stretch = add!(ifc, "CartesianTransformationOperator2DnonUniform", "$,$", ifc.point([1.0, 0.0]), 20.0, 0.5);
    let ellipse = add!(ifc, "DerivedProfileDef", ".AREA.,$", ifc.circle(0.2), stretch, "$");
    let mesh = assert_profile(&ifc, ellipse, 0.4 * PI, [[-3.0, -0.1], [5.0, 0.1]]);
    let outline = arc([0.0; 2], 1.0, [0.0, TAU], 997).into_iter().map(|[x, y]| dvec3(0.5, 1.0 + 4.0 * x, 0.1 * y));
    assert!(mesh.farthest(outline).0 <= FINE);

    let ifc = Ifc::default();
    let (x, y) = (ifc.direction([1.0, 0.0]), ifc.direction([0.0, -1.0]));
    let flip = add!(ifc, "CartesianTransformationOperator2D", x, y, ifc.point([0.0; 2]), 2.0);
    assert_profile(
        &ifc,
        add!(ifc, "DerivedProfileDef", ".AREA.,$", ifc.area(&WEDGE), flip, "$"),
        20.0,
        [[-2.0, -3.0], [6.0, 1.0]],
    );
}

#[test]
fn a_composite_is_each_of_its_parts() {
    let ifc = Ifc::default();
    let pipe = add!(ifc, "CircleHollowProfileDef", ".AREA.,$", ifc.place_2d([6.0, 0.0], 0.0), 1.0, 0.5);
    let both = add!(ifc, "CompositeProfileDef", ".AREA.,$", [pipe, ifc.area(&WEDGE)], "$");
    let mesh = assert_profile(&ifc, both, 5.0 + 0.75 * PI, [[-1.0, -1.0], [7.0, 1.5]]);
    assert_eq!(mesh.euler_characteristic(), 2, "a ball and a ring");
}

#[test]
fn a_centre_line_has_its_length_times_its_thickness() {
    let ifc = Ifc::default();
    let angle = ifc.polyline(&[[0.0, 2.0], [0.0, 0.0], [3.0, 0.0], [3.0, -1.0]]);
    assert_profile(&ifc, add!(ifc, "CenterLineProfileDef", ".AREA.,$", angle, 0.2), 1.2, [[-0.1, -1.0], [3.1, 2.0]]);

    let ifc = Ifc::default();
    let points = ifc.point_list(&[[-1.0, 2.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]], &[]);
    let hook = add!(ifc, "IndexedPolyCurve", points, "(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),.F.");
    assert_profile(
        &ifc,
        add!(ifc, "CenterLineProfileDef", ".AREA.,$", hook, 0.2),
        0.2 * (2.0 + PI),
        [[-1.1, -1.1], [1.1, 2.0]],
    );
}

#[test]
fn a_closed_centre_line_is_a_tube() {
    let ifc = Ifc::default();
    let circle = add!(ifc, "Circle", ifc.place_2d([0.0; 2], 0.0), 1.0);
    let tube = add!(ifc, "CenterLineProfileDef", ".AREA.,$", circle, 0.2);
    assert_close(assert_profile(&ifc, tube, 0.2 * TAU, [[-1.1; 2], [1.1; 2]]).area(), 2.4 * TAU, 0.01);

    let ifc = Ifc::default();
    let tube = add!(ifc, "CenterLineProfileDef", ".AREA.,$", ifc.polygon(&rectangle([0.0; 2], 2.0, 2.0)), 0.2);
    assert_vertices_at(
        &assert_profile(&ifc, tube, 1.6, [[-1.1; 2], [1.1; 2]]),
        ring(&[&rectangle([0.0; 2], 2.2, 2.2)]).concat(),
    );
}

fn closed(ifc: &Ifc, curve: Id) -> Id {
    add!(ifc, "ArbitraryClosedProfileDef", ".AREA.,$", curve)
}

#[test]
fn trimmed_conics_in_either_sense_and_unit() {
    for units in [Units::Metres, Units::Millimetres] {
        for (angles, sense, same_sense) in [([0.0, PI], true, true), ([PI, 0.0], false, false), ([TAU, PI], true, true)]
        {
            let ifc = Ifc::new("IFC4X3_ADD2", units);
            let ellipse = add!(ifc, "Ellipse", ifc.place_2d([0.0; 2], 0.0), ifc.length(2.0), ifc.length(1.0));
            let parts =
                [(ifc.trimmed(ellipse, angles, sense), same_sense), (ifc.polyline(&[[-2.0, 0.0], [2.0, 0.0]]), true)];
            assert_profile(&ifc, closed(&ifc, ifc.composite(&parts)), PI, [[-2.0, 0.0], [2.0, 1.0]]);
        }
    }
    let ifc = Ifc::default();
    let circle = add!(ifc, "Circle", ifc.place_2d([0.0; 2], 1.0), 1.0);
    let major =
        add!(ifc, "TrimmedCurve", circle, [ifc.point([1.0, 0.0])], [ifc.point([0.0, 1.0])], false, ".CARTESIAN.");
    let parts = [(major, true), (ifc.polyline(&[[0.0, 1.0], [0.0, 0.0], [1.0, 0.0]]), true)];
    assert_profile(&ifc, closed(&ifc, ifc.composite(&parts)), 0.75 * PI, [[-1.0; 2], [1.0; 2]]);
}

#[test]
fn whole_conics_as_outline_and_void() {
    let ifc = Ifc::default();
    let outer = add!(ifc, "Ellipse", ifc.place_2d([0.0; 2], FRAC_PI_2), 3.0, 2.0);
    let voids = [-1.5, 1.5].map(|y| add!(ifc, "Circle", ifc.place_2d([0.0, y], 0.3), 0.5));
    let profile = add!(ifc, "ArbitraryProfileDefWithVoids", ".AREA.,$", outer, voids);
    assert_eq!(assert_profile(&ifc, profile, 5.5 * PI, [[-2.0, -3.0], [2.0, 3.0]]).genus(), 2);
}

#[test]
fn b_splines_plain_and_rational() {
    // A quadratic is a parabola, which by Archimedes fills two thirds of its box.
    let ifc = Ifc::default();
    let points = [[1.0, 0.0], [0.0, 4.0], [-1.0, 0.0]].map(|point| ifc.point(point));
    let parabola = add!(ifc, "BSplineCurveWithKnots", "2", points, ".UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.");
    let parts = [(parabola, true), (ifc.polyline(&[[-1.0, 0.0], [1.0, 0.0]]), true)];
    assert_profile(&ifc, closed(&ifc, ifc.composite(&parts)), 8.0 / 3.0, [[-1.0, 0.0], [1.0, 2.0]]);

    let ifc = Ifc::default();
    let weights: Vec<f64> = (0..9).map(|index| if index % 2 == 0 { 1.0 } else { 0.5_f64.sqrt() }).collect();
    let around = arc([0.0; 2], 1.0, [0.0, TAU], 8);
    let points: Vec<Id> =
        around.iter().zip(&weights).map(|(point, weight)| ifc.point(point.map(|c| c / weight))).collect();
    let knots = ".UNSPECIFIED.,.T.,.F.,(3,2,2,2,3),(0.,1.,2.,3.,4.),.UNSPECIFIED.";
    let circle = add!(ifc, "RationalBSplineCurveWithKnots", "2", points, knots, weights);
    assert_profile(&ifc, closed(&ifc, circle), PI, [[-1.0; 2], [1.0; 2]]);

    // A periodic quadratic cuts each corner of its square by a parabola through the middles of the sides.
    let (ifc, square) = (Ifc::default(), rectangle([0.0; 2], 2.0, 2.0));
    let points: Vec<Id> = square.iter().cycle().take(6).map(|&point| ifc.point(point)).collect();
    let knots = ".UNSPECIFIED.,.T.,.F.,(1,1,1,1,1,1,1,1,1),(0.,1.,2.,3.,4.,5.,6.,7.,8.),.UNIFORM_KNOTS.";
    assert_profile(
        &ifc,
        closed(&ifc, add!(ifc, "BSplineCurveWithKnots", "2", points, knots)),
        10.0 / 3.0,
        [[-1.0; 2], [1.0; 2]],
    );
}

#[test]
fn thin_walls_survive_a_coarse_tolerance() {
    for tolerance in [0.01, 0.1, 1.0] {
        let ifc = Ifc::default();
        let (outer, void) = (
            add!(ifc, "Circle", ifc.place_2d([0.0; 2], 0.0), 1.0),
            add!(ifc, "Circle", ifc.place_2d([0.0; 2], 0.7), 0.99),
        );
        let tube = add!(ifc, "ArbitraryProfileDefWithVoids", ".AREA.,$", outer, [void]);
        let mesh = meshed_with(&ifc, ifc.extrusion(tube, 2.0), tolerance, &[]);
        assert_solid(&mesh, 2.0 * PI * (1.0 - 0.99 * 0.99), tolerance);
        assert_eq!(mesh.genus(), 1);
    }
}
