//! `check`, and how diagnostics read.

use super::{Folder, faulty};
use crate::support::ifc::{Ifc, global_id};

#[test]
fn a_diagnostic_gives_the_rule_the_place_the_record_and_the_element() {
    let (folder, ifc) = (Folder::new(), Ifc::default());
    let (line, profile) = (ifc.polyline(&[[0.0; 3], [100.0, 0.0, 0.0]]), ifc.rectangle(2.0, 1.0));
    let item = ifc.sectioned(line, &[(80.0, profile), (20.0, profile)]);
    let element = ifc.product("Beam", r"Deck\X\1B[2J", None, &[ifc.body(&[item])]);
    folder.write("deck.ifc", ifc.text());
    let line = 1 + ifc.text().lines().position(|line| line.starts_with(&format!("{item}="))).unwrap();

    let text = folder.run("check deck.ifc").says(1, "error[PositionsIncreasing]").stderr;
    let parts = [&format!("deck.ifc:{line}"), "=IFCSECTIONEDSOLIDHORIZONTAL(", "Deck", &global_id(element), "help:"];
    assert!(parts.iter().all(|part| text.contains(part)) && text.contains("20.000 m"), "{text}");
    assert!(!text.contains('\x1B'), "a name must not steer the terminal");

    let found = &folder.run("check deck.ifc --json").says(1, "").json()["diagnostics"][0];
    assert!(found["entity"] == item.0 && found["line"] == line && found["globalId"] == global_id(element), "{found}");
}

#[test]
fn a_repeated_fault_is_one_entry_on_the_terminal_and_complete_in_json() {
    let folder = Folder::new();
    folder.write("faulty.ifc", faulty(1000));
    let text = folder.run("check faulty.ifc").says(1, "1,000 errors").stderr;
    assert_eq!(text.matches("error[").count(), 1);
    assert_eq!(folder.run("check faulty.ifc --json").json()["diagnostics"].as_array().unwrap().len(), 1000);
}

#[test]
fn strict_fails_on_a_warning() {
    let (folder, ifc) = (Folder::new(), Ifc::default());
    let (line, profile) = (ifc.polyline(&[[0.0; 3], [10.0, 0.0, 0.0]]), ifc.rectangle(2.0, 1.0));
    ifc.element(ifc.sectioned(line, &[(0.0, profile), (15.0, profile)]));
    folder.write("long.ifc", ifc.text());
    folder.run("check long.ifc").says(0, "warning[PositionOnDirectrix]");
    folder.run("check long.ifc --strict").says(1, "1 warning");
    folder.run("check bar.ifc --strict").says(0, "0 warnings");
}

#[test]
fn json_comes_also_for_a_file_that_cannot_be_parsed() {
    let folder = Folder::new();
    folder.write("empty.ifc", "");
    assert_eq!(folder.run("check empty.ifc --json").says(1, "").json()["diagnostics"][0]["rule"], "Syntax");
}
