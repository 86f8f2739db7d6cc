//! A batch that is stopped, resumed or brought up to date loses nothing.

use super::{Folder, faulty};
use crate::support::ifc::prism;

fn with_models() -> Folder {
    let folder = Folder::new();
    folder.write("in/a.ifc", prism(1.0, 1.0, 1.0));
    folder.write("in/süd/b.ifc", prism(2.0, 1.0, 1.0));
    folder.write("in/z.ifc", prism(3.0, 1.0, 1.0));
    folder
}

#[test]
fn a_resumed_report_equals_that_of_an_unbroken_run() {
    for (resume, report, format) in [
        ("--skip-existing", "q.csv", "glb"),
        ("--skip-existing", "q.json", "stl"),
        ("--update", "q.csv", "obj"),
        ("--update", "q.json", "glb"),
    ] {
        let folder = with_models();
        // Too far out for STL, which warns of that only as it is written.
        folder
            .write("in/far.ifc", prism(1.0, 1.0, 1.0).replace("POINT((0.0,0.0,0.0))", "POINT((5000000.123,0.0,0.0))"));
        let line = format!("mesh in -o out --format {format} --report {report}");
        folder.run(&line).says(0, "4 written");
        let unbroken = folder.read(report);
        assert!(format != "stl" || String::from_utf8_lossy(&unbroken).contains("--center"));
        std::fs::remove_dir_all(folder.path("out")).unwrap();

        folder.run(&format!("{line} {resume}")).says(0, "4 written");
        std::fs::remove_file(folder.path(&format!("out/a.{format}"))).unwrap();
        for done in ["1 written, 3 skipped", "0 written, 4 skipped"] {
            folder.run(&format!("{line} {resume}")).says(0, done);
            assert_eq!(String::from_utf8_lossy(&folder.read(report)), String::from_utf8_lossy(&unbroken));
        }
    }
}

#[test]
fn update_gives_a_report_that_the_earlier_run_did_not_ask_for() {
    let folder = with_models();
    folder.run("mesh in -o out --update --report q.json").says(0, "3 written");
    let table = folder.run("mesh in -o out --update --report - --report-format csv").says(0, "3 skipped").stdout;
    assert_eq!(table, folder.run("mesh in -o other --report - --report-format csv").stdout);
}

#[test]
fn update_redoes_exactly_what_is_out_of_date() {
    let folder = with_models();
    let update = |flags: &str| folder.run(&format!("mesh in -o out --update{flags}"));
    update("").says(0, "3 written, 0 skipped");

    // The same bytes with a new date, and other bytes of the same size with the old date.
    folder.write("in/z.ifc", folder.read("in/z.ifc"));
    let date = std::fs::metadata(folder.path("in/a.ifc")).unwrap().modified().unwrap();
    folder.write("in/a.ifc", prism(7.0, 1.0, 1.0));
    std::fs::File::options().write(true).open(folder.path("in/a.ifc")).unwrap().set_modified(date).unwrap();
    update("").says(0, "1 written, 2 skipped");
    assert!(folder.read("out/a.glb") == folder.run("mesh in/a.ifc -o -").stdout);

    update(" --tolerance 1mm --max-work 1G -j 1").says(0, "0 written, 3 skipped");
    update(" --tolerance 2mm").says(0, "3 written");
    update(" --center").says(0, "3 written");
    update("").says(0, "3 written");

    folder.write("out/z.glb", "damaged");
    update("").says(0, "1 written, 2 skipped");

    folder.write("in/z.ifc", faulty(1));
    for _ in 0..2 {
        update("").says(1, "1 written (1 incomplete), 2 skipped");
    }
}

#[test]
fn a_receipt_that_is_damaged_or_of_another_version_counts_as_none() {
    let folder = Folder::new();
    let update = || folder.run("mesh bar.ifc -o bar.glb --update");
    update().says(0, "1 element meshed");
    update().says(0, "bar.glb is up to date");
    let receipt = String::from_utf8(folder.read(".bar.glb.directrix")).unwrap();
    for other in [receipt.replace("\"formatVersion\":1", "\"formatVersion\":2"), receipt[..40].to_owned()] {
        folder.write(".bar.glb.directrix", other);
        update().says(0, "1 element meshed");
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_says_what_was_done_and_keeps_its_rows() {
    use std::process::{Command, Stdio};

    let folder = with_models();
    // The last input is a pipe that nobody writes to, so the run cannot end by itself.
    assert!(Command::new("mkfifo").arg(folder.path("pipe.ifc")).status().unwrap().success());
    let mut command = crate::support::run::directrix();
    command.current_dir(&folder.0).args("mesh in pipe.ifc -o out --report q.csv -j 1".split(' '));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    while !folder.path("out/z.glb").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    super::Ran::from(child.wait_with_output().unwrap())
        .says(130, "with 1 file not done")
        .says(130, "3 files: 3 written");
    assert_eq!(folder.files("out"), ["a.glb", "süd/b.glb", "z.glb"]);
    assert_eq!(folder.read("q.csv"), folder.run("mesh in --report - --report-format csv").stdout);
}
