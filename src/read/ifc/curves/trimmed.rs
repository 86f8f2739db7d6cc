//! IfcTrimmedCurve, whose trims are points, parameters, or both.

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
/// Metres. A point and a parameter that lie this near say the same, and a point this near the curve is on it.
const AGREE: f64 = 2e-3;

/// It has at least one of the two.
#[derive(Clone, Copy)]
struct Trim {
    point: Option<DVec3>,
    parameter: Option<f64>,
}

struct Trimming {
    id: u64,
    trims: [Trim; 2],
    is_forward: bool,
    /// MasterRepresentation is PARAMETER.
    prefers_parameters: bool,
    /// MasterRepresentation is CARTESIAN.
    prefers_points: bool,
}

/// How a basis curve turns trims into places on it.
struct Basis<'a> {
    of_point: &'a dyn Fn(DVec3) -> f64,
    of_parameter: &'a dyn Fn(f64) -> f64,
    point_at: &'a dyn Fn(f64) -> DVec3,
    /// The parameter that the exporter may have meant, had it mistaken the unit.
    in_other_unit: &'a dyn Fn(f64) -> f64,
}

impl Trimming {
    /// The places of the two trims. Where a trim has both, the point is used unless that says something else.
    fn places(&self, reader: &mut Reader<'_>, basis: &Basis<'_>) -> [f64; 2] {
        let both = || self.trims.iter().filter_map(|trim| trim.point.zip(trim.parameter));
        let agree = |read: &dyn Fn(f64) -> f64| {
            both().all(|(point, parameter)| {
                (basis.point_at)((basis.of_parameter)(read(parameter))).distance(point) < AGREE
            })
        };
        // A parameter in the wrong unit is a known habit, and leaves the point right.
        let are_at_odds = !agree(&|parameter| parameter) && !agree(basis.in_other_unit);
        let is_off_curve =
            || both().any(|(point, _)| (basis.point_at)((basis.of_point)(point)).distance(point) > AGREE);
        let by_parameter = are_at_odds && (self.prefers_parameters || !self.prefers_points && is_off_curve());
        if are_at_odds {
            let used = if by_parameter { "parameters" } else { "points" };
            reader.note(fault!(
                AssumedReading,
                self.id,
                "the trims' points and parameters differ; the {used} are used"
            ));
        }
        self.trims.map(|trim| match (trim.point, trim.parameter) {
            (Some(point), parameter) if !by_parameter || parameter.is_none() => (basis.of_point)(point),
            (_, parameter) => (basis.of_parameter)(parameter.unwrap_or_default()),
        })
    }
}

pub(super) fn trimmed(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let [basis_curve, trim1, trim2, sense_agreement, master] = record.attributes();
    let basis = reader.follow(basis_curve)?;
    let trimming = Trimming {
        id: record.id,
        trims: [trim(reader, trim1)?, trim(reader, trim2)?],
        is_forward: sense_agreement.boolean() != Some(false),
        prefers_parameters: master.is("PARAMETER"),
        prefers_points: master.is("CARTESIAN"),
    };
    match basis.kind {
        "IFCLINE" => of_line(reader, &basis, &trimming),
        "IFCCIRCLE" | "IFCELLIPSE" => of_conic(reader, &basis, &trimming),
        "IFCPOLYNOMIALCURVE" | "IFCCLOTHOID" => of_formula(reader, &basis, &trimming),
        _ => of_bounded(reader, basis_curve, &trimming),
    }
}

fn trim(reader: &mut Reader<'_>, list: Value<'_>) -> Outcome<Trim> {
    let mut trim = Trim { point: None, parameter: None };
    for value in list.list()? {
        if value.as_reference().is_some() {
            trim.point = Some(reader.point(value)?);
        } else if value.given().is_some() {
            // A parameter is bounded as a length is.
            reader.length(value)?;
            trim.parameter = Some(value.number()?);
        }
    }
    if trim.point.is_none() && trim.parameter.is_none() {
        refuse!(WrongType, list.owner(), "{} is empty where a trim belongs", list.place());
    }
    Ok(trim)
}

fn single(segment: Segment, parameter: f64, is_3d: bool) -> Curve {
    Curve { segments: vec![(segment, parameter.abs())], is_3d, ..Curve::default() }
}

