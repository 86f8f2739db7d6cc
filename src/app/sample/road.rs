//! A road of any length at map coordinates, for benchmarks.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::dice::Dice;
use super::model::{Kind, Material, Model, Point};
use super::route::{Route, Stretch};
use super::step::{Id, Real, Typed, add};

/// Metres, like the two that follow.
const ELEMENT_LENGTH: usize = 250;
const SECTION_SPACING: usize = 25;
const TRANSITION_LENGTH: f64 = 110.0;

const CONCRETE: Material = Material("Concrete", [0.78, 0.77, 0.74]);
const BARRIER: Kind = Kind("Railing", ".GUARDRAIL.", CONCRETE);
const KERB: Kind = Kind("Kerb", ".NOTDEFINED.", Material("Granite", [0.62, 0.62, 0.64]));
const DRAIN: Kind = Kind("PipeSegment", ".RIGIDSEGMENT.", Material("Vitrified clay", [0.66, 0.36, 0.22]));
const FORMATION: Kind = Kind("EarthworksFill", ".SUBGRADE.", Material("Compacted soil", [0.52, 0.42, 0.3]));

/// From the top down, with thicknesses in metres.
const COURSES: [(Material, f64); 4] = [
    (Material("Surface course", [0.23, 0.24, 0.26]), 0.04),
    (Material("Binder course", [0.33, 0.33, 0.34]), 0.07),
    (Material("Base course", [0.5, 0.48, 0.45]), 0.18),
    (Material("Subbase", [0.72, 0.65, 0.5]), 0.35),
];

fn length_of(stretches: &[Stretch]) -> f64 {
    stretches.iter().map(|stretch| stretch.length).sum()
}

/// Straights and bends, to at least `metres`. Each bend turns back towards the first heading, so the road never
/// meets itself.
fn bends(metres: f64) -> Vec<Stretch> {
    let mut dice = Dice(1);
    let mut plan = Vec::new();
    let mut turned = 0.0_f64;
    while length_of(&plan) < metres {
        let curvature = dice.roll(500, 1400).recip().copysign(-turned);
        let arc = dice.roll(180, 480);
        plan.extend([
            Stretch::new(dice.roll(140, 520), 0.0, 0.0),
            Stretch::new(TRANSITION_LENGTH, 0.0, curvature),
            Stretch::new(arc, curvature, curvature),
            Stretch::new(TRANSITION_LENGTH, curvature, 0.0),
        ]);
        // Each of the two transitions turns half as much as an arc of its length.
        turned += curvature * (arc + TRANSITION_LENGTH);
    }
    plan
}

/// Grades and vertical curves, to exactly `metres`. Each grade leads back towards the first height.
fn grades(metres: f64) -> Vec<Stretch> {
    let mut dice = Dice(2);
    let mut profile = Vec::new();
    let mut grade = 0.012;
    let mut risen = 0.0_f64;
    let mut rest = metres;
    loop {
        let straight = dice.roll(180, 560);
        let curved = dice.roll(160, 340);
        if straight + curved >= rest {
            break;
        }
        // A parabola rises as if each of its two grades held for half its length.
        risen += grade * (straight + curved / 2.0);
        let next = (dice.roll(5, 40) / 1000.0).copysign(-risen);
        risen += next * curved / 2.0;
        profile.extend([Stretch::new(straight, grade, grade), Stretch::new(curved, grade, next)]);
        grade = next;
        rest = rest - straight - curved;
    }
    profile.push(Stretch::new(rest, grade, grade));
    profile
}

fn route(metres: f64) -> Route {
    let plan = bends(metres);
    let profile = grades(length_of(&plan));
    Route { start: [412_000.0, 5_630_000.0, 240.0], heading: 0.6, plan, profile }
}

/// The top of the pavement from left to right: crowned on a straight, banked and wider in a bend.
fn crossfall(curvature: f64, depth: f64) -> [Point; 5] {
    let lane = 5.25 + 280.0 * curvature.abs();
    let bank = 28.0 * curvature;
    let [left, right] = [-bank, bank].map(|slope| lane * (slope - 0.025));
    [[lane + 2.0, left - 0.08], [lane, left], [0.0, 0.0], [-lane, right], [-lane - 2.0, right - 0.08]]
        .map(|[x, y]| [x, y - depth])
}

