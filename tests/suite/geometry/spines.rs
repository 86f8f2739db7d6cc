//! IfcSectionedSpine.

use super::oracle::*;
use super::properties::{Dice, for_seeds};

/// From the frames of these tests, x ahead, to a position whose z is ahead.
fn position(ifc: &Ifc, frame: DAffine3) -> Id {
    ifc.place(frame.translation.into(), frame.x_axis.into(), frame.y_axis.into())
}

fn spine(ifc: &Ifc, parts: &[(Id, bool)], sections: &[(DAffine3, Id)]) -> Id {
    let (positions, profiles): (Vec<Id>, Vec<Id>) =
        sections.iter().map(|&(frame, profile)| (position(ifc, frame), profile)).unzip();
    add!(ifc, "SectionedSpine", ifc.composite(parts), profiles, positions)
}

fn rising(height: f64) -> DAffine3 {
    DAffine3::from_cols(DVec3::Z, DVec3::X, DVec3::Y, DVec3::Z * height)
}

#[test]
fn a_vertical_spine_in_every_schema() {
    for schema in ["IFC2X3", "IFC4", "IFC4X1", "IFC4X3_ADD2"] {
        let ifc = Ifc::new(schema, Units::Millimetres);
        let parts = [
            (ifc.polyline(&[[0.0; 3], [0.0, 0.0, 6.0]]), true),
            (ifc.polyline(&[[0.0, 0.0, 9.0], [0.0, 0.0, 6.0]]), false),
        ];
        let sections =
            [(0.0, 4.0), (6.0, 2.0), (9.0, 6.0)].map(|(height, width)| (rising(height), ifc.rectangle(width, 1.0)));
        let mesh = meshed(&ifc, spine(&ifc, &parts, &sections));
        assert_solid(&mesh, 30.0, 1e-5);
        assert_bounds(&mesh, [[-3.0, -0.5, 0.0], [3.0, 0.5, 9.0]], 1e-4);
        assert_eq!(mesh.corners(), 12);
    }
}

#[test]
fn twist_is_spread_evenly_the_shorter_way_round() {
    for (given, twist) in [(1.5, 1.5), (-3.0, -3.0), (4.0, 4.0 - TAU)] {
        let ifc = Ifc::default();
        let sections =
            [(rising(0.0), ifc.area(&WEDGE)), (rising(12.0) * DAffine3::from_rotation_x(given), ifc.area(&WEDGE))];
        let mesh = meshed_with(
            &ifc,
            spine(&ifc, &[(ifc.polyline(&[[0.0; 3], [0.0, 0.0, 12.0]]), true)], &sections),
            0.005,
            &[],
        );
        let frame = |at: f64| rising(at) * DAffine3::from_rotation_x(twist * at / 12.0);
        Exact::constant(frame, [0.0, 12.0], ring(&[&WEDGE])).assert_near(&mesh, 0.005);
        assert_solid(&mesh, 60.0, 0.005);
    }
}

/// Chains of arcs in any planes, with twist, changing sections, and each way to write a trim.
#[test]
fn any_chain_of_arcs_is_followed_in_a_rotation_minimising_frame() {
    for_seeds(30, |dice: &mut Dice| {
        let ifc = Ifc::new("IFC4", dice.pick(&[Units::Metres, Units::Feet]));
        let outline = |dice: &mut Dice| WEDGE.map(|point| point.map(|metres| metres / 2.0 + dice.around(0.1)));
        let mut start =
            DAffine3::from_rotation_y(dice.pick(&[0.0, 0.7, -FRAC_PI_2])) * DAffine3::from_rotation_x(dice.around(PI));
        let (mut from, mut exact, mut parts) = (outline(dice), Exact::default(), Vec::new());
        let mut sections = vec![(start, ifc.area(&from))];
        for _ in 0..dice.pick(&[1, 2, 3]) {
            let (radius, angle, twist, to) = (
                dice.between(8.0, 30.0),
                dice.between(0.3, 1.5),
                dice.around(2.0) * dice.pick(&[0.0, 1.0]),
                outline(dice),
            );
            let inward =
                start.transform_vector3(DQuat::from_rotation_x(dice.pick(&[0.0, FRAC_PI_2, 1.0, 4.0])) * DVec3::Y);
            let (centre, axis) = (start.translation + inward * radius, start.x_axis.cross(inward));
            // On a circle, that frame simply turns about the circle's axis.
            let frame = |share: f64| {
                let turn = DAffine3::from_translation(centre) * DAffine3::from_axis_angle(axis, angle * share);
                turn * DAffine3::from_translation(-centre) * start * DAffine3::from_rotation_x(twist * share)
            };
            exact = exact.along(frame, &[(0.0, ring(&[&from])), (1.0, ring(&[&to]))]);
            let circle =
                add!(ifc, "Circle", ifc.place(centre.into(), axis.into(), (-inward).into()), ifc.length(radius));
            let [first, last] = [0.0, 1.0].map(|share| [ifc.point(frame(share).translation.into())]);
            parts.push(match dice.pick(&[0, 1, 2]) {
                0 => (ifc.trimmed(circle, [0.0, angle], true), true),
                1 => (ifc.trimmed(circle, [angle, 0.0], false), false),
                _ => (add!(ifc, "TrimmedCurve", circle, first, last, true, ".CARTESIAN."), true),
            });
            (start, from) = (frame(1.0), to);
            sections.push((start, ifc.area(&to)));
        }
        exact.assert_matches(&meshed_with(&ifc, spine(&ifc, &parts, &sections), 0.005, &[]), 0.005);
    });
}