fn of_line(reader: &mut Reader<'_>, basis: &Record<'_>, trimming: &Trimming) -> Outcome<Curve> {
    let Line { origin, step, is_3d } = analytic::line(reader, basis)?;
    let of_point = |point: DVec3| (point - origin).dot(step) / step.length_squared();
    // Any one factor between the parameters and the points is a mistaken unit, or an ignored magnitude.
    let both = trimming.trims.iter().filter_map(|trim| trim.point.zip(trim.parameter));
    let mut scaled = both.filter(|(_, parameter)| *parameter != 0.0);
    let factor = scaled.next_back().map_or(1.0, |(point, parameter)| of_point(point) / parameter);
    let line = Basis {
        of_point: &of_point,
        of_parameter: &|parameter| parameter,
        point_at: &|parameter| origin + step * parameter,
        in_other_unit: &|parameter| parameter * factor,
    };
    let [from, to] = trimming.places(reader, &line);
    Ok(single(Segment::Line(origin + step * from, origin + step * to), to - from, is_3d))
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
    let degree = 1f64.to_radians();
    let mut unit = reader.units.radians;
    let is_too_large = |trim: &&Trim| trim.parameter.is_some_and(|angle| angle.abs() > LARGEST_TRIM);
    let mut too_large = trimming.trims.iter().filter(is_too_large).peekable();
    if unit == 1.0 && too_large.peek().is_some() {
        unit = degree;
        if too_large.any(|trim| trim.point.is_none()) {
            let id = trimming.id;
            reader.note(fault!(
                AssumedReading,
                id,
                "a trim is more than two turns in radians, so both are read as degrees"
            ));
        }
    }
    let other_unit = if unit == 1.0 { degree } else { 1.0 };
    let basis = Basis {
        of_point: &|point| {
            let sine = (point - centre).dot(y) / y.length_squared();
            let cosine = (point - centre).dot(x) / x.length_squared();
            sine.atan2(cosine)
        },
        of_parameter: &|angle| angle * unit,
        point_at: &|radians| conic.at(radians / TAU).0,
        in_other_unit: &|angle| angle * other_unit / unit,
    };
    trimming.places(reader, &basis)
}

/// A polynomial or a clothoid.
fn of_formula(reader: &mut Reader<'_>, basis: &Record<'_>, trimming: &Trimming) -> Outcome<Curve> {
    let [Some(from), Some(to)] = trimming.trims.map(|trim| trim.parameter) else {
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
    let ends = [segment.start(), segment.end()];
    if trimming.trims.iter().zip(ends).any(|(trim, end)| trim.point.is_some_and(|point| point.distance(end) > AGREE)) {
        reader.note(fault!(
            AssumedReading,
            trimming.id,
            "the trims' points and parameters differ; the parameters are used"
        ));
    }
    Ok(single(segment, to - from, is_3d))
}

fn of_bounded(reader: &mut Reader<'_>, basis: Value<'_>, trimming: &Trimming) -> Outcome<Curve> {
    let whole = super::curve(reader, basis)?;
    let last = whole.segments.len() - 1;
    let point_at = |place: f64| {
        let index = (place as usize).min(last);
        whole.segments[index].0.at(place - index as f64).0
    };
    // Programs count the parameter of such a curve in many ways, so it is no master over points that lie on the curve.
    let is_on_curve = |point: DVec3| point_at(whole.place_of_point(point)).distance(point) < AGREE;
    let are_points_sound = trimming.trims.iter().filter_map(|trim| trim.point).all(is_on_curve);
    let trimming = Trimming { prefers_parameters: trimming.prefers_parameters && !are_points_sound, ..*trimming };
    let basis = Basis {
        of_point: &|point| whole.place_of_point(point),
        of_parameter: &|parameter| whole.place_of_parameter(parameter),
        point_at: &point_at,
        in_other_unit: &|parameter| parameter,
    };
    let [from, to] = trimming.places(reader, &basis);
    let is_in_order = (from < to) == trimming.is_forward && from != to;
    if is_in_order || whole.segments[0].0.start().distance(whole.segments[last].0.end()) > CLOSED {
        return Ok(whole.between(from, to));
    }
    // The trims lie either side of the seam of a closed curve.
    let seam = whole.segments.len() as f64;
    let [leaving, entering] = if trimming.is_forward { [seam, 0.0] } else { [0.0, seam] };
    let mut curve = whole.between(from, leaving);
    curve.append(whole.between(entering, to));
    Ok(curve)
}
