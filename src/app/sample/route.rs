//! An alignment of lines, clothoids, arcs and parabolas, written both as design parameters and as curves.

use super::model::{Model, Point, label};
use super::step::{Id, Real, Typed, add};

/// A length in plan, and the curvature (left positive) or the gradient at each of its ends.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub length: f64,
    pub from: f64,
    pub to: f64,
}

impl Stretch {
    pub fn new(length: f64, from: f64, to: f64) -> Self {
        Self { length, from, to }
    }

    /// The change for each metre.
    fn rate(self) -> f64 {
        if self.from == self.to { 0.0 } else { (self.to - self.from) / self.length }
    }
}

pub(super) struct Route {
    pub start: [f64; 3],
    /// Radians anticlockwise from east.
    pub heading: f64,
    pub plan: Vec<Stretch>,
    pub profile: Vec<Stretch>,
}

/// Simpson's rule from zero: within a nanometre for the gentle curves here.
fn integral(length: f64, function: impl Fn(f64) -> f64) -> f64 {
    const PANELS: u32 = 128;
    let step = length / f64::from(PANELS);
    let panel = |from: f64| function(from) + 4.0 * function(from + step / 2.0) + function(from + step);
    (0..PANELS).map(|index| panel(f64::from(index) * step)).sum::<f64>() * step / 6.0
}

/// The value at a station, and the area under the values up to it. Past the end the last value holds.
fn value_and_area(stretches: &[Stretch], mut station: f64) -> (f64, f64) {
    let mut value = 0.0;
    let mut area = 0.0;
    for &Stretch { length, from, to } in stretches {
        let run = station.min(length);
        value = from + (to - from) * run / length;
        area += run * (from + value) / 2.0;
        station -= run;
        if station <= 0.0 {
            break;
        }
    }
    (value, area + station * value)
}

/// The segments of one layout: as curve segments, and as design parameters.
#[derive(Default)]
struct Layout {
    curves: Vec<Id>,
    designs: Vec<Id>,
}

impl Layout {
    fn push(&mut self, model: &Model, placement: Id, [start, length]: [f64; 2], parent: Id, design: Id) {
        let transition = if length == 0.0 { ".DISCONTINUOUS." } else { ".CONTSAMEGRADIENT." };
        let [start, length] = [start, length].map(|metres| Typed("IFCLENGTHMEASURE", metres));
        self.curves.push(add!(model, "CurveSegment", transition, placement, start, length, parent));
        self.designs.push(add!(model, "AlignmentSegment", model.records.global_id(), "$,$,$,$,$,$", design));
    }

    fn nest(&self, model: &Model, entity: &str) -> Id {
        let layout = add!(model, entity, model.records.global_id(), "$,$,$,$,$,$");
        model.relate("RelNests", layout, &self.designs);
        layout
    }
}

/// The stretches, then the one of no length with which IFC ends a layout.
fn with_end(stretches: &[Stretch]) -> impl Iterator<Item = Stretch> {
    stretches.iter().copied().chain(stretches.last().map(|last| Stretch::new(0.0, last.to, last.to)))
}

impl Route {
    pub fn curvature(&self, station: f64) -> f64 {
        value_and_area(&self.plan, station).0
    }

    pub fn height(&self, station: f64) -> f64 {
        self.start[2] + value_and_area(&self.profile, station).1
    }

    fn horizontal(&self, model: &Model, line: Id, identity: Id) -> Layout {
        let mut layout = Layout::default();
        let mut at: Point = [self.start[0], self.start[1]];
        let mut heading = self.heading;
        for stretch @ Stretch { length, from, to } in with_end(&self.plan) {
            let rate = stretch.rate();
            let (kind, trim, parent) = if rate != 0.0 {
                // A clothoid's curvature is its length over the constant squared, so it is `from` after from / rate.
                let constant = rate.abs().sqrt().recip().copysign(rate);
                (".CLOTHOID.", [from / rate, length], add!(model, "Clothoid", identity, Real(constant, 9)))
            } else if from != 0.0 {
                (".CIRCULARARC.", [0.0, length.copysign(from)], add!(model, "Circle", identity, from.abs().recip()))
            } else {
                (".LINE.", [0.0, length], line)
            };
            // IFC writes an infinite radius as zero.
            let [first, last] = [from, to].map(|curvature| if curvature == 0.0 { 0.0 } else { curvature.recip() });
            let point = model.point(at);
            let angle = Real(heading, 10);
            let design = add!(model, "AlignmentHorizontalSegment", "$,$", point, angle, first, last, length, "$", kind);
            layout.push(model, model.placement_2d(at, heading), trim, parent, design);
            // The heading is the integral of the curvature, and the position that of the heading's direction.
            let turned = |run: f64| heading + run * (from + rate * run / 2.0);
            at[0] += integral(length, |run| turned(run).cos());
            at[1] += integral(length, |run| turned(run).sin());
            heading = turned(length);
        }
        layout
    }

    fn vertical(&self, model: &Model, line: Id, identity: Id) -> Layout {
        let mut layout = Layout::default();
        let mut station = 0.0;
        let mut height = self.start[2];
        for stretch @ Stretch { length, from, to } in with_end(&self.profile) {
            let rate = stretch.rate();
            let (kind, parent) = if rate == 0.0 {
                (".CONSTANTGRADIENT.", line)
            } else {
                let terms = [Real(height, 6), Real(from, 10), Real(rate / 2.0, 15)];
                (".PARABOLICARC.", add!(model, "PolynomialCurve", identity, [0.0, 1.0], terms, "$"))
            };
            let design = add!(model, "AlignmentVerticalSegment", "$,$", station, length, height, from, to, "$", kind);
            // The design counts in plan, but a curve segment along its own slope.
            let arc = integral(length, |run| (from + rate * run).hypot(1.0));
            layout.push(model, model.placement_2d([station, height], from.atan()), [0.0, arc], parent, design);
            station += length;
            height += length * (from + to) / 2.0;
        }
        layout
    }

    /// Adds the IfcAlignment, and returns its IfcGradientCurve.
    pub fn write(&self, model: &Model, name: &str) -> Id {
        let identity = model.placement_2d([0.0; 2], 0.0);
        let line = add!(model, "Line", model.point([0.0; 2]), add!(model, "Vector", model.direction([1.0, 0.0]), 1.0));
        let horizontal = self.horizontal(model, line, identity);
        let vertical = self.vertical(model, line, identity);
        let plan = add!(model, "CompositeCurve", horizontal.curves, ".F.");
        let curve = add!(model, "GradientCurve", vertical.curves, ".F.", plan, "$");
        let footprint = add!(model, "ShapeRepresentation", model.axis_context, "'FootPrint','Curve2D'", [plan]);
        let axis = add!(model, "ShapeRepresentation", model.axis_context, "'Axis','Curve3D'", [curve]);
        let shape = add!(model, "ProductDefinitionShape", "$,$", [footprint, axis]);
        let global_id = model.records.global_id();
        let alignment = add!(model, "Alignment", global_id, "$", label(name), "$,$", model.origin, shape, "$");
        let layouts = [horizontal.nest(model, "AlignmentHorizontal"), vertical.nest(model, "AlignmentVertical")];
        model.relate("RelNests", alignment, &layouts);
        model.relate("RelAggregates", model.project, &[alignment]);
        curve
    }
}
