//! The report gives each element's true extent along its alignment.

use crate::support::ifc::{Id, Ifc, add};
use crate::support::run::run_in;

const RADIUS: f64 = 50.0;
/// So that stations are not the coordinates, nor near the origin.
const CENTRE: [f64; 3] = [400_000.0, 5_000_000.0, 100.0];

/// The stations of each element in the report.
fn reported(ifc: &Ifc, flags: &[&str]) -> Vec<[f64; 2]> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.ifc"), ifc.text()).unwrap();
    let output = run_in(&folder, &[&["mesh", "in.ifc", "--report", "-"], flags].concat());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let elements = report["files"][0]["elements"].as_array().unwrap();
    elements.iter().map(|element| serde_json::from_value(element["stations"].clone()).unwrap()).collect()
}

#[track_caller]
fn assert_stations(found: [f64; 2], expected: [f64; 2]) {
    assert!((0..2).all(|end| (found[end] - expected[end]).abs() < 1e-3), "{found:?}, not {expected:?}");
}

/// A placement on 300 m of a circle that turns left, within a parent at its centre.
fn on_circle(ifc: &Ifc, station: f64) -> Id {
    let circle = add!(ifc, "Circle", ifc.at([0.0; 3]), RADIUS);
    let arc = add!(ifc, "TrimmedCurve", circle, "(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(6.)),.T.,.PARAMETER.");
    add!(ifc, "LinearPlacement", add!(ifc, "LocalPlacement", "$", ifc.at(CENTRE)), ifc.station(arc, station), "$")
}

#[test]
fn a_straight_girder_on_a_bend_spans_the_angle_of_its_inner_corners() {
    let ifc = Ifc::default();
    // 2 m wide, from its place to 30 m ahead, along a line of its own whose distances start at 0.
    let girder = |placement: Id| {
        let profile = ifc.rectangle(2.0, 1.0);
        let item = ifc.sectioned(ifc.polyline(&[[0.0; 3], [30.0, 0.0, 0.0]]), &[(0.0, profile), (30.0, profile)]);
        ifc.product("Beam", "Girder", Some(placement), &[ifc.body(&[item])])
    };
    girder(on_circle(&ifc, 200.0));
    // A part of an assembly, 10 m back from where that is placed.
    girder(add!(ifc, "LocalPlacement", on_circle(&ifc, 100.0), ifc.at([-10.0, 0.0, 0.0])));

    let reach = |ahead: f64| RADIUS * (ahead / (RADIUS - 1.0)).atan();
    for flags in [&[][..], &["--center"]] {
        let found = reported(&ifc, flags);
        assert_stations(found[0], [200.0, 200.0 + reach(30.0)]);
        assert_stations(found[1], [100.0 + reach(-10.0), 100.0 + reach(20.0)]);
    }
}

#[test]
fn each_occurrence_of_a_mapped_post_has_its_own_extent() {
    let ifc = Ifc::default();
    let line = ifc.polyline(&[[7.0, 7.0, 0.0], [67.0, 87.0, 0.0]]);
    let map =
        add!(ifc, "RepresentationMap", ifc.at([0.0; 3]), ifc.body(&[ifc.extrusion(ifc.rectangle(0.4, 0.1), 2.0)]));
    for (station, scale) in [(0.0, 1.0), (40.0, 3.0)] {
        let operator = add!(ifc, "CartesianTransformationOperator3D", "$,$", ifc.point([0.0; 3]), scale, "$");
        let placement = add!(ifc, "LinearPlacement", "$", ifc.station(line, station), "$");
        ifc.product("Member", "Post", Some(placement), &[ifc.body(&[add!(ifc, "MappedItem", map, operator)])]);
    }
    let found = reported(&ifc, &[]);
    assert_stations(found[0], [-0.2, 0.2]);
    assert_stations(found[1], [39.4, 40.6]);
}
