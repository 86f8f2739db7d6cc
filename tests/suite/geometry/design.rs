//! Alignments that have only their design parameters, judged by the lines that `--alignments` writes.

use serde_json::Value;

use super::oracle::*;
use crate::support::run::mesh_with_program;

/// Metres between the rails. With one rail raised, the middle then rises by [`Cant::LIFT`] for each radian.
const GAUGE: f64 = 2.0 * Cant::LIFT;

fn product(ifc: &Ifc, entity: &str, last: Option<&dyn Step>) -> Id {
    let global_id = ifc.next_global_id();
    let attributes: Vec<&dyn Step> = [&global_id as &dyn Step, &"$,'Line',$,$,$,$"].into_iter().chain(last).collect();
    ifc.add(entity, &attributes)
}

fn nest(ifc: &Ifc, whole: Id, parts: &[Id]) -> Id {
    add!(ifc, "RelNests", ifc.next_global_id(), "$,$,$", whole, parts);
    whole
}

fn layout(ifc: &Ifc, layout: Id, parameters: impl Iterator<Item = Id>) -> Id {
    let parameters: Vec<Id> = parameters.collect();
    let segments: Vec<Id> = parameters.iter().map(|one| product(ifc, "AlignmentSegment", Some(one))).collect();
    nest(ifc, layout, &segments)
}

fn name(law: Law, linear: &'static str) -> &'static str {
    match law {
        Law::Linear => linear,
        Law::Bloss => ".BLOSSCURVE.",
        Law::Helmert => ".HELMERTCURVE.",
        Law::Cosine => ".COSINECURVE.",
        Law::Sine => ".SINECURVE.",
        Law::Viennese => ".VIENNESEBEND.",
    }
}

/// A file of nothing but a route's design parameters.
fn designed(route: &Route, units: Units, gravity_height: Option<f64>) -> String {
    let ifc = Ifc::new("IFC4X3_ADD2", units);
    let bends = route.plan.iter().zip(&route.poses).map(|(&Bend(length, curvatures, law), &(_, (point, heading)))| {
        let [first, last] =
            curvatures.map(|curvature| if curvature == 0.0 { 0.0 } else { ifc.length(curvature.recip()) });
        let kind = if first != last {
            name(law, ".CLOTHOID.")
        } else if first == 0.0 {
            ".LINE."
        } else {
            ".CIRCULARARC."
        };
        let start = ifc.point(point.to_array());
        let height = gravity_height.map(|height| ifc.length(height));
        add!(
            ifc,
            "AlignmentHorizontalSegment",
            "$,$",
            start,
            ifc.angle(heading),
            first,
            last,
            ifc.length(length),
            height,
            kind
        )
    });
    let mut layouts = vec![layout(&ifc, product(&ifc, "AlignmentHorizontal", None), bends)];

    let grades = route.profile.iter().zip(&route.heights).map(|(&grade, &(distance, height))| {
        let (kind, [first, last]) = match grade {
            Grade::Parabola(_, [first, last]) if first == last => (".CONSTANTGRADIENT.", [first, last]),
            Grade::Parabola(_, gradients) => (".PARABOLICARC.", gradients),
            Grade::Circle(_, gradients) => (".CIRCULARARC.", gradients),
        };
        let [distance, run, height] = [distance, grade.length(), height].map(|metres| ifc.length(metres));
        add!(ifc, "AlignmentVerticalSegment", "$,$", distance, run, height, first, last, "$", kind)
    });
    layouts.push(layout(&ifc, product(&ifc, "AlignmentVertical", None), grades));

    let mut distance = 0.0;
    let cants = route.cant.iter().map(|&Cant(length, rolls, law)| {
        let [start, run] = [distance, length].map(|metres| ifc.length(metres));
        distance += length;
        let [first, last] = rolls.map(|roll| ifc.length(GAUGE * roll));
        add!(ifc, "AlignmentCantSegment", "$,$", start, run, first, last, "0.,0.", name(law, ".LINEARTRANSITION."))
    });
    layouts.push(layout(&ifc, product(&ifc, "AlignmentCant", Some(&ifc.length(GAUGE))), cants));
    nest(&ifc, product(&ifc, "Alignment", Some(&"$")), &layouts);
    ifc.text()
}

fn obj_segments(text: &str, tolerance: f64) -> Vec<[DVec3; 2]> {
    let obj = mesh_with_program(text, &["--format", "obj", "--alignments", "--tolerance", &tolerance.to_string()]);
    let obj = String::from_utf8(obj).unwrap();
    let rows = |keyword: &'static str| {
        let rows = obj.lines().filter_map(move |line| line.strip_prefix(keyword));
        rows.map(|row| row.split(' ').map(|number| number.parse().unwrap()).collect::<Vec<f64>>())
    };
    let points: Vec<DVec3> = rows("v ").map(|row| DVec3::from_slice(&row)).collect();
    rows("l ").map(|row| [row[0], row[1]].map(|number| points[number as usize - 1])).collect()
}

