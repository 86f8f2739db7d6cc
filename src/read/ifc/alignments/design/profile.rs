//! IfcAlignmentVerticalSegment.

use glam::DVec3;

use super::{Layout, predefined_type};
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curve, NEGLIGIBLE};
use crate::read::ifc::alignments::vertical::{CLEARLY_NEARER, Grade};
use crate::read::ifc::curves::{Part, Transition, counted};
use crate::read::ifc::reader::Reader;

/// In 1/m. An arc that is flatter, with a radius of over a million kilometres, is a line.
const FLATTEST: f64 = 1e-9;
/// Metres. A segment that ends this near to the next one's start needs no second reading.
const ARRIVES: f64 = 0.001;

pub(super) struct Parameters {
    id: u64,
    pub grade: Grade,
    end_gradient: f64,
    /// Zero where there is none.
    radius: f64,
    curve_type: String,
}

pub(super) fn read(reader: &Reader<'_>, layout: &Layout<'_>) -> Outcome<Vec<Parameters>> {
    let mut segments = Vec::new();
    for segment in &layout.segments {
        let [_start_tag, _end_tag, distance, run, height, start_gradient, end_gradient, radius] = segment.attributes();
        let start = DVec3::new(reader.length(distance)?, reader.length(height)?, 0.0);
        segments.push(Parameters {
            id: segment.id,
            grade: Grade { start, run: reader.size(run)?, gradient: start_gradient.number()? },
            end_gradient: end_gradient.given().unwrap_or(start_gradient).number()?,
            radius: reader.signed_radius(radius)?,
            curve_type: predefined_type(segment),
        });
    }
    Ok(segments)
}

pub(super) fn parts(segments: &[Parameters]) -> Outcome<Vec<Part>> {
    let mut parts = Vec::new();
    for (index, segment) in segments.iter().enumerate().filter(|(_, segment)| segment.grade.run >= NEGLIGIBLE) {
        let miss = |curve: &Curve| match (curve.segments.last(), segments.get(index + 1)) {
            (Some((last, _)), Some(next)) => last.end().distance(next.grade.start),
            _ => 0.0,
        };
        let (mut curve, others) = segment.readings()?;
        for other in others {
            if miss(&curve) > ARRIVES && miss(&other) < CLEARLY_NEARER * miss(&curve) {
                curve = other;
            }
        }
        parts.push(Part { id: segment.id, curve });
    }
    Ok(parts)
}

impl Parameters {
    /// The shape that the two gradients give, and others that the file may mean. Programs disagree on the sign of
    /// the radius, and nothing says at which end a clothoid is straight.
    fn readings(&self) -> Outcome<(Curve, Vec<Curve>)> {
        let &Self { id, grade, end_gradient, radius, .. } = self;
        let by_radius = if radius == 0.0 { Vec::new() } else { vec![radius.recip(), -radius.recip()] };
        // The mean curvature, since the sine of the heading changes by the curvature for each metre in plan.
        let mean = (end_gradient.atan().sin() - grade.gradient.atan().sin()) / grade.run;
        match self.curve_type.as_str() {
            "CONSTANTGRADIENT" => Ok((counted([grade.line()]), Vec::new())),
            "PARABOLICARC" => {
                let parabola = |curvature: f64| counted([grade.parabola(curvature)]);
                let stated = parabola((end_gradient - grade.gradient) / grade.run);
                Ok((stated, by_radius.into_iter().map(parabola).collect()))
            }
            "CIRCULARARC" => {
                let arc = |curvature: f64| {
                    Outcome::Ok(counted([if curvature.abs() < FLATTEST {
                        grade.line()
                    } else {
                        grade.arc(id, curvature)?
                    }]))
                };
                Ok((arc(mean)?, by_radius.into_iter().filter_map(|curvature| arc(curvature).ok()).collect()))
            }
            "CLOTHOID" => {
                let clothoid = |first: f64, change: f64| {
                    grade.transition(&Transition::new(id, first, change, self.curve_type.clone()))
                };
                Ok((clothoid(0.0, 2.0 * mean)?, vec![clothoid(2.0 * mean, -2.0 * mean)?]))
            }
            other => refuse!(WrongType, id, "'{other}' is not a type of vertical segment"),
        }
    }
}
