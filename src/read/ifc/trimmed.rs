//! IfcTrimmedCurve. Where a trim has both a point and a parameter, the point wins.

use std::f64::consts::TAU;

use glam::DVec3;

use super::Reader;
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::{Curve, Form, Segment};
use crate::read::step::{Record, Value};

#[derive(Clone, Copy)]
enum Trim {
    Point(DVec3),
    Parameter(f64),
}

impl Reader<'_> {
    fn trim(&mut self, list: Value<'_>) -> Outcome<Trim> {
        let mut values = list.list()?;
        match (values.clone().find(|value| value.as_reference().is_some()), values.next()) {
            (Some(point), _) => Ok(Trim::Point(self.point(point)?)),
            (None, Some(parameter)) => self.length(parameter).and(parameter.number()).map(Trim::Parameter),
            (None, None) => refuse!(WrongType, list.owner(), "{} is empty where a trim belongs", list.place()),
        }
    }

    /// An IfcLine: its point, its step for one unit of parameter, and whether it is 3D.
    pub(super) fn line(&mut self, record: &Record<'_>) -> Outcome<(DVec3, DVec3, bool)> {
        let (origin, is_3d) = self.point_with_dimension(record.get(0))?;
        let vector = self.follow_to(record.get(1), "IFCVECTOR")?;
        let magnitude = Some(self.size(vector.get(1))?).filter(|&m| m > 0.0).unwrap_or(self.document.units.metres);
        Ok((origin, self.direction(vector.get(0))? * magnitude, is_3d))
    }

    pub(super) fn trimmed(&mut self, record: &Record<'_>) -> Outcome<Curve> {
        let basis = self.follow(record.get(0))?;
        let trims = [self.trim(record.get(1))?, self.trim(record.get(2))?];
        let is_forward = record.get(3).boolean() != Some(false);
        let single = |segment: Segment, parameter: f64, is_3d: bool| {
            Ok(Curve { segments: vec![(segment, parameter.abs())], is_3d, ..Curve::default() })
        };
        let parameters = || match trims {
            [Trim::Parameter(from), Trim::Parameter(to)] => Ok((from, to)),
            _ => refuse!(UnsupportedGeometry, record.id, "an {} can be trimmed only by parameters", basis.kind),
        };
        match basis.kind {
            "IFCLINE" => {
                let (origin, step, is_3d) = self.line(&basis)?;
                let [from, to] = trims.map(|trim| match trim {
                    Trim::Point(point) => (point - origin).dot(step) / step.length_squared(),
                    Trim::Parameter(parameter) => parameter,
                });
                single(Segment::Line(origin + step * from, origin + step * to), to - from, is_3d)
            }
            "IFCCIRCLE" | "IFCELLIPSE" => {
                let (conic, is_3d) = self.conic(&basis)?;
                let [from, to] = self.conic_angles(record.id, &conic, trims);
                let sense = if is_forward { 1.0 } else { -1.0 };
                // Trims that meet, give or take a rounded π, make a whole turn.
                let sweep = ((to - from) * sense).rem_euclid(TAU);
                let sweep = if sweep < if (to - from).abs() < TAU { 1e-9 } else { 1e-5 } { TAU } else { sweep };
                single(
                    conic.between(from / TAU, (from + sweep * sense) / TAU),
                    sweep / self.document.units.radians,
                    is_3d,
                )
            }
            "IFCPOLYNOMIALCURVE" => {
                let ((from, to), (place, is_3d)) = (parameters()?, self.placement_with_dimension(basis.get(0))?);
                single(Segment::curved(Form::Polynomial(self.polynomial(&basis)?), place, from, to), to - from, is_3d)
            }
            "IFCCLOTHOID" => {
                let ((from, to), (place, is_3d)) = (parameters()?, self.placement_with_dimension(basis.get(0))?);
                let (law, metres) = (self.curvature(&basis, 1.0)?.unwrap_or_default(), self.clothoid_unit(&basis)?);
                super::curve_segment::require_few_turns(record.id, &law, 0.0, from.abs().max(to.abs()) * metres)?;
                single(Segment::curved(Form::Spiral(law, 0.0), place, from * metres, to * metres), to - from, is_3d)
            }
            _ => {
                let whole = self.curve(record.get(0))?;
                let [from, to] = trims.map(|trim| match trim {
                    Trim::Point(point) => whole.place_of_point(point),
                    Trim::Parameter(parameter) => whole.place_of_parameter(parameter),
                });
                let (first, last) = (&whole.segments[0].0, &whole.segments[whole.segments.len() - 1].0);
                if (from < to) == is_forward && from != to || first.start().distance(last.end()) > 1e-6 {
                    return Ok(whole.between(from, to));
                }
                // The trims lie either side of the seam of a closed curve.
                let seam = whole.segments.len() as f64;
                let (leaving, entering) = if is_forward { (seam, 0.0) } else { (0.0, seam) };
                let mut curve = whole.between(from, leaving);
                curve.append(whole.between(entering, to));
                Ok(curve)
            }
        }
    }

    fn conic_angles(&mut self, id: u64, conic: &Segment, trims: [Trim; 2]) -> [f64; 2] {
        let centre = (conic.at(0.0).0 + conic.at(0.5).0) / 2.0;
        let (x, y) = (conic.at(0.0).0 - centre, conic.at(0.25).0 - centre);
        let mut unit = self.document.units.radians;
        if unit == 1.0
            && trims.iter().any(|trim| matches!(trim, Trim::Parameter(angle) if angle.abs() > 2.0 * TAU + 0.1))
        {
            self.note(fault!(
                AssumedReading,
                id,
                "a trim is more than two turns in radians, so both are read as degrees"
            ));
            unit = 1f64.to_radians();
        }
        trims.map(|trim| match trim {
            Trim::Point(p) => {
                ((p - centre).dot(y) / y.length_squared()).atan2((p - centre).dot(x) / x.length_squared())
            }
            Trim::Parameter(angle) => angle * unit,
        })
    }
}
