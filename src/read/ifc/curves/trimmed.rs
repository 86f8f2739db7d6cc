//! IfcTrimmedCurve. Where a trim has both a point and a parameter, the point wins.

use std::f64::consts::TAU;

use glam::DVec3;

use super::analytic::{self, Line};
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::{Curve, Form, Segment};
use crate::read::ifc::axes::placement_with_dimension;
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

/// Radians. Trims that are this near are equal, and make a whole turn.
const SAME_ANGLE: f64 = 1e-9;
/// Radians by which a whole turn may be passed because π was rounded.
const ROUNDED_TURN: f64 = 1e-5;
/// Radians: a little over two turns. A larger trim must be in degrees.
const LARGEST_TRIM: f64 = 2.0 * TAU + 0.1;
/// Metres. A curve whose ends are this near is closed.
const CLOSED: f64 = 1e-6;

#[derive(Clone, Copy)]
enum Trim {
    Point(DVec3),
    Parameter(f64),
}

struct Trimming {
    id: u64,
    trims: [Trim; 2],
    is_forward: bool,
}

pub(super) fn trimmed(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let [basis_curve, trim1, trim2, sense_agreement] = record.attributes();
    let basis = reader.follow(basis_curve)?;
    let trims = [trim(reader, trim1)?, trim(reader, trim2)?];
    let trimming = Trimming { id: record.id, trims, is_forward: sense_agreement.boolean() != Some(false) };
    match basis.kind {
        "IFCLINE" => Ok(of_line(&analytic::line(reader, &basis)?, trims)),
        "IFCCIRCLE" | "IFCELLIPSE" => of_conic(reader, &basis, &trimming),
        "IFCPOLYNOMIALCURVE" | "IFCCLOTHOID" => of_formula(reader, &basis, &trimming),
        _ => Ok(of_bounded(&super::curve(reader, basis_curve)?, &trimming)),
    }
}

fn trim(reader: &mut Reader<'_>, list: Value<'_>) -> Outcome<Trim> {
    let mut values = list.list()?;
    if let Some(point) = values.clone().find(|value| value.as_reference().is_some()) {
        return Ok(Trim::Point(reader.point(point)?));
    }
    let Some(parameter) = values.next() else {
        refuse!(WrongType, list.owner(), "{} is empty where a trim belongs", list.place())
    };
    // A parameter is bounded as a length is.
    reader.length(parameter)?;
    Ok(Trim::Parameter(parameter.number()?))
}

fn single(segment: Segment, parameter: f64, is_3d: bool) -> Curve {
    Curve { segments: vec![(segment, parameter.abs())], is_3d, ..Curve::default() }
}

fn of_line(&Line { origin, step, is_3d }: &Line, trims: [Trim; 2]) -> Curve {
    let [from, to] = trims.map(|trim| match trim {
        Trim::Point(point) => (point - origin).dot(step) / step.length_squared(),
        Trim::Parameter(parameter) => parameter,
    });
    single(Segment::Line(origin + step * from, origin + step * to), to - from, is_3d)
}

fn of_conic(reader: &mut Reader<'_>, basis: &Record<'_>, trimming: &Trimming) -> Outcome<Curve> {
    let (conic, is_3d) = analytic::conic(reader, basis)?;
    let [from, to] = conic_angles(reader, &conic, trimming);
    let sense = if trimming.is_forward { 1.0 } else { -1.0 };
    let sweep = ((to - from) * sense).rem_euclid(TAU);
    // Trims that meet, give or take a rounded π, make a whole turn.
    let meeting = if (to - from).abs() < TAU { SAME_ANGLE } else { ROUNDED_TURN };
    let sweep = if sweep < meeting { TAU } else { sweep };
    Ok(single(conic.between(from / TAU, (from + sweep * sense) / TAU), sweep / reader.units.radians, is_3d))
}

/// In radians.
fn conic_angles(reader: &mut Reader<'_>, conic: &Segment, trimming: &Trimming) -> [f64; 2] {
    let centre = (conic.at(0.0).0 + conic.at(0.5).0) / 2.0;
    let x = conic.at(0.0).0 - centre;
    let y = conic.at(0.25).0 - centre;
    let mut unit = reader.units.radians;
    let is_too_large = |trim: &Trim| matches!(trim, Trim::Parameter(angle) if angle.abs() > LARGEST_TRIM);
    if unit == 1.0 && trimming.trims.iter().any(is_too_large) {
        let id = trimming.id;
        reader.note(fault!(
            AssumedReading,
            id,
            "a trim is more than two turns in radians, so both are read as degrees"
        ));
        unit = 1f64.to_radians();
    }
    trimming.trims.map(|trim| match trim {
        Trim::Point(point) => {
            let sine = (point - centre).dot(y) / y.length_squared();
            let cosine = (point - centre).dot(x) / x.length_squared();
            sine.atan2(cosine)
        }
        Trim::Parameter(angle) => angle * unit,
    })
}

/// A polynomial or a clothoid.
fn of_formula(reader: &mut Reader<'_>, basis: &Record<'_>, trimming: &Trimming) -> Outcome<Curve> {
    let [Trim::Parameter(from), Trim::Parameter(to)] = trimming.trims else {
        refuse!(UnsupportedGeometry, trimming.id, "an {} can be trimmed only by parameters", basis.kind)
    };
    let [position] = basis.attributes();
    let (place, is_3d) = placement_with_dimension(reader, position)?;
    let segment = if basis.kind == "IFCPOLYNOMIALCURVE" {
        Segment::curved(Form::Polynomial(analytic::polynomial(reader, basis)?), place, from, to)
    } else {
        let law = analytic::curvature(reader, basis, 1.0)?.unwrap_or_default();
        let metres = analytic::clothoid_unit(reader, basis)?;
        analytic::require_few_turns(trimming.id, &law, 0.0, from.abs().max(to.abs()) * metres)?;
        Segment::curved(Form::Spiral(law, 0.0), place, from * metres, to * metres)
    };
    Ok(single(segment, to - from, is_3d))
}

fn of_bounded(whole: &Curve, trimming: &Trimming) -> Curve {
    let [from, to] = trimming.trims.map(|trim| match trim {
        Trim::Point(point) => whole.place_of_point(point),
        Trim::Parameter(parameter) => whole.place_of_parameter(parameter),
    });
    let start = whole.segments[0].0.start();
    let end = whole.segments[whole.segments.len() - 1].0.end();
    let is_in_order = (from < to) == trimming.is_forward && from != to;
    if is_in_order || start.distance(end) > CLOSED {
        return whole.between(from, to);
    }
    // The trims lie either side of the seam of a closed curve.
    let seam = whole.segments.len() as f64;
    let [leaving, entering] = if trimming.is_forward { [seam, 0.0] } else { [0.0, seam] };
    let mut curve = whole.between(from, leaving);
    curve.append(whole.between(entering, to));
    curve
}
