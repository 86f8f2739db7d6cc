//! The viaduct's alignment, ground and main dimensions, in metres.

use super::model::{Kind, Model, Point};
use super::route::{Route, Stretch};
use super::step::{Id, add};

pub(super) const LENGTH: f64 = 230.0;
const RADIUS: f64 = 170.0;
/// The station of the river's middle.
pub(super) const CHANNEL: f64 = 143.0;
/// Stations of the abutments and the piers between them.
pub(super) const SUPPORTS: [f64; 5] = [15.0, 55.0, 115.0, 175.0, 215.0];
/// From the alignment to the edge of the deck, and to the edge of the asphalt.
pub(super) const HALF_DECK: f64 = 6.0;
pub(super) const HALF_ROAD: f64 = 5.2;
/// The thickness of the asphalt.
pub(super) const SURFACING: f64 = 0.1;

/// What the parts of the viaduct are set out from.
pub(super) struct Setting {
    pub model: Model,
    pub curve: Id,
    pub route: Route,
    up: Id,
}

impl Setting {
    /// Adds the alignment: a bend between two clothoids, over a crest.
    pub fn new(model: Model) -> Self {
        let bend = RADIUS.recip();
        let route = Route {
            start: [0.0, 0.0, 30.0],
            heading: -0.1,
            plan: vec![
                Stretch::new(25.0, 0.0, 0.0),
                Stretch::new(40.0, 0.0, bend),
                Stretch::new(100.0, bend, bend),
                Stretch::new(40.0, bend, 0.0),
                Stretch::new(25.0, 0.0, 0.0),
            ],
            profile: vec![
                Stretch::new(45.0, 0.03, 0.03),
                Stretch::new(140.0, 0.03, -0.02),
                Stretch::new(45.0, -0.02, -0.02),
            ],
        };
        let curve = route.write(&model, "Main line");
        let up = model.direction([0.0, 0.0, 1.0]);
        Self { model, curve, route, up }
    }

    /// The height of the road above its alignment, at an offset to the left.
    pub fn rise(&self, station: f64, left: f64) -> f64 {
        // The crossfall is 2% on the straight, and grows with the curvature to 6% in the bend.
        -left * (0.02 + 0.04 * RADIUS * self.route.curvature(station))
    }

    /// The height of the ground above the alignment, which is negative.
    pub fn ground(&self, station: f64) -> f64 {
        // A valley whose sides are a parabola across the viaduct's length, with a smooth dip for the river.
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

    /// A position whose up is the vertical, whatever the grade.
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
            *station += stretch.length;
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
