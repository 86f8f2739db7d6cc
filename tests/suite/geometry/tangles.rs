//! Solids that pass through themselves or are not closed: they are named, and their volume gets no bound.

use serde_json::Value;

use super::oracle::*;

/// A slab 4 m wide and 1 m thick.
const SLAB: [[f64; 2]; 4] = [[-2.0, 0.0], [2.0, 0.0], [2.0, 1.0], [-2.0, 1.0]];

/// The report on the first element.
fn reported(ifc: &Ifc, tolerance: f64) -> Value {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.ifc"), ifc.text()).unwrap();
    let arguments = ["mesh", "in.ifc", "-o", "out.glb", "--report", "-", "--tolerance", &tolerance.to_string()];
    let report: Value = serde_json::from_slice(&crate::support::run::run_in(&folder, &arguments).stdout).unwrap();
    report["files"][0]["elements"][0].clone()
}

#[track_caller]
fn assert_unbounded(element: &Value, rule: &str, words: &str) {
    let says = |found: &Value| found["rule"] == rule && found["message"].as_str().unwrap().contains(words);
    assert!(element["diagnostics"].as_array().unwrap().iter().any(says), "{element:#}");
    assert!(element["volumeError"].is_null() && element["areaError"].is_number(), "{element:#}");
}

/// The slab, 100 m long, with its two upper corners on guides that are at these heights half way.
fn guided(heights: [f64; 2]) -> Ifc {
    let ifc = Ifc::default();
    let line = ifc.polyline(&[[0.0; 3], [100.0, 0.0, 0.0]]);
    for (tag, left, height) in [("Left", 2.0, heights[0]), ("Right", -2.0, heights[1])] {
        ifc.offset_curve(line, &[(0.0, [left, 1.0]), (50.0, [left, height]), (100.0, [left, 1.0])], tag);
    }
    let profile = ifc.tagged(&SLAB, &["a", "b", "Left", "Right"]);
    ifc.element(ifc.sectioned(line, &[(0.0, profile), (100.0, profile)]));
    ifc
}

#[test]
fn a_guide_that_crosses_the_outline_is_named_at_any_tolerance() {
    for tolerance in [0.001, 5.0] {
        assert_unbounded(&reported(&guided([-0.2, 1.0]), tolerance), "ProfileSelfIntersects", "two edges cross");
    }
}

#[test]
fn a_top_that_passes_wholly_through_the_bottom_is_named() {
    // Its signed volume is 100 m × 4 m × (1 m - 3 m)/2.
    assert_unbounded(&reported(&guided([-3.0, -3.0]), 0.001), "ProfileSelfIntersects", "inside out");
}

#[test]
fn a_layer_that_thins_to_nothing_keeps_its_bound() {
    let element = reported(&guided([0.0, 0.0]), 0.001);
    assert_eq!(element["diagnostics"], Value::Array(Vec::new()));
    assert!((element["volume"].as_f64().unwrap() - 200.0).abs() <= element["volumeError"].as_f64().unwrap());
}

#[test]
fn points_that_pass_each_other_between_two_sound_sections_are_named() {
    // The slab again, from its third corner and much thicker: half way, width and thickness are not both turned over.
    let ifc = Ifc::default();
    let line = ifc.polyline(&[[0.0; 3], [10.0, 0.0, 0.0]]);
    let turned = [[1.0, 5.0], [-1.0, 5.0], [-1.0, 0.0], [1.0, 0.0]];
    ifc.element(ifc.sectioned(line, &[(0.0, ifc.area(&SLAB)), (10.0, ifc.area(&turned))]));
    assert_unbounded(&reported(&ifc, 0.001), "ProfileSelfIntersects", "between two sections");
}

#[test]
fn a_section_that_crosses_itself_or_folds_in_a_bend_gets_no_bound() {
    let ifc = Ifc::default();
    ifc.element(ifc.extrusion(ifc.area(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 1.0]]), 1.0));
    assert_unbounded(&reported(&ifc, 0.001), "ProfileSelfIntersects", "two edges cross");

    let ifc = Ifc::default();
    let axis = add!(ifc, "Axis1Placement", ifc.point([1.0, 0.0, 0.0]), ifc.direction([0.0, 1.0, 0.0]));
    ifc.element(add!(ifc, "RevolvedAreaSolid", ifc.area(&SLAB), "$", axis, 1.0));
    assert_unbounded(&reported(&ifc, 0.01), "SectionsIntersect", "into a bend");
}

#[test]
fn a_solid_that_lacks_a_face_is_named_and_a_surface_is_not() {
    for is_solid in [true, false] {
        let ifc = Ifc::default();
        let points = ifc.point_list(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], &[]);
        let open = add!(ifc, "TriangulatedFaceSet", points, "$", is_solid, "((1,3,2),(1,2,4),(1,4,3))", "$");
        ifc.product("Beam", "Two parts", None, &[ifc.body(&[open, ifc.extrusion(ifc.rectangle(1.0, 1.0), 2.0)])]);
        let element = reported(&ifc, 0.001);
        assert_eq!(element["volume"], 2.0);
        if is_solid {
            assert_unbounded(&element, "NotClosed", "enclose no volume");
        } else {
            assert!(element["volumeError"].is_number(), "{element:#}");
        }
    }
}
