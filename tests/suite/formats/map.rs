//! Meshes on the map, and at an origin that the user chooses.

use directrix::{Error, Format, Options, Plan};
use glam::DVec3;

use super::{bar, beam, mirrored_pair};
use crate::support::glb::Glb;
use crate::support::ifc::{Ifc, Units, add};
use crate::support::mesh::Mesh;
use crate::support::run::{CPU, glb_bytes, mesh_with_program, options, plan, rules};

const ORIGIN: DVec3 = DVec3::new(500_000.0, 5_400_000.0, 12.5);

fn on_map() -> Options {
    let mut options = options(0.001);
    options.map = true;
    options
}

/// A bar along x from the project's origin, with an operation whose attributes after its two systems are `numbers`.
fn planned(units: Units, map_unit: Option<&str>, entity: &str, numbers: &str) -> Plan {
    let ifc = Ifc::new("IFC4X3_ADD2", units);
    let unit = map_unit.map(|prefix| add!(ifc, "SIUnit", "*,.LENGTHUNIT.", prefix, ".METRE."));
    add!(ifc, entity, ifc.context, add!(ifc, "ProjectedCRS", "'EPSG:25832',$,$,$,$,$", unit), numbers);
    beam(&ifc, "Bar", bar(&ifc, DVec3::ZERO));
    plan(&ifc.text(), &on_map())
}

fn has_corner(mesh: &Mesh, corner: DVec3) -> bool {
    mesh.positions.iter().any(|position| position.distance(corner) < 1e-4)
}

#[test]
fn every_spelling_of_one_conversion_puts_the_bar_in_one_place() {
    const METRE: Option<&str> = Some("$");
    for (units, map_unit, numbers, is_assumed) in [
        (Units::Metres, None, "500000.,5400000.,12.5,3.,4.,$", false),
        (Units::Feet, METRE, "500000.,5400000.,12.5,0.6,0.8,0.3048", false),
        (Units::Millimetres, METRE, "500000.,5400000.,12.5,0.6,0.8,0.001", false),
        (Units::Millimetres, None, "500000000.,5400000000.,12500.,0.6,0.8,1.", false),
        (Units::Millimetres, None, "500000.,5400000.,12.5,0.6,0.8,0.001", false),
        (Units::Millimetres, None, "500000.,5400000.,12.5,0.6,0.8,$", true),
        (Units::Millimetres, METRE, "500000.,5400000.,12.5,0.6,0.8,$", true),
        (Units::Millimetres, METRE, "500000.,5400000.,12.5,0.6,0.8,1000.", true),
    ] {
        let plan = planned(units, map_unit, "MapConversion", numbers);
        let glb = Glb::read(&glb_bytes(&plan, &CPU));
        // The corner at 10, 1, 0.5.
        assert!(has_corner(&glb.mesh(), ORIGIN + DVec3::new(6.0 - 0.8, 8.0 + 0.6, 0.5)), "{units:?} {numbers}");
        assert_eq!(rules(&plan) == ["AssumedReading"], is_assumed, "{units:?} {numbers}");
        assert_eq!(glb.json["extras"]["onMap"], true);
    }
}

#[test]
fn scales_apply_before_the_turn_and_a_rigid_operation_only_shifts() {
    for (entity, numbers, corner) in [
        ("MapConversion", "500000.,5400000.,12.5,1.,0.,0.9996", DVec3::new(9.996, 0.9996, 0.4998)),
        ("MapConversionScaled", "500000.,5400000.,12.5,0.,1.,2.,1.5,2.,0.5", DVec3::new(-4.0, 30.0, 0.5)),
        ("RigidOperation", "IFCLENGTHMEASURE(500000.),IFCLENGTHMEASURE(5400000.),12.5", DVec3::new(10.0, 1.0, 0.5)),
    ] {
        let plan = planned(Units::Metres, None, entity, numbers);
        let glb = Glb::read(&glb_bytes(&plan, &CPU));
        assert!(has_corner(&glb.mesh(), ORIGIN + corner), "{entity}");
        assert_eq!(glb.json["extras"]["mapConversion"]["northings"], ORIGIN.y);
        let obj = String::from_utf8(CPU.to_bytes(&plan, Format::Obj).unwrap().0).unwrap();
        let vertex = |line: &str| DVec3::from_slice(&Vec::from_iter(line.split(' ').map(|n| n.parse().unwrap())));
        let positions = obj.lines().filter_map(|line| line.strip_prefix("v ")).map(vertex).collect();
        assert!(has_corner(&Mesh { positions, ..Mesh::default() }, ORIGIN + corner), "{entity}");
    }
}

#[test]
fn a_map_that_enlarges_the_model_still_keeps_the_tolerance() {
    let ifc = Ifc::default();
    add!(ifc, "MapConversion", ifc.context, add!(ifc, "ProjectedCRS", "'Site',$,$,$,$,$,$"), "0.,0.,0.,1.,0.,8.");
    ifc.element(ifc.extrusion(ifc.circle(1.0), 1.0));
    let mesh = Glb::read(&glb_bytes(&plan(&ifc.text(), &on_map()), &CPU)).mesh();
    let around = (0..500).map(|step| glam::DVec2::from_angle(f64::from(step)).extend(0.5) * 8.0);
    assert!(mesh.farthest(around).0 <= 0.001);
}

#[test]
fn center_and_origin_count_from_the_map_and_keep_long_solids_closed() {
    let (ifc, _) = mirrored_pair(DVec3::ZERO);
    let line = ifc.polyline(&[[0.0, 40.0, 0.0], [3000.0, 40.0, 0.0]]);
    let profile = ifc.rectangle(2.0, 1.0);
    ifc.element(ifc.sectioned(line, &[(0.0, profile), (3000.0, profile)]));
    let crs = add!(ifc, "ProjectedCRS", "'EPSG:25832',$,$,$,$,$,$");
    add!(ifc, "MapConversion", ifc.context, crs, ORIGIN.x, ORIGIN.y, ORIGIN.z, "0.6,0.8,$");
    for flags in [&["--map", "--center"][..], &["--map", "--origin", "500000.1,5400000.2,-0.3"]] {
        let glb = Glb::read(&mesh_with_program(&ifc.text(), flags));
        let offset = DVec3::from_array(serde_json::from_value(glb.json["extras"]["offset"].clone()).unwrap());
        let mesh = glb.mesh();
        assert!(mesh.bounds()[1].length() < 3100.0 && mesh.open_edges() == 0);
        assert!(has_corner(&mesh, ORIGIN + DVec3::new(5.2, 8.6, 0.5) - offset), "{flags:?}");
    }
}

#[test]
fn without_a_conversion_the_model_stays_with_a_warning_and_ifc_refuses() {
    let ifc = Ifc::default();
    beam(&ifc, "Bar", bar(&ifc, DVec3::ZERO));
    let plan = plan(&ifc.text(), &on_map());
    assert_eq!(rules(&plan), ["AssumedReading"]);
    assert!(has_corner(&Glb::read(&glb_bytes(&plan, &CPU)).mesh(), DVec3::new(10.0, 1.0, 0.5)));
    assert!(matches!(CPU.to_bytes(&plan, Format::Ifc), Err(Error::Usage(cause)) if cause.contains("`Options::map`")));
}
