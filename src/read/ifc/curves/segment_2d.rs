//! The lines, arcs and transitions of IFC 4.1, IFC 4.2 and the first draft of IFC 4.3.

use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec3};

use super::analytic::{from_origin, polynomial_by_length, spiral};
use super::counted;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curvature, Curve, NEGLIGIBLE, Segment};
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

/// From a curve that leaves the origin along x to one that leaves `origin` at the angle `heading`.
pub(crate) fn placed(origin: DVec3, heading: f64) -> DAffine3 {
    DAffine3::from_rotation_translation(DQuat::from_rotation_z(heading), origin)
}

pub(crate) fn segment_2d(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Curve> {
    let [start_point, start_direction, length, shape @ ..] = record.attributes::<8>();
    let start = placed(reader.point(start_point)?, reader.angle(start_direction)?);
    let length = reader.size(length)?;
    let local = match record.kind {
        _ if length < NEGLIGIBLE => Curve::default(),
        "IFCLINESEGMENT2D" => counted([spiral(record.id, Curvature::default(), 0.0, length)?]),
        "IFCCIRCULARARCSEGMENT2D" => {
            let [radius, is_ccw, ..] = shape;
            // Unlike a transition's, an arc's radius must be there.
            reader.radius(radius)?;
            let law = Curvature::polynomial(&[signed_curvature(reader, radius, is_ccw)?]);
            counted([spiral(record.id, law, 0.0, length)?])
        }
        "IFCTRANSITIONCURVESEGMENT2D" => Transition::read(reader, record.id, shape)?.curve(length)?,
        other => refuse!(WrongType, record.id, "{other} is not a horizontal segment"),
    };
    Ok(local.transformed(&start))
}

/// From a radius, where none means straight, and a flag for turning left.
fn signed_curvature(reader: &Reader<'_>, radius: Value<'_>, is_left: Value<'_>) -> Outcome<f64> {
    let radius = reader.signed_radius(radius)?.abs();
    let sense = if is_left.boolean() == Some(false) { -1.0 } else { 1.0 };
    Ok(if radius == 0.0 { 0.0 } else { radius.recip() * sense })
}

/// The passage from one curvature to another, in plan or in elevation.
pub(crate) struct Transition {
    id: u64,
    first: f64,
    change: f64,
    curve_type: String,
}

impl Transition {
    /// From the first curvature, its change, and the type as a file names it.
    pub fn new(id: u64, first: f64, change: f64, curve_type: String) -> Self {
        Self { id, first, change, curve_type }
    }

    pub fn read(reader: &Reader<'_>, id: u64, attributes: [Value<'_>; 5]) -> Outcome<Self> {
        let [start_radius, end_radius, is_start_ccw, is_end_ccw, curve_type] = attributes;
        let first = signed_curvature(reader, start_radius, is_start_ccw)?;
        let change = signed_curvature(reader, end_radius, is_end_ccw)? - first;
        Ok(Self { id, first, change, curve_type: curve_type.enumeration().unwrap_or_default() })
    }

    /// The transition over an arc length, from the origin along x.
    pub fn curve(&self, length: f64) -> Outcome<Curve> {
        let &Self { id, first, change, .. } = self;
        if matches!(self.curve_type.as_str(), "CUBICPARABOLA" | "CUBIC") && change != 0.0 {
            // The stretch of y = x³/(6RL) that has the same curvatures as a clothoid would.
            let rate = change / length;
            let terms = vec![DVec3::ZERO, DVec3::X, DVec3::ZERO, DVec3::Y * rate / 6.0];
            return from_origin(id, counted([polynomial_by_length(terms, first / rate, first / rate + length)]));
        }
        let mut segments: Vec<Segment> = Vec::new();
        for CurvatureLaw { law, from, to } in self.laws(length)? {
            let segment = spiral(id, law, from, to - from)?;
            let joint = segments.last().map(|last| placed(last.end(), last.tangent(1.0).truncate().to_angle()));
            segments.push(joint.map_or_else(|| segment.clone(), |joint| segment.transformed(&joint)));
        }
        Ok(counted(segments))
    }

    /// Its curvature over an arc length, in one part or in two.
    pub fn laws(&self, length: f64) -> Outcome<Vec<CurvatureLaw>> {
        let &Self { id, first, change, .. } = self;
        // From shares of the change by powers of s/length.
        let law = |shares: &[f64]| {
            let mut law = Curvature::polynomial(&[first]);
            for (power, share) in shares.iter().enumerate() {
                law.terms[power] += change * share / length.powi(power as i32);
            }
            law
        };
        let law = match self.curve_type.as_str() {
            "BIQUADRATICPARABOLA" | "HELMERTCURVE" => {
                // Two parabolas of curvature, which meet half way with one slope.
                let half = length / 2.0;
                let early = CurvatureLaw { law: law(&[0.0, 0.0, 2.0]), from: 0.0, to: half };
                return Ok(vec![early, CurvatureLaw { law: law(&[-1.0, 4.0, -2.0]), from: half, to: length }]);
            }
            "CLOTHOIDCURVE" | "CLOTHOID" | "CUBICPARABOLA" | "CUBIC" => law(&[0.0, 1.0]),
            "BLOSSCURVE" => law(&[0.0, 0.0, 3.0, -2.0]),
            "COSINECURVE" => law(&[0.5]).with_cosine(-change / 2.0, length),
            "SINECURVE" => law(&[0.0, 1.0]).with_sine(-change / TAU, length),
            "VIENNESEBEND" => law(&[0.0, 0.0, 0.0, 0.0, 35.0, -84.0, 70.0, -20.0]),
            other => refuse!(WrongType, id, "'{other}' is not a type of transition curve"),
        };
        Ok(vec![CurvatureLaw { law, from: 0.0, to: length }])
    }
}

/// The curvature between two arc lengths.
pub(crate) struct CurvatureLaw {
    pub law: Curvature,
    pub from: f64,
    pub to: f64,
}
