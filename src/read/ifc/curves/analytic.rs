//! Curves that are given by a formula: lines, conics, spirals and polynomials.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DAffine3, DVec3};

use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curvature, Curve, Form, Measured, Segment};
use crate::read::ifc::axes::{axes, placement_with_dimension};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::values::optional_list;
use crate::read::step::{Record, Value};

/// Radians that one segment may turn: 160 loops of a ramp or a helix.
const MOST_TURN: f64 = 1000.0;
/// The same for a spiral, whose points cost time in proportion.
const MOST_SPIRAL_TURN: f64 = 100.0;
/// Alignments use up to 6.
const MOST_POLYNOMIAL_TERMS: usize = 32;

/// An IfcLine.
pub(crate) struct Line {
    pub origin: DVec3,
    /// The way that one unit of parameter goes.
    pub step: DVec3,
    pub is_3d: bool,
}

pub(crate) fn line(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Line> {
    let [point, vector] = record.attributes();
    let (origin, is_3d) = reader.point_with_dimension(point)?;
    let vector = reader.follow_to(vector, "IFCVECTOR")?;
    let [orientation, magnitude] = vector.attributes();
    // A magnitude of zero would make the line a point, so it stands for one unit.
    let magnitude = Some(reader.size(magnitude)?).filter(|&metres| metres > 0.0).unwrap_or(reader.units.metres);
    Ok(Line { origin, step: reader.direction(orientation)? * magnitude, is_3d })
}

/// A whole circle or ellipse as one segment, and whether it is 3D.
pub(super) fn conic(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<(Segment, bool)> {
    let [position, semi_axis1, semi_axis2] = record.attributes();
    let (place, is_3d) = placement_with_dimension(reader, position)?;
    let x = reader.radius(semi_axis1)?;
    let y = if record.kind == "IFCELLIPSE" { reader.radius(semi_axis2)? } else { x };
    Ok((Segment::conic(place.translation, place.x_axis * x, place.y_axis * y, 0.0, TAU), is_3d))
}

/// A whole circle or ellipse in quarters, so that as an outline it has corners to join.
pub(super) fn whole_conic(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let (conic, is_3d) = conic(reader, record)?;
    let mut curve = Curve { is_3d, ..Curve::default() };
    for quarter in [0.0, 1.0, 2.0, 3.0] {
        curve.push(conic.between(quarter / 4.0, (quarter + 1.0) / 4.0), FRAC_PI_2 / reader.units.radians);
    }
    Ok(curve)
}

pub(super) fn circle_radius(reader: &Reader<'_>, circle: &Record<'_>) -> Outcome<f64> {
    let [_position, radius] = circle.attributes();
    reader.radius(radius)
}

/// Metres along a clothoid for one unit of its parameter.
pub(super) fn clothoid_unit(reader: &Reader<'_>, clothoid: &Record<'_>) -> Outcome<f64> {
    let [_position, constant] = clothoid.attributes();
    Ok(reader.signed_radius(constant)?.abs() * PI.sqrt())
}

/// The curvature function of a line, a circle or a spiral. `length` sets the period of the wave spirals.
pub(crate) fn curvature(reader: &Reader<'_>, curve: &Record<'_>, length: f64) -> Outcome<Option<Curvature>> {
    // A term A of order n adds sⁿ/Aⁿ⁺¹, with the sign of A. Zero stands for none.
    let term = |value: Value<'_>, order: usize| {
        let a = reader.signed_radius(value)?;
        Outcome::Ok(if a == 0.0 { 0.0 } else { a.signum() / a.abs().powi(order as i32 + 1) })
    };
    // The file lists the terms from the highest order down. Those that an entity lacks read as unset.
    let descending = |values: &[Value<'_>]| {
        let terms = values.iter().rev().enumerate().map(|(order, &value)| term(value, order));
        terms.collect::<Outcome<Vec<f64>>>().map(|terms| Curvature::polynomial(&terms))
    };
    let [_position, terms @ ..] = curve.attributes::<9>();
    let [wave_term, ..] = terms;
    Ok(Some(match curve.kind {
        "IFCLINE" => Curvature::default(),
        "IFCCIRCLE" => Curvature::polynomial(&[1.0 / circle_radius(reader, curve)?]),
        "IFCCLOTHOID" => descending(&terms[..2])?,
        "IFCSECONDORDERPOLYNOMIALSPIRAL" => descending(&terms[..3])?,
        "IFCTHIRDORDERPOLYNOMIALSPIRAL" => descending(&terms[..4])?,
        "IFCSEVENTHORDERPOLYNOMIALSPIRAL" => descending(&terms)?,
        "IFCCOSINESPIRAL" | "IFCCOSINE" => descending(&terms[1..2])?.with_cosine(term(wave_term, 0)?, length),
        "IFCSINESPIRAL" | "IFCSINE" => descending(&terms[1..3])?.with_sine(term(wave_term, 0)?, length),
        _ => return Ok(None),
    }))
}

pub(super) fn require_few_turns(id: u64, law: &Curvature, from: f64, to: f64) -> Outcome<()> {
    let turn = law.turn_bound(from, to);
    let most = if law.is_constant() { MOST_TURN } else { MOST_SPIRAL_TURN };
    if turn > most {
        refuse!(Degenerate, id, "the segment turns through {turn:.3e} rad, allowed is at most {most} rad");
    }
    Ok(())
}

/// A spiral from the origin along x.
pub(crate) fn spiral(id: u64, law: Curvature, from: f64, run: f64) -> Outcome<Segment> {
    require_few_turns(id, &law, from, from + run)?;
    Ok(if law == Curvature::default() {
        Segment::Line(DVec3::ZERO, DVec3::X * run.abs())
    } else {
        Segment::spiral(law, from, run)
    })
}

/// The coefficients of an IfcPolynomialCurve in metres, of which there is at least one.
pub(super) fn polynomial(reader: &Reader<'_>, curve: &Record<'_>) -> Outcome<Vec<DVec3>> {
    let [_position, x, y, z] = curve.attributes();
    let mut terms = vec![DVec3::ZERO];
    for (axis, coefficients) in [x, y, z].into_iter().enumerate() {
        for (power, value) in optional_list(coefficients)?.enumerate() {
            if power >= MOST_POLYNOMIAL_TERMS {
                refuse!(Degenerate, curve.id, "the polynomial has more than {MOST_POLYNOMIAL_TERMS} terms");
            }
            terms.resize(terms.len().max(power + 1), DVec3::ZERO);
            terms[power][axis] = reader.length(value)?;
        }
    }
    if terms[1..].iter().all(|&term| term == DVec3::ZERO) {
        refuse!(Degenerate, curve.id, "the polynomial is a single point");
    }
    Ok(terms)
}

/// The stretch of a polynomial between two arc lengths from its parameter 0.
pub(super) fn polynomial_by_length(terms: Vec<DVec3>, from: f64, to: f64) -> Segment {
    /// Metres a unit of parameter, taken for a polynomial that starts at rest.
    const LEAST_SPEED: f64 = 1e-6;
    /// Tries at bracketing a length. They span fourteen decades upward, and more downward.
    const MOST_GUESSES: usize = 80;
    /// The share of a length by which rounding may leave a guess short.
    const ROUNDING: f64 = 1e-12;
    /// A guess that reaches more times as far leaves the length's own stretch too coarsely measured.
    const MOST_OVERSHOOT: f64 = 4.0;

    let between = |from: f64, to: f64| Segment::curved(Form::Polynomial(terms.clone()), DAffine3::IDENTITY, from, to);
    let parameter = |length: f64| {
        if length == 0.0 {
            return 0.0;
        }
        // Grow or shrink a guess until it reaches a little past the length, and look the length up within it.
        let mut reach = length / terms.get(1).map_or(1.0, |speed| speed.length().max(LEAST_SPEED));
        let mut measured = Measured::new(between(0.0, reach));
        for _ in 0..MOST_GUESSES {
            match measured.length / length.abs() {
                ratio if ratio < 1.0 - ROUNDING => reach *= 1.5,
                ratio if ratio <= MOST_OVERSHOOT => break,
                _ => reach /= 2.0,
            }
            measured = Measured::new(between(0.0, reach));
        }
        reach * measured.fraction_at(length.abs())
    };
    between(parameter(from), parameter(to))
}

/// Moves a curve so that it leaves the origin along x.
pub(super) fn from_origin(id: u64, curve: Curve) -> Outcome<Curve> {
    let Some((first, _)) = curve.segments.first() else { return Ok(curve) };
    let ahead = first.tangent(0.0);
    let up = (DVec3::Z - ahead * ahead.z).try_normalize().unwrap_or(DVec3::Y);
    let start = axes(id, first.start(), up, Some(ahead))?;
    Ok(curve.transformed(&start.inverse()))
}
