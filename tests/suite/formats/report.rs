//! Quantities and statuses, as JSON and CSV.

use std::f64::consts::PI;

use glam::DVec3;
use serde_json::{Value, json};

use super::{bar, beam};
use crate::support::ifc::{Ifc, add, global_id};
use crate::support::run::run_in;

fn report(ifc: &Ifc, name: &str, arguments: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.ifc"), ifc.text()).unwrap();
    run_in(&folder, &[&["mesh", "in.ifc", "-o", "out.glb", "--report", name], arguments].concat());
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

fn elements(ifc: &Ifc, arguments: &[&str]) -> Value {
    serde_json::from_str::<Value>(&report(ifc, "report.json", arguments)).unwrap()["files"][0]["elements"].take()
}

#[test]
fn a_cylinder_is_within_its_stated_bounds_and_they_are_not_idle() {
    let (ifc, radius, length) = (Ifc::default(), 0.8, 7.0);
    let (line, profile) = (ifc.polyline(&[[0.0; 3], [20.0, 0.0, 0.0]]), ifc.circle(radius));
    beam(&ifc, "Pipe", ifc.sectioned(line, &[(3.0, profile), (3.0 + length, profile)]));
    let exact = [("volume", PI * radius * radius * length), ("area", 2.0 * PI * radius * (radius + length))];
    for tolerance in ["0.05", "0.001", "0.0001"] {
        let element = &elements(&ifc, &["--tolerance", tolerance])[0];
        assert_eq!(element["stations"], json!([3.0, 10.0]));
        for (name, exact) in exact {
            let miss = (element[name].as_f64().unwrap() - exact).abs();
            let bound = element[format!("{name}Error")].as_f64().unwrap();
            assert!(miss <= bound && bound < 40.0 * miss, "{name} at {tolerance}: {miss} against {bound}");
        }
    }
}

#[test]
fn a_stretched_occurrence_has_its_own_quantities() {
    let ifc = Ifc::default();
    let map = add!(ifc, "RepresentationMap", ifc.at([0.0; 3]), ifc.body(&[bar(&ifc, DVec3::ZERO)]));
    for [x, y, z] in [[1.0, 1.0, 1.0], [2.0, 2.0, 2.0], [1.0, 3.0, 0.5]] {
        let origin = ifc.point([0.0; 3]);
        let operator = add!(ifc, "CartesianTransformationOperator3DnonUniform", "$,$", origin, x, "$", y, z);
        beam(&ifc, "Bar", add!(ifc, "MappedItem", map, operator));
    }
    let found = elements(&ifc, &[]);
    for (index, (volume, area)) in [(20.0, 64.0), (160.0, 256.0), (30.0, 136.0)].into_iter().enumerate() {
        assert!((found[index]["volume"].as_f64().unwrap() - volume).abs() < 1e-6);
        assert!((found[index]["area"].as_f64().unwrap() - area).abs() < 1e-6);
    }
}

#[test]
fn an_element_without_a_mesh_has_its_cause_and_no_quantities() {
    let ifc = Ifc::default();
    beam(&ifc, "Bar", bar(&ifc, DVec3::ZERO));
    let broken = ifc.element(ifc.extrusion(ifc.circle(0.0), 1.0));
    let found = &elements(&ifc, &[])[1];
    assert_eq!((&found["globalId"], &found["status"]), (&json!(global_id(broken)), &json!("failed")));
    assert_eq!((&found["volume"], &found["diagnostics"][0]["rule"]), (&Value::Null, &json!("Degenerate")));
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let ifc = Ifc::default();
    let names = ["=SUM(A1:A9)", " +1", "-2", "@cmd", "a;b,\"c\"", "Süd"];
    names.iter().for_each(|name| _ = beam(&ifc, name, bar(&ifc, DVec3::ZERO)));
    let text = report(&ifc, "report.CSV", &[]);
    let mut table = csv::Reader::from_reader(text.strip_prefix('\u{FEFF}').unwrap().as_bytes());
    let rows: Vec<std::collections::HashMap<String, String>> = table.deserialize().map(Result::unwrap).collect();
    let found: Vec<&str> = rows.iter().map(|row| &*row["name"]).collect();
    assert_eq!(found, ["'=SUM(A1:A9)", "' +1", "'-2", "'@cmd", "a;b,\"c\"", "Süd"]);
    assert!(rows.iter().all(|row| (row["volume"].parse::<f64>().unwrap() - 20.0).abs() < 1e-9));
}
