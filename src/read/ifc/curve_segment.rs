//! IfcCurveSegment: a stretch of a parent curve, moved onto a placement.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3};

use super::Reader;
use super::placement::axes;
use super::position::Distance;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curvature, Curve, Form, Measured, NEGLIGIBLE, Segment};
use crate::read::step::{Record, Value};

/// Radians that one segment may turn: 160 loops of a ramp or a helix.
const MOST_TURN: f64 = 1000.0;
/// The same for a spiral, whose points cost time in proportion.
const MOST_SPIRAL_TURN: f64 = 100.0;
/// A reading that arrives within this many metres of the next segment needs no second look.
const ARRIVES: f64 = 1e-3;
const MOST_POLYNOMIAL_TERMS: usize = 32;

/// The attributes, which the second draft has in other places.
pub(super) struct SegmentValues<'r> {
    pub placement: Value<'r>,
    pub start: Option<Value<'r>>,
    pub length: Value<'r>,
    pub parent: Value<'r>,
}

impl<'r> SegmentValues<'r> {
    pub fn of(record: &'r Record<'_>) -> Self {
        let length = if record.len() == 4 { 2 } else { 3 };
        let start = record.get(2).given().filter(|_| length == 3);
        Self { placement: record.get(1), start, length: record.get(length), parent: record.get(length + 1) }
    }
}

pub(super) fn require_few_turns(id: u64, law: &Curvature, from: f64, to: f64) -> Outcome<()> {
    let (turn, most) = (law.turn_bound(from, to), if law.is_constant() { MOST_TURN } else { MOST_SPIRAL_TURN });
    if turn > most {
        refuse!(Degenerate, id, "the segment turns through {turn:.3e} rad, allowed is at most {most} rad");
    }
    Ok(())
}

/// A spiral from the origin along x.
pub(super) fn spiral(id: u64, law: Curvature, from: f64, run: f64) -> Outcome<Segment> {
    require_few_turns(id, &law, from, from + run)?;
    Ok(if law == Curvature::default() {
        Segment::Line(DVec3::ZERO, DVec3::X * run.abs())
    } else {
        Segment::spiral(law, from, run)
    })
}

/// Moves a curve so that it leaves the origin along x.
pub(super) fn from_origin(id: u64, curve: Curve) -> Outcome<Curve> {
    let Some((first, _)) = curve.segments.first() else { return Ok(curve) };
    let ahead = first.tangent(0.0);
    let up = (DVec3::Z - ahead * ahead.z).try_normalize().unwrap_or(DVec3::Y);
    let start = axes(id, first.start(), up, Some(ahead))?;
    Ok(curve.transformed(&start.inverse()))
}

/// The stretch of a polynomial between two arc lengths from its parameter 0.
pub(super) fn polynomial_by_length(terms: Vec<DVec3>, from: f64, to: f64) -> Segment {
    let between = |from: f64, to: f64| Segment::curved(Form::Polynomial(terms.clone()), DAffine3::IDENTITY, from, to);
    let parameter = |length: f64| {
        if length == 0.0 {
            return 0.0;
        }
        // Halve or double a guess until it reaches a little past the length.
        let mut reach = length / terms.get(1).map_or(1.0, |speed| speed.length().max(1e-6));
        let mut measured = Measured::new(between(0.0, reach));
        for _ in 0..80 {
            match measured.length / length.abs() {
                ratio if ratio < 1.0 - 1e-12 => reach *= 1.5,
                ratio if ratio <= 4.0 => break,
                _ => reach /= 2.0,
            }
            measured = Measured::new(between(0.0, reach));
        }
        reach * measured.fraction_at(length.abs())
    };
    between(parameter(from), parameter(to))
}

