//! `mesh` on one input, and `bench`.

use super::{Folder, Ran, faulty, zipped};
use crate::support::glb::Glb;
use crate::support::ifc::prism;
use crate::support::run::{VIADUCT, directrix};

#[test]
fn it_ends_with_one_line_and_leaves_standard_output_empty() {
    let folder = Folder::new();
    let ran = folder.run("mesh bar.ifc -o bar.glb").says(0, "1 element meshed, 0 not meshed, 12 triangles, cpu, ");
    assert_eq!((ran.stderr.lines().count(), ran.stdout.len()), (1, 0));
    assert_eq!(Glb::open(folder.path("bar.glb")).mesh().volume().round(), 20.0);
}

#[test]
fn streams_and_archives_give_the_bytes_of_files() {
    let folder = Folder::new();
    folder.write("bar.ifczip", zipped(&[("notes.txt", "?"), ("inner/BAR.IFC", &prism(10.0, 2.0, 1.0))]));
    folder.run("mesh bar.ifc -o bar.glb").says(0, "");
    for name in ["bar.ifc", "bar.ifczip"] {
        let input = std::fs::File::open(folder.path(name)).unwrap();
        let ran = Ran::from(directrix().args(["mesh", "-", "-o", "-"]).stdin(input).output().unwrap());
        assert!(ran.says(0, "").stdout == folder.read("bar.glb"), "{name}");
    }
}

#[test]
fn the_format_follows_the_flag_before_the_extension() {
    let folder = Folder::new();
    folder.run("mesh bar.ifc -o bar.STL").says(0, "");
    folder.run("mesh bar.ifc -o bar.bin --format stl").says(0, "");
    assert_eq!((folder.read("bar.STL").len(), folder.read("bar.bin").len()), (84 + 12 * 50, 84 + 12 * 50));
    folder.run("mesh bar.ifc -o bar.fbx").says(2, "no format ends in .fbx");
}

#[test]
fn a_bad_element_costs_only_itself() {
    let folder = Folder::new();
    folder.write("faulty.ifc", faulty(1));
    folder.run("mesh faulty.ifc -o out.glb").says(1, "1 element meshed, 1 not meshed");
    assert_eq!(Glb::open(folder.path("out.glb")).elements.len(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn without_a_driver_auto_works_and_the_rest_says_what_to_install() {
    let folder = Folder::new();
    let run = |line: &str| {
        let mut command = directrix();
        command.envs(["VK_ICD_FILENAMES", "VK_DRIVER_FILES"].map(|name| (name, folder.path("none.json"))));
        Ran::from(command.current_dir(&folder.0).args(line.split(' ')).output().unwrap())
    };
    run("mesh bar.ifc -o auto.glb").says(0, "cpu");
    run("mesh bar.ifc -o gpu.glb --backend gpu").says(2, "mesa-vulkan-drivers");
    run("render bar.ifc -o bar.png").says(2, "mesa-vulkan-drivers");
    run("mesh bar.ifc -o drawn.glb --preview").says(2, "mesa-vulkan-drivers");
    assert_eq!(folder.files(""), ["auto.glb", "bar.ifc"]);
}

#[test]
fn bench_compares_the_back_ends() {
    let ran = Ran::from(directrix().args(["bench", VIADUCT, "--json", "--repeats", "1"]).output().unwrap());
    let report = ran.says(0, "").json();
    let gpu = &report["gpu"];
    assert!(gpu["largestDifference"].as_f64().unwrap() < 1e-4 && gpu["differingTriangles"] == 0, "{report}");
    let stages = ["read", "validate", "plan", "fill"].map(|stage| &report[stage]);
    let of_gpu = ["upload", "readback", "write", "trianglesPerSecond"].map(|stage| &gpu[stage]);
    assert!(stages.iter().chain(&of_gpu).all(|figure| figure.is_f64()), "{report}");
}