fn course(model: &Model, curvature: f64, depth: f64, thickness: f64) -> Id {
    let underside = crossfall(curvature, depth + thickness).into_iter().rev();
    model.area(&crossfall(curvature, depth).into_iter().chain(underside).collect::<Vec<_>>())
}

/// An open profile through the points, given by widths and slopes as road designers do.
fn formation(model: &Model, points: [Point; 5]) -> Id {
    let steps = [0, 1, 2, 3].map(|index| [0, 1].map(|axis| points[index + 1][axis] - points[index][axis]));
    let widths = steps.map(|[x, _]| x.abs());
    let slopes = steps.map(|[x, y]| Real(y.atan2(x).rem_euclid(TAU), 9));
    let tags = "('Left verge','Left edge','Crown','Right edge','Right verge')";
    add!(model, "OpenCrossProfileDef", ".CURVE.,$,.T.", widths, slopes, tags, model.point(points[0]))
}

fn barrier(model: &Model, offset: f64) -> Id {
    let side = [[0.27, -0.3], [0.27, 0.1], [0.14, 0.3], [0.1, 0.9]];
    let outline = side.into_iter().chain(side.into_iter().rev().map(|[x, y]| [-x, y]));
    model.area(&outline.map(|[x, y]| [offset + x, y]).collect::<Vec<_>>())
}

/// A block with one edge rounded.
fn kerb(model: &Model, offset: f64) -> Id {
    let radius = 0.08;
    let inset = 0.08 * (1.0 - FRAC_1_SQRT_2);
    let points = [[0.0, -radius], [0.0, -0.45], [0.25, -0.45], [0.25, 0.0], [radius, 0.0], [inset, -inset]];
    let segments = [Typed("IFCLINEINDEX", vec![1, 2, 3, 4, 5]), Typed("IFCARCINDEX", vec![5, 6, 1])];
    add!(
        model,
        "ArbitraryClosedProfileDef",
        ".AREA.,$",
        model.poly_curve(&points.map(|[x, y]| [offset + x, y]), &segments)
    )
}

/// Every 250 m has nine elements: four courses, the formation, two barriers, a kerb and a drain.
pub(crate) fn road(kilometres: f64) -> String {
    let metres = ((kilometres * 1000.0).round() as usize).max(1);
    let model = Model::new("Road", 2);
    let route = route(metres as f64);
    model.georeference([0.0; 3]);
    let curve = route.write(&model, "Main line");
    let drain = add!(model, "CircleHollowProfileDef", ".AREA.,$", model.placement_2d([-8.2, -1.7], 0.0), 0.25, 0.035);
    let constant = [
        (BARRIER, "Left barrier", barrier(&model, 9.2)),
        (BARRIER, "Right barrier", barrier(&model, -9.2)),
        (KERB, "Kerb", kerb(&model, 8.2)),
        (DRAIN, "Drain", drain),
    ];
    for start in (0..metres).step_by(ELEMENT_LENGTH) {
        let end = metres.min(start + ELEMENT_LENGTH);
        let stations = (start..end).step_by(SECTION_SPACING).chain([end]).map(|station| station as f64);
        let position = |station| add!(model, "Axis2PlacementLinear", model.along(curve, station, None), "$,$");
        let (positions, curvatures): (Vec<Id>, Vec<f64>) =
            stations.map(|station| (position(station), route.curvature(station))).unzip();
        let name = |what: &str| format!("{what} {}+{:03}", start / 1000, start % 1000);
        let mut depth = 0.0;
        for (material, thickness) in COURSES {
            let profiles: Vec<Id> = curvatures.iter().map(|&bend| course(&model, bend, depth, thickness)).collect();
            model.swept(Kind("Course", ".PAVEMENT.", material), &name(material.0), curve, &profiles, &positions);
            depth += thickness;
        }
        let profiles: Vec<Id> = curvatures.iter().map(|&bend| formation(&model, crossfall(bend, depth))).collect();
        model.surface(FORMATION, &name("Formation"), curve, &profiles, &positions);
        for (kind, what, profile) in constant {
            model.swept(kind, &name(what), curve, &[profile; 2], &[positions[0], positions[positions.len() - 1]]);
        }
    }
    model.finish("Road", ".NOTDEFINED.", "Road")
}
