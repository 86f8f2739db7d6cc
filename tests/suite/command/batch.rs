//! `mesh` on many inputs.

use serde_json::Value;

use super::{Folder, faulty, zipped};
use crate::support::ifc::prism;

fn with_models() -> Folder {
    let folder = Folder::new();
    folder.write("in/a.ifc", prism(1.0, 1.0, 1.0));
    folder.write("in/süd/a.IFC", prism(2.0, 1.0, 1.0));
    folder.write("in/süd/km.1.ifczip", zipped(&[("km.ifc", &prism(3.0, 1.0, 1.0))]));
    folder.write("in/notes.txt", "not a model");
    folder
}

#[test]
fn folders_are_mirrored_and_each_mesh_is_what_it_would_be_alone() {
    let folder = with_models();
    folder.run("mesh in bar.ifc -o out -j 3").says(0, "4 files: 4 written, 0 skipped, 0 failed; 4 elements");
    assert_eq!(folder.files("out"), ["a.glb", "bar.glb", "süd/a.glb", "süd/km.1.glb"]);
    assert!(folder.run("mesh in/süd/a.IFC -o -").stdout == folder.read("out/süd/a.glb"));
}

#[test]
fn a_bad_file_stops_no_other_and_is_in_the_report() {
    let folder = with_models();
    folder.write("in/b.ifc", "");
    folder.write("in/c.ifc", faulty(1));
    let ran = folder.run("mesh in -o out --report -").says(1, "5 files: 4 written (1 incomplete), 0 skipped, 1 failed");
    let statuses: Vec<Value> = ran.json()["files"].as_array().unwrap().iter().map(|f| f["status"].clone()).collect();
    assert_eq!(statuses, ["meshed", "failed", "partial", "meshed", "meshed"]);
    assert_eq!(folder.files("out"), ["a.glb", "c.glb", "süd/a.glb", "süd/km.1.glb"]);
}

#[test]
fn two_inputs_with_one_output_are_refused_before_any_work() {
    let folder = with_models();
    folder.run("mesh in/a.ifc bar.ifc in/süd/a.IFC -o out").says(2, "would both be written to");
    assert!(!folder.path("out").exists());
    folder.run("mesh in/a.ifc bar.ifc -o out.glb").says(2, "need a folder");
    folder.run("mesh in -o in --format ifc").says(2, "would be overwritten");
}

#[test]
fn skip_existing_resumes() {
    let folder = with_models();
    folder.write("out/a.glb", "earlier");
    folder.run("mesh in -o out --skip-existing").says(0, "2 written, 1 skipped");
    assert_eq!(folder.read("out/a.glb"), b"earlier");
}

#[test]
fn a_preview_stands_beside_each_mesh() {
    let folder = with_models();
    folder.run("mesh in/a.ifc bar.ifc -o out --preview --backend gpu").says(0, "2 written");
    assert_eq!(folder.files("out"), ["a.glb", "a.png", "bar.glb", "bar.png"]);
    let picture = image::load_from_memory(&folder.read("out/bar.png")).unwrap().into_rgb8();
    assert_ne!(picture.get_pixel(960, 500), picture.get_pixel(0, 0));
}

#[test]
fn the_summary_names_the_files_that_want_attention() {
    let folder = with_models();
    folder.write("in/b.ifc", "");
    folder.write("in/c.ifc", faulty(1));
    let said = folder.run("mesh in -o out").stderr.replace('\\', "/");
    let last: Vec<&str> = said.lines().rev().take(3).collect();
    assert_eq!(last[1..], ["incomplete: in/c.ifc", "failed: in/b.ifc"]);
}

#[test]
fn a_report_needs_no_meshes() {
    let folder = with_models();
    let before = folder.files("");
    let report = folder.run("mesh in --report -").says(0, "3 files: 3 measured").json();
    for (file, volume) in report["files"].as_array().unwrap().iter().zip([1.0, 2.0, 3.0]) {
        assert!((file["elements"][0]["volume"].as_f64().unwrap() - volume).abs() < 1e-6 && file["output"].is_null());
    }
    folder.run("mesh bar.ifc --report -").says(0, "1 element meshed");
    assert_eq!(folder.files(""), before);
    folder.run("mesh bar.ifc").says(2, "--output");
    folder.run("mesh in --report q.csv --update").says(2, "--output");
}

#[test]
fn a_length_takes_a_unit_and_the_summary_shows_the_tolerance() {
    let folder = Folder::new();
    for (typed, shown) in [("5", "5"), ("1mm", "0.001"), ("0,005", "0.005"), ("10ft", "3.048")] {
        folder.run(&format!("mesh bar.ifc -o bar.glb --tolerance {typed}")).says(0, &format!("tolerance {shown} m"));
    }
    let road = |length: &str| folder.run(&format!("generate road --kilometres {length} -o -")).says(0, "").stdout;
    assert!(road("300m") == road("0.3") && road("0,3") == road("0.3km"));
}