impl Reader<'_> {
    /// A segment's placement, and whether it is 3D. A linear one, as drafts use, gives station and height.
    pub(super) fn segment_placement(&mut self, value: Value<'_>) -> Outcome<(DAffine3, bool)> {
        if self.kind_of(value) != "IFCAXIS2PLACEMENTLINEAR" {
            return self.placement_with_dimension(value);
        }
        let position = self.position(value)?;
        let (Distance::Station(station) | Distance::Length3d(station)) = position.distance else {
            refuse!(UnsupportedGeometry, position.id, "a segment cannot be placed by a parameter");
        };
        let origin = DVec3::new(station, position.offset.local.z + position.offset.rise, 0.0);
        Ok((axes(position.id, origin, position.axis.unwrap_or(DVec3::Z), position.normal)?, true))
    }

    pub(super) fn segment_start(&mut self, value: Value<'_>) -> Outcome<Option<DVec3>> {
        if self.kind_of(value) != "IFCCURVESEGMENT" {
            return Ok(None);
        }
        let record = self.follow(value)?;
        Ok(Some(self.segment_placement(record.get(1))?.0.translation))
    }

    /// Exporters type lengths as parameters and the reverse, so the reading that arrives at `next` wins. The last
    /// segment has no `next`, and follows the habit of those before it.
    pub(super) fn curve_segment(
        &mut self,
        record: &Record<'_>,
        next: Option<DVec3>,
        habit: &mut bool,
    ) -> Outcome<Curve> {
        let values = SegmentValues::of(record);
        let (placement, is_3d) = self.segment_placement(values.placement)?;
        if values.length.number()? == 0.0 {
            return Ok(Curve { is_3d, ..Curve::default() });
        }
        let parent = self.follow(values.parent)?;
        let radians = self.document.units.radians;
        let mut read = |as_parameter: bool| -> Outcome<Curve> {
            let local =
                self.nested(record.id, |reader| reader.parent_stretch(record.id, &values, &parent, as_parameter))?;
            Ok(Curve { is_3d, ..local.transformed(&placement) })
        };
        let miss = |reading: &Outcome<Curve>| match (reading, next) {
            (Err(_), _) => f64::INFINITY,
            (Ok(curve), Some(next)) => {
                curve.segments.last().map_or(placement.translation, |(last, _)| last.end()).distance(next)
            }
            (Ok(_), None) => 0.0,
        };
        let is_typed_parameter = values.length.is_typed("IFCPARAMETERVALUE");
        let is_conic = matches!(parent.kind, "IFCCIRCLE" | "IFCELLIPSE");
        let size = values.length.number()?.abs();
        // No program is known to write a clothoid's true parameter, which stays below 2 on any road.
        let is_plausible = match parent.kind {
            "IFCCLOTHOID" => size < 2.0 && next.is_some(),
            _ => !is_conic || size * radians <= 2.0 * PI + 1e-6,
        };
        let mut as_parameter = is_typed_parameter && is_plausible && !*habit;
        let mut reading = read(as_parameter);
        if miss(&reading) > ARRIVES && next.is_some() {
            let other = read(!as_parameter);
            if miss(&other) < 0.1 * miss(&reading) && (reading.is_ok() || miss(&other) < 1.0) {
                (reading, as_parameter) = (other, !as_parameter);
            }
        }
        if is_typed_parameter && is_conic {
            *habit = !as_parameter;
        }
        reading
    }

    /// The stretch of the parent, leaving the origin along x.
    fn parent_stretch(
        &mut self,
        id: u64,
        values: &SegmentValues<'_>,
        parent: &Record<'_>,
        as_parameter: bool,
    ) -> Outcome<Curve> {
        let units = self.document.units;
        let (start, run) = (values.start.map_or(Ok(0.0), Value::number)?, values.length.number()?);
        let metres_a_unit = match parent.kind {
            "IFCLINE" if as_parameter => self.line(parent)?.1.length(),
            "IFCCIRCLE" if as_parameter => self.radius(parent.get(1))? * units.radians,
            "IFCCLOTHOID" if as_parameter => self.clothoid_unit(parent)?,
            _ => units.metres,
        };
        let (from, metres) = (start * metres_a_unit, run * metres_a_unit);
        if metres.abs() > super::reader::LARGEST_LENGTH || from.abs() > 1e19 {
            refuse!(
                Degenerate,
                id,
                "the segment is {:e} m long from {from:e} m, allowed is at most 1e9 m",
                metres.abs()
            );
        }
        let single =
            |segment: Segment| Curve { segments: vec![(segment, metres.abs() / units.metres)], ..Curve::default() };
        if metres.abs() < NEGLIGIBLE {
            return Ok(Curve::default());
        } else if let Some(law) = self.curvature(parent, metres.abs())? {
            let from = if law.is_constant() { 0.0 } else { from };
            return Ok(single(spiral(id, law, from, metres)?));
        }
        let stretch = if parent.kind == "IFCPOLYNOMIALCURVE" {
            let mut terms = self.polynomial(parent)?;
            terms[0] = DVec3::ZERO;
            single(match as_parameter {
                true => Segment::curved(Form::Polynomial(terms), DAffine3::IDENTITY, start, start + run),
                false => polynomial_by_length(terms, from, from + metres),
            })
        } else {
            let mut whole = self.curve(values.parent)?;
            if parent.kind == "IFCELLIPSE" {
                // Once round either way from the first turn, since a stretch may pass the seam.
                whole.segments = [&whole.segments[..]; 3].concat();
                whole.first_parameter = -2.0 * PI / units.radians;
            }
            if !as_parameter {
                self.spend(200 * whole.segments.len())?;
            }
            let place = |value: f64| match as_parameter {
                true => whole.place_of_parameter(value),
                false => place_of_length(&whole, value * units.metres, parent.kind == "IFCELLIPSE"),
            };
            whole.between(place(start), place(start + run))
        };
        from_origin(id, stretch)
    }

    /// Metres along a clothoid for one unit of its parameter.
    pub(super) fn clothoid_unit(&self, clothoid: &Record<'_>) -> Outcome<f64> {
        Ok(self.signed_radius(clothoid.get(1))?.abs() * PI.sqrt())
    }

    /// The curvature function of a line, a circle or a spiral. `length` sets the period of the wave spirals.
    pub(super) fn curvature(&self, curve: &Record<'_>, length: f64) -> Outcome<Option<Curvature>> {
        // A term A of order n adds sⁿ/Aⁿ⁺¹, with the sign of A. Zero stands for none.
        let term = |index: usize, order: usize| {
            let a = self.signed_radius(curve.get(index))?;
            Outcome::Ok(if a == 0.0 { 0.0 } else { a.signum() / a.abs().powi(order as i32 + 1) })
        };
        let descending = |first: usize, highest: usize| {
            let terms = (0..=highest).map(|order| term(first + highest - order, order));
            terms.collect::<Outcome<Vec<f64>>>().map(|terms| Curvature::polynomial(&terms))
        };
        Ok(Some(match curve.kind {
            "IFCLINE" => Curvature::default(),
            "IFCCIRCLE" => Curvature::polynomial(&[1.0 / self.radius(curve.get(1))?]),
            "IFCCLOTHOID" => descending(1, 1)?,
            "IFCSECONDORDERPOLYNOMIALSPIRAL" => descending(1, 2)?,
            "IFCTHIRDORDERPOLYNOMIALSPIRAL" => descending(1, 3)?,
            "IFCSEVENTHORDERPOLYNOMIALSPIRAL" => descending(1, 7)?,
            "IFCCOSINESPIRAL" | "IFCCOSINE" => descending(2, 0)?.with_cosine(term(1, 0)?, length),
            "IFCSINESPIRAL" | "IFCSINE" => descending(2, 1)?.with_sine(term(1, 0)?, length),
            _ => return Ok(None),
        }))
    }

    /// The coefficients of an IfcPolynomialCurve in metres, of which there is at least one.
    pub(super) fn polynomial(&self, curve: &Record<'_>) -> Outcome<Vec<DVec3>> {
        let mut terms = vec![DVec3::ZERO];
        for axis in 0..3 {
            for (power, value) in curve.get(axis + 1).optional(Value::list)?.into_iter().flatten().enumerate() {
                if power >= MOST_POLYNOMIAL_TERMS {
                    refuse!(Degenerate, curve.id, "the polynomial has more than {MOST_POLYNOMIAL_TERMS} terms");
                }
                terms.resize(terms.len().max(power + 1), DVec3::ZERO);
                terms[power][axis] = self.length(value)?;
            }
        }
        if terms[1..].iter().all(|&term| term == DVec3::ZERO) {
            refuse!(Degenerate, curve.id, "the polynomial is a single point");
        }
        Ok(terms)
    }
}

/// `is_tripled`: lengths count from a third of the way along.
fn place_of_length(curve: &Curve, length: f64, is_tripled: bool) -> f64 {
    let measured: Vec<Measured> = curve.segments.iter().map(|(segment, _)| Measured::new(segment.clone())).collect();
    let mut rest = length + if is_tripled { measured.iter().map(|m| m.length).sum::<f64>() / 3.0 } else { 0.0 };
    for (index, segment) in measured.iter().enumerate() {
        if rest <= segment.length && segment.length > 0.0 {
            return index as f64 + segment.fraction_at(rest.max(0.0));
        }
        rest -= segment.length;
    }
    measured.len() as f64
}
