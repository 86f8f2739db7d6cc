//! Listing the adapters, and choosing one.

use super::{Folder, Ran};
use crate::support::run::directrix;

#[test]
fn a_listed_adapter_can_be_chosen_by_index_or_by_name() {
    let folder = Folder::new();
    let list = folder.run("adapters --json").says(0, "").json();
    let last = list.as_array().unwrap().last().unwrap();
    let name = last["name"].as_str().unwrap();
    let text = String::from_utf8(folder.run("adapters").stdout).unwrap();
    assert!(text.contains(&format!("{}: {name}", last["index"])), "{text}");

    folder.run(&format!("mesh bar.ifc -o bar.glb --backend gpu --adapter {}", last["index"])).says(0, name);
    let mut command = directrix();
    command.current_dir(&folder.0).env("DIRECTRIX_ADAPTER", name[1..].to_uppercase());
    Ran::from(command.args("mesh bar.ifc -o bar.glb --backend gpu".split(' ')).output().unwrap()).says(0, name);
}

#[test]
fn every_command_that_uses_an_adapter_refuses_an_unknown_one() {
    let folder = Folder::new();
    for line in ["mesh bar.ifc -o out.glb", "render bar.ifc -o out.png", "bench bar.ifc", "serve --listen 127.0.0.1:0"]
    {
        folder.run(&format!("{line} --adapter 99")).says(2, "there is no adapter \"99\"; this machine has 0: ");
    }
    assert_eq!(folder.files(""), ["bar.ifc"]);
    // A variable that is set for the whole machine does not stop work on the CPU.
    folder.run("mesh bar.ifc -o out.glb --backend cpu --adapter 99").says(0, "cpu");
}
