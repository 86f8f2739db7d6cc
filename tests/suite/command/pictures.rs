//! `render` with several inputs, series of sections, and the index.

use super::{Folder, faulty};
use crate::support::ifc::{Ifc, add, prism};

#[test]
fn a_folder_is_drawn_with_an_index_of_every_file() {
    let folder = Folder::new();
    folder.write("in/good #1.ifc", prism(10.0, 2.0, 1.0));
    folder.write("in/below/partial.ifc", faulty(1));
    folder.write("in/a&b.ifc", "no model");
    folder
        .run("render in -o out --size 64x48 --view plan --index")
        .says(1, "3 files: 2 drawn (1 incomplete), 1 failed");
    assert_eq!(folder.files("out"), ["below/partial.png", "good #1.png", "index.html"]);
    assert_eq!(image::load_from_memory(&folder.read("out/good #1.png")).unwrap().width(), 64);
    let page = String::from_utf8(folder.read("out/index.html")).unwrap();
    for words in [
        "src=\"good%20%231.png\"",
        "src=\"below/partial.png\"",
        ">complete<",
        ">incomplete<",
        ">failed<",
        "a&amp;b.ifc",
    ] {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn a_series_numbers_its_sections_and_names_the_empty_ones() {
    let ifc = Ifc::default();
    let line = ifc.polyline(&[[0.0, 0.0, 0.0], [100.0, 0.0, 0.0]]);
    for [from, to] in [[0.0, 40.0], [60.0, 100.0]] {
        ifc.element(ifc.sectioned(line, &[(from, ifc.rectangle(2.0, 1.0)), (to, ifc.rectangle(4.0, 1.0))]));
    }
    let folder = Folder::new();
    folder.write("road.ifc", ifc.text());
    folder.run("render road.ifc -o cuts/ --every 25 --size 320x180").says(0, "nothing to cut at 0+050.000");
    assert_eq!(folder.files("cuts"), ["road-001.png", "road-002.png", "road-004.png", "road-005.png"]);
    let alone = folder.run("render road.ifc -o - --station 75 --size 320x180").says(0, "");
    assert!(alone.stdout == folder.read("cuts/road-004.png"));

    folder.run("render road.ifc -o cut.svg --every 10 --from 15 --to 30").says(0, "2 sections");
    assert!(String::from_utf8(folder.read("cut-002.svg")).unwrap().contains("data-area=\"3.500"));
    folder.run("render road.ifc -o cut.png --every 1mm").says(2, "more than 10000 pictures");
    folder.run("render road.ifc -o cut.png --every 5 --station 5").says(2, "takes no --station");
    folder.run("render road.ifc -o plan.svg --view plan").says(2, "only a section is drawn as SVG");
}

#[test]
fn a_model_of_only_an_alignment_is_drawn_and_is_meshed_on_request() {
    let ifc = Ifc::default();
    let axis = add!(
        ifc,
        "ShapeRepresentation",
        ifc.context,
        "'Axis','Curve3D'",
        [ifc.polyline(&[[900.0, 0.0, 0.0], [1100.0, 40.0, 4.0]])]
    );
    add!(
        ifc,
        "Alignment",
        ifc.next_global_id(),
        "$,'Main',$,$,$",
        add!(ifc, "ProductDefinitionShape", "$,$", [axis]),
        "$"
    );
    add!(ifc, "Alignment", ifc.next_global_id(), "$,'Empty',$,$,$,$,$");
    let folder = Folder::new();
    folder.write("line.ifc", ifc.text());
    for view in ["sheet", "plan", "iso", "profile"] {
        let ran =
            folder.run(&format!("render line.ifc -o - --size 400x240 --view {view}")).says(0, "1 alignment, no bodies");
        let picture = image::load_from_memory(&ran.stdout).unwrap().into_rgba8();
        assert!(picture.pixels().filter(|pixel| pixel[0] > 150 && pixel[1] < 100).count() > 150, "{view}");
    }
    folder.run("mesh line.ifc -o line.obj").says(1, "nothing to mesh");
    folder.run("mesh line.ifc -o line.stl --alignments").says(2, "--alignments applies only to GLB and OBJ");
    folder.run("mesh line.ifc -o line.obj --alignments --center --report r.json").says(0, "the alignment is left out");
    let obj = String::from_utf8(folder.read("line.obj")).unwrap();
    let first = obj.lines().find_map(|line| line.strip_prefix("v ")).unwrap();
    let first: Vec<f64> = first.split(' ').map(|number| number.parse::<f64>().unwrap().round()).collect();
    assert_eq!(first, [-100.0, -20.0, -2.0]);
}
