//! A box girder viaduct of four spans, on a banked curve over a valley.

use super::model::{Kind, Material, Model, Point};
use super::setting::{CHANNEL, HALF_DECK, HALF_ROAD, LENGTH, SUPPORTS, SURFACING, Setting};
use super::step::{Id, Typed, add};
use super::{furniture, supports};

const GIRDER: Kind = Kind("Beam", ".GIRDER_SEGMENT.", Material("Prestressed concrete", [0.84, 0.82, 0.77]));
const ASPHALT: Kind = Kind("Course", ".PAVEMENT.", Material("Asphalt", [0.25, 0.26, 0.28]));
const MARKING: Kind = Kind("SurfaceFeature", ".LINEMARKING.", Material("Road paint", [0.97, 0.97, 0.94]));
const GRASS: Material = Material("Grass", [0.5, 0.62, 0.38]);
const RIVER: Kind = Kind("GeographicElement", ".NOTDEFINED.", Material("Water", [0.33, 0.55, 0.7]));

/// Stations at equal steps, with both ends.
fn every(step: f64, from: f64, to: f64) -> Vec<f64> {
    (0..=((to - from) / step).round() as u32).map(|index| from + step * f64::from(index)).collect()
}

/// The deck is banked; the soffit stays level, so that the bearings are.
fn box_section(setting: &Setting, station: f64) -> Id {
    let depth = setting.depth(station);
    // The webs lean inward, so the box narrows as it deepens. Its floor thickens towards the piers.
    let web_foot = 3.5 - 0.2 * depth;
    let floor = 0.3 + 0.2 * (depth - 2.2);
    // Up the left side from the foot of the web, and down its mirror image.
    let outline = |foot: Point, upper: &[Point]| {
        let banked = |side: f64, &[x, y]: &Point| [side * x, y - SURFACING + setting.rise(station, side * x)];
        let left = [foot].into_iter().chain(upper.iter().map(|point| banked(1.0, point)));
        let right = upper.iter().rev().map(|point| banked(-1.0, point)).chain([[-foot[0], foot[1]]]);
        setting.model.polygon(&left.chain(right).collect::<Vec<_>>())
    };
    let outer = outline([web_foot, -depth], &[[3.38, -0.55], [HALF_DECK, -0.22], [HALF_DECK, 0.0]]);
    let void = outline([web_foot - 0.45 + 0.2 * floor, floor - depth], &[[2.92, -0.55], [1.8, -0.28]]);
    add!(setting.model, "ArbitraryProfileDefWithVoids", ".AREA.,$", outer, [void])
}

/// The asphalt, and the lines that are painted on it.
fn carriageway(setting: &Setting) {
    let model = &setting.model;
    let whole = setting.breaks(0.0, LENGTH);
    let strip = |station, middle: f64, half: f64, [low, high]: [f64; 2]| {
        setting.banked(
            station,
            &[[middle - half, low], [middle + half, low], [middle + half, high], [middle - half, high]],
        )
    };
    let asphalt = setting.swept(ASPHALT, "Surfacing", &whole, |at| strip(at, 0.0, HALF_ROAD, [-SURFACING, 0.0]));
    let line = |stations: &[f64], offset| setting.solid(stations, |at| strip(at, offset, 0.1, [0.0, 0.01]));
    let dashes = every(10.0, 3.0, LENGTH - 7.0).into_iter().map(|start| line(&setting.breaks(start, start + 4.0), 0.0));
    let lines = [
        ("Centre line", dashes.collect()),
        ("Left edge line", vec![line(&whole, 3.9)]),
        ("Right edge line", vec![line(&whole, -3.9)]),
    ];
    let markings =
        lines.map(|(name, items)| model.feature(MARKING, name, model.origin, model.body("AdvancedSweptSolid", &items)));
    model.relate("RelAdheresToElement", asphalt, &markings);
}

/// The ground and the river, as surfaces.
fn valley(setting: &Setting) {
    const HALF_WIDTH: f64 = 22.0;
    let model = &setting.model;
    let surface = |kind, name, stations: &[f64], height: &dyn Fn(f64) -> f64| {
        let (profiles, positions) = setting.sections(stations, |station| {
            let points = [HALF_WIDTH, -HALF_WIDTH].map(|x| [x, height(station)]);
            let line = model.poly_curve(&points, &[Typed("IFCLINEINDEX", vec![1, 2])]);
            add!(model, "ArbitraryOpenProfileDef", ".CURVE.,$", line)
        });
        model.surface(kind, name, setting.curve, &profiles, &positions);
    };
    let terrain = Kind("GeographicElement", ".TERRAIN.", GRASS);
    surface(terrain, "Valley", &every(2.5, 0.0, LENGTH), &|station| setting.ground(station));
    let bed = |station| setting.route.height(station) + setting.ground(station);
    let level = bed(CHANNEL) + 1.5;
    // The water ends where it meets the ground, or it would show beneath the valley's edge.
    let banks = [-0.1, 0.1].map(|step| {
        let stations = (0..).map(|index| CHANNEL + step * f64::from(index));
        stations.take_while(|&station| bed(station) < level).last().unwrap_or(CHANNEL)
    });
    let stations: Vec<f64> = (0..=4).map(|index| banks[0] + (banks[1] - banks[0]) * f64::from(index) / 4.0).collect();
    surface(RIVER, "River", &stations, &|station| level - setting.route.height(station));
}

/// The model of assets/viaduct.ifc.
pub(crate) fn viaduct() -> String {
    let model = Model::new("Viaduct", 1);
    model.georeference([468_000.0, 5_322_000.0, 410.0]);
    let setting = Setting::new(model);
    for (number, span) in (1..).zip(SUPPORTS.windows(2)) {
        let stations = every(2.5, span[0], span[1]);
        setting.swept(GIRDER, &format!("Box girder, span {number}"), &stations, |at| box_section(&setting, at));
    }
    carriageway(&setting);
    furniture::add_to(&setting, LENGTH);
    supports::add_to(&setting, LENGTH);
    valley(&setting);
    setting.model.finish("Bridge", ".GIRDER.", "Viaduct")
}
