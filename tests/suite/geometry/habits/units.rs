//! Units that are declared wrongly but clearly, and files of several projects.

use directrix::Format;

use super::*;

#[test]
fn a_degree_is_known_by_its_name_or_its_factor() {
    const CONVERTED: &str = "IFCPLANEANGLEMEASURE(0.017453292519943295)";
    let ifc = Ifc::new("IFC4", Units::Millimetres);
    let axis = add!(ifc, "Axis1Placement", ifc.point([-10.0, 0.0, 0.0]), ifc.direction([0.0, 1.0, 0.0]));
    ifc.element(add!(ifc, "RevolvedAreaSolid", ifc.rectangle(1.0, 1.0), "$", axis, 5.0));
    let text = ifc.text();
    let unit = text.lines().find(|line| line.contains("'DEGREE'")).unwrap();
    let as_si = format!("{}=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.DEGREE.);", unit.split('=').next().unwrap());
    for (from, to, expected) in [
        (unit, as_si.as_str(), ASSUMED),
        (CONVERTED, "IFCRATIOMEASURE(57.29578)", ASSUMED),
        (CONVERTED, "IFCRATIOMEASURE(0.0175)", ASSUMED),
        (CONVERTED, "IFCRATIOMEASURE(0.01745329)", CLEAN),
    ] {
        let mesh = read_with(&text.replace(from, to), &options(FINE), expected);
        assert_close(-mesh.bounds()[0].z, 10.5 * 5f64.to_radians().sin(), FINE);
    }
}

#[test]
fn a_foot_whose_factor_is_upside_down_is_a_foot() {
    let ifc = Ifc::new("IFC4", Units::Feet);
    ifc.element(block(&ifc));
    let text = ifc.text().replace("IFCLENGTHMEASURE(0.3048)", "IFCLENGTHMEASURE(3.2808)");
    assert_bounds(&read_with(&text, &options(FINE), ASSUMED), [[0.0; 3], [1.0, 2.0, 3.0]], FINE);
}

#[test]
fn each_body_has_the_units_of_its_project() {
    let mut ifc = Ifc::default();
    ifc.element(block(&ifc));
    let millimetre = add!(ifc, "SIUnit", "*,.LENGTHUNIT.,.MILLI.,.METRE.");
    let parent = add!(ifc, "GeometricRepresentationContext", "$,'Model',3,1.E-5", ifc.at([0.0; 3]), "$");
    add!(
        ifc,
        "Project",
        ifc.next_global_id(),
        "$,'Second',$,$,$,$",
        [parent],
        add!(ifc, "UnitAssignment", [millimetre])
    );
    ifc.context = add!(ifc, "GeometricRepresentationSubContext", "'Body','Model',*,*,*,*", parent, "$,.MODEL_VIEW.,$");
    ifc.scale = 0.001;
    let profile = ifc.rectangle(1.0, 1.0);
    let beam = ifc.sectioned(ifc.polyline(&[[0.0; 3], [4.0, 0.0, 0.0]]), &[(0.0, profile), (4.0, profile)]);
    let placement = add!(ifc, "LocalPlacement", "$", ifc.at([5.0, 0.0, 0.0]));
    ifc.product("Beam", "In millimetres", Some(placement), &[ifc.body(&[beam])]);
    let bounds = [[0.0, -0.5, -0.5], [9.0, 2.0, 3.0]];
    assert_bounds(&read(&ifc, CLEAN), bounds, FINE);

    // Triangles that are written back are in their own project's unit too.
    let (written, _) = CPU.to_bytes(&plan(&ifc.text(), &options(FINE)), Format::Ifc).unwrap();
    assert_bounds(&read_with(&String::from_utf8(written).unwrap(), &options(FINE), CLEAN), bounds, FINE);
}