#[test]
fn a_section_on_a_kink_lies_exactly_where_it_is_placed() {
    let ifc = Ifc::default();
    let corners = [[0.0; 3], [10.0, 0.0, 0.0], [10.0, 10.0, 0.0]];
    let frames =
        [(0, DVec3::X), (1, dvec3(1.0, 1.0, 0.0)), (2, DVec3::Y)].map(|(at, ahead)| upright(corners[at].into(), ahead));
    let widths = [2.0, 8.0_f64.sqrt(), 2.0];
    let parts = [(ifc.polyline(&corners[..2]), true), (ifc.polyline(&corners[1..]), true)];
    let mesh = meshed(&ifc, spine(&ifc, &parts, &[0, 1, 2].map(|at| (frames[at], ifc.rectangle(widths[at], 1.0)))));
    assert_solid(&mesh, 40.0, 1e-4);
    assert_vertices_at(&mesh, [dvec3(9.0, 1.0, 0.5), dvec3(11.0, -1.0, -0.5)]);
}

#[test]
fn positions_that_face_backwards_still_give_an_outward_solid() {
    let (ifc, back) = (Ifc::default(), DAffine3::from_rotation_z(PI));
    let sections = [0.0, 10.0].map(|at| (along_x(at) * back, ifc.area(&WEDGE)));
    let mesh = meshed(&ifc, spine(&ifc, &[(ifc.x_axis(10.0), true)], &sections));
    assert_solid(&mesh, 50.0, 1e-5);
    assert_bounds(&mesh, [[0.0, -3.0, -0.5], [10.0, 1.0, 1.5]], 1e-4);
}

#[test]
fn curve_profiles_give_a_surface_without_caps() {
    let ifc = Ifc::default();
    let tube = add!(ifc, "RectangleProfileDef", ".CURVE.,$,$", 2.0, 1.0);
    let mesh = meshed(&ifc, spine(&ifc, &[(ifc.x_axis(10.0), true)], &[0.0, 10.0].map(|at| (along_x(at), tube))));
    assert_eq!(mesh.open_edges(), 8);
    assert_close(mesh.area(), 60.0, 1e-6);
}

#[test]
fn positions_that_do_not_pair_up_with_segments_are_projected() {
    let ifc = Ifc::default();
    let sections = [(2.0, 1.0), (5.0, 3.0), (9.0, 1.0)].map(|(at, width)| (along_x(at), ifc.rectangle(width, 1.0)));
    let mesh =
        meshed_with(&ifc, spine(&ifc, &[(ifc.x_axis(10.0), true)], &sections), TOLERANCE, &["PositionAtSegmentEnd"]);
    assert_solid(&mesh, 14.0, 1e-5);
}

#[test]
fn a_spine_that_returns_to_its_start_is_a_ring() {
    let ifc = Ifc::default();
    let circle = add!(ifc, "Circle", ifc.at([0.0; 3]), 10.0);
    let frame = |angle: f64| DAffine3::from_rotation_z(angle) * upright(DVec3::X * 10.0, DVec3::Y);
    let parts = [[0.0, PI], [PI, TAU]].map(|angles| (ifc.trimmed(circle, angles, true), true));
    let ring = spine(&ifc, &parts, &[0.0, PI, TAU].map(|angle| (frame(angle), ifc.rectangle(2.0, 1.0))));
    let mesh = meshed_with(&ifc, ring, TOLERANCE, &["SectionsCoplanar"]);
    assert_solid(&mesh, 20.0 * TAU, TOLERANCE);
    assert_eq!(mesh.genus(), 1);
}
