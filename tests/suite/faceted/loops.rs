//! Which of a face's loops is the outer one.

use glam::dvec3;

use super::*;

/// In a sloping plane, in which areas are 1.25 times those in plan.
fn square([x, y]: [f64; 2], side: f64) -> Face {
    [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]].map(|[u, v]| dvec3(x + u, y + v, 0.75 * (x + u))).to_vec()
}

#[track_caller]
fn assert_plan_area(loops: &[Face], expected: f64) {
    for variant in 0..4 * loops.len() {
        let mut loops = turned(loops.to_vec(), variant as u64 / 2);
        let count = loops.len();
        loops.rotate_left(variant % count);
        for entities in [["FaceBound"; 2], ["FaceOuterBound"; 2], ["FaceOuterBound", "FaceBound"]] {
            let ifc = Ifc::default();
            let bounds = loops.iter().enumerate().map(|(at, corners)| bound(&ifc, entities[at.min(1)], corners));
            let shell = add!(ifc, "OpenShell", [add!(ifc, "Face", bounds.collect::<Vec<_>>())]);
            let (_, glb) = planned(&ifc, add!(ifc, "ShellBasedSurfaceModel", [shell]));
            assert_close(glb.mesh().area(), 1.25 * expected);
        }
    }
}

#[test]
fn the_outer_loop_encloses_the_others_whatever_their_order_marks_and_winding() {
    assert_plan_area(&[square([0.0; 2], 5.0), square([1.0; 2], 1.0), square([2.5; 2], 2.0)], 20.0);
}

#[test]
fn loops_side_by_side_are_both_filled_and_so_is_one_in_a_hole() {
    assert_plan_area(&[square([0.0; 2], 2.0), square([3.0, 0.0], 1.0)], 5.0);
    assert_plan_area(&[square([0.0; 2], 5.0), square([1.0; 2], 3.0), square([2.0; 2], 1.0)], 17.0);
}

#[test]
fn a_concave_quadrilateral_is_split_inside() {
    let dart = [[0.0, 0.0], [4.0, 0.0], [1.0, 1.0], [0.0, 4.0]].map(|[x, y]| dvec3(x, y, 0.0));
    for first in 0..4 {
        assert_close(meshed(&[[&dart[first..], &dart[..first]].concat()]).area(), 4.0);
    }
}
