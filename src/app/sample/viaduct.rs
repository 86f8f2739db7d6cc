//! A box girder viaduct of four spans, on a banked curve over a valley.

use super::model::{Kind, Material, Model, Point};
use super::route::{Route, Stretch};
use super::step::{Id, Typed, add};
use super::{furniture, supports};

const LENGTH: f64 = 230.0;
const RADIUS: f64 = 170.0;
/// The station of the river's middle.
const CHANNEL: f64 = 143.0;
/// Stations of the abutments and the piers between them.
pub(super) const SUPPORTS: [f64; 5] = [15.0, 55.0, 115.0, 175.0, 215.0];
/// From the alignment to the edge of the deck, and to the edge of the asphalt.
pub(super) const HALF_DECK: f64 = 6.0;
pub(super) const HALF_ROAD: f64 = 5.2;
pub(super) const SURFACING: f64 = 0.1;

const GIRDER: Kind = Kind("Beam", ".GIRDER_SEGMENT.", Material("Prestressed concrete", [0.84, 0.82, 0.77]));
const ASPHALT: Kind = Kind("Course", ".PAVEMENT.", Material("Asphalt", [0.25, 0.26, 0.28]));
const MARKING: Kind = Kind("SurfaceFeature", ".LINEMARKING.", Material("Road paint", [0.97, 0.97, 0.94]));
const GRASS: Material = Material("Grass", [0.5, 0.62, 0.38]);
const RIVER: Kind = Kind("GeographicElement", ".NOTDEFINED.", Material("Water", [0.33, 0.55, 0.7]));

/// What the parts of the viaduct are set out from.
pub(super) struct Setting {
    pub model: Model,
    pub curve: Id,
    route: Route,
    up: Id,
}

impl Setting {
    /// The height of the road above its alignment, at an offset to the left.
    pub fn rise(&self, station: f64, left: f64) -> f64 {
        -left * (0.02 + 0.04 * RADIUS * self.route.curvature(station))
    }

    /// The height of the ground above the alignment, which is negative.
    pub fn ground(&self, station: f64) -> f64 {
        let across = ((station - LENGTH / 2.0) / (LENGTH / 2.0 - 8.0)).clamp(-1.0, 1.0);
        let bank = 1.0 - across * across;
        let level = self.route.height(0.0) - self.route.height(station);
        let channel = (1.0 - ((station - CHANNEL) / 18.0).powi(2)).max(0.0).powi(2);
        bank * (level - 14.0 - 11.0 * bank) - 2.5 * channel - 1.2
    }

    /// From the alignment down to the soffit: a parabolic haunch at each pier.
    pub fn depth(&self, station: f64) -> f64 {
        let to_pier = SUPPORTS[1..4].iter().map(|pier| (pier - station).abs()).fold(f64::INFINITY, f64::min);
        2.2 + 2.2 * (1.0 - to_pier / 30.0).max(0.0).powi(2)
    }

    fn plumb(&self, station: f64, offsets: Option<Point>) -> Id {
        add!(self.model, "Axis2PlacementLinear", self.model.along(self.curve, station, offsets), self.up, "$")
    }

    /// An upright placement with x ahead and y to the left.
    pub fn placement(&self, station: f64, offsets: Option<Point>) -> Id {
        add!(self.model, "LinearPlacement", self.model.origin, self.plumb(station, offsets), "$")
    }

    /// The ends, and each station between them where the crossfall starts or stops changing.
    pub fn breaks(&self, from: f64, to: f64) -> Vec<f64> {
        let ends = self.route.plan.iter().scan(0.0, |station, stretch| {
            *station += stretch.0;
            Some(*station)
        });
        [from].into_iter().chain(ends.filter(|&station| from < station && station < to)).chain([to]).collect()
    }

    /// A profile and a plumb position for each station.
    pub fn sections(&self, stations: &[f64], profile: impl Fn(f64) -> Id) -> (Vec<Id>, Vec<Id>) {
        stations.iter().map(|&station| (profile(station), self.plumb(station, None))).unzip()
    }

    pub fn solid(&self, stations: &[f64], profile: impl Fn(f64) -> Id) -> Id {
        let (profiles, positions) = self.sections(stations, profile);
        add!(self.model, "SectionedSolidHorizontal", self.curve, profiles, positions)
    }

    pub fn swept(&self, kind: Kind, name: &str, stations: &[f64], profile: impl Fn(f64) -> Id) -> Id {
        let (profiles, positions) = self.sections(stations, profile);
        self.model.swept(kind, name, self.curve, &profiles, &positions)
    }

    /// A profile whose heights are given above the banked road.
    pub fn banked(&self, station: f64, points: &[Point]) -> Id {
        self.model.area(&points.iter().map(|&[x, y]| [x, y + self.rise(station, x)]).collect::<Vec<_>>())
    }
}

fn every(step: f64, from: f64, to: f64) -> Vec<f64> {
    (0..=((to - from) / step).round() as u32).map(|index| from + step * f64::from(index)).collect()
}

/// The deck is banked; the soffit stays level, so that the bearings are.
fn box_section(setting: &Setting, station: f64) -> Id {
    let depth = setting.depth(station);
    let (web_foot, floor) = (3.5 - 0.2 * depth, 0.3 + 0.2 * (depth - 2.2));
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

fn carriageway(setting: &Setting) {
    let (model, whole) = (&setting.model, setting.breaks(0.0, LENGTH));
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
    let bend = RADIUS.recip();
    let route = Route {
        start: [0.0, 0.0, 30.0],
        heading: -0.1,
        plan: vec![
            Stretch(25.0, 0.0, 0.0),
            Stretch(40.0, 0.0, bend),
            Stretch(100.0, bend, bend),
            Stretch(40.0, bend, 0.0),
            Stretch(25.0, 0.0, 0.0),
        ],
        profile: vec![Stretch(45.0, 0.03, 0.03), Stretch(140.0, 0.03, -0.02), Stretch(45.0, -0.02, -0.02)],
    };
    let (curve, up) = (route.write(&model, "Main line"), model.direction([0.0, 0.0, 1.0]));
    let setting = Setting { model, curve, route, up };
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
