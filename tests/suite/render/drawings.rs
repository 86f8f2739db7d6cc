//! What cross sections and long sections state, read from their SVG.

use super::{refusal, run, svg};
use crate::support::ifc::{Id, Ifc, add, global_id};
use crate::support::run::VIADUCT;

fn areas(text: &str, arguments: &str) -> Vec<f64> {
    let mut areas: Vec<f64> = svg(text, arguments).facts("area").iter().map(|area| area.parse().unwrap()).collect();
    areas.sort_by(f64::total_cmp);
    areas
}

/// A slab 8 m wide and 0.5 m deep whose top falls by 2.5% to the left and by 4% to the right.
fn crowned(ifc: &Ifc) -> Id {
    ifc.area(&[[4.0, -0.1], [0.0, 0.0], [-4.0, -0.16], [-4.0, -0.66], [0.0, -0.5], [4.0, -0.6]])
}

fn along(ifc: &Ifc, line: Id, profile: Id, [from, to]: [f64; 2]) -> Id {
    ifc.element(ifc.sectioned(line, &[(from, profile), (to, profile)]))
}

#[test]
fn a_section_states_its_width_level_crossfalls_and_areas() {
    let ifc = Ifc::default();
    let line = ifc.polyline(&[[0.0, 0.0, 12.5], [60.0, 80.0, 12.5]]);
    let item = ifc.sectioned(line, &[0.0, 100.0].map(|at| (at, crowned(&ifc))));
    let slab = ifc.product("Slab", "<b>Deck</b> & \"more\"", None, &[ifc.body(&[item])]);
    let drawing = svg(&ifc.text(), "--station 40");
    for words in ["8.00 m", "12.500", "2.5%", "4.0%", "4.0000", "&lt;b&gt;Deck&lt;/b&gt; &amp; &quot;more&quot;"] {
        assert!(drawing.has_text(words), "{words}");
    }
    assert_eq!(drawing.facts("global-id"), [global_id(slab)]);
    assert!(!drawing.0.contains("<b>"));
}

#[test]
fn a_section_on_a_leaning_joint_is_whole() {
    for rise in [-6.0, 6.0_f64] {
        let ifc = Ifc::default();
        let line = ifc.polyline(&[[0.0, 0.0, 0.0], [100.0, 0.0, rise]]);
        let pipe = add!(ifc, "RectangleHollowProfileDef", ".AREA.,$", ifc.place_2d([6.0, 0.0], 0.0), "1.,3.,0.1,$,$");
        for profile in [crowned(&ifc), pipe] {
            along(&ifc, line, profile, [0.0, 50.0]);
            along(&ifc, line, profile, [50.0, 100.0]);
        }
        for station in ["0", "49.99", "50", "50.01", "100"] {
            let found = areas(&ifc.text(), &format!("--station {station}"));
            let is_whole = found.len() == 2 && (found[0] - 0.76).abs() < 0.01 && (found[1] - 4.0).abs() < 0.01;
            assert!(is_whole, "{rise} at {station}: {found:?}");
        }
    }
}

#[test]
fn far_things_stay_out_of_a_section_unless_its_width_takes_them_in() {
    let ifc = Ifc::default();
    let line = ifc.polyline(&[[0.0, 0.0, 0.0], [100.0, 0.0, 0.0]]);
    along(&ifc, line, crowned(&ifc), [0.0, 100.0]);
    let shifted =
        |left: f64, size: &str| add!(ifc, "RectangleProfileDef", ".AREA.,$", ifc.place_2d([left, 0.0], 0.0), size);
    along(&ifc, line, shifted(90.0, "1.,1."), [0.0, 100.0]);
    along(&ifc, line, shifted(1400.0, "3000.,200."), [0.0, 100.0]);
    let text = ifc.text();
    assert!(svg(&text, "--station 50").has_text("8.00 m"));
    assert_eq!(areas(&text, "--station 50").len(), 2);
    assert_eq!(areas(&text, "--station 50 --width 200").len(), 3);
    assert!(!svg(&text, "--station 50 --width 4").has_text("8.00 m"));
}

#[test]
fn a_stretch_or_a_station_that_holds_nothing_says_so() {
    let ifc = Ifc::default();
    let line = ifc.polyline(&[[0.0, 0.0, 0.0], [300.0, 0.0, 9.0]]);
    along(&ifc, line, crowned(&ifc), [0.0, 100.0]);
    along(&ifc, line, crowned(&ifc), [200.0, 300.0]);
    assert!(
        refusal(&ifc.text(), "--from 100 --to 200").contains("there is nothing between stations 100.000 and 200.000")
    );
    let section = run(&ifc.text(), "--station 150 --format svg");
    assert!(String::from_utf8_lossy(&section.stderr).contains("there is nothing to cut at station 150"));
    assert!(String::from_utf8_lossy(&section.stdout).contains("Nothing is modelled at this station"));
    let profile = svg(&ifc.text(), "--view profile --from 110 --to 190");
    assert!(profile.has_text("Nothing is modelled in this stretch"));
    assert!(!svg(&ifc.text(), "--view profile").has_text("Nothing is modelled in this stretch"));
}

#[test]
fn a_legend_lists_a_material_once() {
    let drawing = svg(&std::fs::read_to_string(VIADUCT).unwrap(), "--station 115");
    for material in ["Asphalt", "Reinforced concrete", "Painted steel", "Bearing steel", "Water"] {
        assert!(drawing.0.matches(&format!(">{material}</text>")).count() <= 1, "{material}");
    }
    assert!(drawing.has_text("Reinforced concrete"));
}

#[test]
fn a_long_section_states_its_grades_levels_ground_and_exaggeration() {
    let ifc = Ifc::default();
    let line = ifc.polyline(&[[0.0, 0.0, 10.0], [400.0, 0.0, 18.0], [400.0, 600.0, 9.0]]);
    along(&ifc, line, ifc.rectangle(4.0, 0.2), [0.0, 1000.0]);
    let corners = ifc.point_list(&[[-50.0, -50.0, 3.25], [2000.0, -50.0, 3.25], [-50.0, 2000.0, 3.25]], &[]);
    let terrain = add!(ifc, "TriangulatedFaceSet", corners, "$,$,((1,2,3)),$");
    ifc.product("GeographicElement", "Terrain", None, &[ifc.body(&[terrain])]);

    let drawing = svg(&ifc.text(), "--view profile");
    for words in ["+2.00", "−1.50", "18.00", "3.25", "0+400"] {
        assert!(drawing.has_text(words), "{words}");
    }
    assert!(drawing.facts("exaggeration")[0].parse::<f64>().unwrap() >= 10.0);
    let stated = svg(&ifc.text(), "--exaggerate 7");
    assert!(stated.facts("exaggeration") == ["7"] && stated.0.contains("vertical exaggeration ×7<"));
}
