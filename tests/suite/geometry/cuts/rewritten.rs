//! A rewritten file keeps its booleans and its openings, so its sectioned items must go in uncut.

use directrix::Format;

use super::build::*;
use crate::geometry::oracle::*;
use crate::support::run::{CPU, mesh, plan};

fn rewritten(ifc: &Ifc) -> (String, Vec<String>) {
    let (bytes, run) = CPU.to_bytes(&plan(&ifc.text(), &options(TOLERANCE)), Format::Ifc).unwrap();
    (String::from_utf8(bytes).unwrap(), run.warnings)
}

/// 10 m along x, with a section of 2 by 1 m around that axis.
fn bar(ifc: &Ifc) -> Id {
    let profile = ifc.rectangle(2.0, 1.0);
    ifc.sectioned(ifc.x_axis(10.0), &[(0.0, profile), (10.0, profile)])
}

fn notch(ifc: &Ifc) -> Id {
    ifc.block([4.0, 0.0, -0.5], [5.0, 1.0, 0.5])
}

#[test]
fn a_host_is_written_without_its_openings() {
    let ifc = Ifc::default();
    ifc.opening(ifc.element(bar(&ifc)), notch(&ifc));
    let (after, warnings) = rewritten(&ifc);
    assert!(!after.contains("IFCSECTIONED") && warnings.is_empty(), "{warnings:?}");
    assert_measures(&mesh(&after, TOLERANCE).mesh(), 19.0, 64.0, 1e-4);
    let mut uncut = options(TOLERANCE);
    uncut.openings = false;
    assert_eq!(plan(&after, &uncut).triangles(), 12);
}

#[test]
fn an_operand_of_a_boolean_becomes_a_closed_face_set() {
    let ifc = Ifc::default();
    ifc.element(add!(ifc, "CsgSolid", ifc.boolean(DIFFERENCE, bar(&ifc), notch(&ifc))));
    let (after, warnings) = rewritten(&ifc);
    assert!(!after.contains("IFCSECTIONED") && after.contains("=IFCBOOLEANRESULT(") && warnings.is_empty());
    assert_measures(&mesh(&after, TOLERANCE).mesh(), 19.0, 64.0, 1e-4);
}

#[test]
fn an_operand_stays_where_the_schema_allows_no_mesh() {
    // A clipping takes only a swept solid, and no boolean takes a face set that is open.
    let ifc = Ifc::default();
    ifc.element(add!(ifc, "BooleanClippingResult", DIFFERENCE, bar(&ifc), ifc.beyond([5.0; 3], [1.0, 0.0, 0.0])));
    let lane = ifc.open_cross(&[[0.0, 0.0], [2.0, 0.0]], &[], false);
    let surface = ifc.surface(ifc.x_axis(10.0), &[(0.0, lane), (10.0, lane)]);
    ifc.element(ifc.boolean(DIFFERENCE, surface, notch(&ifc)));
    let (after, warnings) = rewritten(&ifc);
    assert_eq!(after, ifc.text());
    assert!(warnings[0].starts_with("2 of 2 sectioned items stay"), "{warnings:?}");
}
