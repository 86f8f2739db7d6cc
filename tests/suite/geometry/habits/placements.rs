//! Kinks, operators with few axes, unset parts and grids.

use super::*;

fn placed(ifc: &Ifc, placement: Id) {
    ifc.product("Column", "Post", Some(placement), &[ifc.body(&[block(ifc)])]);
}

fn corner_curve(ifc: &Ifc) -> Id {
    ifc.polyline(&[[0.0; 3], [10.0, 0.0, 0.0], [10.0, 10.0, 0.0]])
}

#[test]
fn at_a_kink_the_segment_before_gives_the_tangent() {
    for (distance, low, high) in
        [(10.0, [10.0, 0.0], [11.0, 2.0]), (10.0004, [10.0, 0.0], [11.0, 2.0]), (10.01, [8.0, 0.01], [10.0, 1.01])]
    {
        let ifc = Ifc::default();
        placed(&ifc, add!(ifc, "LinearPlacement", "$", ifc.station(corner_curve(&ifc), distance), "$"));
        assert_bounds(&read(&ifc, CLEAN), [[low[0], low[1], 0.0], [high[0], high[1], 3.0]], 0.0005);
    }
}

#[test]
fn a_cartesian_position_that_disagrees_is_named_and_not_used() {
    for (stated, expected) in [([4.0, 0.0, 0.0], CLEAN), ([4.0, 0.5, 0.0], &["PlacementsDisagree"][..])] {
        let ifc = Ifc::default();
        placed(&ifc, add!(ifc, "LinearPlacement", "$", ifc.station(corner_curve(&ifc), 4.0), ifc.at(stated)));
        assert_bounds(&read(&ifc, expected), [[4.0, 0.0, 0.0], [5.0, 2.0, 3.0]], FINE);
    }
}

#[test]
fn an_operator_has_the_axes_that_the_schema_derives() {
    let unset = None::<[f64; 3]>;
    for ([first, second, third], far_corner, expected) in [
        ([Some([-1.0, 0.0, 0.0]), unset, unset], [-1.0, 2.0, 3.0], ASSUMED),
        ([Some([0.0, 1.0, 0.0]), unset, unset], [-2.0, 1.0, 3.0], CLEAN),
        ([unset, Some([0.0, -1.0, 0.0]), unset], [1.0, -2.0, 3.0], CLEAN),
        ([unset, unset, Some([0.0, 0.0, -1.0])], [1.0, 2.0, -3.0], ASSUMED),
    ] {
        let ifc = Ifc::default();
        let [first, second, third] = [first, second, third].map(|axis| axis.map(|axis| ifc.direction(axis)));
        let operator = add!(ifc, "CartesianTransformationOperator3D", first, second, ifc.point([0.0; 3]), "$", third);
        let map = add!(ifc, "RepresentationMap", ifc.at([0.0; 3]), ifc.body(&[block(&ifc)]));
        ifc.element(add!(ifc, "MappedItem", map, operator));
        let mesh = read(&ifc, expected);
        assert_solid(&mesh, 6.0, FINE);
        assert_vertices_at(&mesh, [DVec3::from(far_corner)]);
    }
}

#[test]
fn an_unset_part_of_a_placement_moves_nothing() {
    for part in 0..3 {
        let ifc = Ifc::default();
        let broken = match part {
            0 => add!(ifc, "LocalPlacement", "$,$"),
            1 => add!(ifc, "LocalPlacement", "$", add!(ifc, "Axis2Placement3D", "$,$,$")),
            _ => add!(ifc, "LinearPlacement", "$,$,$"),
        };
        placed(&ifc, add!(ifc, "LocalPlacement", broken, ifc.at([5.0, 0.0, 0.0])));
        assert_bounds(&read(&ifc, &["WrongType"]), [[5.0, 0.0, 0.0], [6.0, 2.0, 3.0]], FINE);
    }
}

#[test]
fn a_world_coordinate_system_is_named_and_not_applied() {
    let mut ifc = Ifc::default();
    ifc.context = add!(ifc, "GeometricRepresentationContext", "$,'Model',3,1.E-5", ifc.at([100.0, 0.0, 0.0]), "$");
    ifc.element(block(&ifc));
    assert_bounds(&read(&ifc, &["WorldCoordinateSystem"]), [[0.0; 3], [1.0, 2.0, 3.0]], FINE);
}

/// A grid at (100, 0, 0) with these two axes, and their intersection with the given offsets.
fn grid(ifc: &Ifc, curves: [(Id, bool); 2], offsets: &[f64]) -> (Id, Id) {
    let axes = curves.map(|(curve, same_sense)| add!(ifc, "GridAxis", "$", curve, same_sense));
    let placement = add!(ifc, "LocalPlacement", "$", ifc.at([100.0, 0.0, 0.0]));
    add!(ifc, "Grid", ifc.next_global_id(), "$,$,$,$", placement, "$", [axes[0]], [axes[1]], "$");
    let offsets: Vec<f64> = offsets.iter().map(|&offset| ifc.length(offset)).collect();
    (placement, add!(ifc, "VirtualGridIntersection", axes, offsets))
}

#[test]
fn a_grid_placement_stands_where_the_offset_axes_cross() {
    for has_parent in [false, true] {
        let ifc = Ifc::new("IFC4", Units::Millimetres);
        // The first runs north, and the second, which is drawn too short, runs west.
        let curves =
            [(ifc.polyline(&[[5.0, 0.0], [5.0, 9.0]]), true), (ifc.polyline(&[[0.0, 7.0], [1.0, 7.0]]), false)];
        let (parent, crossing) = grid(&ifc, curves, &[0.5, 0.25, 1.0]);
        let placement = match has_parent {
            true => add!(ifc, "GridPlacement", parent, crossing, "$"),
            false => add!(ifc, "GridPlacement", crossing, "$"),
        };
        placed(&ifc, placement);
        assert_bounds(&read(&ifc, CLEAN), [[102.5, 6.75, 1.0], [104.5, 7.75, 4.0]], FINE);
    }
}

#[test]
fn a_radial_grid_has_arcs_and_a_direction_of_its_own() {
    let ifc = Ifc::default();
    let ring = add!(ifc, "Circle", ifc.place_2d([0.0; 2], 0.0), 12.0);
    let (_, crossing) = grid(&ifc, [(ring, true), (ifc.polyline(&[[0.0; 2], [-12.0, 16.0]]), true)], &[2.0, 0.0]);
    placed(&ifc, add!(ifc, "GridPlacement", crossing, ifc.direction([1.0, 0.0])));
    assert_bounds(&read(&ifc, CLEAN), [[94.0, 8.0, 0.0], [95.0, 10.0, 3.0]], FINE);
}
