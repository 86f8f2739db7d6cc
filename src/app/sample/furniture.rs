//! What stands along the viaduct's edges: barriers, handrails, their posts, and lamps.

use std::f64::consts::FRAC_1_SQRT_2;

use super::model::{Kind, Material, Model, Point};
use super::setting::{HALF_DECK, HALF_ROAD, SURFACING, Setting};
use super::step::{Id, add};

const PAINTED_STEEL: Material = Material("Painted steel", [0.72, 0.22, 0.16]);
const BARRIER: Kind = Kind("Railing", ".GUARDRAIL.", Material("Precast concrete", [0.92, 0.91, 0.88]));
const HANDRAIL: Kind = Kind("Railing", ".HANDRAIL.", PAINTED_STEEL);
const POST: Kind = Kind("Member", ".POST.", PAINTED_STEEL);
const LAMP: Kind = Kind("LightFixture", ".POINTSOURCE.", Material("Galvanised steel", [0.5, 0.54, 0.58]));
const LANTERN: Material = Material("Lantern", [1.0, 0.93, 0.7]);

/// The left barrier, which wraps the edge of the deck as a fascia.
const BARRIER_OUTLINE: [Point; 9] = [
    [HALF_ROAD, -SURFACING],
    [HALF_DECK, -SURFACING],
    [HALF_DECK, -0.55],
    [HALF_DECK + 0.18, -0.55],
    [HALF_DECK + 0.25, 0.15],
    [HALF_DECK - 0.05, BARRIER_HEIGHT],
    [HALF_ROAD + 0.25, BARRIER_HEIGHT],
    [HALF_ROAD + 0.18, 0.3],
    [HALF_ROAD, 0.08],
];
const BARRIER_HEIGHT: f64 = 0.8;
const RAIL_OFFSET: f64 = HALF_ROAD + 0.36;
const RAIL_HEIGHT: f64 = 0.5;
const POST_SPACING: usize = 4;
const LAMP_SPACING: usize = 28;

/// An item that puts the shape wherever the element that uses it is placed.
fn mapped<'a>(model: &'a Model, representation_type: &str, items: &[Id]) -> impl Fn() -> Id + use<'a> {
    let map = add!(model, "RepresentationMap", model.identity, model.body(representation_type, items));
    let unmoved = add!(model, "CartesianTransformationOperator3D", "$,$", model.point([0.0; 3]), "$,$");
    move || model.body("MappedRepresentation", &[add!(model, "MappedItem", map, unmoved)])
}

/// A column whose arm bends to the left, over the road.
fn lamp(model: &Model) -> [Id; 2] {
    let height = 8.5;
    let radius = 1.5;
    let reach = 2.4;
    let knee = height - radius;
    let inset = radius * (1.0 - FRAC_1_SQRT_2);
    // Up the column, through a quarter circle by its middle point, and along the arm.
    let points = [[0.0, -0.1], [0.0, knee], [inset, height - inset], [radius, height], [reach, height]];
    let points = add!(model, "CartesianPointList3D", points.map(|[y, z]| [0.0, y, z]), "$");
    let path =
        add!(model, "IndexedPolyCurve", points, "(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)),IFCLINEINDEX((4,5))),.F.");
    let lantern = model.block([0.0, reach + 0.45, height - 0.12], [0.45, 1.1, 0.24]);
    add!(model, "StyledItem", lantern, [model.style(LANTERN)], "$");
    [add!(model, "SweptDiskSolid", path, 0.1, "$,$,$"), lantern]
}

pub(super) fn add_to(setting: &Setting, length: f64) {
    let model = &setting.model;
    let whole = setting.breaks(0.0, length);
    let on_barrier = |station: f64, left: f64| [left, setting.rise(station, left) + BARRIER_HEIGHT];
    let post = mapped(model, "SweptSolid", &[model.block([0.0, 0.0, -0.02], [0.12, 0.08, RAIL_HEIGHT])]);
    for (side, sign) in [("Left", 1.0), ("Right", -1.0)] {
        let outline = BARRIER_OUTLINE.map(|[x, y]| [sign * x, y]);
        setting.swept(BARRIER, &format!("{side} barrier"), &whole, |station| setting.banked(station, &outline));
        setting.swept(HANDRAIL, &format!("{side} handrail"), &whole, |station| {
            let [x, y] = on_barrier(station, sign * RAIL_OFFSET);
            add!(model, "CircleProfileDef", ".AREA.,$", model.placement_2d([x, y + RAIL_HEIGHT], 0.0), 0.07)
        });
        for (number, station) in (1..).zip((1..length as u32).step_by(POST_SPACING).map(f64::from)) {
            let placement = setting.placement(station, Some(on_barrier(station, sign * RAIL_OFFSET)));
            model.element(POST, &format!("{side} post {number}"), placement, post());
        }
    }
    let lamp = mapped(model, "AdvancedSweptSolid", &lamp(model));
    for (number, station) in (1..).zip((3..length as u32).step_by(LAMP_SPACING).map(f64::from)) {
        let placement = setting.placement(station, Some(on_barrier(station, 0.18 - HALF_DECK)));
        model.element(LAMP, &format!("Lamp {number}"), placement, lamp());
    }
}
