//! Each failure names its cause, and leaves earlier files as they were.

use std::process::Stdio;

use super::{Folder, Ran, zipped};
use crate::support::ifc::{Ifc, prism};
use crate::support::run::{VIADUCT, directrix};

#[test]
fn an_input_that_is_no_model_is_named_and_the_earlier_output_survives() {
    let (folder, bar) = (Folder::new(), prism(1.0, 1.0, 1.0));
    folder.write("out.glb", "earlier");
    let inputs: [(Vec<u8>, &str); 6] = [
        (Vec::new(), "empty"),
        (b"station;offset\n0;1\n".into(), "not IFC"),
        (b"<?xml version=\"1.0\"?><ifcXML/>".into(), "ifcXML"),
        (zipped(&[("notes.txt", "?")]), "no .ifc"),
        (zipped(&[("a.ifc", &bar), ("b.ifc", &bar)]), "b.ifc"),
        (Ifc::default().text().into(), "NothingToMesh"),
    ];
    for (bytes, cause) in inputs {
        folder.write("in.ifc", bytes);
        folder.run("mesh in.ifc -o out.glb").says(1, cause);
    }
    assert_eq!(folder.files(""), ["bar.ifc", "in.ifc", "out.glb"]);
    assert_eq!(folder.read("out.glb"), b"earlier");
}

#[test]
fn a_file_that_was_cut_short_never_passes() {
    let (folder, bar) = (Folder::new(), prism(1.0, 1.0, 1.0));
    folder.write("cut.ifc", &bar[..bar.rfind("ENDSEC").unwrap()]);
    folder.run("mesh cut.ifc -o out.glb").says(1, "cut short");
}

#[test]
fn wrong_usage_and_unusable_paths_are_status_2() {
    let folder = Folder::new();
    folder.run("mesh absent.ifc -o out.glb").says(2, "cannot read absent.ifc");
    folder.run("mesh bar.ifc -o absent/out.glb").says(2, "the folder absent does not exist");
    folder.run("mesh bar.ifc -o out.glb --report absent/report.csv").says(2, "does not exist");
    folder.run("mesh bar.ifc -o ./bar.ifc").says(2, "would be overwritten");
    for tolerance in ["0", "NaN", "11", "2km", "1,000", "1mile"] {
        folder.run(&format!("mesh bar.ifc -o out.glb --tolerance {tolerance}")).says(2, "from 0.0001 to 10");
    }
    assert_eq!(folder.files(""), ["bar.ifc"]);
}

#[test]
fn sizes_past_a_limit_name_the_flag() {
    let folder = Folder::new();
    folder.write("bar.ifczip", zipped(&[("bar.ifc", &(prism(1.0, 1.0, 1.0) + &" ".repeat(100_000)))]));
    folder.run("mesh bar.ifc -o out.glb --max-input-size 100").says(1, "--max-input-size");
    folder.run("mesh bar.ifczip -o out.glb --max-unzipped-size 50K").says(1, "--max-unzipped-size");
    folder.run("mesh bar.ifczip -o out.glb --max-unzipped-size 1M").says(0, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_named() {
    Folder::new().run("mesh bar.ifc -o /dev/full").says(2, "No space left on device");
}

#[test]
fn a_closed_pipe_is_named() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = directrix().args(["mesh", VIADUCT, "-o", "-"]).stdout(writer).output().unwrap();
    Ran::from(output).says(2, "cannot write standard output");
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_the_earlier_file_and_nothing_else() {
    let folder = Folder::new();
    folder.write("out.glb", "earlier");
    // It begins its output and then waits for its input, which never comes.
    let mut command = directrix();
    let mut child =
        command.current_dir(&folder.0).args(["mesh", "-", "-o", "out.glb"]).stdin(Stdio::piped()).spawn().unwrap();
    let _input = child.stdin.take();
    while folder.files("").len() < 3 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.files(""), ["bar.ifc", "out.glb"]);
    assert_eq!(folder.read("out.glb"), b"earlier");
}
