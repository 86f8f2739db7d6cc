//! Where an element stands: local and linear placements, and mapped items.

use directrix::Status;

use super::oracle::*;
use crate::support::run::plan;

/// The corners of the wedge, extruded by a metre.
fn corners(placed: DAffine3) -> impl Iterator<Item = DVec3> {
    WEDGE.into_iter().flat_map(move |[x, y]| [0.0, 1.0].map(|z| placed.transform_point3(dvec3(x, y, z))))
}

fn wedge(ifc: &Ifc) -> Id {
    ifc.body(&[ifc.extrusion(ifc.area(&WEDGE), 1.0)])
}

#[track_caller]
fn assert_is_wedge(mesh: &Mesh, placed: DAffine3) {
    assert_vertices_at(mesh, corners(placed));
    assert_solid(mesh, 5.0 * placed.matrix3.determinant().abs(), 2e-4);
}

#[track_caller]
fn assert_places(ifc: &Ifc, placement: Id, placed: DAffine3, expected: &[&str]) {
    ifc.product("Member", "Wedge", Some(placement), &[wedge(ifc)]);
    assert_is_wedge(&run(ifc, &options(0.001), expected).mesh(), placed);
}

fn turned(axis: [f64; 3], shift: [f64; 3]) -> DAffine3 {
    DAffine3::from_rotation_translation(DQuat::from_scaled_axis(axis.into()), shift.into())
}

#[test]
fn local_placements_compose() {
    let ifc = Ifc::new("IFC4", Units::Feet);
    let chain = [
        turned([0.0, 0.0, 1.0], [6e5, 5e6, 0.0]),
        turned([0.5, 0.2, 0.0], [1.0, 2.0, 3.0]),
        turned([0.0, 3.0, 0.0], [9.0; 3]),
    ];
    let last =
        chain.iter().fold(None, |parent: Option<Id>, &own| Some(add!(ifc, "LocalPlacement", parent, ifc.rigid(own))));
    assert_places(&ifc, last.unwrap(), chain[0] * chain[1] * chain[2], &[]);
}

#[test]
fn a_linear_placement_takes_the_canted_frame_of_the_sweeps() {
    let (route, parent) = (Route::canted(), turned([0.0, 0.0, 0.4], [10.0, 20.0, 30.0]));
    for station in [0.0, 20.0, 47.0, 99.0, 120.0] {
        let ifc = Ifc::new("IFC4X3_ADD2", Units::Millimetres);
        let point =
            add!(ifc, "PointByDistanceExpression", ifc.measure(station), 2000.0, 500.0, 300.0, route.curve(&ifc));
        let (above, stale) = (add!(ifc, "LocalPlacement", "$", ifc.rigid(parent)), ifc.at([1.0; 3]));
        let placement = add!(ifc, "LinearPlacement", above, add!(ifc, "Axis2PlacementLinear", point, "$,$"), stale);
        let expected = parent * route.frame(station) * turned([0.0; 3], [0.3, 2.0, 0.5]);
        assert_places(&ifc, placement, expected, &["PlacementsDisagree"]);
    }
}

#[test]
fn a_linear_placement_with_an_upright_axis_stands_plumb() {
    let (ifc, route) = (Ifc::default(), Route::canted());
    let position = add!(
        ifc,
        "Axis2PlacementLinear",
        ifc.along(route.curve(&ifc), 47.0, None),
        ifc.direction([0.0, 0.0, 1.0]),
        "$"
    );
    let linear = add!(ifc, "LinearPlacement", "$", position, "$");
    assert_places(
        &ifc,
        add!(ifc, "LocalPlacement", linear, ifc.at([0.0, 4.0, 0.0])),
        route.plumb(47.0) * turned([0.0; 3], [0.0, 4.0, 0.0]),
        &[],
    );
}

#[test]
fn the_linear_placements_of_ifc_4_1_and_4_2() {
    let route = Route::winding();
    for (schema, quarter_turns) in [("IFC4X1", 0.0), ("IFC4X1", 1.0), ("IFC4X2", 0.0)] {
        let ifc = Ifc::new(schema, Units::Feet);
        let (curve, distance) = (route.alignment_curve(&ifc), ifc.distance_expression(47.0, [2.0, 0.5], true));
        let orientation = (quarter_turns > 0.0).then(|| {
            add!(ifc, "OrientationExpression", ifc.direction([-1.0, 0.0, 0.0]), ifc.direction([0.0, 0.0, 1.0]))
        });
        let placement = match schema {
            "IFC4X1" => add!(ifc, "LinearPlacement", curve, distance, orientation, "$"),
            _ => add!(ifc, "LinearPlacement", "$", curve, distance, orientation, "$"),
        };
        assert_places(
            &ifc,
            placement,
            route.plumb(47.0) * turned([0.0, 0.0, quarter_turns * FRAC_PI_2], [0.0, 2.0, 0.5]),
            &[],
        );
    }
}

fn on_a_broken_curve(ifc: &Ifc, cartesian: Option<Id>) -> Id {
    add!(ifc, "LinearPlacement", "$", ifc.station(ifc.polyline(&[[1.0; 3], [1.0; 3]]), 5.0), cartesian)
}

