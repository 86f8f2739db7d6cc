//! What the viaduct stands on: piers, footings, bearings and abutments.

use super::model::{Kind, Material, Model};
use super::setting::{HALF_DECK, SUPPORTS, SURFACING, Setting};
use super::step::{Id, add};

const CONCRETE: Material = Material("Reinforced concrete", [0.76, 0.74, 0.69]);
const PIER: Kind = Kind("Column", ".PIERSTEM.", CONCRETE);
const ABUTMENT: Kind = Kind("Wall", ".RETAININGWALL.", CONCRETE);
const FOOTING: Kind = Kind("Footing", ".PAD_FOOTING.", Material("Foundation concrete", [0.62, 0.61, 0.58]));
const BEARING: Kind = Kind("Bearing", ".POT.", Material("Bearing steel", [0.2, 0.22, 0.25]));

const BEARING_HEIGHT: f64 = 0.45;
/// Metres of a pier's head that widen to carry the bearings.
const FLARE: f64 = 6.0;

/// A stem that narrows upward and then flares, as an IfcSectionedSpine.
fn stem(model: &Model, foot: f64, head: f64) -> Id {
    let waist = head - FLARE;
    // Each level is a height and a width. The flare is a parabola in eight steps.
    let flare =
        (0..=8).map(|step| f64::from(step) / 8.0).map(|share| (waist + FLARE * share, 3.2 + 2.6 * share * share));
    let levels: Vec<(f64, f64)> = [(foot, 3.2 + 0.05 * (waist - foot))].into_iter().chain(flare).collect();
    let points: Vec<Id> = levels.iter().map(|&(height, _)| model.point([0.0, 0.0, height])).collect();
    let segment = |(index, ends): (usize, &[Id])| {
        let transition = if index + 2 == points.len() { ".DISCONTINUOUS." } else { ".CONTSAMEGRADIENT." };
        add!(model, "CompositeCurveSegment", transition, ".T.", add!(model, "Polyline", ends))
    };
    let spine = add!(model, "CompositeCurve", points.windows(2).enumerate().map(segment).collect::<Vec<_>>(), ".F.");
    let profile = |&(_, width): &(f64, f64)| add!(model, "RoundedRectangleProfileDef", ".AREA.,$,$", 2.2, width, 0.8);
    let positions: Vec<Id> = points.iter().map(|point| add!(model, "Axis2Placement3D", *point, "$,$")).collect();
    add!(model, "SectionedSpine", spine, levels.iter().map(profile).collect::<Vec<_>>(), positions)
}

fn bearings(setting: &Setting, support: &str, station: f64) {
    let model = &setting.model;
    let seat = -setting.depth(station) - BEARING_HEIGHT;
    for (side, left) in [("left", 1.8), ("right", -1.8)] {
        let pot = add!(model, "CircleProfileDef", ".AREA.,$,$", 0.42);
        let items = [
            model.block([0.0, left, seat], [1.1, 1.1, 0.1]),
            model.extrusion(pot, [0.0, left, seat + 0.1], BEARING_HEIGHT - 0.2),
            model.block([0.0, left, seat + BEARING_HEIGHT - 0.1], [1.0, 1.0, 0.2]),
        ];
        let name = format!("{support}, {side} bearing");
        model.element(BEARING, &name, setting.placement(station, None), model.body("SweptSolid", &items));
    }
}

fn pier(setting: &Setting, name: &str, station: f64) {
    let model = &setting.model;
    let foot = setting.ground(station - 3.0).max(setting.ground(station + 3.0)) + 0.3;
    let stem = stem(model, foot, -setting.depth(station) - BEARING_HEIGHT);
    model.element(PIER, name, setting.placement(station, None), model.body("SectionedSpine", &[stem]));
    let pad = model.body("SweptSolid", &[model.block([0.0, 0.0, foot - 3.0], [6.0, 8.0, 3.0])]);
    model.element(FOOTING, &format!("{name}, footing"), setting.placement(station, None), pad);
    bearings(setting, name, station);
}

/// A walled approach from the road's `end` to the girder's, and a shelf in front of it for the bearings.
fn abutment(setting: &Setting, name: &str, end: f64, face: f64) {
    let model = &setting.model;
    let inward = (face - end).signum();
    let seat = face + inward;
    let foot = setting.ground(face + 2.0 * inward) - 1.5;
    let approach = setting.solid(&[end.min(face), end.max(face)], |station| {
        let top = |x: f64| [x, setting.rise(station, x) - SURFACING];
        let bottom = if station == face { foot } else { setting.ground(end) - 0.5 };
        model.area(&[[-HALF_DECK, bottom], [HALF_DECK, bottom], top(HALF_DECK), top(-HALF_DECK)])
    });
    let front = face + 2.0 * inward;
    let top = -setting.depth(seat) - BEARING_HEIGHT;
    let shelf = setting.solid(&[face.min(front), face.max(front)], |_| {
        model.area(&[[-4.5, foot], [4.5, foot], [4.5, top], [-4.5, top]])
    });
    model.element(ABUTMENT, name, model.origin, model.body("AdvancedSweptSolid", &[approach, shelf]));
    bearings(setting, name, seat);
}

pub(super) fn add_to(setting: &Setting, length: f64) {
    let [first, piers @ .., last] = SUPPORTS;
    abutment(setting, "West abutment", 0.0, first);
    for (number, station) in (1..).zip(piers) {
        pier(setting, &format!("Pier {number}"), station);
    }
    abutment(setting, "East abutment", length, last);
}
