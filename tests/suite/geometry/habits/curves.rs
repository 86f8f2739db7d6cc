//! Segments that run backwards, trims that disagree, voids that touch and radii that do not fit.

use super::*;

fn extruded(ifc: &Ifc, outline: Id, voids: &[Id]) {
    ifc.element(ifc.extrusion(add!(ifc, "ArbitraryProfileDefWithVoids", ".AREA.,$", outline, voids), 1.0));
}

/// Three sides of a 2 m square, from (-1, 2) to (1, 2).
fn jambs(ifc: &Ifc) -> Id {
    ifc.polyline(&[[-1.0, 2.0], [-1.0, 0.0], [1.0, 0.0], [1.0, 2.0]])
}

const ARCH: f64 = 4.0 + FRAC_PI_2;

#[test]
fn a_segment_that_is_written_backwards_is_turned() {
    let ifc = Ifc::default();
    let circle = add!(ifc, "Circle", ifc.place_2d([0.0, 2.0], 0.0), 1.0);
    extruded(&ifc, ifc.composite(&[(jambs(&ifc), true), (ifc.trimmed(circle, [PI, 0.0], false), true)]), &[]);
    assert_solid(&read(&ifc, ASSUMED), ARCH, FINE);

    let ifc = Ifc::default();
    let points = ifc.point_list(&[[-1.0, 2.0], [-1.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 3.0]], &[]);
    let segments = "(IFCLINEINDEX((2,1)),IFCLINEINDEX((2,3,4)),IFCARCINDEX((1,5,4)))";
    extruded(&ifc, add!(ifc, "IndexedPolyCurve", points, segments, false), &[]);
    assert_solid(&read(&ifc, ASSUMED), ARCH, FINE);
}

#[test]
fn the_master_representation_settles_trims_that_disagree() {
    let right = [[1.0, 2.0], [-1.0, 2.0]];
    for (points, angles, master, expected) in [
        // The points are in the circle's own axes.
        ([[1.0, 0.0], [-1.0, 0.0]], [0.0, PI], ".PARAMETER.", ASSUMED),
        ([[1.0, 0.0], [-1.0, 0.0]], [0.0, PI], ".UNSPECIFIED.", ASSUMED),
        ([[0.0, 3.0], [0.0, 1.0]], [0.0, PI], ".PARAMETER.", ASSUMED),
        (right, [1.0, 2.0], ".CARTESIAN.", ASSUMED),
        // Degrees that the file does not declare leave the points right.
        (right, [0.0, 180.0], ".PARAMETER.", CLEAN),
    ] {
        let ifc = Ifc::default();
        let circle = add!(ifc, "Circle", ifc.place_2d([0.0, 2.0], 0.0), 1.0);
        let [from, to] =
            [0, 1].map(|end| format!("({},IFCPARAMETERVALUE({}))", ifc.point(points[end]), angles[end].step()));
        let arc = add!(ifc, "TrimmedCurve", circle, from, to, true, master);
        extruded(&ifc, ifc.composite(&[(jambs(&ifc), true), (arc, true)]), &[]);
        assert_solid(&read(&ifc, expected), ARCH, FINE);
    }
}

fn square(ifc: &Ifc, [x, y]: [f64; 2], [width, height]: [f64; 2]) -> Id {
    ifc.polygon(&[[x, y], [x + width, y], [x + width, y + height], [x, y + height]])
}

#[test]
fn voids_that_share_a_stretch_leave_no_wall() {
    // Each with the area and the perimeter that are left of a 4 m square.
    for (voids, area, perimeter) in [
        (vec![([1.0, 0.0], [1.0, 1.0])], 15.0, 18.0),
        (vec![([3.0, 3.0], [1.0, 1.0])], 15.0, 16.0),
        (vec![([1.0, 1.0], [1.0, 1.0]), ([2.0, 1.5], [1.0, 1.0])], 14.0, 23.0),
        // A slot parts the square, and the other void lies in the larger part.
        (vec![([1.0, 0.0], [0.5, 4.0]), ([2.0, 1.0], [1.0, 1.0])], 13.0, 27.0),
    ] {
        let ifc = Ifc::default();
        let voids: Vec<Id> = voids.into_iter().map(|(corner, size)| square(&ifc, corner, size)).collect();
        extruded(&ifc, square(&ifc, [0.0; 2], [4.0; 2]), &voids);
        let mesh = read(&ifc, CLEAN);
        assert_solid(&mesh, area, 1e-4);
        assert_close(mesh.area(), 2.0 * area + perimeter, 1e-3);
    }
}

#[test]
fn a_void_may_share_an_arc_of_the_outline() {
    let ifc = Ifc::default();
    let circle = add!(ifc, "Circle", ifc.place_2d([0.0; 2], 0.0), 1.0);
    let radii = ifc.polyline(&[[2f64.cos(), 2f64.sin()], [0.0; 2], [1f64.cos(), 1f64.sin()]]);
    extruded(&ifc, circle, &[ifc.composite(&[(ifc.trimmed(circle, [1.0, 2.0], true), true), (radii, true)])]);
    let mesh = read(&ifc, CLEAN);
    assert_solid(&mesh, PI - 0.5, FINE);
    assert_close(mesh.area(), 2.0 * (PI - 0.5) + TAU - 1.0 + 2.0, 0.005);
}

#[test]
fn a_toe_radius_above_the_thickness_shrinks_to_it() {
    let ifc = Ifc::default();
    ifc.element(ifc.extrusion(add!(ifc, "LShapeProfileDef", ".AREA.,$,$,2.,2.,0.1,$,0.3,$"), 1.0));
    assert_solid(&read(&ifc, ASSUMED), 0.39 - 2.0 * (1.0 - PI / 4.0) * 0.01, FINE / 10.0);
}

#[test]
fn a_negative_width_steps_the_opposite_way() {
    let ifc = Ifc::default();
    let slope = 0.1f64.atan();
    let profile = add!(ifc, "OpenCrossProfileDef", ".CURVE.,$,.T.", [-3.0, -2.0], [slope, 0.0], "$,$");
    ifc.element(ifc.surface(ifc.polyline(&[[0.0; 3], [5.0, 0.0, 0.0]]), &[(0.0, profile), (5.0, profile)]));
    assert_vertices_at(&read(&ifc, ASSUMED), [DVec3::ZERO, dvec3(0.0, -3.0, -0.3), dvec3(5.0, -5.0, -0.3)]);
}
