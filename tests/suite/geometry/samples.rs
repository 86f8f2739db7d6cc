//! The models that `directrix generate` writes.

use crate::support::glb::Glb;
use crate::support::run::{VIADUCT, directrix, mesh, options, plan};

fn generate(arguments: &[&str]) -> String {
    let output = directrix().arg("generate").args(arguments).args(["-o", "-"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn assert_solids_are_closed(glb: &Glb, surface_type: &str) {
    for node in glb.elements.iter().filter(|node| node.extras["ifcType"] != surface_type) {
        assert_eq!(node.mesh.open_edges(), 0, "{}", node.extras);
        assert!(node.mesh.volume() > 0.0, "{}", node.extras);
    }
}

#[test]
fn the_asset_is_what_the_generator_writes() {
    let is_same = generate(&["viaduct"]).lines().eq(std::fs::read_to_string(VIADUCT).unwrap().lines());
    assert!(is_same, "run: cargo run -- generate viaduct -o assets/viaduct.ifc");
}

#[test]
fn the_viaduct_is_faultless_and_watertight() {
    let text = std::fs::read_to_string(VIADUCT).unwrap();
    assert_eq!(plan(&text, &options(0.001)).diagnostics(), []);
    let glb = mesh(&text, 0.001);
    assert_solids_are_closed(&glb, "IfcGeographicElement");
    let girders = glb.elements.iter().filter(|node| node.extras["ifcType"] == "IfcBeam");
    assert_eq!(girders.map(|node| node.mesh.genus()).collect::<Vec<_>>(), [1; 4]);
}

#[test]
fn a_road_has_nine_elements_for_each_250_metres_begun() {
    let text = generate(&["road", "--kilometres", "2.11"]);
    let plan = plan(&text, &options(0.0001));
    assert_eq!(plan.diagnostics(), []);
    assert_eq!(plan.elements().len(), 9 * 9);
    assert_eq!(plan.elements()[80].stations, Some([2000.0, 2110.0]));
    assert_solids_are_closed(&mesh(&text, 0.01), "IfcEarthworksFill");
}

#[test]
fn the_benchmark_models_are_faultless_and_as_large_as_asked() {
    for kind in ["breps", "rebar", "steel"] {
        let text = generate(&[kind, "--count", "3"]);
        assert_eq!(plan(&text, &options(0.001)).diagnostics(), [], "{kind}");
        let glb = mesh(&text, 0.001);
        assert_solids_are_closed(&glb, "");
        let holes = if kind == "steel" { 8 } else { 0 };
        assert_eq!(glb.elements.iter().map(|node| node.mesh.genus()).collect::<Vec<_>>(), [holes; 3], "{kind}");
    }
    let terrain = plan(&generate(&["terrain", "--count", "5"]), &options(0.001));
    assert_eq!((terrain.diagnostics(), terrain.triangles()), (&[][..], 5000));
}

#[test]
fn a_length_that_makes_no_sense_is_wrong_usage() {
    for (model, length) in [("road", "0"), ("road", "NaN"), ("road", "1e9"), ("viaduct", "2")] {
        let output = directrix().args(["generate", model, "--kilometres", length, "-o", "-"]).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{model} {length}");
    }
}
