//! The model's own stations, as options and as labels.

use serde_json::{Value, json};

use super::{picture, refusal, svg};
use crate::support::ifc::{Id, Ifc, Units, add};
use crate::support::run::run_in;

/// A referent's distance, its station and the station behind it, in metres, and its type.
type Referent = (f64, f64, Option<f64>, &'static str);

/// A road of 200 m along x that widens from 2 to 12 m, so that each section tells where it is.
fn road(units: Units, referents: &[Referent], referent_name: &str) -> String {
    let ifc = Ifc::new("IFC4X3_ADD2", units);
    let line = ifc.polyline(&[[0.0, 0.0, 0.0], [200.0, 0.0, 0.0]]);
    ifc.element(ifc.sectioned(line, &[(0.0, ifc.rectangle(2.0, 1.0)), (200.0, ifc.rectangle(12.0, 1.0))]));
    let axis = add!(ifc, "ShapeRepresentation", ifc.context, "'Axis','Curve3D'", [line]);
    let shape = add!(ifc, "ProductDefinitionShape", "$,$", [axis]);
    let alignment = add!(ifc, "Alignment", ifc.next_global_id(), "$,'Main',$,$,$", shape, "$");
    for &(distance, station, incoming, kind) in referents {
        let placement = add!(ifc, "LinearPlacement", "$", ifc.station(line, distance), "$");
        let referent =
            add!(ifc, "Referent", ifc.next_global_id(), "$", format!("'{referent_name}'"), "$,$", placement, "$", kind);
        let value = |name: &str, metres: f64| add!(ifc, "PropertySingleValue", name, "$", ifc.measure(metres), "$");
        let values: Vec<Id> = [value("'Station'", station)]
            .into_iter()
            .chain(incoming.map(|at| value("'IncomingStation'", at)))
            .collect();
        let set = add!(ifc, "PropertySet", ifc.next_global_id(), "$,'Pset_Stationing',$", values);
        add!(ifc, "RelDefinesByProperties", ifc.next_global_id(), "$,$,$", [referent], set);
        add!(ifc, "RelNests", ifc.next_global_id(), "$,$,$", alignment, [referent]);
    }
    ifc.text()
}

/// The label of the section at a station, which must lie at a distance.
#[track_caller]
fn label(text: &str, station: &str, distance: f64) -> String {
    let drawing = svg(text, &format!("--station {station}"));
    let area: f64 = drawing.facts("area")[0].parse().unwrap();
    assert!((area - (2.0 + distance / 20.0)).abs() < 1e-3, "{station} has the area {area}");
    drawing.facts("station")[0].to_owned()
}

#[test]
fn a_station_and_its_distance_give_the_same_picture() {
    let text = road(Units::Millimetres, &[(0.0, 3000.0, None, ".STATION.")], "");
    let [by_station, by_distance, later] =
        ["3+050", "50", "3+100"].map(|at| picture(&text, &format!("--size 200x100 --bare --station {at}")));
    assert!(by_station == by_distance && by_station != later);
    assert_eq!(label(&text, "50", 50.0), "3+050.000");
    assert!(refusal(&text, "--station 0+050").contains("with stations 3+000.000 to 3+200.000"));
}

#[test]
fn the_report_gives_the_models_stations_beside_the_distances() {
    let report = |text: String, format: &str| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("in.ifc"), text).unwrap();
        String::from_utf8(run_in(&folder, &["mesh", "in.ifc", "--report", "-", "--report-format", format]).stdout)
            .unwrap()
    };
    let element =
        |text: String| serde_json::from_str::<Value>(&report(text, "json")).unwrap()["files"][0]["elements"][0].take();
    let stationed =
        || road(Units::Metres, &[(0.0, 3000.0, None, ".STATION."), (60.0, 3100.0, Some(3060.0), ".STATION.")], "");
    let found = element(stationed());
    assert_eq!(json!([found["stations"], found["modelStations"]]), json!([[0.0, 200.0], [3000.0, 3240.0]]));
    assert_eq!(found["stationLabels"], json!(["3+000.000", "3+240.000"]));
    assert!(report(stationed(), "csv").trim_end().ends_with(",3000.0,3240.0,\"3+000.000\",\"3+240.000\""));
    assert!(element(road(Units::Metres, &[], ""))["modelStations"].is_null());
}

#[test]
fn equations_count_and_a_stale_marker_does_not() {
    let referents = [
        (200.0, 0.0, None, ".POSITION."),
        (0.0, -20.0, None, ".STATION."),
        (60.0, 100.0, Some(40.0), ".STATION."),
        (150.0, 170.0, Some(190.0), "$"),
    ];
    let text = road(Units::Metres, &referents, "");
    assert_eq!(label(&text, "-0+010", 10.0), "-0+010.000");
    assert_eq!(label(&text, "0+120", 80.0), "0+120.000");
    assert_eq!(label(&text, "200", 200.0), "0+220.000");
    assert!(refusal(&text, "--station 0+070").contains("-0+020.000 to 0+040.000, 0+100.000 to 0+190.000"));
    assert!(refusal(&text, "--station 0+180").contains("give its distance, 140.000 or 160.000"));
    let profile = svg(&text, "--view profile --from 0+100 --to 0+160");
    assert!(profile.has_text("0+130") && !profile.has_text("0+030"));
}

#[test]
fn feet_are_told_by_the_unit_or_by_the_names_of_referents() {
    for (units, name) in [(Units::Feet, ""), (Units::Metres, "Station 10+00.00 Abutment")] {
        let text = road(units, &[(0.0, 304.8, None, ".STATION.")], name);
        assert_eq!(label(&text, "12+34.5", 234.5 * 0.3048), "12+34.50");
        assert_eq!(label(&text, "30.48", 30.48), "11+00.00");
    }
}

#[test]
fn start_dist_along_is_the_start_station_in_ifc_4_1() {
    // The vertical layout may count from the start station or from zero.
    for vertical_start in [0.0, 1200.0] {
        let ifc = Ifc::new("IFC4X1", Units::Metres);
        let line = add!(ifc, "LineSegment2D", ifc.point([0.0, 0.0]), "0.,200.");
        let horizontal =
            add!(ifc, "Alignment2DHorizontal", "1200.", [add!(ifc, "Alignment2DHorizontalSegment", "$,$,$", line)]);
        let vertical = add!(
            ifc,
            "Alignment2DVertical",
            [add!(ifc, "Alignment2DVerSegLine", "$,$,$", vertical_start, "200.,5.,0.")]
        );
        let curve = add!(ifc, "AlignmentCurve", horizontal, vertical, "$");
        let positions = [0.0, 200.0].map(|at| add!(ifc, "DistanceExpression", vertical_start + at, "$,$,$,.T."));
        let profiles = [2.0, 12.0].map(|width| ifc.rectangle(width, 1.0));
        ifc.element(add!(ifc, "SectionedSolidHorizontal", curve, profiles, positions, ".T."));
        assert_eq!(label(&ifc.text(), "1+250", 50.0), "1+250.000");
    }
}
