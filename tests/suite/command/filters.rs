//! `--include` and `--exclude` as people type them.

use super::{Folder, Ran};
use crate::support::ifc::{Id, Ifc, global_id};
use crate::support::run::run_in;

/// A beam, a column, a slab and an entity of some later schema. Also returns the slab.
fn with_four_types() -> (Folder, Id) {
    let ifc = Ifc::default();
    let element =
        |entity| ifc.product(entity, entity, None, &[ifc.body(&[ifc.extrusion(ifc.rectangle(1.0, 1.0), 1.0)])]);
    let [.., slab] = ["Beam", "Column", "TunnelLining", "Slab"].map(element);
    let folder = Folder::new();
    folder.write("four.ifc", ifc.text());
    (folder, slab)
}

fn mesh(folder: &Folder, flag: &str, names: &str) -> Ran {
    run_in(&folder.0, &["mesh", "four.ifc", "-o", "four.glb", flag, names]).into()
}

#[test]
fn spaces_around_a_name_do_not_matter() {
    let (folder, _) = with_four_types();
    mesh(&folder, "--include", "IfcBeam, IfcColumn").says(0, "2 elements meshed");
    mesh(&folder, "--exclude", " IfcBeam , IfcColumn,IfcSlab ").says(0, "1 element meshed");
}

#[test]
fn a_name_that_can_match_nothing_gets_a_warning_with_the_nearest_type() {
    let (folder, slab) = with_four_types();
    let warned = mesh(&folder, "--include", "IfcBeam,IfcColum").says(0, "1 element meshed");
    warned.says(0, "\"IfcColum\" in --include").says(0, "did you mean IfcColumn?");
    mesh(&folder, "--exclude", "bema").says(0, "in --exclude").says(0, "did you mean IfcBeam?");
    let absent = mesh(&folder, "--exclude", &global_id(Id(999))).says(0, "warning[UnknownName]");
    assert!(!absent.stderr.contains("did you mean"));
    folder.run("check four.ifc --exclude IfcColum --strict").says(1, "UnknownName");

    // A type that this file happens to lack is no slip, since one list may serve a whole batch.
    for names in ["IfcWall,ifcpile,IfcBuildingElementProxy,", "IfcTunnelLining", &global_id(slab)] {
        let ran = mesh(&folder, "--exclude", names).says(0, "meshed");
        assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    }
}