#[test]
fn the_cartesian_position_serves_when_the_curve_fails() {
    let (ifc, cartesian) = (Ifc::default(), turned([0.0, 0.0, 2.0], [7.0, 8.0, 9.0]));
    assert_places(&ifc, on_a_broken_curve(&ifc, Some(ifc.rigid(cartesian))), cartesian, &["AssumedReading"]);
}

#[test]
fn an_unknown_placement_is_never_the_origin() {
    let ifc = Ifc::default();
    for placement in [on_a_broken_curve(&ifc, None), add!(ifc, "GridPlacement", "$,$,$"), ifc.at([0.0; 3]), Id(9999)] {
        ifc.product("Member", "Lost", Some(placement), &[wedge(&ifc)]);
    }
    let plan = plan(&ifc.text(), &options(TOLERANCE));
    assert_eq!(plan.elements().iter().map(|element| element.status).collect::<Vec<_>>(), [Status::Failed; 4]);
    for element in plan.elements() {
        assert!(plan.diagnostics().iter().any(|diagnostic| diagnostic.global_id.as_ref() == Some(&element.global_id)));
    }
}

/// The operator for a transform whose columns are perpendicular.
fn operator(ifc: &Ifc, transform: DAffine3) -> Id {
    let columns = [transform.x_axis, transform.y_axis, transform.z_axis];
    let ([x, y, z], [sx, sy, sz]) = (columns.map(|axis| ifc.direction(axis.into())), columns.map(DVec3::length));
    add!(
        ifc,
        "CartesianTransformationOperator3DnonUniform",
        x,
        y,
        ifc.point(transform.translation.into()),
        sx,
        z,
        sy,
        sz
    )
}

fn map_of(ifc: &Ifc, body: Id) -> Id {
    add!(ifc, "RepresentationMap", ifc.at([0.0; 3]), body)
}

fn mapped(ifc: &Ifc, map: Id, transform: DAffine3) -> Id {
    add!(ifc, "MappedItem", map, operator(ifc, transform))
}

#[test]
fn nested_mirrored_and_sheared_occurrences_share_one_mesh() {
    let scaled = |scale: [f64; 3]| DAffine3::from_scale(scale.into());
    let (inner, far) = (turned([0.3, 0.5, 0.7], [1.0, 2.0, 3.0]), turned([0.0, 0.0, 1.0], [5e5, 6e6, 100.0]));
    let outers = [
        far,
        far * scaled([1.0, -1.0, 1.0]),
        scaled([2.0; 3]),
        far * scaled([0.5, 2.0, 1.0]),
        scaled([-1.0, 0.25, 2.0]),
        scaled([-1.0; 3]),
    ];
    let ifc = Ifc::new("IFC4", Units::Millimetres);
    let nested = map_of(&ifc, ifc.body(&[mapped(&ifc, map_of(&ifc, wedge(&ifc)), inner)]));
    let elements = outers.map(|outer| ifc.element(mapped(&ifc, nested, outer)));
    let glb = run(&ifc, &options(0.001), &[]);
    for (element, outer) in elements.into_iter().zip(outers) {
        assert_is_wedge(&glb.element(&global_id(element)).mesh, outer * inner);
    }
    // Six faces of four vertices, and twelve triangles with short indices.
    assert!(glb.binary_bytes <= 24 * 24 + 12 * 6, "{} bytes", glb.binary_bytes);
}

#[test]
fn a_shape_that_is_scaled_up_keeps_the_tolerance() {
    let ifc = Ifc::default();
    let map = map_of(&ifc, ifc.body(&[ifc.extrusion(ifc.circle(0.1), 0.1)]));
    let elements = [1.0, 100.0].map(|scale| {
        (ifc.element(mapped(&ifc, map, DAffine3::from_scale(dvec3(scale, 1.0 + scale / 2.0, 1.0)))), scale)
    });
    let glb = run(&ifc, &options(TOLERANCE), &[]);
    for (element, scale) in elements {
        let outline = arc([0.0; 2], 0.1, [0.0, TAU], 997)
            .into_iter()
            .map(|[x, y]| dvec3(x * scale, y * (1.0 + scale / 2.0), 0.05));
        assert!(glb.element(&global_id(element)).mesh.farthest(outline).0 <= TOLERANCE, "at scale {scale}");
    }
}

#[test]
fn a_long_mapped_sweep_stays_watertight_between_its_chunks() {
    let route = Route::new(DVec3::ZERO, 0.3, vec![Bend::arc(3000.0, 4000.0)], vec![Grade::line(3000.0, 0.01)]);
    let (ifc, placed) =
        (Ifc::default(), turned([0.0, 0.1, 2.0], [4e5, 9e6, 0.0]) * DAffine3::from_scale(dvec3(1.0, -1.0, 1.0)));
    let solid = ifc.sectioned(route.curve(&ifc), &[0.0, 3000.0].map(|at| (at, ifc.area(&WEDGE))));
    let mesh = meshed(&ifc, mapped(&ifc, map_of(&ifc, ifc.body(&[solid])), placed));
    let exact = Exact::constant(|at| placed * route.frame(at), [0.0, 3000.0], ring(&[&WEDGE]));
    exact.assert_near(&mesh, TOLERANCE);
    assert_solid(&mesh, -exact.volume, TOLERANCE);
}
