//! The files of a tileset. tests/web judges what they hold, with other people's decoders and viewers.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use std::path::Path;

use directrix::Format;
use glam::DVec3;
use serde_json::Value;

use super::{bar, beam};
use crate::support::ifc::{Ifc, add};
use crate::support::run::{CPU, options, plan, run_in};

/// A bar `east` metres into UTM zone 32, with or without saying so.
fn model(east: f64, names_its_system: bool) -> String {
    let ifc = Ifc::default();
    if names_its_system {
        add!(ifc, "ProjectedCRS", "'EPSG:25832',$,$,$,$,$,$");
    }
    beam(&ifc, "Bar", bar(&ifc, DVec3::new(east, 5_400_000.0, 0.0)));
    ifc.text()
}

/// Every file below a folder, hidden ones too, by its path from there.
fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = walkdir::WalkDir::new(folder).into_iter().map(Result::unwrap);
    let file = |entry: walkdir::DirEntry| {
        let name = entry.path().strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/");
        (name, std::fs::read(entry.path()).unwrap())
    };
    entries.filter(|entry| entry.file_type().is_file()).map(file).collect()
}

fn addresses(tile: &Value) -> Vec<String> {
    let below = tile["children"].as_array().into_iter().flatten().flat_map(addresses);
    tile["content"]["uri"].as_str().map(str::to_owned).into_iter().chain(below).collect()
}

/// A folder with two models that name their system, and one that does not.
fn workplace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a.ifc", model(5e5, true)), ("b.ifc", model(5.1e5, true)), ("bare.ifc", model(5e5, false))] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// The exit status and the messages of `directrix mesh`.
fn mesh(folder: &Path, arguments: &str) -> (i32, String) {
    let output = run_in(folder, &Vec::from_iter(["mesh"].into_iter().chain(arguments.split(' '))));
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_new_tileset_replaces_the_old_one_and_no_file_of_anyone_else() {
    let folder = workplace();
    let site = folder.path().join("site");
    assert_eq!(mesh(folder.path(), "a.ifc -o site/tileset.json").0, 0);
    let first = files(&site);
    let old_tile = first.keys().find(|name| name.ends_with(".glb")).unwrap();
    let foreign = ["index.html".to_owned(), "r.glb".to_owned(), format!("{old_tile}.notes")];
    foreign.iter().for_each(|name| std::fs::write(site.join(name), "mine").unwrap());
    // An edited tileset that points at a file of the user's does not make it ours.
    let edited = String::from_utf8_lossy(&first["tileset.json"])
        .replace("\"children\":[", r#""children":[{"content":{"uri":"r.glb"}},"#);
    std::fs::write(site.join("tileset.json"), edited).unwrap();

    assert_eq!(mesh(folder.path(), "a.ifc b.ifc -o site/tileset.json --report r.csv").0, 0);
    let second = files(&site);
    let tileset: Value = serde_json::from_slice(&second["tileset.json"]).unwrap();
    let mut expected = [addresses(&tileset["root"]), foreign.to_vec(), vec!["tileset.json".to_owned()]].concat();
    expected.sort();
    assert_eq!(Vec::from_iter(second.keys().cloned()), expected);
    // The bars are 10 km apart on the map, and 4 m more on the ground.
    assert!((2.0 * tileset["root"]["boundingVolume"]["box"][3].as_f64().unwrap() - 10_014.0).abs() < 0.5);
    assert_eq!(std::fs::read_to_string(folder.path().join("r.csv")).unwrap().lines().count(), 3);

    assert_eq!(mesh(folder.path(), "a.ifc b.ifc -o site/tileset.json -j 1").0, 0);
    assert!(files(&site) == second);
}

#[test]
fn a_tileset_that_cannot_be_made_leaves_everything_as_it_was() {
    let folder = workplace();
    assert_eq!(mesh(folder.path(), "a.ifc -o site/tileset.json").0, 0);
    let before = files(folder.path());
    for (arguments, cause) in [
        ("b.ifc missing.ifc", "missing.ifc"),
        ("b.ifc bare.ifc", "only some of the inputs"),
        ("b.ifc --crs EPSG:999999", "not a system that we know (--crs)"),
        ("b.ifc --crs EPSG:4326", "not a projected system"),
        ("b.ifc --tree", "--tree applies only to GLB"),
    ] {
        for output in ["site", "new"] {
            let (status, messages) = mesh(folder.path(), &format!("{arguments} -o {output}/tileset.json"));
            assert!(status == 2 && messages.contains(cause), "{arguments}: {messages}");
            assert!(files(folder.path()) == before && !folder.path().join("new").exists(), "{arguments}");
        }
    }
}

#[test]
fn without_a_system_a_tileset_is_local_and_says_so() {
    let folder = workplace();
    for (flags, is_on_globe) in [("", false), (" --crs EPSG:25832", true)] {
        let (status, messages) = mesh(folder.path(), &format!("bare.ifc -o tileset.json{flags}"));
        let tileset: Value = serde_json::from_slice(&files(folder.path())["tileset.json"]).unwrap();
        assert_eq!((status, messages.contains("local coordinates")), (0, !is_on_globe), "{messages}");
        assert_eq!(tileset["root"]["transform"].is_array(), is_on_globe);
    }
}

#[test]
fn in_memory_a_tileset_is_a_zip_of_all_that_it_lists() {
    let (bytes, _) = CPU.to_bytes(&plan(&model(5e5, true), &options(0.001)), Format::Tiles).unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let tileset: Value = serde_json::from_reader(archive.by_name("tileset.json").unwrap()).unwrap();
    let tiles = addresses(&tileset["root"]);
    assert_eq!((tiles.len(), archive.len()), (2, 3));
    for tile in tiles {
        let mut magic = [0; 4];
        archive.by_name(&tile).unwrap().read_exact(&mut magic).unwrap();
        assert_eq!(&magic, b"glTF");
    }
}