/// Z up, like the OBJ's.
fn glb_segments(glb: &[u8]) -> Vec<[DVec3; 2]> {
    let word = |at: usize| u32::from_le_bytes(glb[at..at + 4].try_into().unwrap());
    let json_bytes = word(12) as usize;
    let json: Value = serde_json::from_slice(&glb[20..20 + json_bytes]).unwrap();
    let index = |value: &Value| value.as_u64().unwrap() as usize;
    let words = |accessor: &Value| {
        let view = &json["bufferViews"][index(&json["accessors"][index(accessor)]["bufferView"])];
        let start = 28 + json_bytes + index(&view["byteOffset"]);
        (start..start + index(&view["byteLength"])).step_by(4).map(word).collect::<Vec<u32>>()
    };
    let mut roots = json["scenes"][0]["nodes"].as_array().unwrap().iter().map(|node| &json["nodes"][index(node)]);
    let alignment = roots.find(|node| node["extras"]["ifcType"] == "IfcAlignment").unwrap();
    let mut segments = Vec::new();
    for node in alignment["children"].as_array().unwrap().iter().map(|node| &json["nodes"][index(node)]) {
        let origin = DVec3::from_array([0, 1, 2].map(|axis| node["translation"][axis].as_f64().unwrap_or(0.0)));
        let primitive = &json["meshes"][index(&node["mesh"])]["primitives"][0];
        assert_eq!(primitive["mode"], 1);
        let numbers = words(&primitive["attributes"]["POSITION"]);
        let point = |at: u32| {
            origin + DVec3::from_array([0, 1, 2].map(|axis| f32::from_bits(numbers[3 * at as usize + axis]).into()))
        };
        let z_up = |point: DVec3| dvec3(point.x, -point.z, point.y);
        segments.extend(words(&primitive["indices"]).chunks(2).map(|ends| [ends[0], ends[1]].map(point).map(z_up)));
    }
    segments
}

/// Every exact point is near the line, and the line is no longer than the way through them.
#[track_caller]
fn assert_follows(segments: &[[DVec3; 2]], exact: &[DVec3], tolerance: f64) {
    for point in exact {
        let apart = |&[a, b]: &[DVec3; 2]| {
            a.lerp(b, ((*point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)).distance(*point)
        };
        let least = segments.iter().map(apart).fold(f64::MAX, f64::min);
        assert!(least <= tolerance, "{point} is {least} m from the line");
    }
    let length: f64 = segments.iter().map(|[a, b]| a.distance(*b)).sum();
    let through: f64 = exact.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    assert!((length / through - 1.0).abs() < 1e-4, "{length} against {through}");
}

fn exact_points(route: &Route) -> Vec<DVec3> {
    (0..=400).map(|index| route.frame(route.length() * f64::from(index) / 400.0).translation).collect()
}

#[test]
fn every_transition_is_built_within_the_tolerance() {
    let units = [Units::Metres, Units::Millimetres, Units::Feet].into_iter().cycle();
    for (law, units) in Law::ALL.into_iter().zip(units) {
        let plan = vec![
            Bend::line(20.0),
            Bend(60.0, [0.0, -0.004], law),
            Bend::arc(30.0, -250.0),
            Bend(70.0, [-0.004, 0.002], law),
        ];
        let profile =
            vec![Grade::line(30.0, 0.03), Grade::Parabola(70.0, [0.03, -0.05]), Grade::Circle(80.0, [-0.05, 0.02])];
        let cant = vec![Cant(20.0, [0.0; 2], Law::Linear), Cant(60.0, [0.0, 0.1], law), Cant(100.0, [0.1, 0.02], law)];
        let route = Route { cant, ..Route::new(dvec3(500_000.0, 6_700_000.0, 40.0), 2.0, plan, profile) };
        assert_follows(&obj_segments(&designed(&route, units, None), 0.0005), &exact_points(&route), 0.0005);
    }
}

#[test]
fn in_a_viennese_bend_the_centre_of_gravity_follows_the_smooth_curve() {
    // With no curvature of its own, the bend is straight for that centre. The track swings out from under it as the
    // left rail rises, by the height times the roll.
    let route = Route::level(vec![Bend(100.0, [0.0, 1e-9], Law::Viennese)]);
    let route = Route { cant: vec![Cant(100.0, [0.0, 0.05], Law::Viennese)], ..route };
    let swing = |point: DVec3| point + DVec3::Y * 2.0 * 0.05_f64.asin() * Law::Viennese.share(point.x / 100.0);
    let exact: Vec<DVec3> = exact_points(&route).into_iter().map(swing).collect();
    assert_follows(&obj_segments(&designed(&route, Units::Metres, Some(2.0)), 0.0005), &exact, 0.0005);
}

#[test]
fn a_long_line_in_a_glb_is_within_the_tolerance_at_map_coordinates() {
    let plan = vec![Bend::line(30_000.0), Bend::arc(500.0, 2000.0), Bend::line(20_000.0)];
    let route = Route::new(dvec3(500_000.3, 6_700_000.7, 40.1), 0.7, plan, vec![Grade::line(50_500.0, 0.001)]);
    let text = designed(&route, Units::Metres, None);
    for more in [&[][..], &["--compress"]] {
        let glb =
            mesh_with_program(&text, &[&["--format", "glb", "--alignments", "--tolerance", "0.0002"], more].concat());
        assert_follows(&glb_segments(&glb), &exact_points(&route), 0.0002);
    }
}
