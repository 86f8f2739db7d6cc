//! The GLB's nodes and extras, and the options that choose and move what it holds.

use glam::DVec3;
use serde_json::json;

use super::{MAP, bar, beam, mirrored_pair};
use crate::support::glb::Glb;
use crate::support::ifc::{Ifc, add, global_id};
use crate::support::run::{mesh, mesh_with_program};

#[test]
fn a_node_names_its_element_and_any_name_stays_text() {
    let ifc = Ifc::default();
    let element = beam(&ifc, r#"It''s "}]\\ <b>\X\0A"#, bar(&ifc, DVec3::ZERO));
    let glb = mesh(&ifc.text(), 0.001);
    let name = "It's \"}]\\ <b>\n";
    let expected = json!({"globalId": global_id(element), "ifcType": "IfcBeam", "name": name, "stepId": element.0});
    assert_eq!(glb.elements[0].extras, expected);
}

#[test]
fn the_crs_and_the_map_conversion_are_in_the_extras_and_are_not_applied() {
    let ifc = Ifc::default();
    let crs = add!(ifc, "ProjectedCRS", "'EPSG:25832',$,'ETRS89',$,$,$,$");
    add!(ifc, "MapConversion", ifc.context, crs, 500_000.0, 5_400_000.0, 12.5, 0.6, 0.8, 0.9996);
    beam(&ifc, "Bar", bar(&ifc, DVec3::ZERO));
    let glb = mesh(&ifc.text(), 0.001);
    let extras = &glb.json["extras"];
    assert_eq!(extras["crs"]["name"], "EPSG:25832", "{extras}");
    let conversion = ["eastings", "northings", "orthogonalHeight", "xAxisAbscissa", "xAxisOrdinate", "scale"];
    let found = conversion.map(|key| extras["mapConversion"][key].as_f64().unwrap());
    assert_eq!(found, [500_000.0, 5_400_000.0, 12.5, 0.6, 0.8, 0.9996]);
    assert_eq!(glb.mesh().bounds()[1], DVec3::new(10.0, 1.0, 0.5));
}

#[test]
fn center_moves_the_model_by_the_offset_that_it_reports() {
    let glb = Glb::read(&mesh_with_program(&mirrored_pair(MAP).0.text(), &["--center"]));
    let offset = DVec3::from_array(serde_json::from_value(glb.json["extras"]["offset"].clone()).unwrap());
    let [low, high] = glb.mesh().bounds();
    assert!((low + high).length() < 4.0, "{low} {high}");
    assert!((low + offset).distance(MAP - DVec3::new(0.0, 1.0, 0.5)) < 1e-4);
}

#[test]
fn include_and_exclude_take_types_supertypes_and_global_ids() {
    let ifc = Ifc::default();
    let element = |kind| global_id(ifc.product(kind, "", None, &[ifc.body(&[bar(&ifc, DVec3::ZERO)])]));
    let [beam, rail, fill] = ["Beam", "Rail", "EarthworksFill"].map(element);
    let kept = |arguments: &[&str]| -> Vec<String> {
        let glb = Glb::read(&mesh_with_program(&ifc.text(), arguments));
        glb.elements.into_iter().map(|node| node.global_id).collect()
    };
    assert_eq!(kept(&["--include", "ifcbeam,IfcRail"]), [&*beam, &rail]);
    assert_eq!(kept(&["--include", "IfcEarthworksElement"]), [&*fill]);
    assert_eq!(kept(&["--include", "IfcElement", "--exclude", &rail]), [&*beam, &fill]);
}
