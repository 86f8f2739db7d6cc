//! The tree and the properties of a GLB.

use glam::DVec3;
use serde_json::{Value, json};

use super::{bar, beam};
use crate::support::glb::Glb;
use crate::support::ifc::{Id, Ifc, Step, Units, add};
use crate::support::run::mesh_with_program;

/// Adds a rooted entity, whose attributes after its description are `rest`.
fn rooted(ifc: &Ifc, entity: &str, name: &str, rest: &[&dyn Step]) -> Id {
    let head = format!("{},$,'{name}',$", ifc.next_global_id());
    ifc.add(entity, &[&[&head as &dyn Step], rest].concat())
}

/// The names of a node and of the named ones below it, as `A(B C)`.
fn outline(json: &Value, nodes: &Value) -> String {
    let nodes = nodes.as_array().into_iter().flatten().map(|index| &json["nodes"][index.as_u64().unwrap() as usize]);
    let named = nodes.filter_map(|node| {
        let below = outline(json, &node["children"]);
        let name = node["extras"]["name"].as_str()?;
        Some(if below.is_empty() { name.to_owned() } else { format!("{name}({below})") })
    });
    named.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_tree_follows_aggregation_and_containment_and_survives_a_cycle() {
    let ifc = Ifc::default();
    let element = |name: &str| beam(&ifc, name, bar(&ifc, DVec3::ZERO));
    let group = |entity: &str, name: &str| rooted(&ifc, entity, name, &[&"$,$,$,$,$"]);
    let aggregate = |whole: Id, parts: &[Id]| rooted(&ifc, "RelAggregates", "", &[&whole, &parts]);
    let [site, bridge, empty] = [("Site", "Site"), ("Bridge", "Bridge"), ("Road", "Empty")].map(|(e, n)| group(e, n));
    let truss = group("ElementAssembly", "Truss");
    let [chord, deck, bolt, _, looped] = ["Chord", "Deck", "Bolt", "Loose", "Looped"].map(element);
    aggregate(site, &[bridge, empty]);
    rooted(&ifc, "RelContainedInSpatialStructure", "", &[&[truss, deck, chord], &bridge]);
    aggregate(truss, &[chord]);
    aggregate(deck, &[bolt]);
    let ring = group("ElementAssembly", "Ring");
    aggregate(ring, &[looped]);
    aggregate(looped, &[ring]);

    let glb = Glb::read(&mesh_with_program(&ifc.text(), &["--tree"]));
    let found = outline(&glb.json, &glb.json["scenes"][0]["nodes"]);
    assert_eq!(found, "Site(Bridge(Truss(Chord) Deck(Bolt))) Loose Ring(Looped)");
    assert_eq!(glb.elements[0].extras["ifcType"], "IfcSite");
    assert!((glb.mesh().volume() - 5.0 * 20.0).abs() < 1e-6);
}

#[test]
fn properties_come_in_si_units_and_an_element_s_own_replace_its_type_s() {
    let ifc = Ifc::new("IFC4X3_ADD2", Units::Millimetres);
    let si = |attributes: &str| add!(ifc, "SIUnit", "*", attributes);
    let single = |name: &str, value: &str, unit: Option<Id>| {
        add!(ifc, "PropertySingleValue", format!("'{name}',$"), value, unit)
    };
    let factors = [(".MASSUNIT.,$,.GRAM.", "1"), (".LENGTHUNIT.,.CENTI.,.METRE.", "-3")];
    let factors = factors.map(|(unit, exponent)| add!(ifc, "DerivedUnitElement", si(unit), exponent));
    let density = add!(ifc, "DerivedUnit", factors, ".MASSDENSITYUNIT.,$");
    let celsius = si(".THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.");
    let own = [
        single("Span", "IFCPOSITIVELENGTHMEASURE(2300.)", None),
        single("Skew", "IFCPLANEANGLEMEASURE(180.)", None),
        single("Density", "IFCMASSDENSITYMEASURE(2.5)", Some(density)),
        single("Cast at", "IFCTHERMODYNAMICTEMPERATUREMEASURE(-273.15)", Some(celsius)),
        single("Bars", "IFCINTEGER(12)", None),
        single("Mark", r#"IFCLABEL('007 "</b>\X2\00E4\X0\')"#, None),
        single("Loadbearing", "IFCBOOLEAN(.T.)", None),
        add!(ifc, "PropertyListValue", "'Holes',$,(IFCLENGTHMEASURE(20.),IFCLENGTHMEASURE(30.)),$"),
        add!(ifc, "PropertyBoundedValue", "'Cover',$,IFCLENGTHMEASURE(50.),IFCLENGTHMEASURE(40.),$,$"),
        add!(ifc, "ComplexProperty", "'Coat',$,''", [single("Depth", "IFCLENGTHMEASURE(1.)", None)]),
    ];
    let of_type = [single("Span", "IFCLENGTHMEASURE(1.)", None), single("Class", "IFCLABEL('C30')", None)];
    let quantities = [
        add!(ifc, "QuantityLength", "'Length',$,$,10000.,$"),
        add!(ifc, "QuantityArea", "'Area',$", si(".AREAUNIT.,.MILLI.,.SQUARE_METRE."), "2000000.,$"),
        add!(ifc, "QuantityWeight", "'Weight',$", si(".MASSUNIT.,.MEGA.,.GRAM."), "50.,$"),
    ];
    let element = beam(&ifc, "Girder", bar(&ifc, DVec3::ZERO));
    let relate = |relation: &str, to: Id| rooted(&ifc, relation, "", &[&[element], &to]);
    let type_set = rooted(&ifc, "PropertySet", "Pset", &[&of_type]);
    relate("RelDefinesByProperties", rooted(&ifc, "PropertySet", "Pset", &[&own]));
    relate("RelDefinesByProperties", rooted(&ifc, "ElementQuantity", "Qto", &[&"$", &quantities]));
    relate("RelDefinesByType", rooted(&ifc, "BeamType", "HEB", &[&"$", &[type_set], &"$,$,$,.BEAM."]));
    relate("RelAssociatesMaterial", add!(ifc, "Material", "'Steel',$,$"));

    let mut extras = Glb::read(&mesh_with_program(&ifc.text(), &["--properties"])).elements[0].extras.clone();
    let set = extras["properties"]["Pset"].as_object_mut().unwrap();
    for (name, expected) in [("Density", 2500.0), ("Skew", std::f64::consts::PI)] {
        assert!((set.remove(name).unwrap().as_f64().unwrap() / expected - 1.0).abs() < 1e-12, "{name}");
    }
    let expected = json!({"Pset": {
        "Span": 2.3, "Cast at": 0.0, "Bars": 12, "Mark": "007 \"</b>ä", "Loadbearing": true, "Class": "C30",
        "Holes": [0.02, 0.03], "Cover": {"lower": 0.04, "upper": 0.05, "setPoint": null}, "Coat": {"Depth": 0.001},
    }});
    assert_eq!(extras["properties"], expected);
    assert_eq!(extras["quantities"], json!({"Qto": {"Length": 10.0, "Area": 2.0, "Weight": 50_000.0}}));
    assert_eq!([&extras["type"], &extras["material"]], ["HEB", "Steel"]);
}
