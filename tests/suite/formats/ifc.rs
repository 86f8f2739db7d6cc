//! The input written back with triangles in place of its sectioned items.

use std::collections::BTreeSet;

use directrix::{Format, Plan, Source};
use glam::DVec3;

use super::{MAP, bar, beam, mirrored_pair};
use crate::support::ifc::{Id, Ifc, Units, add};
use crate::support::run::{CPU, mesh, options};

fn rewritten_bytes(bytes: Vec<u8>) -> (Vec<u8>, Vec<String>) {
    let options = options(0.001);
    let plan = Plan::new(Source::from_bytes(bytes, &options.limits).unwrap(), &options).unwrap();
    let (bytes, run) = CPU.to_bytes(&plan, Format::Ifc).unwrap();
    (bytes, run.warnings)
}

fn rewritten(text: &str) -> String {
    String::from_utf8(rewritten_bytes(text.into()).0).unwrap()
}

fn record(text: &str, id: Id) -> Option<&str> {
    text.lines().find_map(|line| line.strip_prefix(&format!("{id}=")))
}

#[test]
fn only_the_item_its_own_geometry_and_its_representation_change() {
    let ifc = Ifc::default();
    let shared = ifc.rectangle(2.0, 1.0);
    let column = ifc.element(ifc.extrusion(shared, 3.0));
    let line = ifc.polyline(&[[0.0; 3], [10.0, 0.0, 0.0]]);
    let item = ifc.sectioned(line, &[(0.0, shared), (10.0, shared)]);
    let styled = add!(ifc, "StyledItem", item, [ifc.style([1.0, 0.0, 0.0], 0.0)], "$");
    let body = ifc.body(&[item]);
    ifc.product("Beam", "Bar", None, &[body]);
    let before = ifc.text().replace("=IFCBEAM(", " = IfcBeam /* as typed */ (");
    let after = rewritten(&before);

    let lines = |text: &'_ str| text.lines().map(str::to_owned).collect::<BTreeSet<_>>();
    let number = |line: &String| line[1..].split('=').next().unwrap().parse().unwrap();
    let gone: BTreeSet<u64> = lines(&before).difference(&lines(&after)).map(number).collect();
    assert_eq!(gone, (column.0 + 1..=item.0).chain([body.0]).collect());
    assert_eq!(lines(&after).difference(&lines(&before)).count(), 3, "{after}");
    assert!(record(&after, item).unwrap().starts_with("IFCTRIANGULATEDFACESET("));
    assert!(record(&after, body).unwrap().contains("'Body','Tessellation'"));
    assert!(record(&after, styled).unwrap().contains(&format!("({item},")));
}

#[test]
fn the_mesh_stays_in_place_in_every_unit_and_under_any_placement() {
    for units in [Units::Metres, Units::Millimetres, Units::Feet] {
        let ifc = Ifc::new("IFC4X3_ADD2", units);
        let turned = add!(ifc, "LocalPlacement", "$", ifc.place(MAP.to_array(), [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]));
        ifc.product("Beam", "Bar", Some(turned), &[ifc.body(&[bar(&ifc, 5.0 * DVec3::X)])]);
        let after = rewritten(&ifc.text());
        let mesh = mesh(&after, 0.001).mesh();
        assert!(!after.contains("IFCSECTIONED") && mesh.open_edges() == 0);
        assert!(mesh.bounds()[1].distance(MAP + DVec3::new(1.0, 15.0, 0.5)) < 1e-4, "{units:?}");
        assert!((mesh.volume() - 20.0).abs() < 5e-3);
    }
}

#[test]
fn a_mapped_item_is_replaced_once() {
    let after = rewritten(&mirrored_pair(MAP).0.text());
    assert_eq!(after.matches("IFCTRIANGULATEDFACESET").count(), 1);
    assert!((mesh(&after, 0.001).mesh().volume() - 40.0).abs() < 1e-3);
}

#[test]
fn ifc2x3_gets_a_faceted_b_rep() {
    let ifc = Ifc::new("IFC2X3", Units::Metres);
    let ends = [[0.0; 3], [0.0, 0.0, 4.0]];
    let segment = add!(ifc, "CompositeCurveSegment", ".CONTINUOUS.,.T.", ifc.polyline(&ends));
    let (curve, profile) = (add!(ifc, "CompositeCurve", [segment], false), ifc.rectangle(2.0, 1.0));
    ifc.element(add!(ifc, "SectionedSpine", curve, [profile; 2], ends.map(|end| ifc.at(end))));
    let after = rewritten(&ifc.text());
    assert!(after.contains("=IFCFACETEDBREP(") && after.contains("'Brep'") && !after.contains("FACESET"));
    assert!((mesh(&after, 0.001).mesh().volume() - 8.0).abs() < 1e-4);
}

#[test]
fn an_item_without_a_mesh_stays_and_is_named() {
    let ifc = Ifc::default();
    let (line, profile) = (ifc.polyline(&[[0.0; 3], [10.0, 0.0, 0.0]]), ifc.circle(0.0));
    let broken = ifc.sectioned(line, &[(0.0, profile), (10.0, profile)]);
    beam(&ifc, "Broken", broken);
    beam(&ifc, "Bar", bar(&ifc, DVec3::ZERO));
    let (after, warnings) = rewritten_bytes(ifc.text().into());
    assert_eq!(record(&String::from_utf8(after).unwrap(), broken), record(&ifc.text(), broken));
    assert!(warnings[0].contains(&format!("1 of 2 sectioned items stay as they are ({broken})")), "{warnings:?}");
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let ifc = Ifc::default();
    beam(&ifc, "Träger", bar(&ifc, DVec3::ZERO));
    let (before, after) = (ifc.text(), rewritten(&ifc.text()));
    let ways: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for (index, saved) in ways.into_iter().enumerate() {
        assert!(rewritten_bytes(saved(&before)).0 == saved(&after), "way {index}");
    }
}
